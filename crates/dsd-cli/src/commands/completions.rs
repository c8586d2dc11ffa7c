//! `dsd completions`.

use clap::CommandFactory;
use clap_complete::Shell;
use dsd_analysis::Result;

use crate::Cli;
use crate::app::App;
use crate::output::Output;

const EXAMPLES: &str = "\
Examples:
  Add the line for your shell to ~/.bashrc, ~/.zshrc or ~/.config/fish/config.fish:
    eval \"$(dsd completions bash)\"
    eval \"$(dsd completions zsh)\"
    dsd completions fish | source";

/// Print a script that lets the Tab key complete dsd's commands and options
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The shell that you use
    shell: Shell,
}

pub(crate) fn run(args: &Args, app: &App) -> Result<()> {
    // The generator panics on a closed pipe, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "dsd", &mut script);
    Output::new(None, app)?.write(&*String::from_utf8_lossy(&script))
}
