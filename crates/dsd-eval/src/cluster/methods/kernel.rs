//! The sparse kernel on which modules are sought.

use dsd_graph::{Duplicates, Graph, GraphBuilder};
use dsd_spectral::{Distances, Neighbor, Settings};
use rayon::prelude::*;

use super::directions::{Directions, LANDMARKS, RIGHT_ANGLE};
use crate::EvalError;
use crate::cluster::columns::Columns;
use crate::ranks::{TIE, rank_weights};
use crate::support::edges_from;

/// Above this many nodes, directions are compared only among each node's nearest `CANDIDATES`, and at
/// most `MAX_KEPT` of those are kept.
const MAX_SCANNED_NODES: usize = 40_000;
const CANDIDATES: usize = 60;
const MAX_KEPT: usize = 20;

/// Clusters of a fine scale lie in one direction, with squared chords below this.
const SAME_DIRECTION: f64 = 0.02;
/// Among those, a rise of the squared chord by this factor is the step to the next scale.
const NEXT_SCALE: f64 = 100.0;

/// Keeps some weight on the edges of a node with none nearer than a right angle.
const MIN_COSINE: f64 = 1e-3;

/// The share of its weight that an edge keeps if its ends have no neighbour in common.
const UNSUPPORTED_SHARE: f64 = 0.2;

/// For each node, the `count` nearest to it in direction.
pub(super) fn nearest_lists(
    distances: &dyn Distances,
    count: usize,
    settings: &Settings,
) -> Result<Vec<Vec<Neighbor>>, EvalError> {
    let (n, columns) = (distances.node_count(), Columns::new(distances, settings));
    // A sampled centre shifts with every node that comes or goes, and sets twins at different radii.
    let is_scanned = n <= MAX_SCANNED_NODES;
    let directions = Directions::new(columns, if is_scanned { n } else { LANDMARKS })?;
    let mut lists = Vec::with_capacity(n);
    if is_scanned {
        let nodes: Vec<usize> = (0..n).collect();
        columns.for_each_block(&nodes, "building the kernel", |chunk, block| {
            lists.par_extend(block.par_chunks_exact(n).zip(chunk).map(|(column, &node)| {
                // Twins then form a ring, which can be cut into modules. Were all of them to take the
                // same few, most would find those in a module that is full.
                let others = (node + 1..n).chain(0..node);
                nearest(
                    &directions,
                    node,
                    count,
                    others.map(|other| (other, column[other])),
                )
            }));
        })?;
    } else {
        let candidates = distances.neighbors(CANDIDATES)?;
        lists.par_extend(candidates.par_iter().enumerate().map(|(node, list)| {
            let list = list.iter().map(|other| (other.node, other.distance));
            nearest(&directions, node, count.min(MAX_KEPT), list)
        }));
    }
    Ok(lists)
}

/// How the edges of one node are weighed.
#[derive(Clone, Copy)]
pub(super) enum Weighting {
    /// By rank, which draws on many neighbours and so evens out noise.
    Rank,
    /// By rank times cosine, which shows where a small module ends.
    Sharp,
}

/// Joins each node to those in its list, by weights that add up to 1.
pub(super) fn kernel(lists: &[Vec<Neighbor>], weighting: Weighting) -> Result<Graph, EvalError> {
    let mut builder = GraphBuilder::new().duplicates(Duplicates::Sum);
    for node in 0..lists.len() {
        builder.add_node(&node.to_string());
    }
    for (node, list) in lists.iter().enumerate() {
        for (other, weight) in weights(list, weighting) {
            builder.add_edge(node, other, weight)?;
        }
    }
    Ok(builder.build()?)
}

/// Moves weight to the edges whose ends share neighbours, as chance neighbours seldom do. Each gains the
/// geometric mean of its entries in `W` and `W^2`. Each node then gives its edges one unit again.
pub(super) fn reinforced(kernel: &Graph) -> Result<Graph, EvalError> {
    let n = kernel.node_count();
    // An edge is weighed from the end with more neighbours, so that a hub's list is read only once.
    let rank = |node: usize| (kernel.neighbors(node).len(), node);
    let weigh = |row: &mut Vec<f64>, node: usize| {
        edges_from(kernel, node).for_each(|(other, weight)| row[other] = weight);
        let own = edges_from(kernel, node).filter(|&(other, _)| rank(other) < rank(node));
        let edge = |(other, weight): (usize, f64)| {
            let paths = edges_from(kernel, other).map(|(third, weight)| weight * row[third]);
            let shared: f64 = paths.sum();
            (
                node,
                other,
                UNSUPPORTED_SHARE * weight + (weight * shared).sqrt(),
            )
        };
        let edges: Vec<_> = own.map(edge).collect();
        edges_from(kernel, node).for_each(|(other, _)| row[other] = 0.0);
        edges
    };
    let nodes = (0..n).into_par_iter().with_min_len(n.div_ceil(64).max(1));
    let edges: Vec<_> = nodes.map_init(|| vec![0.0; n], weigh).collect();
    let mut totals = vec![0.0; n];
    for &(a, b, weight) in edges.iter().flatten() {
        totals[a] += weight;
        totals[b] += weight;
    }
    let share =
        |(a, b, weight): (usize, usize, f64)| (a, b, weight / totals[a] + weight / totals[b]);
    Ok(kernel.with_edges(edges.into_iter().flatten().map(share))?)
}

/// The `count` candidates nearest to `node` in direction, with the squared chord as their distance. Of tied
/// ones, the first are kept.
fn nearest(
    directions: &Directions,
    node: usize,
    count: usize,
    candidates: impl Iterator<Item = (usize, f64)>,
) -> Vec<Neighbor> {
    let mut nearest: Vec<Neighbor> = Vec::with_capacity(count + 1);
    for (other, plain) in candidates {
        let distance = directions.squared_chord(node, other, plain);
        let precedes = |near: &Neighbor| near.distance <= distance * (1.0 + TIE);
        if nearest.len() < count || !precedes(&nearest[count - 1]) {
            let place = nearest.partition_point(precedes);
            let node = other;
            nearest.insert(place, Neighbor { node, distance });
            nearest.truncate(count);
        }
    }
    // Nodes at more than a right angle are dropped, unless there is none nearer.
    let least = nearest.first().map_or(0.0, |first| first.distance);
    nearest.retain(|near| near.distance <= (least * (1.0 + TIE)).max(RIGHT_ANGLE));
    // Weights by rank would hide a step between scales, so the list is cut there, but not below 2.
    let is_step = |&index: &usize| {
        let chord = nearest[index].distance;
        chord < SAME_DIRECTION && chord > NEXT_SCALE * nearest[index - 1].distance
    };
    let step = (2..nearest.len()).rfind(is_step);
    nearest.truncate(step.unwrap_or(count));
    nearest
}

fn weights(list: &[Neighbor], weighting: Weighting) -> impl Iterator<Item = (usize, f64)> {
    let factor = move |near: &Neighbor| match weighting {
        Weighting::Rank => 1.0,
        Weighting::Sharp => (1.0 - near.distance / RIGHT_ANGLE).max(MIN_COSINE),
    };
    let weigh = move |((node, weight), near)| (node, weight * factor(near));
    let weights = || rank_weights(list).zip(list).map(weigh);
    let total: f64 = weights().map(|(_, weight)| weight).sum();
    weights().map(move |(node, weight)| (node, weight / total))
}
