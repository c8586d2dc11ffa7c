use crate::{Solver, SpectralError};

/// The largest estimated relative error at which a result counts as right to six digits.
pub(crate) const TOLERANCE: f64 = 3e-7;

/// How a result was computed.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Evidence {
    /// The route taken; `None` where there is nothing to solve.
    pub solver: Option<Solver>,
    /// The route's estimate of the largest relative error of a distance or an eigenvalue.
    pub error_estimate: f64,
    /// The largest residual norm, if the route iterates.
    pub residual: Option<f64>,
    /// The iterations made; 0 for a direct route.
    pub iterations: usize,
    /// What the user should know, such as a cut inside a repeated eigenvalue.
    pub notes: Vec<String>,
}

impl Evidence {
    /// The evidence of `solver`, or a refusal if its estimate is too large or NaN.
    pub(crate) fn vouch(solver: Solver, error_estimate: f64) -> Result<Self, SpectralError> {
        if error_estimate <= TOLERANCE {
            Ok(Self {
                solver: Some(solver),
                error_estimate,
                ..Self::default()
            })
        } else {
            Err(SpectralError::IllConditioned {
                solver,
                estimate: error_estimate.min(1.0),
            })
        }
    }
}

/// The largest of some error terms, or NaN if one is: unlike `f64::max`, it cannot hide a breakdown.
pub(crate) fn worst(terms: impl IntoIterator<Item = f64>) -> f64 {
    terms.into_iter().fold(0.0, |worst, term| {
        if term > worst || term.is_nan() {
            term
        } else {
            worst
        }
    })
}
