//! Products with a few very long columns. A general matrix product would spend as long packing them.

use nalgebra::DMatrix;

use crate::kernels::{
    F64x8, LANES_8, block_loop_vectorization, multiply_add, prefetch, vectorized,
};

/// The cache lines of each column that are worked on at a time.
pub(super) const TILE: usize = 64;
/// Columns read side by side: few enough for the memory system to follow.
const STREAMS: usize = 16;

vectorized! {
    /// The inner products of the columns in `left` with those in `right`.
    pub(super) fn inner_products<WIDTH>(left: &[&[F64x8]], right: &[&[F64x8]]) -> DMatrix<f64> {
        if WIDTH == 8 { products::<WIDTH, 4>(left, right) } else { products::<WIDTH, 2>(left, right) }
    }
}

vectorized! {
    /// Overwrites the columns from `target` on with those from `source` on times `weights`.
    pub(super) fn recombine<WIDTH>(columns: &mut [&mut [F64x8]], source: usize, weights: &DMatrix<f64>, target: usize) {
        if WIDTH == 8 {
            combine::<WIDTH, 8>(columns, source, weights, target);
        } else {
            combine::<WIDTH, 4>(columns, source, weights, target);
        }
    }
}

#[inline(always)]
fn plus_product<const WIDTH: usize>(mut sum: F64x8, a: F64x8, b: F64x8) -> F64x8 {
    for lane in 0..LANES_8 {
        sum.0[lane] = multiply_add::<WIDTH>(a.0[lane], b.0[lane], sum.0[lane]);
    }
    sum
}

/// `len` cache lines from `start` of `N` columns from `first`. The last column stands in for missing ones.
#[inline(always)]
fn group<'a, const N: usize>(
    columns: &[&'a [F64x8]],
    first: usize,
    start: usize,
    len: usize,
) -> [&'a [F64x8]; N] {
    let mut group = [columns[0]; N];
    for (index, column) in group.iter_mut().enumerate() {
        *column = &columns[(first + index).min(columns.len() - 1)][start..][..len];
    }
    group
}

#[inline(always)]
fn products<const WIDTH: usize, const N: usize>(
    left: &[&[F64x8]],
    right: &[&[F64x8]],
) -> DMatrix<f64> {
    let (height, across) = (left[0].len(), right.len().div_ceil(N));
    let mut blocks = vec![[[F64x8::ZERO; N]; N]; left.len().div_ceil(N) * across];
    for start in (0..height).step_by(TILE) {
        let len = TILE.min(height - start);
        for (index, block) in blocks.iter_mut().enumerate() {
            let (i, j) = (index / across * N, index % across * N);
            let a = group::<N>(left, i, start, len);
            let b = group::<N>(right, j, start, len);
            let next = group::<N>(left, i + N, start, len);
            let mut sums = *block;
            for row in 0..len {
                block_loop_vectorization();
                if j == 0 {
                    next.iter().for_each(|column| prefetch(column, row));
                }
                macro_rules! accumulate {
                    ($($i:literal)*) => {$(
                        if $i < N {
                            for j in 0..N {
                                sums[$i % N][j] = plus_product::<WIDTH>(sums[$i % N][j], a[$i % N][row], b[j][row]);
                            }
                        }
                    )*};
                }
                // Written out, since the sums stay in registers only if no loop indexes them.
                accumulate!(0 1 2 3);
            }
            *block = sums;
        }
    }
    DMatrix::from_fn(left.len(), right.len(), |i, j| {
        blocks[i / N * across + j / N][i % N][j % N].sum()
    })
}

#[inline(always)]
fn combine<const WIDTH: usize, const N: usize>(
    columns: &mut [&mut [F64x8]],
    source: usize,
    weights: &DMatrix<f64>,
    target: usize,
) {
    let (height, (depth, width)) = (columns[0].len(), weights.shape());
    let mut factors = vec![[0.0; N]; width.div_ceil(N) * depth];
    for (j, column) in weights.column_iter().enumerate() {
        for (k, &weight) in column.iter().enumerate() {
            factors[j / N * depth + k][j % N] = weight;
        }
    }
    let mut results = vec![[F64x8::ZERO; N]; width.div_ceil(N) * TILE];
    for start in (0..height).step_by(TILE) {
        let len = TILE.min(height - start);
        results.fill([F64x8::ZERO; N]);
        for first in (0..depth).step_by(STREAMS) {
            let count = STREAMS.min(depth - first);
            let inputs = &columns[source + first..][..count];
            for (block, results) in results.chunks_exact_mut(TILE).enumerate() {
                let factors = &factors[block * depth + first..][..count];
                for (row, result) in (start..).zip(&mut results[..len]) {
                    let mut sums = *result;
                    for (input, factors) in inputs.iter().zip(factors) {
                        block_loop_vectorization();
                        prefetch(input, row + 8);
                        let entry = input[row];
                        for j in 0..N {
                            sums[j] = sums[j].add_scaled::<WIDTH>(factors[j], &entry);
                        }
                    }
                    *result = sums;
                }
            }
        }
        for (j, column) in columns[target..][..width].iter_mut().enumerate() {
            let results = &results[j / N * TILE..];
            for (entry, result) in column[start..][..len].iter_mut().zip(results) {
                block_loop_vectorization();
                *entry = result[j % N];
            }
        }
    }
}
