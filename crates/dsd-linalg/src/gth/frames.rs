//! Points at many scales, as nested frames of reference.

use nalgebra::DMatrix;

use super::real::Real;
use super::tree::Tree;

/// The positions of a group of states relative to one of them.
///
/// A solution is a list of frames. The first holds every state. Any two are disjoint, or the earlier holds
/// the later. The difference between two points is accurate in the last frame that holds both.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// The states, ascending.
    pub members: Vec<usize>,
    /// The state at the origin.
    pub anchor: usize,
    /// One column for each member.
    pub points: DMatrix<f64>,
    /// In double-double, what to add to `points` for the other half of the digits.
    pub low_parts: Option<DMatrix<f64>>,
    /// An estimate of the norm of each column's error.
    pub errors: Vec<f64>,
    /// For each member, a bound on the time scale of the walk between it and the anchor.
    pub times: Vec<f64>,
}

impl Tree {
    /// The subtree of the root and of each other parent, ancestors first in the list and in each subtree.
    pub(super) fn families(&self) -> Vec<Vec<usize>> {
        let root = self.parents.len() - 1;
        let mut families: Vec<Vec<usize>> = (0..=root).map(|state| vec![state]).collect();
        for state in (0..root).rev() {
            let mut ancestor = state;
            while ancestor != root {
                ancestor = self.parents[ancestor];
                families[ancestor].push(state);
            }
        }
        families
            .into_iter()
            .rev()
            .filter(|family| family.len() > 1 || family[0] == root)
            .collect()
    }
}

/// Adds up the row-major `offsets` along `tree`, and renumbers the points by `states`.
pub(super) fn frames<T: Real>(
    tree: &Tree,
    states: &[usize],
    offsets: Vec<T>,
    width: usize,
    errors: &[f64],
) -> Vec<Frame> {
    let mut slots = vec![0; states.len()];
    let mut build = |family: &[usize], sorted: &[usize], mut points: Vec<T>| {
        (0..sorted.len()).for_each(|slot| slots[sorted[slot]] = slot);
        let (mut total_errors, mut times) = (vec![0.0; family.len()], vec![0.0; family.len()]);
        points[slots[family[0]] * width..][..width].fill(T::ZERO);
        for &k in &family[1..] {
            let (own, parent) = (slots[k], slots[tree.parents[k]]);
            total_errors[own] = errors[k] + total_errors[parent];
            times[own] = tree.spans[k] + times[parent];
            if tree.parents[k] != family[0] {
                (0..width).for_each(|c| {
                    points[own * width + c] = points[own * width + c] + points[parent * width + c]
                });
            }
        }
        let (high, low) = T::split(points);
        let columns = |values| DMatrix::from_vec(width, family.len(), values);
        Frame {
            members: sorted.iter().map(|&k| states[k]).collect(),
            anchor: states[family[0]],
            points: columns(high),
            low_parts: low.map(columns),
            errors: total_errors,
            times,
        }
    };
    let by_state = |family: &[usize]| {
        let mut sorted = family.to_vec();
        sorted.sort_unstable_by_key(|&k| states[k]);
        sorted
    };
    let families = tree.families();
    let mut frames = Vec::new();
    for family in &families[1..] {
        let sorted = by_state(family);
        let rows = sorted.iter().flat_map(|&k| &offsets[k * width..][..width]);
        frames.push(build(family, &sorted, rows.copied().collect()));
    }
    let points = scatter_rows(offsets, width, states);
    frames.insert(0, build(&families[0], &by_state(&families[0]), points));
    frames
}

/// Moves row k to row `targets[k]` in place, since the rows may fill most of the memory.
fn scatter_rows<T>(mut rows: Vec<T>, width: usize, targets: &[usize]) -> Vec<T> {
    let mut targets = targets.to_vec();
    for k in 0..targets.len() {
        while targets[k] != k {
            let target = targets[k];
            let (head, tail) = rows.split_at_mut(target * width);
            head[k * width..][..width].swap_with_slice(&mut tail[..width]);
            targets.swap(k, target);
        }
    }
    rows
}
