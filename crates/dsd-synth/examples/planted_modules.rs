//! Generates a graph like a protein network, and describes it.
//!
//! `cargo run --release -p dsd-synth --example planted_modules -- [NODES [EDGES]]`

use dsd_synth::{HeavyTailed, heavy_tailed};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let mut sizes = std::env::args().skip(1).map(|size| size.parse::<usize>());
    let nodes = sizes.next().transpose()?.unwrap_or(10_000);
    let edges = sizes.next().transpose()?.unwrap_or(nodes.saturating_mul(5));
    let model = heavy_tailed(&HeavyTailed::default().nodes(nodes).edges(edges), 1)?;

    let mut degrees: Vec<usize> = (0..nodes)
        .map(|node| model.graph.neighbors(node).len())
        .collect();
    degrees.sort_unstable();
    println!(
        "{nodes} nodes, {edges} edges, {} modules",
        model.levels[0].cluster_count()
    );
    println!(
        "degrees: least {}, median {}, most {}",
        degrees[0],
        degrees[nodes / 2],
        degrees[nodes - 1]
    );
    Ok(())
}
