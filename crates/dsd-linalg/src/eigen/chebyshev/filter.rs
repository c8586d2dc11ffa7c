//! Chebyshev polynomials of a sparse matrix: small on an interval, and growing fast below it.

use dsd_progress::{Cancelled, Progress};
use faer::MatMut;
use faer::reborrow::Reborrow;
use rayon::prelude::*;

use crate::LinalgError;
use crate::kernels::{F64x16, LANES_16, SparseRows, VectorPath, load, store, vectorized};
use crate::memory::zeroed;

/// A larger panel comes from memory, so its rows are asked for `LOOKAHEAD` matrix rows early.
const CACHE_BYTES: usize = 24 << 20;
const LOOKAHEAD: usize = 4;
/// Rows that a thread takes when threads share one panel.
pub(super) const ROWS: usize = 2048;

/// The part of the spectrum to damp.
#[derive(Clone, Copy, Debug)]
pub(super) struct Filter {
    pub(super) cut: f64,
    pub(super) top: f64,
}

impl Filter {
    /// The logarithm of the growth, for each degree, of an eigenvector with this eigenvalue.
    pub(super) fn rate(self, eigenvalue: f64) -> f64 {
        (1.0 + 2.0 * (self.cut - eigenvalue).max(0.0) / (self.top - self.cut)).acosh()
    }

    /// Applies the polynomial of degree `degrees[p]` to panel p of `vectors`.
    pub(super) fn apply(
        self,
        matrix: &SparseRows,
        vectors: MatMut<'_, f64>,
        degrees: &[usize],
        progress: &Progress,
    ) -> Result<(), LinalgError> {
        let n = matrix.row_count();
        // Threads take whole panels, unless there are too few to share out evenly.
        let few =
            degrees.len() < 4 * rayon::current_num_threads() && matrix.entry_count() > 1_000_000;
        let run = if few { 2 * ROWS } else { n };
        let stage = progress.stage("filtering eigenvectors", degrees.iter().sum());
        let filter_panel = |(vectors, &degree): (MatMut<'_, f64>, &usize)| {
            if degree > 0 {
                let mut panels = [zeroed(n)?, zeroed(n)?];
                load(&mut panels[0], vectors.rb());
                self.recur(matrix, &mut panels, degree, run, || stage.advance(1))?;
                store(&panels[0], vectors);
            }
            Ok(())
        };
        let panels = vectors.par_col_chunks_mut(LANES_16).zip(degrees);
        panels
            .with_max_len(1)
            .with_min_len(if few { usize::MAX } else { 1 })
            .try_for_each(filter_panel)
    }

    /// Applies the polynomial to the first panel by its three-term recurrence. The second must start as
    /// zeros. Threads take `run` rows at a time.
    pub(super) fn recur(
        self,
        matrix: &SparseRows,
        [current, other]: &mut [Vec<F64x16>; 2],
        degree: usize,
        run: usize,
        on_step: impl Fn() -> Result<(), Cancelled>,
    ) -> Result<(), Cancelled> {
        let (center, scale) = (self.cut.midpoint(self.top), 2.0 / (self.top - self.cut));
        let path = VectorPath::default();
        for step in 0..degree {
            let scale = if step == 0 { scale } else { 2.0 * scale };
            let runs = other.par_chunks_mut(run).enumerate();
            runs.for_each(|(index, rows)| {
                next_term(path, matrix, current, index * run, rows, center, scale)
            });
            std::mem::swap(current, other);
            on_step()?;
        }
        Ok(())
    }
}

vectorized! {
    /// `rows = scale (A - center) current - rows`, for the rows from `first` on.
    fn next_term<WIDTH>(matrix: &SparseRows, current: &[F64x16], first: usize, rows: &mut [F64x16], center: f64, scale: f64) {
        let is_beyond_cache = size_of_val(current) > CACHE_BYTES;
        for (row, previous) in (first..).zip(rows) {
            if is_beyond_cache {
                matrix.prefetch_row(row + LOOKAHEAD, current);
            }
            let shifted = matrix.gather::<WIDTH>(row, current, current[row] * -center);
            *previous = (*previous * -1.0).add_scaled::<WIDTH>(scale, &shifted);
        }
    }
}
