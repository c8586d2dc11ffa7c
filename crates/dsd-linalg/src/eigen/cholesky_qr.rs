//! Shifted Cholesky QR (Fukaya et al. 2020), by which every eigensolver orthonormalises.

use faer::Mat;
use nalgebra::{DMatrix, DVector};

use crate::LinalgError;
use crate::dense::inverse::inverse_cholesky_factor;
use crate::kernels::view;

/// Tried in turn, relative to the diagonal. A shifted factor still improves columns that are dependent
/// to working precision.
const SHIFTS: [f64; 4] = [0.0, 1e-13, 1e-10, 1e-7];

/// `R^-1`, such that `columns R^-T` is orthonormal but for about `conditions[j]^2` roundings in column j.
pub(super) struct CholeskyQr {
    pub(super) inverse_factor: Mat<f64>,
    pub(super) conditions: Vec<f64>,
}

impl CholeskyQr {
    /// From the lower triangle of the columns' Gram matrix. Its rounding errors are relative to `squares`:
    /// the columns' squared lengths before anything was projected out of them.
    pub(super) fn new(mut gram: DMatrix<f64>, squares: &DVector<f64>) -> Result<Self, LinalgError> {
        let removed = squares - gram.diagonal();
        let inverse_factor = SHIFTS.iter().find_map(|shift| {
            gram.set_diagonal(&(squares * (1.0 + shift) - &removed));
            inverse_cholesky_factor(view(&gram)).ok()
        });
        let inverse_factor = inverse_factor.ok_or(LinalgError::NotPositiveDefinite)?;
        let mut conditions = vec![1.0f64; squares.len()];
        for (j, square) in squares.iter().enumerate() {
            for (condition, entry) in conditions.iter_mut().zip(inverse_factor.col_as_slice(j)) {
                *condition = condition.max(entry.abs() * square.sqrt());
            }
        }
        Ok(Self {
            inverse_factor,
            conditions,
        })
    }
}
