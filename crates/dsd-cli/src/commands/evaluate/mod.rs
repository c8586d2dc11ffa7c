//! `dsd evaluate`, with a file for each thing that can be evaluated.

mod links;

use crate::context::Context;

/// Measure how well each method does on your network
///
/// Part of what is known is hidden, each method tries to find it again, and a table compares them.
#[derive(Debug, clap::Args)]
pub(crate) struct Args {
    #[command(subcommand)]
    task: Task,
}

#[derive(Debug, clap::Subcommand)]
enum Task {
    Links(links::Args),
}

pub(crate) fn run(args: &Args, context: &Context) -> anyhow::Result<()> {
    match &args.task {
        Task::Links(args) => links::run(args, context),
    }
}
