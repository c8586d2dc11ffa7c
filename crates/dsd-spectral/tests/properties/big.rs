//! Floats of 1,536 bits (462 digits) and unbounded range.

use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use num_bigint::BigInt;
use num_traits::{Float, Signed, ToPrimitive, Zero};

pub(crate) const BITS: i64 = 1536;

/// `digits * 2^exponent`, where `digits` is 0 or has exactly [`BITS`] bits.
#[derive(Clone, Debug)]
pub(crate) struct Big {
    digits: BigInt,
    exponent: i64,
}

impl Big {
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

impl From<f64> for Big {
    fn from(value: f64) -> Self {
        let (mantissa, exponent, sign) = Float::integer_decode(value);
        Self::rounded(BigInt::from(mantissa) * sign, exponent.into())
    }
}

impl Add for &Big {
    type Output = Big;

    fn add(self, other: Self) -> Big {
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

impl Neg for &Big {
    type Output = Big;

    fn neg(self) -> Big {
        Big {
            digits: -&self.digits,
            exponent: self.exponent,
        }
    }
}

impl Sub for &Big {
    type Output = Big;

    fn sub(self, other: Self) -> Big {
        self + &-other
    }
}

impl Mul for &Big {
    type Output = Big;

    fn mul(self, other: Self) -> Big {
        Big::rounded(&self.digits * &other.digits, self.exponent + other.exponent)
    }
}

impl Div for &Big {
    type Output = Big;

    fn div(self, other: Self) -> Big {
        Big::rounded(
            (&self.digits << BITS) / &other.digits,
            self.exponent - other.exponent - BITS,
        )
    }
}

impl Sum for Big {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(0.0.into(), |sum, term| &sum + &term)
    }
}
