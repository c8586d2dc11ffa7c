//! Reads a network in any format, tells how it was read, and prints it as a clean edge list.
//!
//! `cargo run -p dsd-io --example convert -- fixtures/human.tsv`

use std::error::Error;
use std::io::stdout;
use std::process::ExitCode;

use dsd_io::{Input, NameStyle, NetworkOptions, write_edge_list};

fn convert() -> Result<(), Box<dyn Error>> {
    let example = || {
        Input::reader(
            "example.csv",
            "TP53;MDM2;0,9
TP53;EP300;0,6
"
            .as_bytes(),
        )
    };
    let input = std::env::args_os().nth(1).map_or_else(example, Input::from);
    let (graph, report) = NetworkOptions::default().read(input)?;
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
