//! A flat map of the nodes, for drawing.

use dsd_spectral::{Distances, Settings};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::kernel::{Weighting, kernel, nearest_lists};
use crate::EvalError;

const NEIGHBORS: usize = 20;
const ROUNDS: usize = 400;
/// In each round, an edge pulls with a chance of this many times its weight.
const EDGE_RATE: f64 = 3.0;
/// The random nodes that push for each pull.
const NEGATIVE_SAMPLES: usize = 4;

/// A point in the plane for each node, such that near nodes lie together.
///
/// Two coordinates of an embedding show its two coarsest divisions and little else. Here each node is
/// pulled towards its neighbours in a kernel like that of [`modules`](crate::cluster::modules()) and pushed from random
/// others, much as in UMAP (McInnes, Healy and Melville 2018). Groups are meaningful; the space between
/// them is not. The settings' seed decides the picture.
///
/// # Errors
/// Those of the distances.
pub fn layout(distances: &dyn Distances, settings: &Settings) -> Result<Vec<[f64; 2]>, EvalError> {
    let n = distances.node_count();
    let kernel = kernel(
        &nearest_lists(distances, NEIGHBORS, settings)?,
        Weighting::Rank,
    )?;
    let mut random = ChaCha8Rng::seed_from_u64(settings.seed);
    let mut points: Vec<[f64; 2]> = (0..n).map(|_| [random.random(), random.random()]).collect();
    let stage = settings.progress.stage("laying out", ROUNDS);
    for round in 0..ROUNDS {
        let time = round as f64 / ROUNDS as f64;
        // Repulsion starts weak, so that groups gather before they are walled in by others.
        let (step, repulsion) = (1.0 - time, (2.0 * time).min(1.0).powi(2));
        for node in 0..n {
            for (&other, weight) in kernel.neighbors(node).iter().zip(kernel.weights(node)) {
                if random.random::<f64>() >= EDGE_RATE * weight {
                    continue;
                }
                let pull = |square: f64| -step * 0.5 / (1.0 + square).sqrt();
                nudge(&mut points, node, other, pull);
                nudge(&mut points, other, node, pull);
                for _ in 0..NEGATIVE_SAMPLES {
                    let push =
                        |square: f64| step * repulsion * 2.0 / ((0.1 + square) * (1.0 + square));
                    nudge(&mut points, node, random.random_range(0..n), push);
                }
            }
        }
        stage.advance(1)?;
    }
    Ok(points)
}

/// Moves `node` away from `other` by `force(squared distance)` times their difference.
fn nudge(points: &mut [[f64; 2]], node: usize, other: usize, force: impl Fn(f64) -> f64) {
    let ([x, y], [other_x, other_y]) = (points[node], points[other]);
    let (dx, dy) = (x - other_x, y - other_y);
    let factor = force(dx * dx + dy * dy);
    points[node] = [x + factor * dx, y + factor * dy];
}
