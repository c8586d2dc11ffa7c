//! `dsd info`.

use dsd_analysis::{Info, Result};

use crate::app::App;
use crate::flags::{NetworkFlags, OutputFlags};

const EXAMPLES: &str = "\
Examples:
  Check that a file is read as you meant it:
    dsd info network.tsv
  See how much of a STRING download is left at high confidence:
    dsd info 9606.protein.links.v12.0.txt.gz --min-weight 700";

/// Count a network's nodes, edges and components, and show how its file was read
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Write JSON, not a table
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    output: OutputFlags,
    #[command(flatten)]
    network: NetworkFlags,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<()> {
    let output = args.output.open(app)?.json(args.json);
    let (source, options) = (args.network.source(), args.network.options());
    output.show(&Info::read(source, &options, app)?.value)
}
