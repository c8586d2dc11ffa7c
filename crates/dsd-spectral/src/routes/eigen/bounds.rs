//! How far computed eigenvectors, and the points made from them, may be from the true ones.

use crate::evidence::{TOLERANCE, worst};

/// How far rounding moves an eigenvalue in the plain routes, whatever its size.
pub(crate) const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// Eigenvalues this close, relative to their size, count as one repeated eigenvalue.
pub(crate) const REPEATED: f64 = 1e-8;
/// So do those that agree in their six promised digits, if their eigenvectors cannot be told apart.
const INDISTINCT: f64 = 1e-6;

/// How an eigensolver's rounding turns one eigenvector towards another.
#[derive(Clone, Copy, Debug)]
pub(crate) enum Mixing {
    /// It works on `L_sym`, and is off by a rounding of 1.
    Absolute,
    /// The same, but eigenvalues `below` this were separated again, each to a rounding of itself.
    Relative { below: f64 },
    /// It works on the inverse, and is off by a rounding of `1 / smallest` and by `residual`.
    Inverse { smallest: f64, residual: f64 },
}

impl Mixing {
    /// The share of the eigenvector of `other` in that of `mu` (Davis and Kahan 1970).
    pub(super) fn angle(self, mu: f64, other: f64) -> f64 {
        let (gap, larger) = ((mu - other).abs(), mu.max(other));
        let angle = match self {
            Self::Relative { below } if larger < below => {
                ROUNDING * (larger / gap + 1.0 / (below - mu))
            }
            Self::Absolute | Self::Relative { .. } => ROUNDING / gap,
            Self::Inverse { smallest, residual } => {
                let ratio = mu.min(other) / smallest;
                ((ROUNDING + 2.0 * f64::EPSILON * ratio) * larger + residual) / gap
            }
        };
        angle.min(1.0)
    }

    pub(crate) fn eigenvalue_error(self, mu: f64) -> f64 {
        match self {
            Self::Relative { below } if mu < below => ROUNDING * mu,
            Self::Inverse { smallest, residual } => {
                (ROUNDING + 2.0 * f64::EPSILON * mu / smallest) * mu + residual
            }
            Self::Absolute | Self::Relative { .. } => ROUNDING,
        }
    }
}

/// The share of an error of unit length that falls on one of `n` nodes, if it has no reason to favour any.
pub(super) fn share_of_a_node(n: usize) -> f64 {
    (4.0 / (n as f64).sqrt()).min(1.0)
}

/// The error of one `psi`. That of an entry is at most `fixed` plus `gain` times the angle by which the
/// eigensolver's vector is off.
#[derive(Clone, Copy, Debug)]
pub(super) struct VectorBound {
    /// No more than the largest size of an entry.
    pub(super) size: f64,
    pub(super) gain: f64,
    pub(super) fixed: f64,
    /// The error of `psi / mu` between two nodes over their exact DSD, where the route has not covered it.
    pub(super) roughness: f64,
}

/// The error of the points made from some of the modes.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct CutError {
    /// The largest error of a coordinate.
    pub(crate) absolute: f64,
    /// The same among the modes that tie across the cut, apart from their mixing with each other.
    pub(crate) among_ties: f64,
    /// No more than the largest distance.
    pub(crate) largest: f64,
    /// The largest angle between the span of the modes and the true one.
    pub(crate) angle: f64,
    /// Whether the cut parts equal eigenvalues. Any of their eigenvectors is then right, so none is counted.
    pub(crate) is_ambiguous: bool,
}

/// The error of the points `scale * psi`, where a mode with no scale is left out. Unless `values` is the
/// whole spectrum, its last is left out and stands for all beyond it.
pub(super) fn cut_error(
    mixing: Mixing,
    values: &[f64],
    bounds: &[VectorBound],
    scales: &[Option<f64>],
    node_count: usize,
) -> CutError {
    let modes = || values.iter().zip(bounds).zip(scales);
    let kept = || modes().filter_map(|((&mu, bound), scale)| Some((mu, bound, (*scale)?)));
    let mut total = CutError {
        largest: worst(kept().map(|(_, bound, scale)| scale.abs() * bound.size)),
        ..CutError::default()
    };
    let share = share_of_a_node(node_count);
    for (mu, bound, scale) in kept() {
        let (mut error, mut leak, mut nearest) = (0.0, 0.0f64, f64::INFINITY);
        let mut beside_ties = ROUNDING * bound.gain * scale.abs();
        // Near `mu = 1`, equal `mu` may still have powers of `1 - mu` that differ by any factor.
        let has_own_scale = (1.0 - mu).abs() < 1e-3 && scale.abs() < 1.0;
        for ((&other, theirs), their_scale) in modes() {
            let (angle, gap) = (mixing.angle(mu, other), (mu - other).abs() / mu.max(other));
            // Between two kept modes of one scale it is a rotation, which moves no distance.
            let change = match their_scale {
                Some(theirs) => (scale - theirs)
                    .abs()
                    .max(gap * scale.abs())
                    .min(scale.abs()),
                None => {
                    (leak, nearest) = (leak.max(angle), nearest.min(gap));
                    scale.abs()
                }
            };
            let gain = theirs.size.max(share * bound.gain).min(bound.gain);
            error = worst([error, angle * gain * change]);
            if gap >= INDISTINCT || has_own_scale {
                beside_ties = worst([beside_ties, angle * gain * change]);
            }
        }
        error += scale.abs() * bound.fixed;
        let is_resolved = leak <= TOLERANCE && error <= TOLERANCE * total.largest;
        if nearest < REPEATED || (nearest < INDISTINCT && !is_resolved) {
            total.is_ambiguous = true;
            total.among_ties = worst([total.among_ties, beside_ties + scale.abs() * bound.fixed]);
        } else {
            (total.absolute, total.angle) = (worst([total.absolute, error]), total.angle.max(leak));
        }
    }
    total
}
