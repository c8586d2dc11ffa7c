//! `dsd evaluate`, with a file for each thing that can be evaluated.

mod clusters;
mod function;
mod links;
mod rank;

use crate::app::App;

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
    Function(function::Args),
    Clusters(clusters::Args),
    Rank(rank::Args),
}

pub(crate) fn run(args: &Args, app: &App) -> dsd_analysis::Result<()> {
    match &args.task {
        Task::Links(args) => links::run(args, app),
        Task::Function(args) => function::run(args, app),
        Task::Rank(args) => rank::run(args, app),
        Task::Clusters(args) => clusters::run(args, app),
    }
}
