//! A tall matrix of orthonormal columns, changed in place a tile of rows at a time.

use std::ops::Range;

use nalgebra::DMatrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::tall::{TILE, inner_products, recombine};
use crate::LinalgError;
use crate::dense::{multiply, symmetric_eigen, transpose_multiply};
use crate::kernels::{F64x8, LANES_8, VectorPath};
use crate::memory::zeroed;

const MAX_PASSES: usize = 12;
/// Below this, an eigenvalue of the Gram matrix of unit vectors is rounding error.
const GRAM_NOISE: f64 = 1e-14;
/// A pass whose Gram matrix has no smaller eigenvalue leaves the columns orthonormal.
const WELL_CONDITIONED: f64 = 1e-2;

/// The distance between columns of `n` rows: an odd number of cache lines, which spreads them over the
/// cache. The padding is always 0.
pub(crate) fn stride(n: usize) -> usize {
    (n.div_ceil(LANES_8) | 1) * LANES_8
}

/// Fills a starting vector with entries from -1 to 1.
pub(super) fn fill_random(vector: &mut [f64], rng: &mut ChaCha8Rng) {
    vector.fill_with(|| f64::from(rng.random::<i32>()) / f64::from(i32::MAX));
}

/// Column 0 is a known eigenvector or zero, and every later column is kept orthogonal to it.
pub(crate) struct Basis {
    entries: Vec<F64x8>,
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
        let mut entries = zeroed(stride(rows) / LANES_8 * capacity)?;
        let length = null_vector.iter().map(|x| x * x).sum::<f64>().sqrt();
        let doubles: &mut [f64] = bytemuck::cast_slice_mut(&mut entries);
        for (entry, given) in doubles.iter_mut().zip(null_vector) {
            *entry = given / length;
        }
        let rng = ChaCha8Rng::seed_from_u64(seed);
        Ok(Self { entries, rows, rng })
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
        let source = columns.start * height..columns.end * height;
        self.entries.copy_within(source, target * height);
    }

    pub(crate) fn randomize(&mut self, columns: Range<usize>) {
        let doubles: &mut [f64] = bytemuck::cast_slice_mut(&mut self.entries);
        for column in columns {
            let start = column * stride(self.rows);
            fill_random(&mut doubles[start..][..self.rows], &mut self.rng);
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
        let parts = (0..height.div_ceil(share)).into_par_iter();
        let sums: Vec<_> = parts.map(partial_sum).collect();
        sums.into_iter().sum()
    }

    /// Overwrites the columns from `target` on with the columns from `source` on times `weights`.
    pub(crate) fn combine(&mut self, source: usize, weights: &DMatrix<f64>, target: usize) {
        let (height, share) = (self.height(), self.share());
        let mut parts: Vec<Vec<&mut [F64x8]>> =
            (0..height.div_ceil(share)).map(|_| Vec::new()).collect();
        for column in self.entries.chunks_mut(height) {
            for (part, piece) in parts.iter_mut().zip(column.chunks_mut(share)) {
                part.push(piece);
            }
        }
        parts
            .par_iter_mut()
            .for_each(|part| recombine(VectorPath::default(), part, source, weights, target));
    }

    /// Makes the columns in `new` orthonormal and orthogonal to all before them, keeping the span of
    /// the whole. A column that adds nothing to it becomes an arbitrary new direction. The method is SVQB,
    /// which uses the eigenvectors of the Gram matrix and so reveals its rank.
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
            let scale = |square: f64| {
                if square > 0.0 {
                    square.sqrt().recip()
                } else {
                    0.0
                }
            };
            let scales = products.rows(old, count).map_diagonal(scale);
            let remainder = products.rows(old, count) - transpose_multiply(&overlaps, &overlaps);
            let gram = remainder.map_with_location(|i, j, entry| entry * scales[i] * scales[j]);
            let (values, rotation) = symmetric_eigen(&gram)?;
            let length = |j: usize| values[j].max(GRAM_NOISE).sqrt();
            let own = rotation.map_with_location(|i, j, entry| scales[i] * entry / length(j));
            let removed = multiply(&overlaps, &own);
            let mut weights = (-&removed).resize_vertically(new.end, 0.0);
            weights.rows_mut(old, count).copy_from(&own);
            self.combine(0, &weights, old);
            // The old columns' own defects are passed on times `removed`, so it must be small.
            smallest = values[0];
            if smallest > WELL_CONDITIONED && removed.norm() < 0.5 {
                return Ok(on_entry);
            }
            if pass % 3 == 0 {
                let dependent = values.partition_point(|&value| value < 100.0 * GRAM_NOISE);
                self.randomize(old..old + dependent);
            }
            products = self.products(0..new.end, new.clone());
        }
        Err(LinalgError::NoConvergence {
            method: "orthogonalisation",
            residual: 1.0 - smallest,
            tolerance: 1.0 - WELL_CONDITIONED,
            iterations: MAX_PASSES,
        })
    }

    /// The cache lines in a column.
    fn height(&self) -> usize {
        stride(self.rows) / LANES_8
    }

    /// The cache lines of each column that a thread takes at a time.
    fn share(&self) -> usize {
        self.height()
            .div_ceil(4 * rayon::current_num_threads())
            .next_multiple_of(2 * TILE)
    }
}
