//! Eigendecomposition and inverse of a real matrix that need not be symmetric.

use faer::diag::Diag;
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::evd::{ComputeEigenvectors, evd_real, evd_scratch};
use faer::linalg::solvers::Solve;
use nalgebra::{Complex, DMatrix};

use crate::LinalgError;
use crate::dense::multiply;
use crate::view::{parallelism, view, view_mut};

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
    if !matrix.is_square() || matrix.iter().any(|entry| !entry.is_finite()) {
        return Err(LinalgError::InvalidInput(
            "eigenvalues need a square, finite matrix".into(),
        ));
    }
    let n = matrix.nrows();
    if n <= 1 || matrix.amax() < 1e-300 {
        return Ok((
            (0..n).map(|i| matrix[(i, i)].into()).collect(),
            DMatrix::identity(n, n),
        ));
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
    let scratch = evd_scratch::<f64>(
        n,
        ComputeEigenvectors::No,
        ComputeEigenvectors::Yes,
        threads,
        Default::default(),
    );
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
    keep_true_vectors(matrix, &values, &mut vectors);
    Ok((
        values.into_iter().map(|value| value / factor).collect(),
        vectors,
    ))
}

/// Scales each eigenvector to length 1, or to 0 if it overflowed or has a large residual.
fn keep_true_vectors(matrix: &DMatrix<f64>, values: &[Complex<f64>], vectors: &mut DMatrix<f64>) {
    let (n, images, norm) = (values.len(), multiply(matrix, vectors), matrix.norm());
    let mut first = 0;
    while let Some(&value) = values.get(first) {
        let last = if value.im == 0.0 {
            first
        } else {
            (first + 1).min(n - 1)
        };
        let entry = |matrix: &DMatrix<f64>, row| {
            Complex::new(
                matrix[(row, first)],
                if last == first {
                    0.0
                } else {
                    matrix[(row, last)]
                },
            )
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
    inverse
        .iter()
        .all(|entry| entry.is_finite())
        .then_some(inverse)
}
