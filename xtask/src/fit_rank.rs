//! `cargo xtask fit-rank`: fits the built-in weights of `dsd rank`.

use std::fs;
use std::path::PathBuf;

use anyhow::Result;
use dsd_eval::rank::fit_weights;

use crate::shell::root;

const NETWORKS: [&str; 2] = ["dream1_strong.tsv.gz", "dream3.tsv.gz"];
const LABELS: [&str; 2] = ["human_go_bp.gmt.gz", "human_go_mf.gmt.gz"];
/// From the shortest list that is worth ranking to a long one.
const SIZES: std::ops::RangeInclusive<usize> = 5..=200;
const TABLE: &str = "crates/dsd-eval/src/rank/weights.tsv";

/// Fit the built-in weights of `dsd rank` again, on human GO terms
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    /// The folder with the networks and the GO terms; docs/gene-lists.md names them
    #[arg(long, value_name = "DIR")]
    data: PathBuf,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut tasks = Vec::new();
    for network in NETWORKS {
        let graph = dsd_io::read_network(args.data.join(network))?.largest_component()?;
        let mut lists = Vec::new();
        for labels in LABELS {
            let sets = dsd_io::read_labels(args.data.join(labels), &graph)?.filter_by_size(SIZES);
            let members = sets.labels().iter().map(|label| label.members.iter());
            lists.extend(members.map(|nodes| nodes.map(|&node| (node, 1.0)).collect()));
        }
        tasks.push((graph, lists));
    }
    fs::write(
        root().join(TABLE),
        fit_weights(&tasks, &Default::default())?,
    )?;
    println!("wrote {TABLE}");
    Ok(())
}
