//! Nodes compared by their directions from the centre of the embedding.
//!
//! On real networks the nodes near the centre are close to everybody and a few remote ones to nobody,
//! so plain distances show no boundaries. Directions do, and the law of cosines recovers them from the
//! distances alone.

use dsd_progress::Progress;
use dsd_spectral::Distances;

use super::columns::{for_each_column, spread, unit_scale};
use crate::EvalError;

/// The centre is that of this many nodes.
const LANDMARKS: usize = 2048;

/// This share of the plain squared distance stays in, to tell apart nodes that lie in one direction.
const PLAIN_SHARE: f64 = 0.01;

/// The squared chord of two nodes at a right angle.
pub(super) const RIGHT_ANGLE: f64 = 2.0 * (1.0 + PLAIN_SHARE);

/// Every node's distance from the centre, in units of `1 / scale`.
pub(super) struct Directions {
    scale: f64,
    radii: Vec<f64>,
}

impl Directions {
    pub(super) fn new(distances: &dyn Distances, progress: &Progress) -> Result<Self, EvalError> {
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

    /// About `2 - 2 cos` of the angle between two nodes that lie `distance` apart.
    pub(super) fn squared_chord(&self, a: usize, b: usize, distance: f64) -> f64 {
        let square = (distance * self.scale).powi(2);
        let sideways = (square - (self.radii[a] - self.radii[b]).powi(2)).max(0.0);
        (sideways + PLAIN_SHARE * square) / (self.radii[a] * self.radii[b])
    }
}
