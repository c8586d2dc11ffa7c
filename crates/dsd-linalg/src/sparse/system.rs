//! The checked and reordered form of a Laplacian that the solvers share.

use std::sync::Arc;

use nalgebra_sparse::CsrMatrix;

use super::edges::{Edges, Triangle};
use crate::LinalgError;
use crate::octet::{Octet, on_widest_path};

const UNSEEN: u32 = u32::MAX;

/// An irreducible symmetric matrix `L` with non-positive off-diagonals and zero row sums, together
/// with a positive diagonal `M` of masses.
///
/// The masses pick one solution of `L x = b` (the one with `1^T M x = 0`), and pose the eigenproblem
/// `L x = mu M x`. Rows are stored in breadth-first order, which keeps neighbours close in memory;
/// arguments and results always use the caller's order. Clones share their data.
#[derive(Clone, Debug)]
pub struct LaplacianSystem {
    pub(super) edges: Arc<Edges>,
    pub(super) masses: Arc<[f64]>,
    /// Where each of the caller's rows is stored.
    pub(super) position: Arc<[u32]>,
    /// Where each breadth-first level ends.
    level_ends: Arc<[usize]>,
}

impl LaplacianSystem {
    /// Checks and copies `laplacian` and `masses`, in time linear in the entries.
    ///
    /// # Errors
    /// [`LinalgError::InvalidInput`] if they are not as the type describes, or have under two rows.
    pub fn new(laplacian: &CsrMatrix<f64>, masses: &[f64]) -> Result<Self, LinalgError> {
        let n = laplacian.nrows();
        let invalid = |problem: &str| Err(LinalgError::InvalidInput(problem.to_owned()));
        if laplacian.ncols() != n || masses.len() != n || !(2..i32::MAX as usize).contains(&n) {
            return invalid(
                "a Laplacian must be square, with 2 to 2^31 rows and one mass for each",
            );
        }
        if !masses.iter().all(|&mass| mass > 0.0 && mass.is_finite()) {
            return invalid("the masses must be positive and finite");
        }
        let mut diagonal = vec![0.0; n];
        for (row, column, &value) in laplacian.triplet_iter() {
            if !value.is_finite() || (row != column && value > 0.0) {
                return invalid("a Laplacian must be finite, and not positive off its diagonal");
            } else if row == column {
                diagonal[row] = value;
            }
        }

        let heaviest = (0..n).fold(0, |best, row| {
            if diagonal[row] > diagonal[best] {
                row
            } else {
                best
            }
        });
        let (lower, position, level_ends) = breadth_first(laplacian, heaviest);
        if level_ends.last() != Some(&n) {
            return invalid(
                "the Laplacian's graph is not connected: solve each component by itself",
            );
        }
        let edges = Edges::from_lower(lower);
        let balanced = |(&stored, given): (&u32, &f64)| {
            (edges.degrees[stored as usize] - given).abs() < 1e-8 * given
        };
        if !position.iter().zip(&diagonal).all(balanced) {
            return invalid("a Laplacian must be symmetric, with rows that sum to zero");
        }
        let mut system = Self {
            edges: edges.into(),
            masses: Arc::default(),
            position: position.into(),
            level_ends: level_ends.into(),
        };
        system.masses = system.stored(masses).into();
        Ok(system)
    }

    /// The number of rows.
    pub fn size(&self) -> usize {
        self.masses.len()
    }

    /// A quick guess at the order of the dense block that a Cholesky factor would end in.
    ///
    /// Each breadth-first level separates the graph. This is the size of the widest, leaving out the
    /// nodes of trees and chains, which are eliminated without fill. Takes linear time.
    #[doc(hidden)]
    pub fn separator_size(&self) -> usize {
        let n = self.size();
        let mut counts: Vec<usize> = (0..n).map(|node| self.edges.neighbor_count(node)).collect();
        // A tree hangs away from the root, so one pass from the far end prunes it.
        for node in (1..n).rev() {
            if let (1, Some((parent, _))) = (counts[node], self.edges.lower.row(node).next()) {
                counts[parent] -= 1;
            }
        }
        let starts = std::iter::once(&0).chain(&*self.level_ends);
        let branching = |(&start, &end)| {
            counts[start..end]
                .iter()
                .filter(|&&count| count > 2)
                .count()
        };
        starts
            .zip(&*self.level_ends)
            .map(branching)
            .max()
            .unwrap_or(0)
    }

    /// The mass-weighted mean of each column.
    pub(super) fn mean(&self, x: &[Octet]) -> Octet {
        on_widest_path(
            #[inline(always)]
            || {
                let (mut sum, mut total) = (Octet::ZERO, 0.0);
                for (&entry, &mass) in x.iter().zip(&*self.masses) {
                    sum += entry * mass;
                    total += mass;
                }
                sum * total.recip()
            },
        )
    }

    /// One number for each row, moved from the caller's order to ours.
    pub(super) fn stored(&self, values: &[f64]) -> Vec<f64> {
        let mut stored = vec![0.0; values.len()];
        for (&position, &value) in self.position.iter().zip(values) {
            stored[position as usize] = value;
        }
        stored
    }
}

/// The lower triangle in breadth-first order from `root`, each row's new position, and the level ends.
fn breadth_first(laplacian: &CsrMatrix<f64>, root: usize) -> (Triangle, Vec<u32>, Vec<usize>) {
    let (offsets, columns, values) = laplacian.csr_data();
    let mut position = vec![UNSEEN; laplacian.nrows()];
    position[root] = 0;
    let mut queue = vec![root];
    let mut lower = Triangle::with_capacity(laplacian.nnz() / 2);
    let mut level_ends = Vec::new();
    let mut start = 0;
    while start < queue.len() {
        let end = queue.len();
        for next in start..end {
            let span = offsets[queue[next]]..offsets[queue[next] + 1];
            let entries = columns[span.clone()].iter().zip(&values[span]);
            lower.push_row(entries.filter(|&(_, &value)| value < 0.0).filter_map(
                |(&column, &value)| {
                    if position[column] == UNSEEN {
                        position[column] = queue.len() as u32;
                        queue.push(column);
                    }
                    let stored = position[column] as usize;
                    (stored < next).then_some((stored, -value))
                },
            ));
        }
        level_ends.push(end);
        start = end;
    }
    (lower, position, level_ends)
}
