//! Reference values, closed forms, the paper's slips and bad input.

mod closed_forms;
mod errors;
mod expected;
mod slips;

use dsd_graph::{ConnectedGraph, Graph};
use dsd_markov::MarkovChain;
use dsd_markov::nalgebra::DMatrix;

fn chain(entries: &[f64]) -> MarkovChain {
    let n = entries.len().isqrt();
    MarkovChain::new(DMatrix::from_row_slice(n, n, entries)).unwrap()
}

fn walk(node_count: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> MarkovChain {
    let graph = ConnectedGraph::new(Graph::from_edges(node_count, edges).unwrap()).unwrap();
    MarkovChain::random_walk(&graph).unwrap()
}

/// Two cliques of `size` nodes, and an edge from the last of one to the first of the other.
fn barbell(size: usize, bridge: f64) -> MarkovChain {
    let pairs = (0..2 * size).flat_map(|b| (b / size * size..b).map(move |a| (a, b, 1.0)));
    walk(2 * size, pairs.chain([(size - 1, size, bridge)]))
}

#[track_caller]
fn assert_relative(found: f64, expected: f64, tolerance: f64) {
    assert!(
        (found - expected).abs() <= tolerance * expected.abs(),
        "{found:e} is not {expected:e}"
    );
}
