//! The flags that every command takes.

use clap::builder::{PossibleValuesParser, TypedValueParser};
use clap::value_parser;
use dsd_spectral::Solver;

use crate::memory::Bytes;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "General options", next_display_order = 900)]
pub(crate) struct GlobalFlags {
    /// Use this many processor threads [default: all]
    #[arg(long, global = true, value_name = "N", value_parser = value_parser!(u16).range(1..=1024))]
    pub(crate) threads: Option<u16>,

    /// Start the random numbers here; the same seed gives the same result
    #[arg(long, global = true, value_name = "N", default_value_t = 0)]
    pub(crate) seed: u64,

    /// Print no notes and no progress bar
    #[arg(short, long, global = true)]
    pub(crate) quiet: bool,

    /// Refuse work that needs more memory than this, such as 8GB [default: what is free]
    #[arg(long, global = true, value_name = "SIZE")]
    pub(crate) max_memory: Option<Bytes>,

    /// Force a numerical route; this changes the time taken, not the answer
    #[arg(long, global = true, value_name = "NAME", default_value = "auto", value_parser = solvers())]
    pub(crate) solver: Solver,

    /// Write names such as =A1 unchanged, though a spreadsheet would run them as formulas
    #[arg(long, global = true)]
    pub(crate) raw_names: bool,
}

fn solvers() -> impl TypedValueParser<Value = Solver> {
    let names = Solver::ALL.iter().map(|solver| solver.name());
    PossibleValuesParser::new(names).try_map(|name| name.parse::<Solver>())
}
