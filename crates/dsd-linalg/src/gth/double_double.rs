//! Double-double numbers, and products of their matrices.

use std::ops::{Add, Div, Mul, Neg};

use faer::reborrow::ReborrowMut;
use faer::{MatMut, MatRef};
use pulp::{Arch, Simd, WithSimd};
use rayon::prelude::*;

use crate::kernels::{Instructions, VectorPath, column_mut, row_of};

const TILE_ROWS: usize = 4;
/// A packed strip of this depth stays in the first-level cache.
const STRIP_DEPTH: usize = 128;

/// The unevaluated sum of two `f64`s, good for about 31 digits (Dekker 1971).
///
/// The error of a sum is relative to its operands, not to its result. That is all that sums of
/// non-negative terms need, and the error bounds allow for it elsewhere.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) struct DoubleDouble {
    pub(super) high: f64,
    pub(super) low: f64,
}

impl DoubleDouble {
    /// `a + b`, exactly (Knuth's two-sum).
    #[inline(always)]
    pub(super) fn sum(a: f64, b: f64) -> Self {
        let high = a + b;
        let taken = high - a;
        let low = (a - (high - taken)) + (b - taken);
        Self { high, low }
    }

    #[inline(always)]
    fn renormalized(large: f64, small: f64) -> Self {
        let high = large + small;
        let low = small - (high - large);
        Self { high, low }
    }
}

impl From<f64> for DoubleDouble {
    #[inline(always)]
    fn from(high: f64) -> Self {
        Self { high, low: 0.0 }
    }
}

impl Add for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        let sum = Self::sum(self.high, other.high);
        Self::renormalized(sum.high, sum.low + (self.low + other.low))
    }
}

impl Neg for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn neg(self) -> Self {
        Self {
            high: -self.high,
            low: -self.low,
        }
    }
}

impl Mul for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn mul(self, other: Self) -> Self {
        let product = self.high * other.high;
        // `mul_add` rounds once on every target, in software where the processor cannot.
        let error = self.high.mul_add(other.high, -product);
        let cross = self.high * other.low + self.low * other.high;
        Self::renormalized(product, error + cross)
    }
}

impl Div for DoubleDouble {
    type Output = Self;

    #[inline(always)]
    fn div(self, other: Self) -> Self {
        let quotient = self.high / other.high;
        let remainder = self + -(other * quotient.into());
        Self::renormalized(quotient, remainder.high / other.high)
    }
}

/// `target += left * right`, all row-major.
pub(super) fn add_product(
    path: VectorPath,
    target: MatMut<'_, DoubleDouble>,
    left: MatRef<'_, DoubleDouble>,
    right: MatRef<'_, DoubleDouble>,
) {
    // The compiler does not vectorise compensated sums by itself, so they are spelt out through pulp.
    let arch = match path.instructions() {
        #[cfg(target_arch = "x86_64")]
        Instructions::Avx2 => pulp::x86::V3::try_new().map_or(Arch::Scalar, Arch::V3),
        Instructions::Portable if cfg!(target_arch = "x86_64") => Arch::Scalar,
        _ => Arch::new(),
    };
    let share = left.nrows().div_ceil(rayon::current_num_threads());
    let height = share.clamp(16, 128).next_multiple_of(TILE_ROWS);
    let bands = target.par_row_chunks_mut(height);
    bands
        .zip(left.par_row_chunks(height))
        .for_each(|(target, left)| arch.dispatch(Band(target, left, right)));
}

/// One thread's rows of the target and of the left factor, and the whole right factor.
struct Band<'a>(
    MatMut<'a, DoubleDouble>,
    MatRef<'a, DoubleDouble>,
    MatRef<'a, DoubleDouble>,
);

impl WithSimd for Band<'_> {
    type Output = ();

    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Self(mut target, left, right) = self;
        let ((height, depth), lanes) = (left.shape(), S::F64_LANES);
        let mut strip = [[simd.splat_f64s(0.0); 2]; STRIP_DEPTH];
        for start in (0..depth).step_by(STRIP_DEPTH) {
            let strip = &mut strip[..STRIP_DEPTH.min(depth - start)];
            for first in (0..right.ncols()).step_by(lanes) {
                let span = first..right.ncols().min(first + lanes);
                for (inner, packed) in (start..).zip(strip.iter_mut()) {
                    let packed: &mut [f64] = bytemuck::cast_slice_mut(packed);
                    for (lane, value) in row_of(right, inner)[span.clone()].iter().enumerate() {
                        (packed[lane], packed[lanes + lane]) = (value.high, value.low);
                    }
                }
                for top in (0..height).step_by(TILE_ROWS) {
                    // A ragged last tile repeats the last row, and drops the repeats below.
                    let row = |k: usize| &row_of(left, (top + k).min(height - 1))[start..];
                    let sums = tile(simd, std::array::from_fn(row), strip);
                    for (row, sums) in (top..height).zip(&sums) {
                        let sums: &[f64] = bytemuck::cast_slice(sums);
                        let values = column_mut(target.rb_mut().transpose_mut(), row);
                        for (lane, value) in values[span.clone()].iter_mut().enumerate() {
                            *value = *value + DoubleDouble::sum(sums[lane], sums[lanes + lane]);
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
            let left_high = simd.splat_f64s(rows[k][inner].high);
            let left_low = simd.splat_f64s(rows[k][inner].low);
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
    use crate::kernels::{by_rows, by_rows_mut};

    /// Products of 45-bit integers need 90 bits, and their sums still fit an `i128` and a double-double.
    #[test]
    fn every_vector_path_multiplies_wide_integers_exactly() {
        let (rows, inner, columns) = (37, 150, 21);
        let integers = |count: usize, salt: i64| -> Vec<DoubleDouble> {
            let scramble = |k: i64| (k * k + salt).wrapping_mul(0x2545_F491_4F6C_DD1D) >> 19;
            (1..=count as i64)
                .map(|k| (scramble(k) as f64).into())
                .collect()
        };
        let (left, right) = (integers(rows * inner, 1), integers(inner * columns, 2));
        let (a, b) = (by_rows(&left, inner), by_rows(&right, columns));
        for path in VectorPath::available() {
            let mut product = vec![DoubleDouble::from(0.0); rows * columns];
            add_product(path, by_rows_mut(&mut product, columns), a, b);
            for (index, value) in product.iter().enumerate() {
                let (i, j) = (index / columns, index % columns);
                let exact = (0..inner).map(|k| a[(i, k)].high as i128 * b[(k, j)].high as i128);
                let found = value.high as i128 + value.low as i128;
                assert_eq!(found, exact.sum(), "{path:?}");
            }
        }
    }
}
