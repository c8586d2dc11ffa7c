//! Back substitution for offsets from a nearby state, in place of positions.
//!
//! Back substitution says `x_i = local_i + sum_j U_ij x_j`. Behind a weak link all the `x_j` of a cluster
//! are huge and almost equal, so their differences round away. Give each state a later state as its
//! parent, and let `y_i = x_i - x_parent(i)`. Since the rows of `U` sum to 1, `y_i = local_i + sum_j C_ij y_j`,
//! where `C_ij` is the chance of landing in the subtree of j or, if j is an ancestor of i, minus the chance
//! of landing outside it. Both are sums of entries of `U`, so a huge `y_j` meets a tiny and accurate factor.

use dsd_progress::Progress;

use super::factor::{Factors, block_size};
use super::product::{add_product, multiply, unit_inverse, update};
use super::real::Real;
use crate::LinalgError;
use crate::kernels::{by_rows, by_rows_mut};

/// A state is a parent only if its own offset is this many times its child's. That keeps the tree flat
/// unless time scales really differ, at the price of five of the sixteen digits.
const SEPARATION: f64 = 1e5;

/// The parent of each state but the root, in the order of elimination.
#[derive(Clone, Debug)]
pub(super) struct Tree {
    pub(super) parents: Vec<usize>,
    /// A bound on each offset, as a time, were the local terms the sojourn times.
    pub(super) spans: Vec<f64>,
}

impl Tree {
    /// Chooses the parents, and overwrites `U` in `factors` with `C`.
    pub(super) fn new<T: Real>(factors: &mut Factors<T>) -> Self {
        let n = factors.len();
        let root = n - 1;
        let mut tree = Self {
            parents: vec![root; n],
            spans: vec![0.0; n],
        };
        let mut trial = vec![0.0; n];
        for i in (0..root).rev() {
            let row = &mut factors.entries[i * n..][..n];
            let likelier = |a: usize, b: usize| if row[b].high() > row[a].high() { b } else { a };
            let likeliest = (i + 1..n).fold(root, likelier);
            update(&mut trial[i + 1..], &row[i + 1..], |_, p| p.high());
            tree.rebase(&mut trial, i, likeliest);
            let mut span = factors.times[i] + inherited(&trial[i + 1..], &tree.spans[i + 1..]);
            let mut parent = likeliest;
            while parent != root && tree.spans[parent] <= SEPARATION * span {
                span += tree.spans[parent];
                parent = tree.parents[parent];
            }
            tree.rebase(row, i, parent);
            tree.parents[i] = parent;
            tree.spans[i] = factors.times[i] + inherited(&row[i + 1..], &tree.spans[i + 1..]);
        }
        tree
    }

    /// Turns row `state` of `U` into that of `C`.
    fn rebase<T: Real>(&self, row: &mut [T], state: usize, parent: usize) {
        let root = row.len() - 1;
        // Children come before their parents. Each ancestor collects only the branches that join at it.
        let mut ancestors = vec![parent];
        for j in state + 1..root {
            if Some(&j) == ancestors.last() {
                ancestors.push(self.parents[j]);
            } else if row[j].high() != 0.0 && (parent != root || self.parents[j] != root) {
                row[self.parents[j]] = row[self.parents[j]] + row[j];
            }
        }
        let mut outside = T::ZERO;
        for &ancestor in ancestors.iter().rev() {
            let joining = std::mem::replace(&mut row[ancestor], -outside);
            outside = outside + joining;
        }
    }
}

fn inherited<T: Real>(coefficients: &[T], sizes: &[f64]) -> f64 {
    let terms = coefficients.iter().zip(sizes);
    terms.map(|(c, size)| c.high().abs() * size).sum()
}

impl<T: Real> Factors<T> {
    /// `rows = (I - C)^-1 rows`: local terms become offsets. The root's row must be zero.
    pub(super) fn backward(
        &self,
        rows: &mut [T],
        width: usize,
        progress: &Progress,
    ) -> Result<(), LinalgError> {
        let n = self.len();
        let stage = progress.stage("substituting backward", n);
        for start in (0..n).step_by(block_size(n)).rev() {
            let end = n.min(start + block_size(n));
            let size = end - start;
            let (own, later) = rows[start * width..].split_at_mut(size * width);
            let coefficients = self.block(start..end, end..n);
            add_product(by_rows_mut(own, width), coefficients, by_rows(later, width));
            let inverse = unit_inverse(self.block(start..end, start..end), false);
            let solved = multiply(by_rows(&inverse, size), by_rows(own, width));
            own.copy_from_slice(&solved);
            stage.advance(size)?;
        }
        Ok(())
    }

    /// The error of each offset, from the norms that the local terms would have if nothing cancelled.
    pub(super) fn errors(&self, mut sizes: Vec<f64>) -> Vec<f64> {
        let n = self.len();
        for i in (0..n).rev() {
            sizes[i] += inherited(&self.entries[i * n..][i + 1..n], &sizes[i + 1..]);
        }
        let rounding = T::summation_error(n);
        sizes.into_iter().map(|size| rounding * size).collect()
    }
}
