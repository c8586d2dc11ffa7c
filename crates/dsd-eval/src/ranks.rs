//! Weights that depend on the order of distances alone, and so mean the same under every metric.

use dsd_spectral::Neighbor;

/// Distances that differ by less than this share are tied.
pub(crate) const TIE: f64 = 1e-9;

/// Each of `neighbors` (nearest first) with the weight 1 / (2 + rank). Ranks start at 1, and tied
/// nodes share the best of theirs.
pub(crate) fn rank_weights(neighbors: &[Neighbor]) -> impl Iterator<Item = (usize, f64)> + '_ {
    let mut first_of_tie = 0;
    let ranked = neighbors.iter().enumerate();
    ranked.map(move |(position, neighbor)| {
        if neighbor.distance > neighbors[first_of_tie].distance * (1.0 + TIE) {
            first_of_tie = position;
        }
        (neighbor.node, 1.0 / (first_of_tie + 3) as f64)
    })
}
