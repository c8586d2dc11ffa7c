//! Eight numbers that travel together: one cache line, and one AVX-512 register.
//!
//! The solvers for large graphs hold many panels at once, so theirs are half as wide as the usual ones.

use std::ops::{Add, AddAssign, Mul, Sub, SubAssign};

use crate::simd::{VectorPath, vectorized};

pub(crate) const OCTET: usize = 8;

/// One row of a panel of eight vectors. The compiler turns its operators into vector instructions.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[repr(C, align(64))]
pub(crate) struct Octet(pub(crate) [f64; OCTET]);

// SAFETY: all-zero bytes are an array of zeros.
unsafe impl bytemuck::Zeroable for Octet {}
// SAFETY: it is eight doubles with no padding, and any bits are a double.
unsafe impl bytemuck::Pod for Octet {}

impl Octet {
    pub(crate) const ZERO: Self = Self([0.0; OCTET]);
    pub(crate) const ONE: Self = Self([1.0; OCTET]);

    #[inline(always)]
    pub(crate) fn zip(mut self, other: Self, combine: impl Fn(f64, f64) -> f64) -> Self {
        keep_rows_apart();
        for lane in 0..OCTET {
            self.0[lane] = combine(self.0[lane], other.0[lane]);
        }
        self
    }

    #[inline(always)]
    pub(crate) fn map(self, change: impl Fn(f64) -> f64) -> Self {
        self.zip(self, |value, _| change(value))
    }

    /// The quotient, or 0 in a lane whose divisor is not positive.
    #[inline(always)]
    pub(crate) fn over(self, divisor: Self) -> Self {
        self.zip(divisor, |a, b| if b > 0.0 { a / b } else { 0.0 })
    }

    #[inline(always)]
    pub(crate) fn sum(self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

/// Stops the optimiser from vectorising an enclosing loop across rows, with gathers that are several
/// times slower than working on one row at a time. Emits no instruction.
#[inline(always)]
pub(crate) fn keep_rows_apart() {
    #[cfg(any(target_arch = "x86_64", target_arch = "aarch64"))]
    // SAFETY: the block is empty.
    unsafe {
        std::arch::asm!("", options(nomem, nostack, preserves_flags));
    }
}

macro_rules! lanewise {
    ($($trait:ident $method:ident $sign:tt),*) => {$(
        impl $trait for Octet {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                self.zip(other, |a, b| a $sign b)
            }
        }
    )*};
}
lanewise!(Add add +, Sub sub -, Mul mul *);

impl Mul<f64> for Octet {
    type Output = Self;

    #[inline(always)]
    fn mul(self, factor: f64) -> Self {
        self.map(|value| value * factor)
    }
}

impl AddAssign for Octet {
    #[inline(always)]
    fn add_assign(&mut self, other: Self) {
        *self = *self + other;
    }
}

impl SubAssign for Octet {
    #[inline(always)]
    fn sub_assign(&mut self, other: Self) {
        *self = *self - other;
    }
}

/// Runs `work`, which must be an `#[inline(always)]` closure, with the vector instructions in use.
#[inline(always)]
pub(crate) fn on_widest_path<T: Default>(work: impl FnOnce() -> T) -> T {
    vectorized! {
        fn run<WIDTH>(work: impl FnOnce()) {
            work();
        }
    }
    let mut result = T::default();
    run(
        VectorPath::default(),
        #[inline(always)]
        || result = work(),
    );
    result
}

/// Asks for `panel[row]` to be brought into the cache. The row need not exist.
#[inline(always)]
pub(crate) fn prefetch<T>(panel: &[T], row: usize) {
    let address = panel.as_ptr().wrapping_add(row);
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, whatever the address, and every x86-64 has the instruction.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}
