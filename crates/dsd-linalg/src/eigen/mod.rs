//! The smallest eigenpairs of a sparse symmetric positive semidefinite matrix.

pub(crate) mod basis;
mod chebyshev;
pub(crate) mod lanczos;
mod tall;

pub use chebyshev::Chebyshev;
use nalgebra::DMatrix;
use rayon::prelude::*;

use crate::LinalgError;

/// Eigenpairs, with the evidence that they converged.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Eigenpairs {
    /// The eigenvalues, ascending, each as often as it is repeated.
    pub values: Vec<f64>,
    /// Orthonormal eigenvectors, as columns.
    pub vectors: DMatrix<f64>,
    /// The largest Euclidean norm of `A x - value x`.
    pub residual: f64,
    /// The outer iterations made.
    pub iterations: usize,
}

impl Eigenpairs {
    /// Sorts pairs of an eigenvalue and its vector, whose `n` rows are stored at `position(row)`.
    pub(crate) fn sorted(
        mut pairs: Vec<(f64, &[f64])>,
        n: usize,
        position: impl Fn(usize) -> usize + Sync,
        residual: f64,
        iterations: usize,
    ) -> Result<Self, LinalgError> {
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut vectors = crate::memory::zeros(n, pairs.len())?;
        let columns = vectors.as_mut_slice().par_chunks_mut(n).zip(&pairs);
        columns.for_each(|(vector, (_, stored))| {
            (0..n).for_each(|row| vector[row] = stored[position(row)])
        });
        let values = pairs.iter().map(|&(value, _)| value).collect();
        Ok(Self {
            values,
            vectors,
            residual,
            iterations,
        })
    }
}
