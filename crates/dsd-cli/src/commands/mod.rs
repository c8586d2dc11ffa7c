//! The commands, a file for each. A file has its `Args`, with the help text, and its `run`.
//!
//! A command fails as early as it can, so `run` goes in this order: check the flags
//! ([`usage`](crate::usage::usage)), open every output ([`Output`](crate::output::Output)), load the
//! network, call the library, write. `neighbors.rs` shows the pattern.

mod annotate;
mod cluster;
mod completions;
mod embed;
mod evaluate;
mod generate;
mod info;
mod links;
mod matrix;
mod neighbors;
mod pairs;
mod spectrum;
mod timescales;

use crate::context::Context;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    Info(info::Args),
    #[command(alias = "neighbours")]
    Neighbors(neighbors::Args),
    Pairs(pairs::Args),
    Matrix(matrix::Args),
    Embed(embed::Args),
    Spectrum(spectrum::Args),
    Timescales(timescales::Args),
    Links(links::Args),
    Annotate(annotate::Args),
    Cluster(cluster::Args),
    Evaluate(evaluate::Args),
    Generate(generate::Args),
    Completions(completions::Args),
}

impl Command {
    pub(crate) fn run(&self, context: &Context) -> anyhow::Result<()> {
        match self {
            Self::Info(args) => info::run(args, context),
            Self::Neighbors(args) => neighbors::run(args, context),
            Self::Pairs(args) => pairs::run(args, context),
            Self::Matrix(args) => matrix::run(args, context),
            Self::Embed(args) => embed::run(args, context),
            Self::Spectrum(args) => spectrum::run(args, context),
            Self::Timescales(args) => timescales::run(args, context),
            Self::Links(args) => links::run(args, context),
            Self::Annotate(args) => annotate::run(args, context),
            Self::Cluster(args) => cluster::run(args, context),
            Self::Evaluate(args) => evaluate::run(args, context),
            Self::Generate(args) => generate::run(args, context),
            Self::Completions(args) => completions::run(args, context),
        }
    }
}
