//! Builds the nearest-neighbour kernel graph of two concentric circles, and splits it.
//!
//! `cargo run -p dsd-graph --example point_cloud`

use std::f64::consts::TAU;

use dsd_graph::nalgebra::DMatrix;
use dsd_graph::{Graph, GraphError, Kernel};

fn main() -> Result<(), GraphError> {
    let points = DMatrix::from_fn(300, 2, |point, axis| {
        let (radius, count) = if point < 100 {
            (1.0, 100.0)
        } else {
            (2.0, 200.0)
        };
        let angle = TAU * point as f64 / count;
        radius * if axis == 0 { angle.cos() } else { angle.sin() }
    });
    let graph = Graph::from_points(&points, &Kernel::default().sigma(0.2).neighbors(4))?;
    for circle in graph.split_components() {
        let (nodes, edges) = (circle.node_count(), circle.edge_count());
        println!(
            "{nodes} nodes from {:?} on, {edges} edges, volume {:.1}",
            circle.name(0),
            circle.volume()
        );
    }
    Ok(())
}
