//! Reproduces the paper and runs the peer benchmarks.

mod peers;
mod reproduce;

use clap::Parser;

#[derive(Debug, Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask", about)]
enum Task {
    Reproduce(reproduce::Args),
    BenchPeers(peers::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::Reproduce(args) => reproduce::run(&args),
        Task::BenchPeers(args) => peers::run(&args),
    }
}
