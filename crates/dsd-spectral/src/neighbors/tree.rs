//! Neighbours of many points in few dimensions, without visiting all pairs.

use dsd_linalg::nearest_points;
use rayon::prelude::*;

use super::{Nearest, Neighbor};
use crate::{Distances, Embedding, Norm, SpectralError};

/// Whether a tree is likely to beat screening every pair. The more points there are, the more it rules out.
pub(crate) fn suits_tree(points: &Embedding) -> bool {
    let (n, dims) = (points.node_count(), points.dims());
    points.norm() == Norm::L2 && n >= 2048 && dims <= (n / 200).clamp(32, 512)
}

pub(crate) fn from_tree(points: &Embedding, k: usize) -> Result<Vec<Vec<Neighbor>>, SpectralError> {
    let lists = nearest_points(
        points.columns().as_slice(),
        points.dims(),
        k,
        points.progress(),
    )?;
    let ranked = |list: Vec<(usize, f64)>| {
        let mut nearest = Nearest::new(k);
        list.into_iter()
            .for_each(|(node, distance)| nearest.offer(node, distance));
        nearest.into_sorted()
    };
    Ok(lists.into_par_iter().map(ranked).collect())
}
