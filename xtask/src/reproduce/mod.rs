//! `cargo xtask reproduce`: the paper's figures and tables, and a verdict on each of its claims.

mod claims;
mod console;
mod data;
mod experiments;
mod lab;
mod machine;
mod models;
mod report;
mod summary;

use std::path::PathBuf;

use anyhow::{Result, ensure};

use experiments::Experiment;
use lab::Lab;
use report::Report;

const EXAMPLES: &str = "\
Examples:
  cargo xtask reproduce
  cargo xtask reproduce --data data --only links,function

docs/reproduction.md lists the data files and where to get them.";

/// Rebuild the paper's figures and tables, and check its claims
///
/// A claim that fails is a result, and a data file that is missing or damaged only skips its claims:
/// neither changes the exit status.
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The folder for the figures, their numbers, claims.json and index.html
    #[arg(long, value_name = "DIR", default_value = "reproduction")]
    out: PathBuf,
    /// The folder with the real networks [default: use only the example network]
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Run only this experiment; the paper's numbers, such as figure3 or table4, serve as names too
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    only: Vec<Experiment>,
    /// Use small models and few repeats: a check of the code, not of the paper
    #[arg(long)]
    quick: bool,
    /// Start the random numbers here
    #[arg(long, value_name = "N", default_value_t = 0)]
    seed: u64,
}

pub(crate) fn run(args: &Args) -> Result<()> {
    let mut report = Report::create(args)?;
    let mut lab = Lab::new(args);
    for experiment in Experiment::chosen(&args.only) {
        experiment.run(&mut lab);
        report.add(experiment, lab.take_findings())?;
    }
    let faults = lab.finish();
    println!("{}", report.finish()?);
    ensure!(
        faults == 0,
        "{faults} of the runs on built-in data ended in an error; see the warnings above"
    );
    Ok(())
}
