//! Chooses the groups of nodes that become the nodes of the next level.
//!
//! A node joins a group only along an edge that is strong from its own side. So no group spans a weak
//! cut, and the slow mode of that cut survives to a level where a sweep can remove it.

use crate::laplacian::edges::{Edges, Tally};

const FREE: u32 = u32::MAX;
/// An edge is strong for a node if it has this share of the node's heaviest edge.
const STRONG: f64 = 0.4;
/// A node is a hub if this many walkers would step onto it, were one to leave each node.
const HUB: f64 = 3.0;
/// A group whose edges mostly leave it holds no slow mode, and may be merged again at once.
const LEAKY: f64 = 0.45;
/// Merging goes on until a sweep of the coarse level is this many times cheaper than one of the fine.
const REDUCTION: f64 = 3.0;
/// A node starts a group if this share of its strong weight leads to nodes that have none.
const FREE_SHARE: f64 = 0.499;
const MAX_PASSES: usize = 6;

/// The group of each node, and the Laplacian of the groups.
pub(super) fn coarsen(fine: &Edges) -> (Vec<u32>, Edges) {
    let (mut groups, count) = aggregate(fine, &non_hubs(fine));
    let mut coarse = fine.contract(&groups, count);
    // On an expander, grouping removes nodes but hardly any edges. Such a level would cost as much
    // as the fine one and add nothing, so it is skipped.
    for _ in 1..MAX_PASSES {
        if coarse.work() as f64 * REDUCTION <= fine.work() as f64 {
            break;
        }
        let mut volumes = vec![0.0; coarse.node_count()];
        for (&group, degree) in groups.iter().zip(&fine.degrees) {
            volumes[group as usize] += degree;
        }
        let cuts = coarse.degrees.iter().zip(volumes);
        let leaky = cuts.map(|(&cut, volume)| cut >= LEAKY * volume);
        let (merged, count) = aggregate(&coarse, &leaky.collect::<Vec<_>>());
        if count * 10 > coarse.node_count() * 9 {
            break;
        }
        groups
            .iter_mut()
            .for_each(|group| *group = merged[*group as usize]);
        coarse = coarse.contract(&merged, count);
    }
    (groups, coarse)
}

/// Two hubs in one group, each with its own followers, would hide the slow mode between them.
fn non_hubs(edges: &Edges) -> Vec<bool> {
    let arrival = |(other, weight): (usize, f64)| weight / edges.degrees[other];
    let is_light = |node| edges.row(node).map(arrival).sum::<f64>() < HUB;
    (0..edges.node_count()).map(is_light).collect()
}

/// Groups numbered by first member, and their count. A node that is not `mobile` roots its own.
fn aggregate(edges: &Edges, mobile: &[bool]) -> (Vec<u32>, usize) {
    let n = edges.node_count();
    let heaviest = |node| edges.row(node).map(|edge| edge.1).fold(0.0, f64::max);
    let thresholds: Vec<f64> = (0..n).map(|node| STRONG * heaviest(node)).collect();
    let mut roots: Vec<u32> = (0..n)
        .map(|node| if mobile[node] { FREE } else { node as u32 })
        .collect();
    let recruit = |root: usize, roots: &mut [u32]| {
        edges.row(root).for_each(|(other, weight)| {
            if roots[other] == FREE && weight >= thresholds[other] {
                (roots[other], roots[root]) = (root as u32, root as u32);
            }
        });
    };
    (0..n)
        .filter(|&node| !mobile[node])
        .for_each(|node| recruit(node, &mut roots));
    for node in 0..n {
        if roots[node] == FREE {
            let strong = edges
                .row(node)
                .filter(|&(_, weight)| weight >= thresholds[node]);
            let (free, all) = strong.fold((0.0, 0.0), |(free, all), (other, weight)| {
                let unclaimed = if roots[other] == FREE { weight } else { 0.0 };
                (free + unclaimed, all + weight)
            });
            if free >= FREE_SHARE * all {
                recruit(node, &mut roots);
            }
        }
    }

    // Every other node goes to the group that holds it most firmly. That places the leftovers, and
    // sends home a node that was recruited across the edge between two cliques.
    let mut ties = Tally::new(n);
    let mut numbers = vec![FREE; n];
    let mut count = 0;
    let mut settle = |node: usize| {
        let own = roots[node] as usize;
        let mut best = (node, 0.0);
        if own != node {
            edges.row(node).for_each(|(other, weight)| {
                if roots[other] != FREE && weight >= thresholds[node] {
                    ties.add(roots[other], weight);
                }
            });
            for (root, tie) in ties.drain() {
                if tie > best.1 || (tie == best.1 && root == own) {
                    best = (root, tie);
                }
            }
        }
        if numbers[best.0] == FREE {
            numbers[best.0] = count;
            count += 1;
        }
        numbers[best.0]
    };
    let groups = (0..n).map(&mut settle).collect();
    (groups, count as usize)
}
