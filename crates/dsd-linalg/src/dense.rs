//! Dense products, inverses and eigendecompositions, on all threads.

use dsd_progress::{Progress, Stage};
use faer::dyn_stack::{MemBuffer, MemStack};
use faer::linalg::cholesky::llt::factor::{cholesky_in_place, cholesky_in_place_scratch};
use faer::linalg::evd::{ComputeEigenvectors, self_adjoint_evd, self_adjoint_evd_scratch};
use faer::linalg::triangular_inverse::invert_lower_triangular;
use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, ColMut, Mat, MatMut, MatRef};
use nalgebra::DMatrix;

use crate::LinalgError;
pub use crate::memory::zeros;
use crate::view::{assign_product, lower_product, parallelism, view, view_mut};

/// `a b`.
///
/// # Panics
/// If the shapes do not fit.
pub fn multiply(a: &DMatrix<f64>, b: &DMatrix<f64>) -> DMatrix<f64> {
    product_of(view(a), view(b))
}

/// `a^T b`.
///
/// # Panics
/// If the shapes do not fit.
pub fn transpose_multiply(a: &DMatrix<f64>, b: &DMatrix<f64>) -> DMatrix<f64> {
    product_of(view(a).transpose(), view(b))
}

pub(crate) fn product_of(a: MatRef<'_, f64>, b: MatRef<'_, f64>) -> DMatrix<f64> {
    let mut result = DMatrix::from_vec(a.nrows(), b.ncols(), vec![0.0; a.nrows() * b.ncols()]);
    assign_product(view_mut(&mut result), a, b);
    result
}

/// The eigenvalues, ascending, and orthonormal eigenvectors of a symmetric matrix, of which the lower
/// triangle is read. Takes O(n^3) time and about 4 n^2 doubles beside the argument.
///
/// # Errors
/// [`LinalgError::InvalidInput`] if the matrix is not square or not finite.
pub fn symmetric_eigen(matrix: &DMatrix<f64>) -> Result<(Vec<f64>, DMatrix<f64>), LinalgError> {
    let n = check_square(matrix)?;
    if !matrix.as_slice().iter().all(|entry| entry.is_finite()) {
        return Err(LinalgError::InvalidInput(
            "the matrix has an infinite or NaN entry".into(),
        ));
    }
    let (mut values, mut vectors) = (vec![0.0; n], zeros(n, n)?);
    if n == 0 {
        return Ok((values, vectors));
    }
    let par = parallelism((n as f64).powi(3));
    let scratch =
        self_adjoint_evd_scratch::<f64>(n, ComputeEigenvectors::Yes, par, Default::default());
    let mut buffer = MemBuffer::try_new(scratch).map_err(|_| LinalgError::OutOfMemory {
        bytes: scratch.size_bytes() as u64,
    })?;
    self_adjoint_evd(
        view(matrix),
        ColMut::from_slice_mut(&mut values).as_diagonal_mut(),
        Some(view_mut(&mut vectors)),
        par,
        MemStack::new(&mut buffer),
        Default::default(),
    )
    .map_err(|_| LinalgError::InvalidInput("the dense eigensolver did not converge".into()))?;
    Ok((values, vectors))
}

/// Replaces a symmetric positive definite matrix, of which the lower triangle is read, by its inverse.
/// Takes n^3 operations and no second matrix.
///
/// # Errors
/// [`LinalgError::NotPositiveDefinite`], after which the matrix holds nothing of use, or
/// [`LinalgError::InvalidInput`] if it is not square.
///
/// # Examples
/// ```
/// use dsd_linalg::{dense::invert_positive_definite, nalgebra::DMatrix};
///
/// let mut matrix = DMatrix::from_row_slice(2, 2, &[1.0, 1.0, 1.0, 2.0]);
/// invert_positive_definite(&mut matrix, &Default::default())?;
/// assert_eq!(matrix.as_slice(), [2.0, -1.0, -1.0, 1.0]);
/// # Ok::<(), dsd_linalg::LinalgError>(())
/// ```
pub fn invert_positive_definite(
    matrix: &mut DMatrix<f64>,
    progress: &Progress,
) -> Result<(), LinalgError> {
    let n = check_square(matrix)?;
    invert_in_place(view_mut(matrix), &progress.stage("inverting", n))
}

fn check_square(matrix: &DMatrix<f64>) -> Result<usize, LinalgError> {
    match matrix.shape() {
        (rows, columns) if rows == columns => Ok(rows),
        (rows, columns) => Err(LinalgError::InvalidInput(format!(
            "a {rows} by {columns} matrix is not square"
        ))),
    }
}

/// The one-sweep Cholesky inverse (Bientinesi, Gunter and van de Geijn 2008): each block of pivots costs
/// one symmetric update of the whole triangle, so nearly all the work runs at the matrix-multiply rate.
/// The sweep leaves minus the inverse.
pub(crate) fn invert_in_place(
    mut matrix: MatMut<'_, f64>,
    stage: &Stage<'_>,
) -> Result<(), LinalgError> {
    let n = matrix.nrows();
    let step = (n / 32).next_multiple_of(32).clamp(64, 256).min(n.max(1));
    let (mut cross, mut halves) = (zeros(n, step)?, zeros(n, step)?);
    for start in (0..n).step_by(step) {
        let width = step.min(n - start);
        let (end, below) = (start + width, n - start - width);
        let root = inverse_cholesky_factor(matrix.rb().submatrix(start, start, width, width))?;
        let mut cross = view_mut(&mut cross).subcols_mut(0, width);
        let mut halves = view_mut(&mut halves).subcols_mut(0, width);

        cross
            .rb_mut()
            .subrows_mut(0, start)
            .copy_from(matrix.rb().submatrix(start, 0, width, start).transpose());
        cross.rb_mut().subrows_mut(start, width).fill(0.0);
        cross
            .rb_mut()
            .subrows_mut(end, below)
            .copy_from(matrix.rb().submatrix(end, start, below, width));
        assign_product(halves.rb_mut(), cross.rb(), root.transpose());
        lower_product(
            matrix.rb_mut(),
            Accum::Add,
            halves.rb(),
            halves.rb().transpose(),
            -1.0,
        );

        let (above, under) = (
            halves.rb().subrows(0, start),
            halves.rb().subrows(end, below),
        );
        assign_product(
            matrix.rb_mut().submatrix_mut(start, 0, width, start),
            root.transpose(),
            above.transpose(),
        );
        assign_product(
            matrix.rb_mut().submatrix_mut(end, start, below, width),
            under,
            root.as_ref(),
        );
        let pivots = matrix.rb_mut().submatrix_mut(start, start, width, width);
        lower_product(
            pivots,
            Accum::Replace,
            root.transpose(),
            root.as_ref(),
            -1.0,
        );
        stage.advance(width)?;
    }
    mirror_lower(matrix, -1.0);
    Ok(())
}

/// `R^-1` for the lower triangular `R` with `R R^T = matrix`.
pub(crate) fn inverse_cholesky_factor(matrix: MatRef<'_, f64>) -> Result<Mat<f64>, LinalgError> {
    let n = matrix.nrows();
    let par = parallelism((n as f64).powi(3) / 3.0);
    let mut factor = matrix.to_owned();
    let mut buffer = MemBuffer::new(cholesky_in_place_scratch::<f64>(n, par, Default::default()));
    cholesky_in_place(
        factor.as_mut(),
        Default::default(),
        par,
        MemStack::new(&mut buffer),
        Default::default(),
    )
    .map_err(|_| LinalgError::NotPositiveDefinite)?;
    let mut inverse = Mat::zeros(n, n);
    invert_lower_triangular(inverse.as_mut(), factor.as_ref(), par);
    Ok(inverse)
}

const MIRROR_TILE: usize = 64;

/// Scales the lower triangle and copies it to the upper one.
pub(crate) fn mirror_lower(mut matrix: MatMut<'_, f64>, scale: f64) {
    let n = matrix.nrows();
    if n <= MIRROR_TILE {
        for column in 0..n {
            for row in column..n {
                matrix[(row, column)] *= scale;
                matrix[(column, row)] = matrix[(row, column)];
            }
        }
        return;
    }
    let (first, upper, lower, last) = matrix.split_at_mut(n / 2, n / 2);
    rayon::join(
        || rayon::join(|| mirror_lower(first, scale), || mirror_lower(last, scale)),
        || mirror_block(lower, upper.transpose_mut(), scale),
    );
}

fn mirror_block(mut source: MatMut<'_, f64>, mut image: MatMut<'_, f64>, scale: f64) {
    let (rows, columns) = source.shape();
    if rows.max(columns) <= MIRROR_TILE {
        for column in 0..columns {
            for row in 0..rows {
                source[(row, column)] *= scale;
                image[(row, column)] = source[(row, column)];
            }
        }
        return;
    }
    let (sources, images) = if rows > columns {
        (
            source.split_at_row_mut(rows / 2),
            image.split_at_row_mut(rows / 2),
        )
    } else {
        (
            source.split_at_col_mut(columns / 2),
            image.split_at_col_mut(columns / 2),
        )
    };
    rayon::join(
        || mirror_block(sources.0, images.0, scale),
        || mirror_block(sources.1, images.1, scale),
    );
}
