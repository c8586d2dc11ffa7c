use dsd_progress::Note;

use crate::{Result, Solver, SpectralError};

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
    /// The same notes with their severities. One that bears on how far to trust the values is a warning.
    pub typed_notes: Vec<Note>,
}

impl Evidence {
    /// Adds a note to both lists. Information goes first, since a warning may refer to it.
    pub(crate) fn note(&mut self, note: Note) {
        let place = self
            .typed_notes
            .partition_point(|earlier| earlier.severity <= note.severity);
        self.notes.insert(place, note.to_string());
        self.typed_notes.insert(place, note);
    }

    /// The evidence of `solver`, or a refusal if its estimate is too large or NaN.
    pub(crate) fn checked(solver: Solver, estimate: f64) -> Result<Self> {
        let mut evidence = Self {
            solver: Some(solver),
            ..Self::default()
        };
        evidence.raise(estimate).map(|()| evidence)
    }

    /// Raises the error estimate to `estimate`, or refuses and leaves it as it was.
    pub(crate) fn raise(&mut self, estimate: f64) -> Result<()> {
        if estimate.is_nan() || estimate > TOLERANCE {
            let solver = self.solver.unwrap_or_default();
            return Err(SpectralError::inaccurate(solver, estimate));
        }
        self.error_estimate = self.error_estimate.max(estimate);
        Ok(())
    }

    pub(crate) fn iterated(mut self, residual: f64, iterations: usize) -> Self {
        (self.residual, self.iterations) = (Some(residual), iterations);
        self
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
