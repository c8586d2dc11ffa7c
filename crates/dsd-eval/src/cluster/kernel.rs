//! The sparse kernel on which modules are sought.
//!
//! Under a plain distance, the nodes near the centre of the embedding are everybody's neighbours, and
//! a kernel built on it has no boundaries. So nodes are compared by their directions from the centre,
//! which the law of cosines recovers from the distances alone.

use dsd_graph::{Duplicates, Graph, GraphBuilder};
use dsd_progress::Progress;
use dsd_spectral::{Distances, Neighbor};
use rayon::prelude::*;

use super::columns::{block_width, for_each_column, spread, unit_scale};
use crate::EvalError;
use crate::ranks::rank_weights;

const NEIGHBORS: usize = 15;

/// The centre is that of this many nodes.
const LANDMARKS: usize = 2048;

/// Above this many nodes, directions are compared only among each node's nearest `CANDIDATES`.
const LARGEST_SCAN: usize = 40_000;
const CANDIDATES: usize = 60;

/// This share of the plain squared distance stays in, to tell apart nodes that lie in one direction.
const PLAIN_SHARE: f64 = 0.01;

/// Joins each node to the 15 nearest in direction, by weights that fall with their rank.
pub(super) fn kernel(distances: &dyn Distances, progress: &Progress) -> Result<Graph, EvalError> {
    let n = distances.node_count();
    let sphere = Sphere::new(distances, progress)?;
    let mut lists = Vec::with_capacity(n);
    if n <= LARGEST_SCAN {
        let stage = progress.stage("building the kernel", n);
        for chunk in spread(n, n).chunks(block_width(n)) {
            let block = distances.block(chunk)?;
            let columns = block.as_slice().par_chunks_exact(n).zip(chunk);
            lists.par_extend(
                columns.map(|(column, &node)| {
                    sphere.nearest(node, column.iter().copied().enumerate())
                }),
            );
            stage.advance(chunk.len())?;
        }
    } else {
        let candidates = distances.neighbors(CANDIDATES)?;
        lists.par_extend(candidates.par_iter().enumerate().map(|(node, list)| {
            sphere.nearest(node, list.iter().map(|other| (other.node, other.distance)))
        }));
    }

    let mut builder = GraphBuilder::new().duplicates(Duplicates::Sum);
    for node in 0..n {
        builder.add_node(&node.to_string());
    }
    for (node, list) in lists.iter().enumerate() {
        for (other, weight) in rank_weights(list) {
            builder.add_edge(node, other, weight)?;
        }
    }
    Ok(builder.build()?)
}

/// Every node's distance from the centre, in units of `1 / scale`.
struct Sphere {
    scale: f64,
    radii: Vec<f64>,
}

impl Sphere {
    fn new(distances: &dyn Distances, progress: &Progress) -> Result<Self, EvalError> {
        let n = distances.node_count();
        let scale = unit_scale(distances)?;
        let landmarks = spread(n, LANDMARKS);
        let count = landmarks.len() as f64;
        let mut squares = vec![0.0; n];
        for_each_column(
            distances,
            &landmarks,
            (progress, "centring"),
            |_, column| {
                for (mean, distance) in squares.iter_mut().zip(column) {
                    *mean += (distance * scale).powi(2) / count;
                }
            },
        )?;
        let variance = landmarks.iter().map(|&node| squares[node]).sum::<f64>() / (2.0 * count);
        // A node at the centre has no direction, and outside l2 the difference can be negative.
        let radius = |mean: &f64| (mean - variance).max(1e-6 * mean).max(1e-300).sqrt();
        Ok(Self {
            scale,
            radii: squares.iter().map(radius).collect(),
        })
    }

    /// The candidates nearest to `node` in direction, with the squared chord as their distance. Those
    /// that point away from it are left out, except for the very nearest.
    fn nearest(
        &self,
        node: usize,
        candidates: impl Iterator<Item = (usize, f64)>,
    ) -> Vec<Neighbor> {
        let own = self.radii[node];
        let mut nearest: Vec<Neighbor> = Vec::with_capacity(NEIGHBORS + 1);
        for (other, distance) in candidates.filter(|&(other, _)| other != node) {
            let square = (distance * self.scale).powi(2);
            let sideways = (square - (own - self.radii[other]).powi(2)).max(0.0);
            let chord = (sideways + PLAIN_SHARE * square) / (own * self.radii[other]);
            if nearest.len() < NEIGHBORS || chord < nearest[NEIGHBORS - 1].distance {
                let place = nearest.partition_point(|near| near.distance <= chord);
                nearest.insert(
                    place,
                    Neighbor {
                        node: other,
                        distance: chord,
                    },
                );
                nearest.truncate(NEIGHBORS);
            }
        }
        let right_angle = 2.0 * (1.0 + PLAIN_SHARE);
        let limit = nearest
            .first()
            .map_or(0.0, |first| first.distance * (1.0 + 1e-9));
        nearest.retain(|near| near.distance <= limit.max(right_angle));
        nearest
    }
}
