//! `dsd matrix`.

use std::collections::BTreeMap;

use anyhow::Result;
use dsd_graph::nalgebra::DMatrix;
use dsd_spectral::Distances;

use crate::context::Context;
use crate::flags::{MetricFlags, NetworkFlags, OutputFlags};
use crate::network::Network;
use crate::output::Grid;

const EXAMPLES: &str = "\
Examples:
  A table for R or a spreadsheet:
    dsd matrix network.tsv -o distances.tsv
  For NumPy, with the names of the rows and columns in distances.nodes.txt:
    dsd matrix network.tsv -o distances.npy";

/// Write the distances between all nodes as a square table
///
/// The first row and the first column hold the names. 10,000 nodes make about 1 GB, so on a large
/// network consider dsd neighbors, dsd pairs or dsd embed.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    metric: MetricFlags,
    #[command(flatten)]
    network: NetworkFlags,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let metric = args.metric.metric()?;
    let output = args.output.open_grid(context)?;
    let network = args.network.load(context)?;
    let nodes = network.nodes();
    context.require_memory(
        8.0 * (nodes.len() as f64).powi(2),
        &format!("a matrix of {} nodes", nodes.len()),
        "ask for less with dsd neighbors --dims D, dsd pairs or dsd embed --dims D",
    )?;

    let settings = context.settings();
    let mut distances = Vec::new();
    for (graph, metric) in network
        .components()
        .iter()
        .zip(network.metrics(&metric, context))
    {
        let found = metric.distances(graph, &settings)?;
        context.note_evidence(found.evidence());
        distances.push(found);
    }
    let names: Vec<&str> = nodes
        .iter()
        .map(|&node| network.graph().name(node))
        .collect();
    output.grid(
        Grid {
            rows: &names,
            columns: &names,
        },
        |rows| {
            if nodes.len() == network.largest().node_count() {
                Ok(distances[0].block(&rows.collect::<Vec<_>>())?)
            } else {
                across_components(&network, &distances, &nodes[rows])
            }
        },
    )
}

/// A column for each of `nodes` and a row for each node of the whole graph, NaN between components.
fn across_components(
    network: &Network,
    distances: &[Box<dyn Distances>],
    nodes: &[usize],
) -> Result<DMatrix<f64>> {
    let node_count = network.graph().node_count();
    let mut values = DMatrix::from_element(node_count, nodes.len(), f64::NAN);
    let mut groups = BTreeMap::<usize, Vec<(usize, usize)>>::new();
    for (column, &node) in nodes.iter().enumerate() {
        values[(node, column)] = 0.0;
        if let Some(place) = network.place(node) {
            groups
                .entry(place.component)
                .or_default()
                .push((column, place.node));
        }
    }
    for (component, group) in groups {
        let (columns, members): (Vec<usize>, Vec<usize>) = group.into_iter().unzip();
        let inside = |node: &usize| {
            network
                .place(*node)
                .is_some_and(|place| place.component == component)
        };
        let rows: Vec<usize> = (0..node_count).filter(inside).collect();
        for (&column, found) in columns
            .iter()
            .zip(distances[component].block(&members)?.column_iter())
        {
            rows.iter()
                .zip(&found)
                .for_each(|(&row, &distance)| values[(row, column)] = distance);
        }
    }
    Ok(values)
}
