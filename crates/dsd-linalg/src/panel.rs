//! Sparse matrices times panels: sixteen vectors stored row by row, so that one matrix entry serves two
//! whole cache lines.

use bytemuck::{Pod, Zeroable};
use faer::reborrow::ReborrowMut;
use faer::{MatMut, MatRef};
use nalgebra::DMatrix;
use nalgebra_sparse::CsrMatrix;
use rayon::prelude::*;

use crate::octet::prefetch;
use crate::simd::{VectorPath, multiply_add, vectorized};
use crate::view::{column, column_mut, view, view_mut};

/// The number of vectors in a panel.
pub(crate) const LANES: usize = 16;

/// One row of a panel.
#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub(crate) struct Lanes(pub(crate) [f64; LANES]);

// SAFETY: all-zero bytes are an array of zeros.
unsafe impl Zeroable for Lanes {}
// SAFETY: any bytes are an array of floats, which fills the type with no padding.
unsafe impl Pod for Lanes {}

impl Lanes {
    pub(crate) const ZERO: Self = Self([0.0; LANES]);

    /// `self + scale other`.
    #[inline(always)]
    pub(crate) fn plus<const WIDTH: usize>(mut self, scale: f64, other: &Self) -> Self {
        for lane in 0..LANES {
            self.0[lane] = multiply_add::<WIDTH>(scale, other.0[lane], self.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub(crate) fn times(mut self, scale: f64) -> Self {
        for lane in 0..LANES {
            self.0[lane] *= scale;
        }
        self
    }
}

/// Rows move in runs short enough to stay in the first-level cache while all lanes are visited.
const RUN: usize = 64;

/// Fills a panel from up to sixteen columns. Lanes beyond them become zero.
pub(crate) fn load(panel: &mut [Lanes], columns: MatRef<'_, f64>) {
    for (run, rows) in panel.chunks_mut(RUN).enumerate() {
        if columns.ncols() < LANES {
            rows.fill(Lanes::ZERO);
        }
        for lane in 0..columns.ncols().min(LANES) {
            for (row, &value) in rows.iter_mut().zip(&column(columns, lane)[run * RUN..]) {
                row.0[lane] = value;
            }
        }
    }
}

/// Writes the first lanes of a panel to up to sixteen columns.
pub(crate) fn store(panel: &[Lanes], mut columns: MatMut<'_, f64>) {
    for (run, rows) in panel.chunks(RUN).enumerate() {
        for lane in 0..columns.ncols().min(LANES) {
            for (row, value) in rows
                .iter()
                .zip(&mut column_mut(columns.rb_mut(), lane)[run * RUN..])
            {
                *value = row.0[lane];
            }
        }
    }
}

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
        assert!(
            u32::try_from(width).is_ok(),
            "columns are indexed in 32 bits"
        );
        Self {
            offsets: vec![0],
            columns: Vec::new(),
            values: Vec::new(),
            width,
        }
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

    /// Asks for the first rows of `panel` that row `row` of the product reads, if there is such a row.
    #[inline(always)]
    pub(crate) fn prefetch_row(&self, row: usize, panel: &[Lanes]) {
        if row < self.row_count() {
            let halves = bytemuck::cast_slice::<_, [f64; LANES / 2]>(panel);
            for &column in self.row(row).0.iter().take(32) {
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
        panel: &[Lanes],
        start: Lanes,
    ) -> Lanes {
        assert!(panel.len() >= self.width);
        // SAFETY: `push_row` keeps every column below `width`, which the panel covers.
        let at = |column: u32| unsafe { panel.get_unchecked(column as usize) };
        let (columns, values) = self.row(row);
        let ((column_pairs, last_column), (value_pairs, last_value)) =
            (columns.as_chunks::<2>(), values.as_chunks::<2>());
        // Two sums hide the latency of the multiply-add.
        let (mut even, mut odd) = (start, Lanes::ZERO);
        for (columns, values) in column_pairs.iter().zip(value_pairs) {
            even = even.plus::<WIDTH>(values[0], at(columns[0]));
            odd = odd.plus::<WIDTH>(values[1], at(columns[1]));
        }
        if let ([column], [value]) = (last_column, last_value) {
            even = even.plus::<WIDTH>(*value, at(*column));
        }
        even.plus::<WIDTH>(1.0, &odd)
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
        assert_eq!(
            vectors.nrows(),
            self.width,
            "one entry of each vector for each column"
        );
        let buffers = || {
            (
                vec![Lanes::ZERO; self.width],
                vec![Lanes::ZERO; self.row_count()],
            )
        };
        vectors
            .par_col_chunks(LANES)
            .zip(result.par_col_chunks_mut(LANES))
            .for_each_init(buffers, |(input, output), (vectors, result)| {
                load(input, vectors);
                apply(path, self, input, output);
                store(output, result);
            });
    }
}

impl From<&CsrMatrix<f64>> for SparseRows {
    fn from(matrix: &CsrMatrix<f64>) -> Self {
        let mut rows = Self::with_width(matrix.ncols());
        for row in matrix.row_iter() {
            rows.push_row(
                row.col_indices()
                    .iter()
                    .copied()
                    .zip(row.values().iter().copied()),
            );
        }
        rows
    }
}

vectorized! {
    /// `output = matrix input`.
    pub(crate) fn apply<WIDTH>(matrix: &SparseRows, input: &[Lanes], output: &mut [Lanes]) {
        for (row, output) in output.iter_mut().enumerate() {
            *output = matrix.gather::<WIDTH>(row, input, Lanes::ZERO);
        }
    }
}

vectorized! {
    /// The sum of the rows of `panel` under `weights`.
    pub(crate) fn weighted_sum<WIDTH>(weights: &[f64], panel: &[Lanes]) -> Lanes {
        let mut sum = Lanes::ZERO;
        for (&weight, row) in weights.iter().zip(panel) {
            sum = sum.plus::<WIDTH>(weight, row);
        }
        sum
    }
}

/// The inner product of each lane of `a` with the same lane of `b`.
pub(crate) fn lane_products(a: &[Lanes], b: &[Lanes]) -> Lanes {
    let mut sum = Lanes::ZERO;
    for (a, b) in a.iter().zip(b) {
        for lane in 0..LANES {
            sum.0[lane] += a.0[lane] * b.0[lane];
        }
    }
    sum
}
