//! The sparse kernel on which modules are sought.

use dsd_graph::{Duplicates, Graph, GraphBuilder};
use dsd_spectral::{Distances, Neighbor, Settings};
use rayon::prelude::*;

use super::directions::{Directions, RIGHT_ANGLE};
use crate::EvalError;
use crate::cluster::columns::Columns;
use crate::ranks::{TIE, rank_weights};

/// Above this many nodes, directions are compared only among each node's nearest `CANDIDATES`.
const MAX_SCANNED_NODES: usize = 40_000;
const CANDIDATES: usize = 60;

const NEIGHBORS: usize = 20;

/// Clusters of a fine scale lie in one direction, with squared chords below this.
const SAME_DIRECTION: f64 = 0.02;
/// Among those, a rise of the squared chord by this factor is the step to the next scale.
const NEXT_SCALE: f64 = 100.0;

/// Joins each node to those nearest to it in direction.
pub(super) fn kernel(distances: &dyn Distances, settings: &Settings) -> Result<Graph, EvalError> {
    let (n, columns) = (distances.node_count(), Columns::new(distances, settings));
    let directions = Directions::new(columns)?;
    let mut lists = Vec::with_capacity(n);
    if n <= MAX_SCANNED_NODES {
        let nodes: Vec<usize> = (0..n).collect();
        columns.for_each_block(&nodes, "building the kernel", |chunk, block| {
            lists.par_extend(block.par_chunks_exact(n).zip(chunk).map(|(column, &node)| {
                nearest(&directions, node, column.iter().copied().enumerate())
            }));
        })?;
    } else {
        let candidates = distances.neighbors(CANDIDATES)?;
        lists.par_extend(candidates.par_iter().enumerate().map(|(node, list)| {
            let list = list.iter().map(|other| (other.node, other.distance));
            nearest(&directions, node, list)
        }));
    }

    let mut builder = GraphBuilder::new().duplicates(Duplicates::Sum);
    for node in 0..n {
        builder.add_node(&node.to_string());
    }
    for (node, list) in lists.iter().enumerate() {
        for (other, weight) in weights(list) {
            builder.add_edge(node, other, weight)?;
        }
    }
    Ok(builder.build()?)
}

/// The candidates nearest to `node` in direction, with the squared chord as their distance.
fn nearest(
    directions: &Directions,
    node: usize,
    candidates: impl Iterator<Item = (usize, f64)>,
) -> Vec<Neighbor> {
    let mut nearest: Vec<Neighbor> = Vec::with_capacity(NEIGHBORS + 1);
    for (other, plain) in candidates.filter(|&(other, _)| other != node) {
        let distance = directions.squared_chord(node, other, plain);
        if nearest.len() < NEIGHBORS || distance < nearest[NEIGHBORS - 1].distance {
            let place = nearest.partition_point(|near| near.distance <= distance);
            let node = other;
            nearest.insert(place, Neighbor { node, distance });
            nearest.truncate(NEIGHBORS);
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
    nearest.truncate(step.unwrap_or(NEIGHBORS));
    nearest
}

/// The weights of one node's edges, which add up to 1.
fn weights(list: &[Neighbor]) -> impl Iterator<Item = (usize, f64)> {
    let total: f64 = rank_weights(list).map(|(_, weight)| weight).sum();
    rank_weights(list).map(move |(node, weight)| (node, weight / total))
}
