//! The smallest eigenpairs of a sparse symmetric positive semidefinite matrix.

pub(crate) mod basis;
mod chebyshev;
mod density;
mod filter;
mod krylov;
pub(crate) mod lanczos;
mod subspace;
mod tall;

pub use chebyshev::Chebyshev;
use nalgebra::DMatrix;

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
