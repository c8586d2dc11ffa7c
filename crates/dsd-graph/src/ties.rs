//! Nearest points, with all those that tie for the last place.

use dsd_linalg::nearest_points;
use dsd_progress::Progress;

use crate::GraphError;

/// Distances that differ by less than this share are tied. It is wider than the search's own ten digits.
const TIE: f64 = 1e-9;

/// A search for one more neighbour of every point costs about as much as this many full scans.
const SCANS_PER_NEIGHBOR: usize = 64;

/// For each point, every other that is no farther than its `k`-th nearest, where `k` is below the number
/// of others. Keeping just `k` would join equal points to different neighbours, by their order.
///
/// `check` is told the mean length of the lists before they grow.
pub(crate) fn nearest_with_ties(
    coordinates: &[f64],
    dims: usize,
    k: usize,
    progress: &Progress,
    check: impl Fn(usize) -> Result<(), GraphError>,
) -> Result<Vec<Vec<usize>>, GraphError> {
    let points = || coordinates.chunks_exact(dims);
    let count = points().len();
    let reach = |list: &[(usize, f64)]| list[k - 1].1 * (1.0 + TIE);
    // The ties may go on past the end of such a list.
    let is_open =
        |list: &[(usize, f64)]| list.len() < count - 1 && list[list.len() - 1].1 <= reach(list);

    let mut searched = k + 1;
    let nearest = loop {
        check(searched)?;
        // The coordinates have been checked, so only the observer can stop the search.
        let nearest = nearest_points(coordinates, dims, searched, progress)
            .map_err(|_| GraphError::Cancelled)?;
        if nearest.iter().filter(|list| is_open(list)).count() <= SCANS_PER_NEIGHBOR * searched {
            break nearest;
        }
        searched *= 2;
    };

    let (mut lists, mut total) = (Vec::with_capacity(count), 0);
    for (index, (point, mut list)) in points().zip(nearest).enumerate() {
        let reach = reach(&list);
        if is_open(&list) {
            progress.check()?;
            check(total / count)?;
            let distances = points().map(|other| squared_distance(point, other).sqrt());
            list = distances.enumerate().collect();
        }
        list.retain(|&(other, distance)| other != index && distance <= reach);
        total += list.len();
        lists.push(list.iter().map(|&(other, _)| other).collect());
    }
    check(total / count)?;
    Ok(lists)
}

/// Summed in one order on every processor, so that a graph's weights do not depend on it.
pub(crate) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        for lane in 0..4 {
            sums[lane] += (a[lane] - b[lane]) * (a[lane] - b[lane]);
        }
    }
    let rest = a_rest.iter().zip(b_rest).map(|(a, b)| (a - b) * (a - b));
    (sums[0] + sums[1]) + (sums[2] + sums[3]) + rest.sum::<f64>()
}
