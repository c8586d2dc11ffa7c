//! Zero-copy views of matrices and slices.

use faer::{MatMut, MatRef};
use nalgebra::DMatrix;
use nalgebra_sparse::CsrMatrix;

pub(crate) fn view(matrix: &DMatrix<f64>) -> MatRef<'_, f64> {
    MatRef::from_column_major_slice(matrix.as_slice(), matrix.nrows(), matrix.ncols())
}

pub(crate) fn view_mut(matrix: &mut DMatrix<f64>) -> MatMut<'_, f64> {
    let (rows, columns) = matrix.shape();
    MatMut::from_column_major_slice_mut(matrix.as_mut_slice(), rows, columns)
}

/// Rows of `width` entries that lie end to end.
pub(crate) fn by_rows<T>(values: &[T], width: usize) -> MatRef<'_, T> {
    MatRef::from_row_major_slice(values, values.len() / width, width)
}

pub(crate) fn by_rows_mut<T>(values: &mut [T], width: usize) -> MatMut<'_, T> {
    let rows = values.len() / width;
    MatMut::from_column_major_slice_mut(values, width, rows).transpose_mut()
}

/// A row of a row-major view.
#[inline(always)]
pub(crate) fn row_of<T>(matrix: MatRef<'_, T>, index: usize) -> &[T] {
    column(matrix.transpose(), index)
}

/// A column of a column-major view.
#[inline(always)]
pub(crate) fn column<T>(matrix: MatRef<'_, T>, index: usize) -> &[T] {
    let column = matrix.col(index).try_as_col_major();
    column.expect("the view is column-major").as_slice()
}

#[inline(always)]
pub(crate) fn column_mut<T>(matrix: MatMut<'_, T>, index: usize) -> &mut [T] {
    let column = matrix.col_mut(index).try_as_col_major_mut();
    column.expect("the view is column-major").as_slice_mut()
}

/// The columns and values of one row.
pub(crate) fn row_entries(
    matrix: &CsrMatrix<f64>,
    row: usize,
) -> impl Iterator<Item = (usize, f64)> + Clone {
    let (offsets, columns, values) = matrix.csr_data();
    (offsets[row]..offsets[row + 1]).map(|entry| (columns[entry], values[entry]))
}
