//! `dsd neighbors`.

use anyhow::Result;
use dsd_spectral::Neighbor;

use crate::context::Context;
use crate::flags::{MetricFlags, NetworkFlags, OutputFlags, positive};
use crate::network::{Network, counted};

const EXAMPLES: &str = "\
Examples:
  The ten proteins nearest to each protein, saved as a table:
    dsd neighbors network.tsv -o neighbors.tsv
  The 25 nearest to FN1 and to PLG, by the original (l1) DSD:
    dsd neighbors network.tsv --node FN1 --node PLG -k 25 --norm l1
  On a network too large for exact distances:
    dsd neighbors network.tsv --dims 100 -o neighbors.tsv";

/// List each node's nearest nodes
///
/// Nearby proteins tend to share functions, whether or not they interact directly. The columns are
/// node, rank, neighbor and distance.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// How many neighbours to list for each node
    #[arg(short, value_name = "K", default_value_t = 10, value_parser = positive)]
    k: usize,
    /// List only this node's neighbours; repeat it for several
    #[arg(long = "node", value_name = "NAME")]
    nodes: Vec<String>,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    metric: MetricFlags,
    #[command(flatten)]
    network: NetworkFlags,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let metric = args.metric.metric()?;
    let output = args.output.open(context)?;
    let network = args.network.load(context)?;
    let nodes = chosen_nodes(&args.nodes, &network)?;
    let places: Vec<_> = nodes
        .iter()
        .filter_map(|&node| network.place(node))
        .collect();

    let k = args.k.min(network.largest().node_count() - 1);
    let work = format!(
        "listing {} for {}",
        counted(k, "neighbour"),
        counted(places.len(), "node")
    );
    let bytes = places.len() as f64 * (k * size_of::<Neighbor>()) as f64;
    context.require_memory(bytes, &work, "lower -k, or choose nodes with --node")?;

    let mut wanted = vec![Vec::new(); network.components().len()];
    places
        .iter()
        .for_each(|place| wanted[place.component].push(place.node));
    let settings = context.settings();
    let mut lists = Vec::new();
    for ((graph, metric), nodes) in network
        .components()
        .iter()
        .zip(network.metrics(&metric, context))
        .zip(&wanted)
    {
        let mut found = Vec::new();
        if !nodes.is_empty() {
            let distances = metric.distances(graph, &settings)?;
            context.note_evidence(distances.evidence());
            found = if args.nodes.is_empty() {
                distances.neighbors(k)?
            } else {
                distances.neighbors_of(nodes, k)?
            };
        }
        lists.push(found.into_iter());
    }

    output.table(["node", "rank", "neighbor", "distance"], |table| {
        for place in places {
            let graph = &network.components()[place.component];
            for (rank, neighbor) in (1..).zip(lists[place.component].next().unwrap_or_default()) {
                let (node, other) = (graph.name(place.node), graph.name(neighbor.node));
                table.row(|row| {
                    row.name(node)
                        .value(rank)
                        .name(other)
                        .number(neighbor.distance)
                })?;
            }
        }
        Ok(())
    })
}

/// The nodes named, each once and in the order given, or else all of them.
fn chosen_nodes(names: &[String], network: &Network) -> Result<Vec<usize>> {
    if names.is_empty() {
        return Ok(network.nodes());
    }
    let mut seen = std::collections::HashSet::new();
    names
        .iter()
        .filter(|&name| seen.insert(name))
        .map(|name| network.find(name))
        .collect()
}
