//! `dsd generate`.

mod models;

use std::path::PathBuf;

use dsd_analysis::{Model, Result};

use crate::app::App;
use crate::output::Output;
use models::ModelFlags;

const EXAMPLES: &str = "\
Examples:
  The paper's hierarchical block model, with its two true partitions:
    dsd generate hierarchical -o blocks.tsv --partitions truth
    dsd neighbors blocks.tsv --node 0

  Points, and from them the kernel graph:
    dsd generate four-gaussians --nodes 200 --points -o points.tsv
    dsd spectrum points.tsv --points --sigma 1 --dims 5

  A network with hubs and modules, of any size:
    dsd generate heavy-tailed --nodes 2000 --edges 10000 --seed 7 -o modules.tsv.gz

Each model has its own options: dsd generate heavy-tailed --help";

/// Make a random network whose true clusters are known
///
/// The result is an edge list with the columns node_a, node_b and weight, on nodes named 0, 1, ...
/// The same options and --seed give the same network.
#[derive(Debug, clap::Args)]
#[command(
    after_help = EXAMPLES,
    subcommand_value_name = "MODEL",
    subcommand_help_heading = "Models",
    disable_help_subcommand = true
)]
pub(crate) struct Args {
    #[command(subcommand)]
    model: ModelFlags,

    /// Write to this file, not to the screen; a name that ends in .gz is compressed
    #[arg(short, long, global = true, value_name = "FILE", display_order = 100)]
    output: Option<PathBuf>,

    /// Write the true partitions, finest first, to PREFIX.1.tsv, PREFIX.2.tsv, ...
    #[arg(long, global = true, value_name = "PREFIX")]
    #[arg(alias = "partition", display_order = 101)]
    partitions: Option<PathBuf>,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<()> {
    let model = Model::from(args.model.clone());
    let paths = args
        .partitions
        .as_ref()
        .map(|prefix| model.partition_paths(prefix));
    let paths = paths.transpose()?.unwrap_or_default();
    let output = Output::new(args.output.as_deref(), app)?;
    let files = paths.iter().map(|path| Output::new(Some(path), app));
    let files = files.collect::<Result<Vec<_>>>()?;
    let made = model.generate(app)?.value;
    for (level, (file, table)) in files.iter().zip(made.partitions()).enumerate() {
        file.write(table)?;
        let (count, path) = (made.levels[level].cluster_count(), paths[level].display());
        app.note(&format!("wrote {count} clusters to {path}"));
    }
    output.show(&made)
}
