//! A tall matrix of orthonormal columns, changed in place a tile of rows at a time.

use std::ops::Range;

use nalgebra::DMatrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::tall::{TILE, inner_products, recombine};
use crate::LinalgError;
use crate::dense::{multiply, symmetric_eigen, transpose_multiply};
use crate::memory::zeroed;
use crate::octet::{OCTET, Octet};
use crate::simd::VectorPath;

const MAX_PASSES: usize = 12;
/// Below this, an eigenvalue of the Gram matrix of unit vectors is rounding error.
const GRAM_NOISE: f64 = 1e-14;

/// The distance between columns of `n` rows: an odd number of cache lines, which spreads them over the
/// cache. The padding is always 0.
pub(crate) fn stride(n: usize) -> usize {
    (n.div_ceil(OCTET) | 1) * OCTET
}

/// Column 0 is a known eigenvector or zero, and every later column is kept orthogonal to it.
pub(crate) struct Basis {
    entries: Vec<Octet>,
    rows: usize,
    rng: ChaCha8Rng,
}

impl Basis {
    pub(crate) fn new(
        rows: usize,
        null_vector: Option<&[f64]>,
        capacity: usize,
        seed: u64,
    ) -> Result<Self, LinalgError> {
        let null_vector = null_vector.unwrap_or_default();
        let entries = zeroed(stride(rows) / OCTET * capacity)?;
        let mut basis = Self {
            entries,
            rows,
            rng: ChaCha8Rng::seed_from_u64(seed),
        };
        let length = null_vector
            .iter()
            .map(|entry| entry * entry)
            .sum::<f64>()
            .sqrt();
        basis
            .split(0..1)
            .1
            .iter_mut()
            .zip(null_vector)
            .for_each(|(entry, given)| *entry = given / length);
        Ok(basis)
    }

    /// The columns before `range`, and those in it, each padded to the [`stride`].
    pub(crate) fn split(&mut self, range: Range<usize>) -> (&[f64], &mut [f64]) {
        let stride = stride(self.rows);
        let (before, rest) =
            bytemuck::cast_slice_mut(&mut self.entries).split_at_mut(range.start * stride);
        (before, &mut rest[..range.len() * stride])
    }

    pub(crate) fn copy(&mut self, columns: Range<usize>, target: usize) {
        let height = self.height();
        self.entries.copy_within(
            columns.start * height..columns.end * height,
            target * height,
        );
    }

    pub(crate) fn randomize(&mut self, columns: Range<usize>) {
        let height = self.height();
        for column in self
            .entries
            .chunks_mut(height)
            .take(columns.end)
            .skip(columns.start)
        {
            let entries: &mut [f64] = bytemuck::cast_slice_mut(column);
            entries[..self.rows]
                .fill_with(|| f64::from(self.rng.random::<i32>()) / f64::from(i32::MAX));
        }
    }

    /// The inner products of the columns in `left` with those in `right`. Neither may be empty.
    pub(crate) fn products(&self, left: Range<usize>, right: Range<usize>) -> DMatrix<f64> {
        let (height, share) = (self.height(), self.share());
        let partial_sum = |part: usize| {
            let rows = part * share..height.min((part + 1) * share);
            let piece = |column: usize| &self.entries[column * height..][rows.clone()];
            let [left, right]: [Vec<_>; 2] =
                [&left, &right].map(|columns| columns.clone().map(piece).collect());
            inner_products(VectorPath::default(), &left, &right)
        };
        let parts: Vec<_> = (0..height.div_ceil(share))
            .into_par_iter()
            .map(partial_sum)
            .collect();
        parts
            .into_iter()
            .fold(DMatrix::zeros(left.len(), right.len()), |sum, part| {
                sum + part
            })
    }

    /// Overwrites the columns from `target` on with the columns from `source` on times `weights`.
    pub(crate) fn combine(&mut self, source: usize, weights: &DMatrix<f64>, target: usize) {
        let (height, share) = (self.height(), self.share());
        let mut parts: Vec<Vec<&mut [Octet]>> =
            (0..height.div_ceil(share)).map(|_| Vec::new()).collect();
        for column in self.entries.chunks_mut(height) {
            parts
                .iter_mut()
                .zip(column.chunks_mut(share))
                .for_each(|(part, piece)| part.push(piece));
        }
        parts
            .par_iter_mut()
            .for_each(|part| recombine(VectorPath::default(), part, source, weights, target));
    }

    /// Makes the columns in `new` orthonormal and orthogonal to all before them, keeping the span of
    /// the whole. A column that adds nothing to it becomes an arbitrary new direction.
    ///
    /// Returns the products of all these columns with the new ones, as they were on entry.
    pub(crate) fn orthonormalize(
        &mut self,
        new: Range<usize>,
    ) -> Result<DMatrix<f64>, LinalgError> {
        let (old, count) = (new.start, new.len());
        let on_entry = self.products(0..new.end, new.clone());
        let mut products = on_entry.clone();
        let mut smallest = 0.0;
        for pass in 1..=MAX_PASSES {
            let overlaps = products.rows(0, old).into_owned();
            let scales = products.rows(old, count).map_diagonal(|square| {
                if square > 0.0 {
                    square.sqrt().recip()
                } else {
                    0.0
                }
            });
            let remainder = products.rows(old, count) - transpose_multiply(&overlaps, &overlaps);
            let gram = DMatrix::from_fn(count, count, |i, j| {
                remainder[(i, j)] * scales[i] * scales[j]
            });
            let (values, rotation) = symmetric_eigen(&gram)?;
            let own = DMatrix::from_fn(count, count, |i, j| {
                scales[i] * rotation[(i, j)] / values[j].max(GRAM_NOISE).sqrt()
            });
            let removed = multiply(&overlaps, &own);
            let mut weights = DMatrix::zeros(new.end, count);
            weights.rows_mut(0, old).copy_from(&-&removed);
            weights.rows_mut(old, count).copy_from(&own);
            self.combine(0, &weights, old);
            // The old columns' own defects are passed on times `removed`, so it must be small.
            smallest = values[0];
            if smallest > 1e-2 && removed.norm() < 0.5 {
                return Ok(on_entry);
            }
            if pass % 3 == 0 {
                self.randomize(
                    old..old + values.partition_point(|&value| value < 100.0 * GRAM_NOISE),
                );
            }
            products = self.products(0..new.end, new.clone());
        }
        let method = "orthogonalisation";
        Err(LinalgError::NoConvergence {
            method,
            residual: 1.0 - smallest,
            tolerance: 0.99,
            iterations: MAX_PASSES,
        })
    }

    /// The octets in a column.
    fn height(&self) -> usize {
        stride(self.rows) / OCTET
    }

    /// The octets of each column that a thread takes at a time.
    fn share(&self) -> usize {
        self.height()
            .div_ceil(4 * rayon::current_num_threads())
            .next_multiple_of(2 * TILE)
    }
}
