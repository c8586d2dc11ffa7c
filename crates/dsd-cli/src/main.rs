//! The `dsd` command: diffusion state distance on networks.

mod commands;
mod console;
mod context;
mod failure;
mod flags;
mod interrupt;
mod memory;
mod network;
mod output;
mod usage;

use std::process::ExitCode;

use clap::Parser;

use commands::Command;
use context::Context;
use flags::GlobalFlags;

const EXAMPLES: &str = "\
Examples:
  See how a network file is read, then list each protein's ten nearest:
    dsd info network.tsv
    dsd neighbors network.tsv -o neighbors.tsv

Each command has its own examples: dsd neighbors --help";

/// Diffusion state distance (DSD) on networks
///
/// Two nodes, such as proteins, are close by DSD when random walks that start from them visit the
/// rest of the network in the same way. Results are tab-separated tables on standard output; notes
/// go to standard error.
#[derive(Debug, Parser)]
#[command(name = "dsd", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: GlobalFlags,
}

fn main() -> ExitCode {
    run(&Cli::parse()).map_or_else(failure::report, |()| ExitCode::SUCCESS)
}

fn run(cli: &Cli) -> anyhow::Result<()> {
    interrupt::install()?;
    cli.command.run(&Context::start(&cli.global)?)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;

    #[test]
    fn the_flags_are_consistent() {
        Cli::command().debug_assert();
    }
}
