use dsd_progress::{Bytes, Cancelled};

/// Why a factorisation or a solver gave no answer.
#[derive(Clone, Debug, PartialEq, thiserror::Error)]
#[non_exhaustive]
pub enum LinalgError {
    /// The arguments do not fit together, or break the function's stated precondition.
    #[error("{0}")]
    InvalidInput(String),
    /// A Cholesky factorisation met a pivot that is not positive.
    #[error("the matrix is not positive definite in 64-bit arithmetic")]
    NotPositiveDefinite,
    /// A result, or a quantity on the way to it, is too large or too small for a 64-bit float.
    #[error("the numbers span more than 64-bit floats can hold")]
    OutOfRange,
    /// An iteration reached its cap.
    #[error(
        "{method} did not converge: the residual is {residual:.1e} after {iterations} iterations, and {tolerance:.1e} is needed"
    )]
    NoConvergence {
        /// The method's name.
        method: &'static str,
        /// The largest residual left.
        residual: f64,
        /// The residual asked for.
        tolerance: f64,
        /// The iterations made.
        iterations: usize,
    },
    /// The system refused an allocation.
    #[error("could not allocate {} of memory", Bytes(*bytes))]
    #[non_exhaustive]
    OutOfMemory {
        /// The size asked for.
        bytes: u64,
    },
    /// The observer stopped the call.
    #[error("{}", Cancelled)]
    Cancelled,
}

impl From<Cancelled> for LinalgError {
    fn from(_: Cancelled) -> Self {
        Self::Cancelled
    }
}

/// Returns [`LinalgError::InvalidInput`] with a formatted message unless the condition holds.
macro_rules! ensure {
    ($holds:expr, $($message:tt)+) => {
        let holds: bool = $holds;
        if !holds {
            return Err($crate::LinalgError::InvalidInput(format!($($message)+)));
        }
    };
}
pub(crate) use ensure;

pub(crate) fn all_finite(values: &[f64]) -> bool {
    values.iter().all(|value| value.is_finite())
}

pub(crate) fn all_positive(values: &[f64]) -> bool {
    values.iter().all(|&value| value > 0.0 && value.is_finite())
}
