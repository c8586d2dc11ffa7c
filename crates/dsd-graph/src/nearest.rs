//! Exact nearest neighbours of every point of a cloud.

use dsd_progress::{Cancelled, Progress};
use rayon::prelude::*;
use rstar::RTree;
use rstar::primitives::GeomWithData;

/// A point's index and its squared distance.
type Found = (usize, f64);

const POINTS_PER_TASK: usize = 256;

/// The `k` nearest others of each point in turn. `coordinates` holds `dims` values a point, and there
/// are more than `k` points.
pub(crate) fn nearest_neighbors(
    coordinates: &[f64],
    dims: usize,
    k: usize,
    progress: &Progress,
) -> Result<Vec<Found>, Cancelled> {
    match dims {
        2 => by_tree::<2>(coordinates, k, progress),
        3 => by_tree::<3>(coordinates, k, progress),
        4 => by_tree::<4>(coordinates, k, progress),
        5 => by_tree::<5>(coordinates, k, progress),
        _ => by_sweep(coordinates, dims, k, progress),
    }
}

pub(crate) fn squared_distance(a: &[f64], b: &[f64]) -> f64 {
    // Four running sums, so that the compiler may use vector instructions.
    let ((a_fours, a_rest), (b_fours, b_rest)) = (a.as_chunks::<4>(), b.as_chunks::<4>());
    let mut sums = [0.0; 4];
    for (a, b) in a_fours.iter().zip(b_fours) {
        for lane in 0..4 {
            sums[lane] += (a[lane] - b[lane]) * (a[lane] - b[lane]);
        }
    }
    let rest: f64 = a_rest
        .iter()
        .zip(b_rest)
        .map(|(a, b)| (a - b) * (a - b))
        .sum();
    (sums[0] + sums[1]) + (sums[2] + sums[3]) + rest
}

fn by_tree<const DIMS: usize>(
    coordinates: &[f64],
    k: usize,
    progress: &Progress,
) -> Result<Vec<Found>, Cancelled> {
    let points = coordinates.as_chunks::<DIMS>().0;
    let leaves = points
        .iter()
        .enumerate()
        .map(|(index, &point)| GeomWithData::new(point, index));
    let tree = RTree::bulk_load(leaves.collect());
    // In the tree's own order, each search finds the last one's nodes still in the cache.
    let order: Vec<usize> = tree.iter().map(|leaf| leaf.data).collect();
    search_all(&order, k, progress, |position, found| {
        let index = order[position];
        let nearest = tree.nearest_neighbor_iter_with_distance_2(points[index]);
        let others = nearest
            .map(|(leaf, squared)| (leaf.data, squared))
            .filter(|other| other.0 != index);
        for (slot, other) in found.iter_mut().zip(others) {
            *slot = other;
        }
    })
}

/// Trees prune little in many dimensions. This walks outwards along the widest axis instead, until
/// the gap on that axis alone is more than the k-th distance.
fn by_sweep(
    coordinates: &[f64],
    dims: usize,
    k: usize,
    progress: &Progress,
) -> Result<Vec<Found>, Cancelled> {
    let count = coordinates.len() / dims;
    let spread = |axis: usize| {
        let values = coordinates[axis..].iter().step_by(dims);
        let mean = values.clone().sum::<f64>() / count as f64;
        values.map(|value| (value - mean).abs()).sum::<f64>()
    };
    let axis = (0..dims)
        .max_by(|&a, &b| spread(a).total_cmp(&spread(b)))
        .unwrap_or(0);
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| coordinates[a * dims + axis].total_cmp(&coordinates[b * dims + axis]));
    let sorted: Vec<f64> = order
        .iter()
        .flat_map(|&index| &coordinates[index * dims..][..dims])
        .copied()
        .collect();
    let point = |position: usize| &sorted[position * dims..][..dims];
    search_all(&order, k, progress, |position, found| {
        found.fill((0, f64::INFINITY));
        let here = point(position);
        for step in 1..count {
            let mut within_reach = false;
            let sides = [
                position.checked_sub(step),
                Some(position + step).filter(|&other| other < count),
            ];
            for other in sides.into_iter().flatten() {
                if (point(other)[axis] - here[axis]).powi(2) >= found[k - 1].1 {
                    continue;
                }
                within_reach = true;
                let squared = squared_distance(here, point(other));
                if squared < found[k - 1].1 {
                    let rank = found.partition_point(|closer| closer.1 <= squared);
                    found[rank..].rotate_right(1);
                    found[rank] = (order[other], squared);
                }
            }
            if !within_reach {
                break;
            }
        }
    })
}

/// Runs `search(position, list)` for each position of `order`, and returns the lists by point.
fn search_all(
    order: &[usize],
    k: usize,
    progress: &Progress,
    search: impl Fn(usize, &mut [Found]) + Sync,
) -> Result<Vec<Found>, Cancelled> {
    let stage = progress.stage("nearest points", order.len());
    let mut found = vec![(0, 0.0); order.len() * k];
    let mut ranks = vec![0; order.len()];
    for (position, &index) in order.iter().enumerate() {
        ranks[index] = position;
    }
    let mut lists: Vec<_> = ranks.into_iter().zip(found.chunks_exact_mut(k)).collect();
    lists.sort_unstable_by_key(|list| list.0);
    lists.par_chunks_mut(POINTS_PER_TASK).try_for_each(|task| {
        for (position, list) in task.iter_mut() {
            search(*position, list);
        }
        stage.advance(task.len())
    })?;
    Ok(found)
}
