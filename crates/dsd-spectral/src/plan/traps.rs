//! Small sets of nodes that a walk seldom leaves, as uneven weights make them. Each has a tiny eigenvalue.

use dsd_graph::{ConnectedGraph, Graph};

/// Upper bounds on the smallest eigenvalues of `L_sym`, ascending from the one for the eigenvalue 0.
///
/// Each node joins the other end of its heaviest edge. Among k such disjoint sets, the largest conductance
/// is at least half the k-th eigenvalue (the easy side of the higher-order Cheeger inequality).
pub(super) fn eigenvalue_bounds(graph: &ConnectedGraph) -> Vec<f64> {
    let n = graph.node_count();
    let edges = |node: usize| graph.neighbors(node).iter().zip(graph.weights(node));
    let heaviest = (0..n).filter_map(|node| {
        let (&other, _) = edges(node).max_by(|a, b| a.1.total_cmp(b.1))?;
        Some((node, other, 1.0))
    });
    let forest = Graph::from_edges(n, heaviest);
    let sets = forest.expect("the edges are the graph's own").components();
    let bound = |set: &Vec<usize>| {
        let home = sets.cluster_of(set[0]);
        let all = set.iter().flat_map(|&node| edges(node));
        let leaving = all.filter(|&(&other, _)| sets.cluster_of(other) != home);
        let volume: f64 = set.iter().map(|&node| graph.degrees()[node]).sum();
        2.0 * (leaving.map(|(_, weight)| weight).sum::<f64>() / volume)
    };
    let mut bounds = Vec::from_iter(sets.blocks().iter().map(bound));
    bounds.sort_by(f64::total_cmp);
    bounds
}
