//! The strongest paths between two nodes.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use dsd_graph::Graph;

/// An edge has the strength `w / sqrt(d_a d_b)`, so that one to a hub counts little.
pub(super) fn edges(graph: &Graph, node: usize) -> impl Iterator<Item = (usize, f64)> {
    let (degrees, edges) = (
        graph.degrees(),
        graph.neighbors(node).iter().zip(graph.weights(node)),
    );
    let others = edges.filter(move |(other, _)| **other != node);
    others
        .map(move |(&other, weight)| (other, weight / degrees[node].sqrt() / degrees[other].sqrt()))
}

fn cost(strength: f64) -> f64 {
    strength.clamp(f64::MIN_POSITIVE, 1.0).ln().abs()
}

/// Dijkstra's tree from `root`, which never enters `barred`: each node's cost and parent.
fn tree(graph: &Graph, root: usize, barred: usize) -> Vec<(f64, usize)> {
    let mut best = vec![(f64::INFINITY, root); graph.node_count()];
    best[root].0 = 0.0;
    // Costs are not negative, so their bits sort as they do.
    let mut heap = BinaryHeap::from([Reverse((0_u64, root))]);
    while let Some(Reverse((bits, node))) = heap.pop() {
        if bits != best[node].0.to_bits() {
            continue;
        }
        for (other, strength) in edges(graph, node) {
            let through = best[node].0 + cost(strength);
            if other != barred && through < best[other].0 {
                best[other] = (through, node);
                heap.push(Reverse((through.to_bits(), other)));
            }
        }
    }
    best
}

/// Up to `count` paths from `a` to `b` with the products of their strengths, strongest first. Each is
/// the strongest through one of its edges.
pub(super) fn strongest(graph: &Graph, [a, b]: [usize; 2], count: usize) -> Vec<(Vec<usize>, f64)> {
    let (from_a, from_b) = (tree(graph, a, b), tree(graph, b, a));
    let mut bridges = Vec::new();
    for (node, &(so_far, _)) in from_a.iter().enumerate() {
        let through = edges(graph, node)
            .map(|(other, strength)| (so_far + cost(strength) + from_b[other].0, node, other));
        bridges.extend(through.filter(|bridge| bridge.0.is_finite()));
    }
    bridges.sort_by(|x, y| x.0.total_cmp(&y.0));
    let to_root = |tree: &[(f64, usize)], end: usize| {
        Vec::from_iter(std::iter::successors(Some(end), |&node| {
            Some(tree[node].1).filter(|&parent| parent != node)
        }))
    };
    let mut seen = HashSet::new();
    let paths = bridges.into_iter().filter_map(|(cost, near, far)| {
        let path = Vec::from_iter(
            to_root(&from_a, near)
                .into_iter()
                .rev()
                .chain(to_root(&from_b, far)),
        );
        let is_simple = HashSet::<_>::from_iter(&path).len() == path.len();
        (is_simple && seen.insert(path.clone())).then(|| (path, (-cost).exp()))
    });
    paths.take(count).collect()
}
