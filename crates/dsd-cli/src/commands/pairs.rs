//! `dsd pairs`.

use std::path::PathBuf;

use dsd_analysis::Result;

use crate::app::App;
use crate::flags::{MetricFlags, NetworkFlags, OutputFlags};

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
    /// Warn of names that are not in the network, and answer for the other pairs
    #[arg(long)]
    skip_missing: bool,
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

pub(crate) fn run(args: &Args, app: &App) -> Result<()> {
    let metric = args.metric.options().build()?;
    let output = args.output.open(app)?;
    let network = args.network.load([&args.pairs], app)?;
    let pairs = network
        .read_pairs(&args.pairs, args.skip_missing, app)?
        .value;
    output.show(&network.pairs(&metric, &pairs, app)?.value)
}
