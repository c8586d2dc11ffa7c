//! The two number types that state reduction runs in.

use std::fmt::Debug;
use std::ops::{Add, Div, Mul, Neg};

use super::product::{self, Block};

/// `f64`, or [`DoubleDouble`].
pub(super) trait Real:
    Copy
    + Debug
    + Send
    + Sync
    + From<f64>
    + Add<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Neg<Output = Self>
{
    const ZERO: Self;
    /// The relative error of one operation.
    const EPSILON: f64;

    /// The nearest `f64`.
    fn high(self) -> f64;

    /// The nearest `f64`s, and what they leave out if anything.
    fn split(values: Vec<Self>) -> (Vec<f64>, Option<Vec<f64>>);

    /// `target += left * right`, with the rows of `target` `stride` apart.
    fn multiply_add_dense(
        target: &mut [Self],
        stride: usize,
        left: Block<'_, Self>,
        right: Block<'_, Self>,
    );

    fn total(values: impl IntoIterator<Item = Self>) -> Self {
        values.into_iter().fold(Self::ZERO, Add::add)
    }
}

impl Real for f64 {
    const ZERO: Self = 0.0;
    const EPSILON: f64 = f64::EPSILON;

    fn high(self) -> f64 {
        self
    }

    fn split(values: Vec<Self>) -> (Vec<f64>, Option<Vec<f64>>) {
        (values, None)
    }

    fn multiply_add_dense(
        target: &mut [Self],
        stride: usize,
        left: Block<'_, Self>,
        right: Block<'_, Self>,
    ) {
        product::multiply_add_f64(target, stride, left, right);
    }
}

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
        Self {
            high,
            low: (a - (high - taken)) + (b - taken),
        }
    }

    #[inline(always)]
    fn renormalized(large: f64, small: f64) -> Self {
        let high = large + small;
        Self {
            high,
            low: small - (high - large),
        }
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
        Self::renormalized(
            product,
            error + (self.high * other.low + self.low * other.high),
        )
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

impl Real for DoubleDouble {
    const ZERO: Self = Self {
        high: 0.0,
        low: 0.0,
    };
    const EPSILON: f64 = 2.0 * f64::EPSILON * f64::EPSILON;

    fn high(self) -> f64 {
        self.high
    }

    fn split(values: Vec<Self>) -> (Vec<f64>, Option<Vec<f64>>) {
        let (high, low) = values
            .into_iter()
            .map(|value| (value.high, value.low))
            .unzip();
        (high, Some(low))
    }

    fn multiply_add_dense(
        target: &mut [Self],
        stride: usize,
        left: Block<'_, Self>,
        right: Block<'_, Self>,
    ) {
        product::multiply_add_double_double(Default::default(), target, stride, left, right);
    }
}
