//! The `dsd` command, as a function for the programs that carry it. Analyses are in `dsd-analysis`.

mod app;
mod commands;
mod console;
mod flags;
mod interrupt;
mod output;

use std::ffi::OsString;
use std::io::{self, Write};

use clap::Parser;
use dsd_analysis::{Error, ErrorKind, Result, Spelling};
use dsd_io::terminal_safe;

use commands::Command;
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

/// Runs the command line `arguments`, the program's name first, and returns the exit status. It takes
/// over the signals of the process, so call it once and then exit.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> u8 {
    let cli = Cli::parse_from(arguments);
    run(&cli).map_or_else(|error| report(&error), |()| 0)
}

fn run(cli: &Cli) -> Result<()> {
    interrupt::install()?;
    let app = cli.global.start()?;
    let result = cli.command.run(&app);
    app.console.remove_bar();
    result
}

/// 1 for bad input or failed numerics, 2 for bad usage, and 0 if the reader merely stopped reading.
fn report(error: &Error) -> u8 {
    let (status, hint) = match error.kind() {
        ErrorKind::Write(io::ErrorKind::BrokenPipe) => return 0,
        ErrorKind::Usage => (2, "\n\nFor more information, try '--help'."),
        _ => (1, ""),
    };
    let message = error.message().spell(Spelling::Flag);
    let _ = writeln!(io::stderr(), "error: {}{hint}", terminal_safe(&message));
    status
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
