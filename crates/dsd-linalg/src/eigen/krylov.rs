//! Block Lanczos on a Chebyshev polynomial of the matrix.
//!
//! Subspace iteration throws away all but the last power of its filter. Lanczos keeps them, and so needs
//! several times fewer products, for more dense work. That pays for few pairs of a large matrix.

use dsd_progress::Progress;
use faer::{MatMut, MatRef};
use nalgebra::DMatrix;
use rayon::prelude::*;

use super::basis::stride;
use super::filter::{Filter, recur};
use super::lanczos::Lanczos;
use crate::LinalgError;
use crate::memory::{zeroed, zeros};
use crate::panel::{LANES, Lanes, SparseRows, apply, lane_products, load, store};
use crate::simd::VectorPath;

/// The logarithm of how much the polynomial may stretch a vector, which is also what rounding grows by.
const STRETCH: f64 = 13.0;
/// Beyond this degree the dense work is negligible, and a higher one only wastes products.
const MAX_DEGREE: f64 = 100.0;
/// A wanted eigenvalue must stand clear of the damped ones, which the polynomial keeps within 1.
const CLEAR: f64 = 1.02;
const ROWS: usize = 2048;

/// Eigenvalues, ascending, their vectors, and the steps taken.
type Found = (Vec<f64>, DMatrix<f64>, usize);

/// `None` if this method cannot vouch for them: the filter's cut is too low, or an eigenvalue is repeated
/// more often than a panel is wide.
pub(super) fn smallest(
    matrix: &SparseRows,
    filter: Filter,
    count: usize,
    seed: u64,
    progress: &Progress,
) -> Result<Option<Found>, LinalgError> {
    let (n, path) = (matrix.row_count(), VectorPath::default());
    // At an odd degree, anything above the filter's top comes out with the sign that is not wanted.
    let degree = ((STRETCH / filter.rate(0.0)).min(MAX_DEGREE) as usize).saturating_sub(1) | 1;
    // Where eigenvalues crowd, the cut may be guessed too low. Raised by this much it lifts the wanted ones
    // to about 4 or more, and costs an eighth more steps.
    let margin = (filter.top - filter.cut) / (degree.max(3) as f64).powi(2);
    let filter = Filter {
        cut: filter.cut + margin,
        ..filter
    };
    let (center, scale) = (
        filter.cut.midpoint(filter.top),
        -2.0 / (filter.top - filter.cut),
    );
    let (mut current, mut other) = (zeroed::<Lanes>(n)?, zeroed::<Lanes>(n)?);
    let polynomial = |source: &[f64], target: &mut [f64]| {
        let width = source.len() / stride(n);
        load(
            &mut current,
            MatRef::from_column_major_slice(source, stride(n), width),
        );
        other
            .par_chunks_mut(ROWS)
            .for_each(|rows| rows.fill(Lanes::ZERO));
        for step in 0..degree {
            progress.check()?;
            let scale = if step == 0 { scale } else { 2.0 * scale };
            other
                .par_chunks_mut(ROWS)
                .enumerate()
                .for_each(|(index, rows)| {
                    recur(path, matrix, &current, index * ROWS, rows, center, scale);
                });
            std::mem::swap(&mut current, &mut other);
        }
        store(
            &current,
            MatMut::from_column_major_slice_mut(target, stride(n), width),
        );
        Ok(())
    };
    let lanczos = Lanczos {
        rows: n,
        null_vector: None,
        count,
        width: LANES,
        floor: CLEAR,
        tolerance: 1e-8,
        max_iterations: 500,
        seed,
        progress,
    };
    let (mut basis, steps) = match lanczos.largest(polynomial) {
        Ok(Some(found)) => found,
        Ok(None) | Err(LinalgError::NoConvergence { .. }) => return Ok(None),
        Err(error) => return Err(error),
    };

    let mut pairs = Vec::with_capacity(count);
    for panel in basis.split(1..1 + count).1.chunks(stride(n) * LANES) {
        load(
            &mut current,
            MatRef::from_column_major_slice(panel, stride(n), panel.len() / stride(n)),
        );
        apply(path, matrix, &current, &mut other);
        pairs.extend(
            lane_products(&current, &other)
                .0
                .into_iter()
                .zip(panel.chunks(stride(n))),
        );
    }
    drop((current, other));
    pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut vectors = zeros(n, count)?;
    for (vector, (_, found)) in vectors.as_mut_slice().chunks_mut(n).zip(&pairs) {
        vector.copy_from_slice(&found[..n]);
    }
    Ok(Some((
        pairs.iter().map(|&(value, _)| value).collect(),
        vectors,
        steps,
    )))
}
