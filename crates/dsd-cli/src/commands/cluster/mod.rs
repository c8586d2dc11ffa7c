//! `dsd cluster`.

mod plot;
mod tree;

use std::path::PathBuf;

use anyhow::Result;
use dsd_eval::cluster::{ModuleSizes, hierarchy, k_clusters, layout, modules};
use dsd_graph::{Label, LabelSets, Partition};
use dsd_io::{write_gmt, write_newick, write_partition};

use self::plot::figure;
use self::tree::newick_vertices;
use crate::context::Context;
use crate::flags::{MetricFlags, NetworkFlags, OutputFlags, PlotFlags, positive};
use crate::network::counted;
use crate::output::Output;
use crate::usage::usage;

const EXAMPLES: &str = "\
Examples:
  Modules of 3 to 100 proteins, also as gene sets for an enrichment tool:
    dsd cluster network.tsv -o modules.tsv --gmt modules.gmt
  Five clusters, with their tree and a picture:
    dsd cluster network.tsv --clusters 5 --tree tree.nwk --plot clusters.svg
  On a network too large for exact distances:
    dsd cluster network.tsv --dims 100 -o modules.tsv";

/// Divide the nodes into modules of bounded size, or into K clusters
///
/// The columns are node and cluster. Clusters are numbered from 1, and a node in none has NA. To see
/// which GO terms the modules stand for, run `dsd evaluate clusters`.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Make exactly K clusters, of any size
    #[arg(long, value_name = "K", value_parser = positive, conflicts_with_all = ["max_size", "min_size"])]
    clusters: Option<usize>,
    /// Split modules until none has more than N nodes
    #[arg(long, value_name = "N", default_value_t = ModuleSizes::default().max, value_parser = positive)]
    max_size: usize,
    /// Give NA to the nodes of modules with fewer than N
    #[arg(long, value_name = "N", default_value_t = ModuleSizes::default().min, value_parser = positive)]
    min_size: usize,
    /// Write the hierarchy of nodes and clusters, in Newick format
    #[arg(long, value_name = "FILE")]
    tree: Option<PathBuf>,
    /// Write the clusters as gene sets
    #[arg(long, value_name = "FILE")]
    gmt: Option<PathBuf>,
    #[command(flatten)]
    plot: PlotFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    metric: MetricFlags,
    #[command(flatten)]
    network: NetworkFlags,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let metric = args.metric.metric()?;
    if args.min_size > args.max_size {
        let (min, max) = (args.min_size, args.max_size);
        return Err(usage(format!(
            "--min-size {min} is above --max-size {max}; lower the one or raise the other"
        )));
    }
    let (output, tree, gmt) = (
        args.output.open(context)?,
        Output::optional(args.tree.as_deref(), context)?,
        Output::optional(args.gmt.as_deref(), context)?,
    );
    let plot = args.plot.open(context)?;
    let network = args.network.load(context)?;
    let size = network.largest().node_count();
    if let Some(count) = args.clusters.filter(|&count| count > size) {
        anyhow::bail!(
            "cannot make {count} clusters of {size} nodes; give --clusters from 1 to {size}"
        );
    }

    let (mut parts, mut trees, mut map) = (Vec::new(), Vec::new(), Vec::new());
    let settings = context.settings();
    for (graph, metric) in network
        .components()
        .iter()
        .zip(network.metrics(&metric, context))
    {
        let distances = metric.distances(graph, &settings)?;
        context.note_evidence(distances.evidence());
        // The distances of the largest component have taken their share of the memory.
        let settings = if parts.is_empty() {
            &context.settings()
        } else {
            &settings
        };
        let part = match args.clusters {
            Some(count) => k_clusters(distances.as_ref(), count.min(graph.node_count()), settings)?,
            None => modules(
                distances.as_ref(),
                ModuleSizes::default().min(args.min_size).max(args.max_size),
                settings,
            )?,
        };
        if tree.is_some() {
            trees.push(hierarchy(distances.as_ref(), &part, settings)?);
        }
        if plot.is_some() && parts.is_empty() {
            map = layout(distances.as_ref(), settings)?;
        }
        parts.push(part);
    }

    let nodes = network.nodes();
    let names: Vec<String> = nodes
        .iter()
        .map(|&node| network.graph().name(node).to_owned())
        .collect();
    let partition = Partition::partial(nodes.iter().map(|&node| {
        let place = network.place(node)?;
        Some((
            place.component,
            parts[place.component].cluster_of(place.node)?,
        ))
    }));
    context.note(summary(&partition));
    // For each component, the overall number of each of its clusters.
    let mut numbers: Vec<_> = parts
        .iter()
        .map(|part| vec![0; part.cluster_count()])
        .collect();
    for (&node, &number) in nodes.iter().zip(partition.assignments()) {
        if let (Some(place), Some(number)) = (network.place(node), number) {
            let own = parts[place.component].cluster_of(place.node);
            own.into_iter()
                .for_each(|own| numbers[place.component][own] = number);
        }
    }

    if let Some(tree) = tree {
        let vertices = newick_vertices(&network, &trees, &numbers);
        tree.write(|out, _| Ok(write_newick(out, &vertices).map(|()| Default::default())?))?;
    }
    if let Some(gmt) = gmt {
        let sets = gene_sets(&partition)?;
        gmt.write(|out, style| Ok(write_gmt(out, &names, &sets, style)?))?;
    }
    output.write(|out, style| Ok(write_partition(out, &names, &partition, style)?))?;
    // Last, since its own eigenvectors may be refused.
    if let Some(plot) = plot {
        plot.text(
            &figure(
                network.largest(),
                &metric,
                &map,
                &parts[0],
                &numbers[0],
                &settings,
            )?
            .to_svg(),
        )?;
    }
    Ok(())
}

fn summary(partition: &Partition) -> String {
    let sizes: Vec<usize> = partition.blocks().iter().map(Vec::len).collect();
    let (Some(smallest), Some(largest)) = (sizes.iter().min(), sizes.iter().max()) else {
        return "no module has enough nodes, so all are NA; lower --min-size".to_owned();
    };
    let range = if smallest == largest {
        String::new()
    } else {
        format!("{smallest} to ")
    };
    let found = format!(
        "found {} of {range}{}",
        counted(sizes.len(), "cluster"),
        counted(*largest, "node")
    );
    match partition.node_count() - sizes.iter().sum::<usize>() {
        0 => found,
        left => format!("{found}, and left {} in none (NA)", counted(left, "node")),
    }
}

fn gene_sets(partition: &Partition) -> Result<LabelSets> {
    // Sets are written in the order of their ids.
    let digits = partition.cluster_count().to_string().len();
    let set = |(number, members): (usize, Vec<usize>)| {
        Label::new(
            format!("cluster_{number:0digits$}"),
            counted(members.len(), "node"),
            members,
        )
    };
    Ok(LabelSets::new(
        partition.node_count(),
        (1..).zip(partition.blocks()).map(set),
    )?)
}
