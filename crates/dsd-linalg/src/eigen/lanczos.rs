//! Block Lanczos with full reorthogonalisation and thick restarts (Wu and Simon 2000).

use dsd_progress::Progress;
use nalgebra::DMatrix;

use super::basis::{Basis, stride};
use crate::LinalgError;
use crate::dense::{multiply, symmetric_eigen, transpose_multiply};

/// An iteration that rounding stops short of the tolerance may still pass within this factor of it.
pub(crate) const ROUNDING_ALLOWANCE: f64 = 20.0;
/// Eigenvalues within this many tolerances of each other may be copies of one.
const CLUSTER_WIDTH: f64 = 100.0;

/// The columns of the basis: the null vector, the Krylov space, and the next block.
pub(crate) fn capacity(count: usize, width: usize) -> usize {
    1 + (2 * count).next_multiple_of(width) + (6 * width).max(104)
}

/// A search for the largest eigenvalues of a symmetric operator.
pub(crate) struct Lanczos<'a> {
    pub(crate) rows: usize,
    /// An eigenvector to leave out.
    pub(crate) null_vector: Option<&'a [f64]>,
    pub(crate) count: usize,
    /// The vectors in a block.
    pub(crate) width: usize,
    /// The wanted eigenvalues are of use only above this.
    pub(crate) floor: f64,
    /// For each residual, relative to the smallest wanted eigenvalue.
    pub(crate) tolerance: f64,
    pub(crate) max_iterations: usize,
    pub(crate) seed: u64,
    pub(crate) progress: &'a Progress,
}

impl Lanczos<'_> {
    /// A basis with the eigenvectors from column 1 on, and the steps taken. `operator` maps padded columns.
    ///
    /// `None` if they are not above the floor, or if one turns up as often as the block is wide, since
    /// more copies may then be hidden.
    pub(crate) fn largest(
        &self,
        mut operator: impl FnMut(&[f64], &mut [f64]) -> Result<(), LinalgError>,
    ) -> Result<Option<(Basis, usize)>, LinalgError> {
        let (rows, count, width, tolerance) = (self.rows, self.count, self.width, self.tolerance);
        // With this many columns the basis spans everything.
        let limit = rows + usize::from(self.null_vector.is_none());
        let capacity = capacity(count, width).min(limit + width);
        let stage = self.progress.stage("finding eigenvectors", count);
        let mut basis = Basis::new(rows, self.null_vector, capacity, self.seed)?;
        // Entry (i, j), for i >= j, is column i times the operator times column j.
        let mut projected = DMatrix::zeros(capacity, capacity);
        let mut block = 1..limit.min(1 + width);
        basis.randomize(block.clone());
        basis.orthonormalize(block.clone())?;
        let (mut coupled, mut next_test, mut reported) = (1, 2 * count, 0);
        let (mut worst, mut iterations) = (f64::INFINITY, 0);
        while iterations < self.max_iterations {
            iterations += 1;
            stage.advance(0)?;
            let (end, image) = (block.end, block.end..block.end + block.len());
            let (known, images) = basis.split(image.clone());
            operator(&known[block.start * stride(rows)..], images)?;

            // Remove the large parts, which the recurrence predicts, so that one full pass does the rest.
            let near = basis.products(coupled..end, image.clone());
            let mut weights = (-&near).resize_vertically(image.end - coupled, 0.0);
            weights.rows_range_mut(near.nrows()..).fill_with_identity();
            basis.combine(coupled, &weights, end);
            let next = end..image.end.min(limit);
            let products = if next == image {
                basis.orthonormalize(image)?
            } else {
                let products = basis.products(0..image.end, image);
                if !next.is_empty() {
                    basis.orthonormalize(next.clone())?;
                }
                products
            };
            let far = products.rows(0, end).into_owned();
            let mut rows = projected.rows_mut(block.start, block.len());
            rows.columns_mut(0, end).tr_copy_from(&far);
            let mut coupling = rows.columns_mut(coupled, end - coupled);
            coupling += near.transpose();

            let full = next.end + width > capacity;
            (coupled, block) = (block.start, next);
            if end <= next_test && !full && !block.is_empty() {
                continue;
            }
            next_test = end + end / 16;
            let size = end - 1;
            let (values, rotation) = symmetric_eigen(&-projected.view((1, 1), (size, size)))?;
            let values: Vec<f64> = values.iter().map(|value| -value).collect();
            let last = end - coupled;
            let tails = rotation.view((size - last, 0), (last, count)).into_owned();
            let leftover = products.rows(end, last) - transpose_multiply(&far, &far);
            let squares = multiply(&leftover, &tails).component_mul(&tails).row_sum();
            let mut residuals = squares.map(|square| square.abs().sqrt() / values[count - 1].abs());
            if block.is_empty() {
                residuals.fill(0.0);
            }
            let done = residuals.iter().filter(|&&size| size <= tolerance).count();
            stage.advance(done.saturating_sub(reported))?;
            reported = reported.max(done);
            let rounding = f64::EPSILON * values[0] / values[count - 1].max(f64::MIN_POSITIVE);
            worst = residuals.iter().copied().fold(rounding, f64::max);
            let is_settled = done == count || full;
            if is_settled && values[count - 1] < self.floor {
                return Ok(None);
            } else if is_settled && rounding > ROUNDING_ALLOWANCE * tolerance {
                break;
            } else if done == count {
                let close =
                    |run: &[f64]| run[0] - run[width - 1] <= CLUSTER_WIDTH * tolerance * run[0];
                if !block.is_empty() && values[..count - 1].windows(width).any(close) {
                    return Ok(None);
                }
                basis.combine(1, &rotation.columns(0, count).into_owned(), 1);
                return Ok(Some((basis, iterations)));
            } else if full {
                let kept = count + (size - count) / 3;
                basis.combine(1, &rotation.columns(0, kept).into_owned(), 1);
                basis.copy(block.clone(), 1 + kept);
                projected.fill(0.0);
                (0..kept).for_each(|pair| projected[(1 + pair, 1 + pair)] = values[pair]);
                (coupled, next_test, block) = (1, 0, 1 + kept..1 + kept + block.len());
            }
        }
        Err(LinalgError::NoConvergence {
            method: "block Lanczos",
            residual: worst,
            tolerance,
            iterations,
        })
    }
}
