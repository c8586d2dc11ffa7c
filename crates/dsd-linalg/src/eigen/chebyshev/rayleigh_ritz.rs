//! Rayleigh-Ritz projection on a basis, in place.

use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Mat, MatRef};
use nalgebra::DMatrix;
use rayon::prelude::*;

use crate::LinalgError;
use crate::dense::inverse::inverse_cholesky_factor;
use crate::dense::{mirror_lower, symmetric_eigen};

use crate::kernels::{
    F64x16, LANES_16, Product, SparseRows, VectorPath, apply, lane_products, load, view, view_mut,
};
use crate::memory::zeros;

/// Columns, or rows, that one dense product handles.
pub(super) const STEP: usize = 256;
const MAX_QR_PASSES: usize = 6;
/// The condition numbers that a projection accepts. The factor is triangular, so that of a spare column
/// does not reach the wanted ones.
const WANTED_CONDITION: f64 = 30.0;
const SPARE_CONDITION: f64 = 1e4;

/// Tried in turn, relative to the diagonal. A shifted factor still improves columns that are dependent
/// to working precision (Fukaya et al. 2020).
const SHIFTS: [f64; 4] = [0.0, 1e-13, 1e-10, 1e-7];

/// `R^-1`, such that `basis R^-T` is orthonormal but for about `conditions[j]^2` roundings in column j.
struct CholeskyQr {
    inverse_factor: Mat<f64>,
    conditions: Vec<f64>,
}

fn factorize(basis: &DMatrix<f64>) -> Result<CholeskyQr, LinalgError> {
    let mut gram = zeros(basis.ncols(), basis.ncols())?;
    Product::gram(view(basis)).assign_to(view_mut(&mut gram));
    let squares = gram.diagonal();
    let inverse_factor = SHIFTS.iter().find_map(|shift| {
        gram.set_diagonal(&(&squares * (1.0 + shift)));
        inverse_cholesky_factor(view(&gram)).ok()
    });
    let inverse_factor = inverse_factor.ok_or(LinalgError::NotPositiveDefinite)?;
    let mut conditions = vec![1.0f64; squares.len()];
    for (j, square) in squares.iter().enumerate() {
        for (condition, entry) in conditions.iter_mut().zip(inverse_factor.col_as_slice(j)) {
            *condition = condition.max(entry.abs() * square.sqrt());
        }
    }
    Ok(CholeskyQr {
        inverse_factor,
        conditions,
    })
}

/// One pass of Cholesky QR: each column is made orthogonal to those before it.
pub(super) fn orthonormalize(basis: &mut DMatrix<f64>) -> Result<(), LinalgError> {
    let qr = factorize(basis)?;
    rotate(basis, qr.inverse_factor.transpose(), true);
    Ok(())
}

/// Replaces `basis` by the Ritz vectors of its span, and returns their values in ascending order.
pub(super) fn rayleigh_ritz(
    matrix: &SparseRows,
    basis: &mut DMatrix<f64>,
    wanted: usize,
) -> Result<Vec<f64>, LinalgError> {
    let mut qr = factorize(basis)?;
    for _ in 0..MAX_QR_PASSES {
        let (first, spare) = qr.conditions.split_at(wanted);
        if first.iter().all(|&c| c < WANTED_CONDITION) && spare.iter().all(|&c| c < SPARE_CONDITION)
        {
            break;
        }
        rotate(basis, qr.inverse_factor.transpose(), true);
        qr = factorize(basis)?;
    }
    let normalizer = qr.inverse_factor.transpose();

    let (n, size) = basis.shape();
    let mut projected = zeros(size, size)?;
    let mut images = zeros(n, STEP.min(size))?;
    for start in (0..size).step_by(STEP) {
        let end = size.min(start + STEP);
        let mut images = view_mut(&mut images).get_mut(.., ..end - start);
        let columns = view(basis).get(.., start..end);
        matrix.multiply_into(VectorPath::default(), columns, images.rb_mut());
        let block = view_mut(&mut projected).get_mut(start.., start..end);
        Product::new(view(basis).get(.., start..).transpose(), images.rb()).assign_to(block);
    }
    drop(images);
    mirror_lower(view_mut(&mut projected), 1.0);
    rotate(&mut projected, normalizer, true);
    projected.transpose_mut();
    rotate(&mut projected, normalizer, true);

    let (values, vectors) = symmetric_eigen(&projected)?;
    drop(projected);
    let rotation = Product::new(normalizer, view(&vectors)).to_matrix();
    rotate(basis, view(&rotation), false);
    Ok(values)
}

/// As [`rayleigh_ritz`], where the first columns are already Ritz vectors with the `locked` values.
///
/// `None` if the others turn out to hold a smaller value, which calls for a projection on all.
pub(super) fn rayleigh_ritz_after(
    matrix: &SparseRows,
    basis: &mut DMatrix<f64>,
    locked: &[f64],
    wanted: usize,
) -> Result<Option<Vec<f64>>, LinalgError> {
    let first = locked.len();
    let mut active = basis.columns_range(first..).into_owned();
    let fixed = view(basis).subcols(0, first);
    // One pass is enough unless it removes most of a column (Kahan and Parlett).
    for _ in 0..3 {
        let overlaps = Product::new(fixed.transpose(), view(&active)).to_matrix();
        let projection = Product::new(fixed, view(&overlaps));
        projection.negated().add_to(view_mut(&mut active));
        let mut columns = overlaps.column_iter().zip(active.column_iter());
        if columns.all(|(removed, left)| removed.norm() <= left.norm()) {
            break;
        }
    }
    let values = rayleigh_ritz(matrix, &mut active, wanted - first)?;
    basis.columns_range_mut(first..).copy_from(&active);
    let floor = locked[first - 1];
    let raised = values.iter().map(|value| value.max(floor));
    Ok((values[0] > floor * (1.0 - 1e-13)).then(|| locked.iter().copied().chain(raised).collect()))
}

/// `basis = basis rotation`, a few rows at a time. An `upper` triangular rotation costs about half.
fn rotate(basis: &mut DMatrix<f64>, rotation: MatRef<'_, f64>, upper: bool) {
    let (n, size) = basis.shape();
    let height = (2 * STEP).min(n.div_ceil(rayon::current_num_threads()).next_multiple_of(8));
    let width = if upper { STEP / 2 } else { size };
    view_mut(basis).par_row_chunks_mut(height).for_each_init(
        || Mat::<f64>::zeros(height, size),
        |copy, mut rows| {
            let mut copy = copy.as_mut().subrows_mut(0, rows.nrows());
            copy.copy_from(rows.rb());
            for start in (0..size).step_by(width) {
                let end = size.min(start + width);
                let result = rows.rb_mut().subcols_mut(start, end - start);
                let part = Product::new(copy.rb().get(.., ..end), rotation.get(..end, start..end));
                part.on_one_thread().assign_to(result);
            }
        },
    );
}

/// The norm of `A x - value x` for each of the first columns of `vectors`.
pub(super) fn residuals(matrix: &SparseRows, vectors: &DMatrix<f64>, values: &[f64]) -> Vec<f64> {
    let buffers = || [(); 2].map(|()| vec![F64x16::ZERO; vectors.nrows()]);
    let panels = view(vectors)
        .get(.., ..values.len())
        .par_col_chunks(LANES_16);
    let panels = panels.zip(values.par_chunks(LANES_16));
    let norms = panels.map_init(buffers, |[panel, image], (vectors, values)| {
        load(panel, vectors);
        apply(VectorPath::default(), matrix, panel, image);
        let mut lanes = F64x16::ZERO;
        lanes.0[..values.len()].copy_from_slice(values);
        residual_norms(panel, image, lanes)
    });
    norms.flatten_iter().collect::<Vec<f64>>()[..values.len()].to_vec()
}

/// The norm of `image - value panel` in each lane. Overwrites `image`.
pub(super) fn residual_norms(
    panel: &[F64x16],
    image: &mut [F64x16],
    values: F64x16,
) -> [f64; LANES_16] {
    for (image, &row) in image.iter_mut().zip(panel) {
        *image -= values * row;
    }
    lane_products(image, image).0.map(f64::sqrt)
}
