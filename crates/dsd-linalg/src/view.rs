//! Zero-copy faer views of nalgebra matrices.

use faer::{MatMut, MatRef, Par};
use nalgebra::DMatrix;

pub(crate) fn view(matrix: &DMatrix<f64>) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

pub(crate) fn view_mut(matrix: &mut DMatrix<f64>) -> MatMut<'_, f64> {
    let (rows, columns) = matrix.shape();
    MatMut::from_column_major_slice_mut(matrix.as_mut_slice(), rows, columns)
}

/// All threads for a job of `flops` operations, unless it is too small to pay for waking them.
pub(crate) fn parallelism(flops: f64) -> Par {
    let threads = rayon::current_num_threads();
    if flops < 5e7 || threads == 1 { Par::Seq } else { Par::rayon(threads) }
}
