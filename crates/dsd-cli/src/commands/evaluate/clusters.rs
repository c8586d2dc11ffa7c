//! `dsd evaluate clusters`.

use std::path::{Path, PathBuf};

use anyhow::Result;
use dsd_eval::cluster::{
    Enrichment, adjusted_rand_index, conductance, enrichment, modularity,
    normalized_mutual_information, shuffled,
};
use dsd_graph::{Graph, LabelSets, Partition};
use dsd_io::TableOptions;
use dsd_plot::{Axis, Bars, Figure};
use serde_json::{Map, Value, json};

use crate::context::Context;
use crate::flags::{LabelFlags, NetworkFlags, OutputFlags, PlotFlags, SizeRange};
use crate::network::Network;
use crate::output::Output;
use crate::usage::usage;

const EXAMPLES: &str = "\
Examples:
  How many modules are enriched in a GO term, and in which:
    dsd evaluate clusters network.tsv modules.tsv --labels go.gmt --enriched terms.tsv
  Compare two clusterings with the true one:
    dsd evaluate clusters network.tsv ours.tsv theirs.tsv --truth planted.tsv";

/// Score a clustering, from `dsd cluster` or any other tool
///
/// Each partition gets a row, and under it a row for a random partition with the same cluster sizes.
/// High modularity and low (mean) conductance say that clusters follow the edges. With --truth, ari and
/// nmi measure agreement with it, up to 1. With --labels, enriched_clusters and enriched_share count the
/// clusters in which a label is over-represented, and the share of nodes in them.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_group("LabelFlags", |group| group.requires("labels")))]
pub(crate) struct Args {
    /// A partition to compare with, by adjusted Rand index and normalised mutual information
    #[arg(long, alias = "reference", value_name = "FILE")]
    truth: Option<PathBuf>,
    /// Labels, such as GO terms, in which to test the clusters for enrichment
    #[arg(long, value_name = "FILE")]
    labels: Option<PathBuf>,
    /// The false discovery rate, over all pairs of a cluster and a label
    #[arg(long, value_name = "Q", default_value_t = 0.05, value_parser = rate, requires = "labels")]
    fdr: f64,
    /// Write each enriched label of each cluster, with its p-value and the nodes that carry it
    #[arg(long, value_name = "FILE", requires = "labels")]
    enriched: Option<PathBuf>,
    /// Write JSON in place of the table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    plot: PlotFlags,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    network: NetworkFlags,
    /// Rows of `node cluster`, with NA for a node in no cluster
    #[arg(value_name = "PARTITION", required = true, help_heading = None)]
    partitions: Vec<PathBuf>,
    #[command(flatten)]
    label_flags: LabelFlags,
}

fn rate(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&rate| rate > 0.0 && rate <= 1.0)
        .ok_or("give a number above 0 and at most 1, such as 0.05")
}

/// A partition's name and scores, by column.
type Row = Map<String, Value>;

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    if args.enriched.is_some() && args.partitions.len() > 1 {
        return Err(usage(
            "--enriched lists the labels of one partition; give just one",
        ));
    }
    let output = args.output.open(context)?;
    let plot = args.plot.open(context)?;
    let mut enriched = Output::optional(args.enriched.as_deref(), context)?;
    for path in args
        .partitions
        .iter()
        .chain(&args.truth)
        .chain(&args.labels)
    {
        args.network.check_companion(path)?;
    }
    let network = args.network.load(context)?;
    let nodes = network.nodes();
    let graph = network.graph().induced(&nodes)?;
    let read = |path: &Path| read_partition(path, &network, &graph, context);
    let truth = args.truth.as_deref().map(read).transpose()?;
    let load = |path: &Path| {
        args.label_flags
            .load(path, network.graph(), &nodes, SizeRange::ANY, context)
    };
    let labels = args.labels.as_deref().map(load).transpose()?;
    let partitions: Vec<_> = args
        .partitions
        .iter()
        .map(|path| read(path))
        .collect::<Result<_>>()?;

    let mut rows = Vec::new();
    for (path, partition) in args.partitions.iter().zip(partitions) {
        let random = shuffled(&partition, context.flags.seed);
        let name = path.display();
        for (name, partition) in [
            (name.to_string(), partition),
            (format!("{name} (shuffled)"), random),
        ] {
            let mut row = edge_scores(&name, &graph, &partition)?;
            if let Some(truth) = &truth {
                row.insert("ari".into(), json!(adjusted_rand_index(&partition, truth)?));
                row.insert(
                    "nmi".into(),
                    json!(normalized_mutual_information(&partition, truth)?),
                );
            }
            if let Some(labels) = &labels {
                let found = enrichment(&partition, labels, args.fdr)?;
                row.insert("enriched_clusters".into(), json!(found.enriched_clusters));
                row.insert("enriched_share".into(), json!(found.enriched_share));
                if let Some(output) = enriched.take() {
                    write_enriched(output, &found, &graph, &partition, labels)?;
                }
            }
            rows.push(row);
        }
    }

    if let Some(plot) = plot {
        plot.text(&figure(&rows).to_svg())?;
    }
    if args.json {
        return output
            .json(&json!({ "nodes": nodes.len(), "seed": context.flags.seed, "results": rows }));
    }
    output.table(rows[0].keys(), |table| {
        for cells in &rows {
            table.row(|row| {
                cells.values().fold(row, |row, cell| {
                    match (cell.as_str(), cell.as_u64(), cell.as_f64()) {
                        (Some(name), ..) => row.name(name),
                        (_, Some(count), _) => row.value(count),
                        (.., Some(score)) => row.number(score),
                        _ => row.missing(),
                    }
                })
            })?;
        }
        Ok(())
    })
}

fn read_partition(
    path: &Path,
    network: &Network,
    part: &Graph,
    context: &Context,
) -> Result<Partition> {
    let (partition, report) = TableOptions::default()
        .progress(context.progress())
        .read_partition(path, network.graph(), part)?;
    context.note_report(&report);
    Ok(partition)
}

fn edge_scores(name: &str, graph: &Graph, partition: &Partition) -> Result<Row> {
    let conductances: Vec<f64> = conductance(graph, partition)?
        .into_iter()
        .flatten()
        .collect();
    let mean = (!conductances.is_empty())
        .then(|| conductances.iter().sum::<f64>() / conductances.len() as f64);
    let cells = [
        ("partition", json!(name)),
        ("clusters", json!(partition.cluster_count())),
        (
            "unassigned",
            json!(
                partition
                    .assignments()
                    .iter()
                    .filter(|cluster| cluster.is_none())
                    .count()
            ),
        ),
        ("modularity", json!(modularity(graph, partition)?)),
        ("conductance", json!(mean)),
    ];
    Ok(cells
        .into_iter()
        .map(|(column, cell)| (column.to_owned(), cell))
        .collect())
}

fn write_enriched(
    output: Output<'_>,
    found: &Enrichment,
    graph: &Graph,
    partition: &Partition,
    labels: &LabelSets,
) -> Result<()> {
    let blocks = partition.blocks();
    let header = [
        "cluster",
        "cluster_size",
        "label",
        "label_size",
        "overlap",
        "p_value",
        "q_value",
        "name",
        "nodes",
    ];
    output.table(header, |table| {
        for pair in &found.pairs {
            let (block, label) = (&blocks[pair.cluster], &labels.labels()[pair.label]);
            let carriers = block
                .iter()
                .filter(|node| label.members.binary_search(node).is_ok());
            let names: Vec<_> = carriers.map(|&node| graph.name(node)).collect();
            table.row(|row| {
                row.value(pair.cluster + 1)
                    .value(block.len())
                    .name(&label.id)
                    .value(label.members.len());
                row.value(pair.overlap)
                    .numbers(&[pair.p_value, pair.q_value])
                    .name(&label.name)
                    .name(&names.join(", "))
            })?;
        }
        Ok(())
    })
}

fn figure(rows: &[Row]) -> Figure {
    let panel = |column: &String| {
        let names = rows
            .iter()
            .step_by(2)
            .filter_map(|row| row["partition"].as_str());
        let values = |first| {
            rows.iter()
                .skip(first)
                .step_by(2)
                .map(|row| row[column].as_f64().unwrap_or(f64::NAN))
        };
        Bars::new(Axis::linear(column.replace('_', " ")), names)
            .series("as given", values(0))
            .series("shuffled", values(1))
    };
    let scores = rows[0].keys().skip_while(|&column| column != "modularity");
    Figure::new("Clusters against random ones of the same sizes")
        .columns(2)
        .panels(scores.map(panel))
}
