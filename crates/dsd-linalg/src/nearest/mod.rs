//! Exact nearest neighbours of every point of a large set.

mod search;
mod tree;

use dsd_progress::Progress;
use rayon::prelude::*;

use crate::LinalgError;
use search::Search;
use tree::Tree;

use crate::error::{all_finite, ensure};

/// For each point, its `k` nearest others by Euclidean distance, as `(index, distance)`.
///
/// Points have `dims` coordinates and lie end to end. Lists run nearest first, the lower index first
/// among distances that agree to ten digits, and hold every other point if there are fewer than `k`.
///
/// A k-d tree rules out whole leaves, a 32-bit product with a bound on its error rules out most points
/// of the rest, and what is left is measured in 64 bits. So the result is exact. Points that lie near a
/// surface of few dimensions take O(n log n) time, whatever `dims` is; points that fill dozens of
/// dimensions leave less to rule out, and approach O(n^2). Holds 1.5 copies of the points.
///
/// # Errors
/// [`LinalgError::InvalidInput`] if the length is no multiple of `dims` or a coordinate is not finite,
/// and [`LinalgError::Cancelled`].
///
/// # Examples
/// ```
/// let corners = [0.0, 0.0, 3.0, 0.0, 3.0, 4.0];
/// let nearest = dsd_linalg::nearest_points(&corners, 2, 2, &Default::default())?;
/// assert_eq!(nearest[2], [(1, 4.0), (0, 5.0)]);
/// # Ok::<(), dsd_linalg::LinalgError>(())
/// ```
pub fn nearest_points(
    points: &[f64],
    dims: usize,
    k: usize,
    progress: &Progress,
) -> Result<Vec<Vec<(usize, f64)>>, LinalgError> {
    let is_valid = dims > 0 && points.len().is_multiple_of(dims) && all_finite(points);
    ensure!(
        is_valid,
        "each point needs {dims} finite coordinates, and at least one"
    );
    let n = points.len() / dims;
    let k = k.min(n.saturating_sub(1));
    let mut lists = vec![Vec::new(); n];
    if k == 0 {
        return Ok(lists);
    }
    let stage = progress.stage("finding neighbours", n);
    let tree = Tree::new(points, dims, progress)?;
    let search = |leaf| {
        let found = Search::new(&tree, leaf, k).run(progress)?;
        stage.advance(found.len())?;
        Ok(found)
    };
    let leaves = tree.root.leaves().into_par_iter().with_max_len(4);
    let found: Vec<_> = leaves.map(search).collect::<Result<_, LinalgError>>()?;
    for (index, list) in found.into_iter().flatten() {
        lists[index] = list;
    }
    Ok(lists)
}
