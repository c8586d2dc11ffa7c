//! Exact DSD: its options, and the choice of route.

mod gram;
mod rows;

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra_sparse::CsrMatrix;
use dsd_markov::MarkovChain;

use crate::evidence::worst;
use crate::extended::Walk;
use crate::routes::{UnitWeights, first_accurate, square, stationary};
use crate::{Distances, Embedding, Norm, Settings, Solver, SpectralError, Spectrum, walks};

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
    pub(crate) fn values(&self, stationary: &[f64]) -> Result<Vec<f64>, SpectralError> {
        let n = stationary.len();
        match self {
            Self::Uniform => Ok(vec![1.0; n]),
            Self::Stationary => Ok(stationary.iter().map(|share| share.recip()).collect()),
            Self::Custom(weights) if weights.len() != n => {
                Err(SpectralError::InvalidInput(format!(
                    "{} weights were given for {n} nodes; give one for each",
                    weights.len()
                )))
            }
            Self::Custom(weights) => match weights
                .iter()
                .position(|&weight| !(weight > 0.0 && weight.is_finite()))
            {
                None => Ok(weights.clone()),
                Some(node) => Err(SpectralError::InvalidInput(format!(
                    "node {node} has weight {}; weights must be positive and finite",
                    weights[node]
                ))),
            },
        }
    }
}

/// Exact DSD: the weighted norm of `(e_i - e_j) Z`, where `Z = (I - P + 1 pi)^-1` counts the visits that a
/// walk makes over all time. The default is l2, uniform and converged.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Exact {
    /// The norm.
    pub norm: Norm,
    /// The weight `w` in `(sum of w_k abs(x_k)^p)^(1/p)`.
    pub weight: Weight,
    /// If set to T, the walks stop early: `Z = I + P + ... + P^T`.
    pub steps: Option<u64>,
}

impl Exact {
    /// Sets the norm.
    #[must_use]
    pub fn norm(self, norm: Norm) -> Self {
        Self { norm, ..self }
    }

    /// Sets the weight.
    #[must_use]
    pub fn weight(self, weight: Weight) -> Self {
        Self { weight, ..self }
    }

    /// Stops the walks after `steps` steps.
    #[must_use]
    pub fn steps(self, steps: u64) -> Self {
        Self {
            steps: Some(steps),
            ..self
        }
    }

    pub(crate) fn distances(
        &self,
        graph: &ConnectedGraph,
        settings: &Settings,
    ) -> Result<Box<dyn Distances>, SpectralError> {
        if self.steps.is_some() || self.norm == Norm::L1 || settings.solver == Solver::Dense {
            return Ok(Box::new(self.embedding(graph, settings)?));
        }
        settings.check_solver(
            "exact l2 DSD",
            &[
                Solver::Gram,
                Solver::Squared,
                Solver::Rows,
                Solver::Extended,
            ],
        )?;
        let (weights, unit) = (
            self.weight.values(&stationary(graph))?,
            UnitWeights::new(graph),
        );
        first_accurate(
            settings,
            &[Solver::Gram, Solver::Rows, Solver::Extended],
            |solver| match solver {
                Solver::Gram | Solver::Squared => {
                    Ok(Box::new(gram::table(&unit, &weights, settings)?) as Box<dyn Distances>)
                }
                Solver::Extended => Ok(Box::new(
                    Walk::on(graph).fundamental_rows(self.norm, &weights, settings)?,
                )),
                _ => Ok(Box::new(rows::points(
                    &unit, self.norm, &weights, settings,
                )?)),
            },
        )
    }

    pub(crate) fn embedding(
        &self,
        graph: &ConnectedGraph,
        settings: &Settings,
    ) -> Result<Embedding, SpectralError> {
        let weights = self.weight.values(&stationary(graph))?;
        if let Some(steps) = self.steps {
            return walks::visits(&Walk::on(graph), steps, self.norm, &weights, settings);
        }
        if settings.solver == Solver::Dense
            && (self.norm, &self.weight) == (Norm::L2, &Weight::Stationary)
        {
            // The paper's Algorithm 1.
            let dims = graph.node_count() - 1;
            return Spectrum::compute(graph, dims, settings)?.dsd(dims);
        }
        settings.check_solver(
            "the rows of exact DSD in this norm and weight",
            &[Solver::Rows, Solver::Extended],
        )?;
        first_accurate(
            settings,
            &[Solver::Rows, Solver::Extended],
            |solver| match solver {
                Solver::Extended => Walk::on(graph).fundamental_rows(self.norm, &weights, settings),
                _ => rows::points(&UnitWeights::new(graph), self.norm, &weights, settings),
            },
        )
    }

    /// Exact DSD between the states of any irreducible chain, reversible or not. Takes O(n^3) time and about
    /// 4 n^2 doubles.
    ///
    /// # Errors
    /// Those of [`Metric`](crate::Metric).
    ///
    /// # Examples
    /// ```
    /// use dsd_spectral::dsd_markov::MarkovChain;
    /// use dsd_spectral::{Distances, Exact, Norm, Settings, nalgebra::DMatrix};
    ///
    /// // Two states that are left with chances p and q are 2 / (p + q) apart in l1.
    /// let chain = MarkovChain::new(DMatrix::from_row_slice(2, 2, &[0.9, 0.1, 0.4, 0.6]))?;
    /// let points = Exact::default().norm(Norm::L1).of_chain(&chain, &Settings::default())?;
    /// assert!((points.pairs(&[(0, 1)])?[0] - 4.0).abs() < 1e-12);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn of_chain(
        &self,
        chain: &MarkovChain,
        settings: &Settings,
    ) -> Result<Embedding, SpectralError> {
        const JOB: &str = "exact DSD of a chain";
        let n = chain.state_count();
        settings.check_memory(JOB, 4.0 * square(n))?;
        let (rates, masses) = (CsrMatrix::from(chain.transition()), vec![1.0; n]);
        let walk = Walk {
            rates: &rates,
            masses: &masses,
            stationary: chain.stationary().as_slice().to_vec(),
        };
        let weights = self.weight.values(&walk.stationary)?;
        if let Some(steps) = self.steps {
            return walks::visits(&walk, steps, self.norm, &weights, settings);
        }
        settings.check_solver(JOB, &[Solver::Extended])?;
        walk.fundamental_rows(self.norm, &weights, settings)
    }
}

/// What each coordinate is multiplied by, so that the plain norm is the weighted one.
pub(crate) fn coordinate_scales(norm: Norm, weights: &[f64]) -> Vec<f64> {
    weights
        .iter()
        .map(|&weight| {
            if norm == Norm::L2 {
                weight.sqrt()
            } else {
                weight
            }
        })
        .collect()
}

/// How far a custom weight can magnify a rounding that is harmless under the uniform and stationary ones.
pub(crate) fn distortion(norm: Norm, weights: &[f64], degrees: &[f64]) -> f64 {
    let spread = |values: &[f64]| {
        worst(values.iter().copied()) * worst(values.iter().map(|value| value.recip()))
    };
    let relative: Vec<f64> = weights
        .iter()
        .zip(degrees)
        .map(|(weight, degree)| weight * degree)
        .collect();
    let least = spread(weights).min(spread(&relative));
    if norm == Norm::L2 {
        least.sqrt()
    } else {
        least
    }
}
