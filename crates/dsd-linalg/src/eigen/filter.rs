//! Chebyshev polynomials of a sparse matrix: small on an interval, and growing fast below it.

use dsd_progress::Progress;
use faer::MatMut;
use faer::reborrow::Reborrow;
use rayon::prelude::*;

use crate::LinalgError;
use crate::memory::zeroed;
use crate::panel::{LANES, Lanes, SparseRows, load, store};
use crate::simd::{VectorPath, vectorized};

/// A larger panel comes from memory, so its rows are asked for `LOOKAHEAD` matrix rows early.
const CACHE_BYTES: usize = 24 << 20;
const LOOKAHEAD: usize = 4;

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
        let (n, path) = (matrix.row_count(), VectorPath::default());
        let (center, scale) = (self.cut.midpoint(self.top), 2.0 / (self.top - self.cut));
        // Threads take whole panels, unless there are too few to share out evenly.
        let few =
            degrees.len() < 4 * rayon::current_num_threads() && matrix.entry_count() > 1_000_000;
        let run = if few { 4096 } else { n };
        let stage = progress.stage("filtering eigenvectors", degrees.iter().sum());
        let filter_panel = |(vectors, &degree): (MatMut<'_, f64>, &usize)| {
            if degree == 0 {
                return Ok(());
            }
            let (mut current, mut other) = (zeroed::<Lanes>(n)?, zeroed::<Lanes>(n)?);
            load(&mut current, vectors.rb());
            for step in 0..degree {
                let scale = if step == 0 { scale } else { 2.0 * scale };
                other
                    .par_chunks_mut(run)
                    .enumerate()
                    .for_each(|(index, rows)| {
                        recur(path, matrix, &current, index * run, rows, center, scale);
                    });
                std::mem::swap(&mut current, &mut other);
                stage.advance(1)?;
            }
            store(&current, vectors);
            Ok(())
        };
        let panels = vectors.par_col_chunks_mut(LANES).zip(degrees);
        panels
            .with_max_len(1)
            .with_min_len(if few { usize::MAX } else { 1 })
            .try_for_each(filter_panel)
    }
}

vectorized! {
    /// `rows = scale (A - center) current - rows`, for the rows from `first` on.
    pub(super) fn recur<WIDTH>(matrix: &SparseRows, current: &[Lanes], first: usize, rows: &mut [Lanes], center: f64, scale: f64) {
        let is_beyond_cache = size_of_val(current) > CACHE_BYTES;
        for (row, previous) in (first..).zip(rows) {
            if is_beyond_cache {
                matrix.prefetch_row(row + LOOKAHEAD, current);
            }
            let shifted = matrix.gather::<WIDTH>(row, current, current[row].times(-center));
            *previous = previous.times(-1.0).plus::<WIDTH>(scale, &shifted);
        }
    }
}
