//! `dsd embed`.

use anyhow::Result;
use dsd_graph::nalgebra::DMatrix;
use dsd_spectral::{Diffusion, Distances, Metric};

use crate::context::Context;
use crate::flags::{MetricFlags, NetworkFlags, OutputFlags};
use crate::output::Grid;
use crate::usage::usage;

const EXAMPLES: &str = "\
Examples:
  50 coordinates for each protein, for clustering, UMAP or a classifier:
    dsd embed network.tsv --dims 50 -o coordinates.tsv
  Let dsd choose how many, and write them for NumPy (names go to coordinates.nodes.txt):
    dsd embed network.tsv --dims auto -o coordinates.npy";

/// Give each node coordinates whose straight-line distances are truncated DSD
///
/// --dims is required, or else --sketch. The columns are node, dsd_1, dsd_2 and so on, with --dims
/// the coarsest structure first.
/// With --metric diffusion or eigenmap they hold that metric's coordinates instead.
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
    match metric {
        Metric::Exact(_) | Metric::Diffusion(Diffusion { dims: None, .. }) => {
            return Err(usage(
                "dsd embed needs a number of coordinates; add --dims D, such as --dims 50",
            ));
        }
        Metric::Commute | Metric::Degree => {
            return Err(usage(
                "dsd embed takes --metric dsd, diffusion or eigenmap, each with --dims D",
            ));
        }
        _ => {}
    }
    let output = args.output.open_grid(context)?;
    let network = args
        .network
        .load_largest("separate components share no coordinates", context)?;
    let graph = network.largest();
    let embedding = metric.embedding(graph, &context.settings())?;
    context.note_evidence(embedding.evidence());

    let header: Vec<String> = (1..=embedding.dims())
        .map(|index| format!("dsd_{index}"))
        .collect();
    let [rows, columns] =
        [graph.names(), &header].map(|names| names.iter().map(String::as_str).collect::<Vec<_>>());
    output.grid(
        Grid {
            rows: &rows,
            columns: &columns,
        },
        |nodes| {
            let points: Vec<&[f64]> = nodes.map(|node| embedding.point(node)).collect();
            Ok(DMatrix::from_vec(
                embedding.dims(),
                points.len(),
                points.concat(),
            ))
        },
    )
}
