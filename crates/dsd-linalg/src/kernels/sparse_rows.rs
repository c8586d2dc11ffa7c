//! Compressed sparse rows, and their products with panels.

use faer::{MatMut, MatRef};
use nalgebra::DMatrix;
use nalgebra_sparse::CsrMatrix;
use rayon::prelude::*;

use super::{
    F64x8, F64x16, LANES_16, VectorPath, load, prefetch, row_entries, store, vectorized, view,
    view_mut,
};

/// How many entries ahead a sweep prefetches.
const LOOKAHEAD: usize = 32;

/// A sparse matrix laid out for products with many vectors at once.
#[derive(Clone, Debug)]
pub struct SparseRows {
    offsets: Vec<usize>,
    /// Each is below `width`.
    columns: Vec<u32>,
    values: Vec<f64>,
    width: usize,
}

impl SparseRows {
    /// A matrix of `width` columns and as yet no rows.
    pub(crate) fn with_width(width: usize) -> Self {
        assert!(u32::try_from(width).is_ok(), "columns have 32 bits");
        Self {
            offsets: vec![0],
            columns: Vec::new(),
            values: Vec::new(),
            width,
        }
    }

    pub(crate) fn reserve(&mut self, entries: usize) {
        self.columns.reserve_exact(entries);
        self.values.reserve_exact(entries);
    }

    pub(crate) fn push_row(&mut self, entries: impl IntoIterator<Item = (usize, f64)>) {
        for (column, value) in entries {
            assert!(column < self.width);
            self.columns.push(column as u32);
            self.values.push(value);
        }
        self.offsets.push(self.columns.len());
    }

    pub(crate) fn row_count(&self) -> usize {
        self.offsets.len() - 1
    }

    pub(crate) fn entry_count(&self) -> usize {
        self.columns.len()
    }

    #[inline(always)]
    pub(crate) fn row(&self, row: usize) -> (&[u32], &[f64]) {
        let span = self.offsets[row]..self.offsets[row + 1];
        (&self.columns[span.clone()], &self.values[span])
    }

    #[inline(always)]
    pub(crate) fn entries(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let (columns, values) = self.row(row);
        let entries = columns.iter().zip(values);
        entries.map(|(&column, &value)| (column as usize, value))
    }

    pub(crate) fn transpose(&self) -> Self {
        let (n, width) = (self.width, self.row_count());
        let mut offsets = vec![0; n + 1];
        for &column in &self.columns {
            offsets[column as usize + 1] += 1;
        }
        for row in 0..n {
            offsets[row + 1] += offsets[row];
        }
        let mut next = offsets.clone();
        let mut columns = vec![0; self.columns.len()];
        let mut values = vec![0.0; self.columns.len()];
        for row in 0..width {
            for (column, weight) in self.entries(row) {
                (columns[next[column]], values[next[column]]) = (row as u32, weight);
                next[column] += 1;
            }
        }
        Self {
            offsets,
            columns,
            values,
            width,
        }
    }

    /// The sum of `weight * term(x[column])` along a row, for a sweep that runs up or down the rows.
    #[inline(always)]
    pub(crate) fn sweep_row<const UP: bool>(
        &self,
        row: usize,
        x: &[F64x8],
        term: impl Fn(F64x8) -> F64x8,
    ) -> F64x8 {
        let start = self.offsets[row];
        let mut ahead = if UP {
            start + LOOKAHEAD
        } else {
            start.wrapping_sub(LOOKAHEAD)
        };
        let mut sum = F64x8::ZERO;
        for (column, weight) in self.entries(row) {
            if let Some(&later) = self.columns.get(ahead) {
                prefetch(x, later as usize);
            }
            ahead = ahead.wrapping_add(1);
            sum += term(x[column]) * weight;
        }
        sum
    }

    /// Asks for the first rows of `panel` that row `row` of the product reads, if there is such a row.
    #[inline(always)]
    pub(crate) fn prefetch_row(&self, row: usize, panel: &[F64x16]) {
        if row < self.row_count() {
            let halves = bytemuck::cast_slice::<_, [f64; LANES_16 / 2]>(panel);
            for &column in self.row(row).0.iter().take(LOOKAHEAD) {
                prefetch(halves, 2 * column as usize);
                prefetch(halves, 2 * column as usize + 1);
            }
        }
    }

    /// `start` plus row `row` of the product with `panel`.
    #[inline(always)]
    pub(crate) fn gather<const WIDTH: usize>(
        &self,
        row: usize,
        panel: &[F64x16],
        start: F64x16,
    ) -> F64x16 {
        assert!(panel.len() >= self.width);
        // SAFETY: `push_row` keeps every column below `width`, which the panel covers.
        let at = |column: u32| unsafe { panel.get_unchecked(column as usize) };
        let (columns, values) = self.row(row);
        let ((column_pairs, last_column), (value_pairs, last_value)) =
            (columns.as_chunks::<2>(), values.as_chunks::<2>());
        // Two sums hide the latency of the multiply-add.
        let (mut even, mut odd) = (start, F64x16::ZERO);
        for (columns, values) in column_pairs.iter().zip(value_pairs) {
            even = even.add_scaled::<WIDTH>(values[0], at(columns[0]));
            odd = odd.add_scaled::<WIDTH>(values[1], at(columns[1]));
        }
        if let ([column], [value]) = (last_column, last_value) {
            even = even.add_scaled::<WIDTH>(*value, at(*column));
        }
        even.add_scaled::<WIDTH>(1.0, &odd)
    }

    /// The product with `vectors`, on all threads.
    ///
    /// # Panics
    /// If the shapes do not fit.
    pub fn multiply(&self, path: VectorPath, vectors: &DMatrix<f64>) -> DMatrix<f64> {
        let mut result = DMatrix::zeros(self.row_count(), vectors.ncols());
        self.multiply_into(path, view(vectors), view_mut(&mut result));
        result
    }

    pub(crate) fn multiply_into(
        &self,
        path: VectorPath,
        vectors: MatRef<'_, f64>,
        result: MatMut<'_, f64>,
    ) {
        assert_eq!(vectors.nrows(), self.width, "one entry for each column");
        let buffers = || [self.width, self.row_count()].map(|len| vec![F64x16::ZERO; len]);
        vectors
            .par_col_chunks(LANES_16)
            .zip(result.par_col_chunks_mut(LANES_16))
            .for_each_init(buffers, |[input, output], (vectors, result)| {
                load(input, vectors);
                apply(path, self, input, output);
                store(output, result);
            });
    }
}

impl From<&CsrMatrix<f64>> for SparseRows {
    fn from(matrix: &CsrMatrix<f64>) -> Self {
        let mut rows = Self::with_width(matrix.ncols());
        (0..matrix.nrows()).for_each(|row| rows.push_row(row_entries(matrix, row)));
        rows
    }
}

vectorized! {
    /// `output = matrix input`.
    pub(crate) fn apply<WIDTH>(matrix: &SparseRows, input: &[F64x16], output: &mut [F64x16]) {
        for (row, output) in output.iter_mut().enumerate() {
            *output = matrix.gather::<WIDTH>(row, input, F64x16::ZERO);
        }
    }
}
