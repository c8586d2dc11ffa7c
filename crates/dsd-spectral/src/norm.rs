//! The norms in which walks are compared.

use crate::evidence::worst;
use crate::{Result, SpectralError};

/// How the differences between two points' coordinates add up to a distance.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Norm {
    /// The sum of their sizes.
    L1,
    /// The root of the sum of their squares.
    #[default]
    L2,
}

impl Norm {
    /// The length of a vector whose entries' sizes, squared in l2, add up to `size`.
    pub(crate) fn root(self, size: f64) -> f64 {
        match self {
            Self::L1 => size,
            Self::L2 => size.sqrt(),
        }
    }

    /// The norm of `entries`, without overflow or underflow on the way.
    pub(crate) fn length(self, entries: impl Iterator<Item = f64> + Clone) -> f64 {
        let sum = entries.clone().map(f64::abs).sum();
        if self == Self::L1 || sum == 0.0 {
            return sum;
        }
        let squares: f64 = entries.map(|entry| (entry / sum).powi(2)).sum();
        sum * squares.sqrt()
    }

    /// The memory of a neighbour search, in copies of the points. In l1 it keeps a 16-bit copy.
    pub(crate) fn search_copies(self) -> f64 {
        if self == Self::L1 { 0.3 } else { 0.05 }
    }
}

/// How much a difference in the time spent at each node counts.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Weight {
    /// Equally at every node.
    #[default]
    Uniform,
    /// By `1 / pi`, as in the spectral theory. Under it most nodes' nearest neighbours are the same few hubs.
    Stationary,
    /// By a positive number for each node.
    Custom(Vec<f64>),
}

impl Weight {
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::Uniform => "uniform",
            Self::Stationary => "stationary",
            Self::Custom(_) => "custom",
        }
    }

    /// The weight of each node, given the stationary law.
    pub(crate) fn values(&self, stationary: &[f64]) -> Result<Vec<f64>> {
        let n = stationary.len();
        let weights = match self {
            Self::Uniform => return Ok(vec![1.0; n]),
            Self::Stationary => return Ok(stationary.iter().map(|pi| pi.recip()).collect()),
            Self::Custom(weights) => weights,
        };
        let count = weights.len();
        let problem = if count != n {
            format!("{count} weights were given for {n} nodes; give one for each")
        } else if let Some(node) = weights.iter().position(|&w| !(w > 0.0 && w.is_finite())) {
            let weight = weights[node];
            format!("node {node} has weight {weight}; weights must be positive and finite")
        } else {
            return Ok(weights.clone());
        };
        Err(SpectralError::InvalidInput(problem))
    }
}

/// A norm with a weight for each node.
pub(crate) struct WeightedNorm {
    pub(crate) norm: Norm,
    pub(crate) weights: Vec<f64>,
    /// What each coordinate is multiplied by, so that the plain norm is the weighted one.
    pub(crate) scales: Vec<f64>,
}

impl WeightedNorm {
    pub(crate) fn new(norm: Norm, weight: &Weight, stationary: &[f64]) -> Result<Self> {
        let weights = weight.values(stationary)?;
        let scales = weights.iter().map(|&weight| norm.root(weight)).collect();
        Ok(Self {
            norm,
            weights,
            scales,
        })
    }

    /// How far a custom weight can magnify a rounding that is harmless under the uniform and stationary ones.
    pub(crate) fn distortion(&self, degrees: &[f64]) -> f64 {
        let spread = |values: &[f64]| {
            worst(values.iter().copied()) * worst(values.iter().map(|value| value.recip()))
        };
        let relative = Vec::from_iter(self.weights.iter().zip(degrees).map(|(w, d)| w * d));
        self.norm.root(spread(&self.weights).min(spread(&relative)))
    }
}
