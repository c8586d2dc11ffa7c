//! `dsd pairs`.

use std::path::PathBuf;

use anyhow::Result;

use crate::context::Context;
use crate::flags::{MetricFlags, NetworkFlags, OutputFlags};
use crate::network::counted;

const EXAMPLES: &str = "\
Examples:
  How close are the two proteins on each line of candidates.tsv?
    dsd pairs network.tsv candidates.tsv -o distances.tsv
  One pair, with no file:
    echo FN1 PLG | dsd pairs network.tsv -";

/// Give the distance between the two nodes of each listed pair
///
/// The columns are node_a, node_b and distance, in the order of PAIRS. The distance is NA where no
/// path joins the two, or where they are outside the component in use.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    metric: MetricFlags,
    #[command(flatten)]
    network: NetworkFlags,
    /// A table with two node names on each line; `-` reads standard input
    #[arg(help_heading = None)]
    pairs: PathBuf,
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let metric = args.metric.metric()?;
    let output = args.output.open(context)?;
    args.network.check_companion(&args.pairs)?;
    let network = args.network.load(context)?;
    let graph = network.graph();
    let (pairs, report) = args
        .network
        .input
        .table_options(context)
        .read_pairs(&args.pairs, graph)?;
    context.note_report(&report);

    let mut distances = vec![f64::NAN; pairs.len()];
    let mut groups = vec![Vec::new(); network.components().len()];
    for (row, &(a, b)) in pairs.iter().enumerate() {
        match (network.place(a), network.place(b)) {
            (Some(a), Some(b)) if a.component == b.component => {
                groups[a.component].push((row, (a.node, b.node)))
            }
            _ if a == b && network.covers(a) => distances[row] = 0.0,
            _ => {}
        }
    }
    let settings = context.settings();
    for ((component, metric), group) in network
        .components()
        .iter()
        .zip(network.metrics(&metric, context))
        .zip(groups)
    {
        let (rows, inside): (Vec<usize>, Vec<_>) = group.into_iter().unzip();
        if !rows.is_empty() {
            let (found, evidence) = metric.pairs(component, &inside, &settings)?;
            context.note_evidence(&evidence);
            rows.into_iter()
                .zip(found)
                .for_each(|(row, distance)| distances[row] = distance);
        }
    }
    let missing = distances
        .iter()
        .filter(|distance| distance.is_nan())
        .count();
    if missing > 0 {
        context.note(format!(
            "the distance is NA for {} not inside one component in use",
            counted(missing, "pair")
        ));
    }

    output.table(["node_a", "node_b", "distance"], |table| {
        for (&(a, b), distance) in pairs.iter().zip(distances) {
            table.row(|row| row.name(graph.name(a)).name(graph.name(b)).number(distance))?;
        }
        Ok(())
    })
}
