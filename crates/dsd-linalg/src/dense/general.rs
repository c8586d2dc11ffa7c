//! Eigendecomposition, inverse and Gram matrix of a real matrix that need not be symmetric.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, evd_real, evd_scratch};
use faer::linalg::solvers::Solve;
use nalgebra::{Complex, DMatrix};

use super::{mirror_lower, multiply};
use crate::LinalgError;
use crate::error::{all_finite, ensure};
use crate::kernels::{Product, parallelism, view, view_mut};

/// The largest residual accepted, relative to the matrix.
const TOLERANCE: f64 = 1e-9;
/// The largest entry of the matrix that faer is given. It replaces the determinant of a 2 by 2 block
/// when that is below epsilon times the norm, not its square, which at scale 1 spoils the eigenvectors
/// of complex eigenvalues less than 1e-8 apart.
const SCALE: f64 = 8192.0;

/// The eigenvalues of a square matrix, in no set order, and its right eigenvectors in real form.
///
/// A conjugate pair takes two adjacent places, and its two columns hold the real and the imaginary
/// part of the eigenvector of the first. Eigenvectors have length 1. Those of a repeated eigenvalue
/// may be dependent, and one that could not be found is 0. Takes O(n^3) time and about 5 n^2 doubles.
///
/// # Errors
/// [`LinalgError::InvalidInput`] unless the matrix is square and finite, and
/// [`LinalgError::NoConvergence`].
pub fn general_eigen(
    matrix: &DMatrix<f64>,
) -> Result<(Vec<Complex<f64>>, DMatrix<f64>), LinalgError> {
    let is_valid = matrix.is_square() && all_finite(matrix.as_slice());
    ensure!(is_valid, "eigenvalues need a square, finite matrix");
    let n = matrix.nrows();
    if n <= 1 || matrix.amax() < 1e-300 {
        let values = (0..n).map(|i| matrix[(i, i)].into()).collect();
        return Ok((values, DMatrix::identity(n, n)));
    }
    let factor = SCALE / matrix.amax();
    let matrix = &(matrix * factor);
    let failure = |residual| LinalgError::NoConvergence {
        method: "the QR iteration",
        residual,
        tolerance: TOLERANCE,
        iterations: 30 * n.max(10),
    };
    let threads = parallelism((n as f64).powi(3));
    let (mut real, mut imaginary) = (Diag::<f64>::zeros(n), Diag::<f64>::zeros(n));
    let mut vectors = DMatrix::zeros(n, n);
    let (left, right) = (ComputeEigenvectors::No, ComputeEigenvectors::Yes);
    let scratch = evd_scratch::<f64>(n, left, right, threads, Default::default());
    evd_real(
        view(matrix),
        real.as_mut(),
        imaginary.as_mut(),
        None,
        Some(view_mut(&mut vectors)),
        threads,
        MemStack::new(&mut MemBuffer::new(scratch)),
        Default::default(),
    )
    .map_err(|_| failure(f64::INFINITY))?;
    let values: Vec<_> = (0..n)
        .map(|i| Complex::new(real[i], imaginary[i]))
        .collect();

    // faer does not say when its iteration gives up, but the trace of the square would show it.
    let squares: f64 = values.iter().map(|value| (value * value).re).sum();
    let residual = (squares - matrix.tr_dot(matrix)).abs() / matrix.norm_squared();
    if residual.is_nan() || residual > TOLERANCE {
        return Err(failure(residual));
    }
    normalize_vectors(matrix, &values, &mut vectors);
    let values = values.into_iter().map(|value| value / factor).collect();
    Ok((values, vectors))
}

/// Scales each eigenvector to length 1, or to 0 if it overflowed or has a large residual.
fn normalize_vectors(matrix: &DMatrix<f64>, values: &[Complex<f64>], vectors: &mut DMatrix<f64>) {
    let (n, images, norm) = (values.len(), multiply(matrix, vectors), matrix.norm());
    let mut first = 0;
    while let Some(&value) = values.get(first) {
        let last = (first + usize::from(value.im != 0.0)).min(n - 1);
        let entry = |matrix: &DMatrix<f64>, row| match matrix[(row, first)] {
            real if last == first => Complex::from(real),
            real => Complex::new(real, matrix[(row, last)]),
        };
        let miss: f64 = (0..n)
            .map(|row| (entry(&images, row) - value * entry(vectors, row)).norm_sqr())
            .sum();
        let mut columns = vectors.columns_range_mut(first..=last);
        let length = columns.norm();
        if length.is_normal() && miss.sqrt() <= TOLERANCE * norm * length {
            columns /= length;
        } else {
            columns.fill(0.0);
        }
        first = last + 1;
    }
}

/// The inverse by LU factorisation with partial pivoting, in O(n^3) time. Gives `None` if the matrix
/// is not square or the inverse is not finite.
pub fn invert_general(matrix: &DMatrix<f64>) -> Option<DMatrix<f64>> {
    if !matrix.is_square() {
        return None;
    }
    let mut inverse = DMatrix::identity(matrix.nrows(), matrix.nrows());
    view(matrix)
        .partial_piv_lu()
        .solve_in_place(view_mut(&mut inverse));
    all_finite(inverse.as_slice()).then_some(inverse)
}

/// `a^T a`, in half the time of a general product.
pub fn gram(a: &DMatrix<f64>) -> DMatrix<f64> {
    let mut result = Product::gram(view(a)).to_matrix();
    mirror_lower(view_mut(&mut result), 1.0);
    result
}
