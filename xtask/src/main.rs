//! Reproduces the paper and runs the peer benchmarks.

mod peers;

use clap::Parser;

#[derive(Debug, Parser)]
#[command(name = "cargo xtask", bin_name = "cargo xtask", about)]
enum Task {
    BenchPeers(peers::Args),
}

fn main() -> anyhow::Result<()> {
    match Task::parse() {
        Task::BenchPeers(args) => peers::run(&args),
    }
}
