//! The steps that multigrid-preconditioned conjugate gradients take as a graph grows. Nothing is timed.

use std::error::Error;

use dsd_benches::network;
use dsd_graph::ConnectedGraph;
use dsd_spectral::{Metric, Settings, Solver};

const MEAN_DEGREE: f64 = 12.0;

/// The most steps that any of eight pairs needs for its exact DSD.
fn steps(graph: &ConnectedGraph) -> Result<usize, Box<dyn Error>> {
    let stride = graph.node_count() / 16;
    let pairs: Vec<_> = (0..8)
        .map(|pair| (pair * stride, (15 - pair) * stride + 7))
        .collect();
    let settings = Settings::default().solver(Solver::Multigrid);
    Ok(Metric::default()
        .pairs(graph, &pairs, &settings)?
        .1
        .iterations)
}

fn main() -> Result<(), Box<dyn Error>> {
    println!("nodes\tgrid\tgeometric\theavy-tailed");
    for nodes in [10_000_usize, 100_000, 1_000_000] {
        let grid = steps(&dsd_synth::grid(nodes.isqrt(), nodes.isqrt())?.largest_component()?)?;
        let geometric =
            steps(&dsd_synth::random_geometric(nodes, MEAN_DEGREE, 0)?.largest_component()?)?;
        println!(
            "{nodes}\t{grid}\t{geometric}\t{}",
            steps(&network(nodes, 5))?
        );
    }
    Ok(())
}
