//! Floats of any number of bits and unbounded range.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_traits::{Float, Signed, ToPrimitive, Zero};

/// `digits * 2^exponent`, where `digits` is 0 or has exactly `BITS` bits.
#[derive(Clone, Debug)]
pub(crate) struct Big<const BITS: i64> {
    digits: BigInt,
    exponent: i64,
}

impl<const BITS: i64> Big<BITS> {
    fn rounded(digits: BigInt, exponent: i64) -> Self {
        if digits.is_zero() {
            return Self {
                digits,
                exponent: i64::MIN / 8,
            };
        }
        let excess = digits.bits() as i64 - BITS;
        let digits = if excess >= 0 {
            digits >> excess
        } else {
            digits << -excess
        };
        Self {
            digits,
            exponent: (exponent + excess).max(i64::MIN / 8),
        }
    }

    /// The binary logarithm of its size, to within 1.
    pub(crate) fn magnitude(&self) -> i64 {
        self.exponent + BITS
    }

    pub(crate) fn is_negative(&self) -> bool {
        self.digits.is_negative()
    }

    pub(crate) fn abs(&self) -> Self {
        Self {
            digits: self.digits.abs(),
            exponent: self.exponent,
        }
    }

    pub(crate) fn sqrt(&self) -> Self {
        let shift = BITS + (self.exponent & 1);
        Self::rounded((&self.digits << shift).sqrt(), (self.exponent - shift) / 2)
    }

    pub(crate) fn to_f64(&self) -> f64 {
        let leading = (&self.digits >> (BITS - 62)).to_f64().unwrap() / 2f64.powi(62);
        let half = self.magnitude().clamp(-2000, 2000) as i32 / 2;
        leading * 2f64.powi(half) * 2f64.powi(self.magnitude().clamp(-2000, 2000) as i32 - half)
    }
}

impl<const BITS: i64> From<f64> for Big<BITS> {
    fn from(value: f64) -> Self {
        let (mantissa, exponent, sign) = Float::integer_decode(value);
        Self::rounded(BigInt::from(mantissa) * sign, exponent.into())
    }
}

impl<const BITS: i64> Add for &Big<BITS> {
    type Output = Big<BITS>;

    fn add(self, other: Self) -> Big<BITS> {
        let (large, small) = if self.exponent >= other.exponent {
            (self, other)
        } else {
            (other, self)
        };
        match large.exponent - small.exponent {
            shift if shift > BITS => large.clone(),
            shift => Big::rounded((&large.digits << shift) + &small.digits, small.exponent),
        }
    }
}

impl<const BITS: i64> Neg for &Big<BITS> {
    type Output = Big<BITS>;

    fn neg(self) -> Big<BITS> {
        Big {
            digits: -&self.digits,
            exponent: self.exponent,
        }
    }
}

impl<const BITS: i64> Sub for &Big<BITS> {
    type Output = Big<BITS>;

    fn sub(self, other: Self) -> Big<BITS> {
        self + &-other
    }
}

impl<const BITS: i64> Mul for &Big<BITS> {
    type Output = Big<BITS>;

    fn mul(self, other: Self) -> Big<BITS> {
        Big::rounded(&self.digits * &other.digits, self.exponent + other.exponent)
    }
}

impl<const BITS: i64> Div for &Big<BITS> {
    type Output = Big<BITS>;

    fn div(self, other: Self) -> Big<BITS> {
        Big::rounded(
            (&self.digits << BITS) / &other.digits,
            self.exponent - other.exponent - BITS,
        )
    }
}

impl<const BITS: i64> Sum for Big<BITS> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(0.0.into(), |sum, term| &sum + &term)
    }
}
