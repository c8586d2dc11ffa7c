//! Reads a network in any format, tells how it was read, and prints it as a clean edge list.
//!
//! `cargo run -p dsd-io --example convert -- fixtures/human.tsv`

use std::error::Error;
use std::io::stdout;
use std::process::ExitCode;

use dsd_io::{NameStyle, NetworkOptions, write_edge_list};

fn convert() -> Result<(), Box<dyn Error>> {
    let example = concat!(env!("CARGO_MANIFEST_DIR"), "/../../fixtures/human.tsv");
    let path = std::env::args_os().nth(1).unwrap_or(example.into());
    let (graph, report) = NetworkOptions::default().read(path)?;
    eprintln!("{}", report.summary());
    let written = write_edge_list(stdout(), &graph, NameStyle::default())?;
    for note in report.notes.into_iter().chain(written.note()) {
        eprintln!("note: {note}");
    }
    Ok(())
}

fn main() -> ExitCode {
    convert().map_or_else(
        |error| {
            eprintln!("error: {error}");
            ExitCode::FAILURE
        },
        |()| ExitCode::SUCCESS,
    )
}
