//! Orthonormal bases and Rayleigh-Ritz projection, in place.

use faer::reborrow::{Reborrow, ReborrowMut};
use faer::{Accum, Mat, MatRef, Par};
use nalgebra::DMatrix;
use rayon::prelude::*;

use crate::LinalgError;
use crate::dense::{inverse_cholesky_factor, mirror_lower, product_of, symmetric_eigen};
use crate::memory::zeros;
use crate::panel::{LANES, Lanes, SparseRows, apply, lane_products, load};
use crate::simd::VectorPath;
use crate::view::{assign_product, flops, lower_product, parallelism, product, view, view_mut};

/// Columns, or rows, that one dense product handles.
const STEP: usize = 256;

/// `R^-1`, such that `basis R^-T` is orthonormal but for about `conditions[j]^2` roundings in column j.
struct Whitener {
    inverse_factor: Mat<f64>,
    conditions: Vec<f64>,
}

impl Whitener {
    fn new(basis: &DMatrix<f64>) -> Result<Self, LinalgError> {
        let size = basis.ncols();
        let mut gram = zeros(size, size)?;
        lower_product(
            view_mut(&mut gram),
            Accum::Replace,
            view(basis).transpose(),
            view(basis),
            1.0,
        );
        let squares = gram.diagonal();
        // A shifted factor still improves a basis that is singular to working precision (Fukaya et al. 2020).
        for shift in [0.0, 1e-13, 1e-10, 1e-7] {
            gram.set_diagonal(&(&squares * (1.0 + shift)));
            if let Ok(inverse_factor) = inverse_cholesky_factor(view(&gram)) {
                let mut conditions = vec![1.0f64; size];
                for (j, square) in squares.iter().enumerate() {
                    let entries = conditions.iter_mut().zip(inverse_factor.col_as_slice(j));
                    entries.for_each(|(condition, entry)| {
                        *condition = condition.max(entry.abs() * square.sqrt())
                    });
                }
                return Ok(Self {
                    inverse_factor,
                    conditions,
                });
            }
        }
        Err(LinalgError::NotPositiveDefinite)
    }
}

/// One round of Cholesky QR: each column is cleared of those before it.
pub(super) fn orthonormalize(basis: &mut DMatrix<f64>) -> Result<(), LinalgError> {
    let whitener = Whitener::new(basis)?;
    rotate(basis, whitener.inverse_factor.transpose(), true);
    Ok(())
}

/// Replaces `basis` by the Ritz vectors of its span, and returns their values in ascending order.
pub(super) fn rayleigh_ritz(
    matrix: &SparseRows,
    basis: &mut DMatrix<f64>,
    wanted: usize,
) -> Result<Vec<f64>, LinalgError> {
    let mut whitener = Whitener::new(basis)?;
    for _ in 0..6 {
        // The factor is triangular, so the spare columns' conditioning does not reach the wanted ones.
        let limit = |column: usize| if column < wanted { 30.0 } else { 1e4 };
        if whitener
            .conditions
            .iter()
            .enumerate()
            .all(|(column, &condition)| condition < limit(column))
        {
            break;
        }
        rotate(basis, whitener.inverse_factor.transpose(), true);
        whitener = Whitener::new(basis)?;
    }
    let whiten = whitener.inverse_factor.as_ref();

    let (n, size) = basis.shape();
    let mut projected = zeros(size, size)?;
    let mut images = zeros(n, STEP.min(size))?;
    for start in (0..size).step_by(STEP) {
        let (width, height) = (STEP.min(size - start), size - start);
        let mut images = view_mut(&mut images).subcols_mut(0, width);
        matrix.multiply_into(
            VectorPath::default(),
            view(basis).subcols(start, width),
            images.rb_mut(),
        );
        let block = view_mut(&mut projected).submatrix_mut(start, start, height, width);
        assign_product(
            block,
            view(basis).subcols(start, height).transpose(),
            images.rb(),
        );
    }
    drop(images);
    mirror_lower(view_mut(&mut projected), 1.0);
    rotate(&mut projected, whiten.transpose(), true);
    projected.transpose_mut();
    rotate(&mut projected, whiten.transpose(), true);

    let (values, vectors) = symmetric_eigen(&projected)?;
    drop(projected);
    let rotation = product_of(whiten.transpose(), view(&vectors));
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
        let overlaps = product_of(fixed.transpose(), view(&active));
        product(
            view_mut(&mut active),
            Accum::Add,
            fixed,
            view(&overlaps),
            -1.0,
            parallelism(flops(fixed, view(&overlaps))),
        );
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
                let part = rotation.submatrix(0, start, end, end - start);
                product(
                    result,
                    Accum::Replace,
                    copy.rb().subcols(0, end),
                    part,
                    1.0,
                    Par::Seq,
                );
            }
        },
    );
}

/// The norm of `A x - value x` for each of the first columns of `vectors`.
pub(super) fn residuals(matrix: &SparseRows, vectors: &DMatrix<f64>, values: &[f64]) -> Vec<f64> {
    let buffers = || [(); 2].map(|()| vec![Lanes::ZERO; vectors.nrows()]);
    let panels = view(vectors)
        .subcols(0, values.len())
        .par_col_chunks(LANES)
        .zip(values.par_chunks(LANES));
    let norms = panels.map_init(buffers, |[panel, image], (vectors, values)| {
        load(panel, vectors);
        apply(VectorPath::default(), matrix, panel, image);
        for (image, row) in image.iter_mut().zip(panel.iter()) {
            for ((image, entry), value) in image.0.iter_mut().zip(row.0).zip(values) {
                *image -= value * entry;
            }
        }
        lane_products(image, image).0.map(f64::sqrt)
    });
    norms.flatten_iter().collect::<Vec<f64>>()[..values.len()].to_vec()
}
