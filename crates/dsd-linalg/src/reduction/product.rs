//! Products of row-major blocks, in either precision.

use faer::linalg::matmul::matmul;
use faer::{Accum, MatMut, MatRef};
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use super::real::{DoubleDouble, Real};
use crate::simd::{Instructions, VectorPath};
use crate::view::parallelism;

/// A dense product does about this many multiplications in the time of one row update's.
const DENSE_ADVANTAGE: usize = 24;
const TILE_ROWS: usize = 4;
/// A packed strip of this depth stays in the first-level cache.
const STRIP_DEPTH: usize = 128;

/// A borrowed block whose rows are `stride` apart.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block<'a, T> {
    values: &'a [T],
    rows: usize,
    columns: usize,
    stride: usize,
}

impl<'a, T> Block<'a, T> {
    pub(super) fn new(values: &'a [T], rows: usize, columns: usize, stride: usize) -> Self {
        Self {
            values,
            rows,
            columns,
            stride,
        }
    }

    /// All of `values`, in rows of `columns`.
    pub(super) fn packed(values: &'a [T], columns: usize) -> Self {
        Self::new(values, values.len() / columns.max(1), columns, columns)
    }

    #[inline(always)]
    fn row(&self, row: usize) -> &'a [T] {
        &self.values[row * self.stride..][..self.columns]
    }
}

/// `target += factor * source`.
#[inline]
pub(super) fn add_multiple<T: Real>(target: &mut [T], factor: T, source: &[T]) {
    if factor.high() != 0.0 {
        target
            .iter_mut()
            .zip(source)
            .for_each(|(sum, &value)| *sum = *sum + factor * value);
    }
}

/// `target += left * right`, with the rows of `target` `stride` apart. Skips the zeros of a sparse `left`.
pub(super) fn multiply_add<T: Real>(
    target: &mut [T],
    stride: usize,
    left: Block<'_, T>,
    right: Block<'_, T>,
) {
    if left.rows == 0 || left.columns == 0 || right.columns == 0 {
        return;
    }
    let target = &mut target[..(left.rows - 1) * stride + right.columns];
    let nonzeros: usize = (0..left.rows)
        .map(|row| {
            left.row(row)
                .iter()
                .filter(|value| value.high() != 0.0)
                .count()
        })
        .sum();
    if nonzeros * DENSE_ADVANTAGE >= left.rows * left.columns {
        return T::multiply_add_dense(target, stride, left, right);
    }
    target
        .par_chunks_mut(stride)
        .enumerate()
        .with_min_len(16)
        .for_each(|(row, sums)| {
            for (inner, &factor) in left.row(row).iter().enumerate() {
                add_multiple(sums, factor, right.row(inner));
            }
        });
}

/// `left * right`, packed.
pub(super) fn multiply<T: Real>(left: Block<'_, T>, right: Block<'_, T>) -> Vec<T> {
    let mut product = vec![T::ZERO; left.rows * right.columns];
    multiply_add(&mut product, right.columns, left, right);
    product
}

/// Copies the rows of `source` to the start of the rows of `target`, which are `stride` apart.
pub(super) fn store<T: Copy>(target: &mut [T], stride: usize, source: Block<'_, T>) {
    for (row, values) in target.chunks_mut(stride).take(source.rows).enumerate() {
        values[..source.columns].copy_from_slice(source.row(row));
    }
}

pub(super) fn multiply_add_f64(
    target: &mut [f64],
    stride: usize,
    left: Block<'_, f64>,
    right: Block<'_, f64>,
) {
    // Row-major blocks are the column-major transposes, so the factors swap.
    fn transposed(block: Block<'_, f64>) -> MatRef<'_, f64> {
        MatRef::from_column_major_slice_with_stride(
            block.values,
            block.columns,
            block.rows,
            block.stride,
        )
    }
    let flops = 2.0 * left.rows as f64 * left.columns as f64 * right.columns as f64;
    let target =
        MatMut::from_column_major_slice_with_stride_mut(target, right.columns, left.rows, stride);
    matmul(
        target,
        Accum::Add,
        transposed(right),
        transposed(left),
        1.0,
        parallelism(flops),
    );
}

pub(super) fn multiply_add_double_double(
    path: VectorPath,
    target: &mut [DoubleDouble],
    stride: usize,
    left: Block<'_, DoubleDouble>,
    right: Block<'_, DoubleDouble>,
) {
    // The compiler does not vectorise compensated sums by itself, so they are spelt out through pulp.
    let arch = match path.instructions() {
        #[cfg(target_arch = "x86_64")]
        Instructions::Avx2 => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
        Instructions::Portable if cfg!(target_arch = "x86_64") => Arch::Scalar,
        _ => Arch::new(),
    };
    let band = left
        .rows
        .div_ceil(rayon::current_num_threads())
        .clamp(16, 128)
        .next_multiple_of(TILE_ROWS);
    target
        .par_chunks_mut(band * stride)
        .enumerate()
        .for_each(|(index, target)| {
            let first = index * band;
            let rows = band.min(left.rows - first);
            let left = Block::new(
                &left.values[first * left.stride..],
                rows,
                left.columns,
                left.stride,
            );
            arch.dispatch(Band {
                target,
                stride,
                left,
                right,
            });
        });
}

/// One thread's rows of a double-double product.
struct Band<'a> {
    target: &'a mut [DoubleDouble],
    stride: usize,
    left: Block<'a, DoubleDouble>,
    right: Block<'a, DoubleDouble>,
}

impl WithSimd for Band<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self {
            target,
            stride,
            left,
            right,
        } = self;
        let mut strip = [[simd.splat_f64s(0.0); 2]; STRIP_DEPTH];
        for start in (0..left.columns).step_by(STRIP_DEPTH) {
            let strip = &mut strip[..STRIP_DEPTH.min(left.columns - start)];
            for column in (0..right.columns).step_by(S::F64_LANES) {
                let width = S::F64_LANES.min(right.columns - column);
                for (inner, packed) in strip.iter_mut().enumerate() {
                    let (highs, lows) =
                        bytemuck::cast_slice_mut::<_, f64>(packed).split_at_mut(S::F64_LANES);
                    for (lane, value) in right.row(start + inner)[column..][..width]
                        .iter()
                        .enumerate()
                    {
                        (highs[lane], lows[lane]) = (value.high, value.low);
                    }
                }
                for row in (0..left.rows).step_by(TILE_ROWS) {
                    // A ragged last tile repeats the last row, and drops the repeats below.
                    let rows =
                        std::array::from_fn(|k| &left.row((row + k).min(left.rows - 1))[start..]);
                    for (k, sums) in tile(simd, rows, strip)
                        .iter()
                        .enumerate()
                        .take(left.rows - row)
                    {
                        let (highs, lows) =
                            bytemuck::cast_slice::<_, f64>(sums).split_at(S::F64_LANES);
                        let values = &mut target[(row + k) * stride + column..][..width];
                        for ((value, &high), &low) in values.iter_mut().zip(highs).zip(lows) {
                            *value = *value + DoubleDouble::sum(high, low);
                        }
                    }
                }
            }
        }
    }
}

/// Compensated dot products (Ogita, Rump and Oishi 2005) of a few rows with one vector of columns.
#[inline(always)]
fn tile<S: Simd>(
    simd: S,
    rows: [&[DoubleDouble]; TILE_ROWS],
    strip: &[[S::f64s; 2]],
) -> [[S::f64s; 2]; TILE_ROWS] {
    let mut sums = [[simd.splat_f64s(0.0); 2]; TILE_ROWS];
    for (inner, &[right_high, right_low]) in strip.iter().enumerate() {
        for k in 0..TILE_ROWS {
            let (left_high, left_low) = (
                simd.splat_f64s(rows[k][inner].high),
                simd.splat_f64s(rows[k][inner].low),
            );
            let product = simd.mul_f64s(left_high, right_high);
            let error = simd.mul_add_f64s(left_high, right_high, simd.neg_f64s(product));
            let error = simd.mul_add_e_f64s(left_high, right_low, error);
            let error = simd.mul_add_e_f64s(left_low, right_high, error);
            let [high, low] = sums[k];
            let sum = simd.add_f64s(high, product);
            let taken = simd.sub_f64s(sum, high);
            let lost = simd.add_f64s(
                simd.sub_f64s(high, simd.sub_f64s(sum, taken)),
                simd.sub_f64s(product, taken),
            );
            sums[k] = [sum, simd.add_f64s(low, simd.add_f64s(lost, error))];
        }
    }
    sums
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Products of 45-bit integers need 90 bits, and their sums still fit an `i128` and a double-double.
    #[test]
    fn every_vector_path_multiplies_wide_integers_exactly() {
        let (rows, inner, columns) = (37, 150, 21);
        let integers = |count: usize, salt: i64| -> Vec<i64> {
            (1..=count as i64)
                .map(|k| (k * k + salt).wrapping_mul(0x2545_F491_4F6C_DD1D) >> 19)
                .collect()
        };
        let (left, right) = (integers(rows * inner, 1), integers(inner * columns, 2));
        let widen = |values: &[i64]| {
            values
                .iter()
                .map(|&value| (value as f64).into())
                .collect::<Vec<_>>()
        };
        let (wide_left, wide_right) = (widen(&left), widen(&right));

        for path in VectorPath::available() {
            let mut product = vec![DoubleDouble::ZERO; rows * columns];
            let (a, b) = (
                Block::packed(&wide_left, inner),
                Block::packed(&wide_right, columns),
            );
            multiply_add_double_double(path, &mut product, columns, a, b);
            for (index, value) in product.iter().enumerate() {
                let term = |k| {
                    left[index / columns * inner + k] as i128
                        * right[k * columns + index % columns] as i128
                };
                assert_eq!(
                    value.high as i128 + value.low as i128,
                    (0..inner).map(term).sum(),
                    "{path:?}"
                );
            }
        }
    }
}
