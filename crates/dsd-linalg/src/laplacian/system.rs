//! The checked and reordered form of a Laplacian that the solvers share.

use std::sync::Arc;

use nalgebra_sparse::CsrMatrix;

use super::edges::Edges;
use crate::LinalgError;
use crate::error::{all_positive, ensure};
use crate::indices::argmax;
use crate::kernels::{F64x8, SparseRows, on_widest_path, row_entries};

/// How far, relatively, a diagonal entry may be from the sum of its row's weights.
const BALANCE_TOLERANCE: f64 = 1e-8;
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
        let fits = laplacian.ncols() == n && masses.len() == n;
        ensure!(
            fits && (2..i32::MAX as usize).contains(&n),
            "a Laplacian must be square, with 2 to 2^31 rows and one mass for each"
        );
        ensure!(
            all_positive(masses),
            "the masses must be positive and finite"
        );
        let mut diagonal = vec![0.0; n];
        for (row, column, &value) in laplacian.triplet_iter() {
            ensure!(
                value.is_finite() && (row == column || value <= 0.0),
                "a Laplacian must be finite, and not positive off its diagonal"
            );
            if row == column {
                diagonal[row] = value;
            }
        }

        let (lower, position, level_ends) = breadth_first(laplacian, argmax(&diagonal));
        ensure!(
            level_ends.last() == Some(&n),
            "the Laplacian's graph is not connected: solve each component by itself"
        );
        let edges = Edges::from_lower(lower);
        let balanced = |(&stored, given): (&u32, &f64)| {
            (edges.degrees[stored as usize] - given).abs() < BALANCE_TOLERANCE * given
        };
        ensure!(
            position.iter().zip(&diagonal).all(balanced),
            "a Laplacian must be symmetric, with rows that sum to zero"
        );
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
            if let (1, Some((parent, _))) = (counts[node], self.edges.lower.entries(node).next()) {
                counts[parent] -= 1;
            }
        }
        let starts = std::iter::once(&0).chain(&*self.level_ends);
        let levels = starts.zip(&*self.level_ends).map(|(&a, &b)| &counts[a..b]);
        let branching = |level: &[usize]| level.iter().filter(|&&count| count > 2).count();
        levels.map(branching).max().unwrap_or(0)
    }

    /// The mass-weighted mean of each column.
    pub(super) fn mean(&self, x: &[F64x8]) -> F64x8 {
        on_widest_path!({
            let (mut sum, mut total) = (F64x8::ZERO, 0.0);
            for (&entry, &mass) in x.iter().zip(&*self.masses) {
                sum += entry * mass;
                total += mass;
            }
            sum * total.recip()
        })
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
fn breadth_first(laplacian: &CsrMatrix<f64>, root: usize) -> (SparseRows, Vec<u32>, Vec<usize>) {
    let mut position = vec![UNSEEN; laplacian.nrows()];
    position[root] = 0;
    let mut queue = vec![root];
    let mut lower = SparseRows::with_width(laplacian.nrows());
    lower.reserve(laplacian.nnz() / 2);
    let mut level_ends = Vec::new();
    let mut start = 0;
    while start < queue.len() {
        let end = queue.len();
        for next in start..end {
            let edges = row_entries(laplacian, queue[next]).filter(|&(_, value)| value < 0.0);
            lower.push_row(edges.filter_map(|(column, value)| {
                if position[column] == UNSEEN {
                    position[column] = queue.len() as u32;
                    queue.push(column);
                }
                let stored = position[column] as usize;
                (stored < next).then_some((stored, -value))
            }));
        }
        level_ends.push(end);
        start = end;
    }
    (lower, position, level_ends)
}
