//! `dsd cluster`.

use std::path::PathBuf;

use dsd_analysis::{ClusterOptions, Result};

use crate::app::App;
use crate::flags::{MetricFlags, NetworkFlags, PlotFlags, positive};
use crate::output::Output;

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
    #[arg(long, value_name = "N", default_value_t = ClusterOptions::default().max_size, value_parser = positive)]
    max_size: usize,
    /// Give NA to the nodes of modules with fewer than N
    #[arg(long, value_name = "N", default_value_t = ClusterOptions::default().min_size, value_parser = positive)]
    min_size: usize,
    /// Write the hierarchy of nodes and clusters, in Newick format
    #[arg(long, value_name = "FILE")]
    tree: Option<PathBuf>,
    /// Write the clusters as gene sets
    #[arg(long, value_name = "FILE")]
    gmt: Option<PathBuf>,
    #[command(flatten)]
    output: PlotFlags,
    #[command(flatten)]
    metric: MetricFlags,
    #[command(flatten)]
    network: NetworkFlags,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<()> {
    let metric = args.metric.options().build()?;
    let options = ClusterOptions::default()
        .clusters(args.clusters)
        .max_size(args.max_size)
        .min_size(args.min_size)
        .tree(args.tree.is_some())
        .plot(args.output.plot.is_some());
    options.check()?;
    let output = args.output.open(app)?;
    let tree = Output::optional(&args.tree, app)?;
    let gmt = Output::optional(&args.gmt, app)?;
    let network = args.network.load([], app)?;
    let clusters = network.cluster(&metric, &options, app)?.value;
    tree.map_or(Ok(()), |file| file.write(clusters.tree()))?;
    gmt.map_or(Ok(()), |file| file.write(clusters.gmt()))?;
    output.show(&clusters)
}
