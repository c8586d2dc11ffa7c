//! A square sparse matrix, built row by row.

use nalgebra_sparse::CsrMatrix;

/// Compressed rows, each with sorted and distinct columns.
pub(crate) struct Rows {
    pub(crate) offsets: Vec<usize>,
    pub(crate) columns: Vec<usize>,
    pub(crate) weights: Vec<f64>,
}

impl Rows {
    pub(crate) fn with_capacity(entries: usize) -> Self {
        Self {
            offsets: vec![0],
            columns: Vec::with_capacity(entries),
            weights: Vec::with_capacity(entries),
        }
    }

    pub(crate) fn push(&mut self, entries: impl Iterator<Item = (usize, f64)>) {
        for (column, weight) in entries {
            self.columns.push(column);
            self.weights.push(weight);
        }
        self.offsets.push(self.columns.len());
    }

    pub(crate) fn into_matrix(self) -> CsrMatrix<f64> {
        let n = self.offsets.len() - 1;
        CsrMatrix::try_from_csr_data(n, n, self.offsets, self.columns, self.weights)
            .expect("rows are built sorted and in range")
    }
}
