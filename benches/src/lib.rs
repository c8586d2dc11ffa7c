//! Inputs that the benchmarks share.

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra::DMatrix;
use dsd_synth::{HeavyTailed, heavy_tailed, uniform_points};

/// A heavy-tailed graph with planted modules, like a protein network.
pub fn network(nodes: usize, edges_per_node: usize) -> ConnectedGraph {
    let options = HeavyTailed::default()
        .nodes(nodes)
        .edges(nodes * edges_per_node);
    let planted = heavy_tailed(&options, 0).expect("the sizes are valid");
    planted
        .graph
        .largest_component()
        .expect("the graph has edges")
}

/// Entries drawn uniformly from 0 to 1.
pub fn random_matrix(rows: usize, columns: usize) -> DMatrix<f64> {
    uniform_points(rows, columns, 0)
        .expect("the sizes are valid")
        .points
}
