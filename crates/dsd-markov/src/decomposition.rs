use dsd_graph::Partition;
use dsd_linalg::nalgebra::DMatrix;

use crate::elimination::{self, reordered};
use crate::mixing::MIXING_MATRICES;
use crate::powers::RESOLUTION;
use crate::{MarkovChain, MarkovError, Mixing};

/// The n by n matrices held while complements or powers are computed.
pub(crate) const POWER_MATRICES: usize = 5;

/// A chain seen through a partition: the stochastic complement of each cluster, and the constants of
/// the bound `|P^t - S^inf| <= delta t + kappa lambda*^t` (Meyer 1989).
///
/// `S` is the block-diagonal matrix of the complements, and row i of `S^inf` is the stationary law of
/// the cluster of i: the equilibrium that a walk from i passes on its way. Matrix norms are infinity
/// norms. Get one from [`MarkovChain::decompose`].
#[derive(Clone, Debug, PartialEq)]
pub struct Decomposition {
    partition: Partition,
    complements: Vec<MarkovChain>,
    /// The cluster of each state, and the state's probability within it.
    pub(crate) clusters: Vec<usize>,
    pub(crate) local_law: Vec<f64>,
    delta: f64,
    mixing: Mixing,
}

/// The times `start < t < end` at which `P^t` is sure to be within epsilon of `S^inf`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Window {
    /// `ln(2 kappa / epsilon) / ln(1 / lambda*)`: by then the clusters have mixed.
    pub start: f64,
    /// `epsilon / (2 delta)`: until then little has leaked between them. Infinite for one cluster.
    pub end: f64,
}

impl Window {
    /// Whether `time` lies inside.
    pub fn contains(&self, time: u128) -> bool {
        self.start < time as f64 && (time as f64) < self.end
    }
}

/// How far `P^t` is from `S^inf` at one time.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Fit {
    /// `|P^t - S^inf|`, from 0 to 2. It is right to 1e-13, and given as 0 below that.
    pub error: f64,
    /// `delta t + kappa lambda*^t`, if there is a `kappa`.
    pub bound: Option<f64>,
    /// `gamma(t)`, from 1 to sqrt(n): the largest of `sqrt(n) |u|_2 / |u|_1` over the rows u of
    /// `P^t - S^inf`. Rows that are 0 count as 1.
    pub gamma: f64,
}

/// Bounds on the diffusion distance at one time, in the unweighted l2 norm.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Separation {
    /// Two states of one cluster are at most this far apart: `2 epsilon gamma / sqrt(n)`.
    pub within: f64,
    /// Two states of different clusters are at least this far apart: `sqrt(2) min |s|_2 - within`, over
    /// the rows s of `S^inf`. It may be negative.
    pub between: f64,
}

impl MarkovChain {
    /// The complements and constants for `partition`. Takes O(n^3) time for any number of clusters.
    ///
    /// # Errors
    /// [`MarkovError::MissingState`] or [`MarkovError::StateOutOfRange`] unless the partition covers just
    /// the chain's states, and those of [`MarkovChain::mixing`].
    pub fn decompose(&self, partition: &Partition) -> Result<Decomposition, MarkovError> {
        let (n, progress) = (self.state_count(), &self.resources.progress);
        let clusters = self.clusters_of(partition)?;
        let blocks = partition.blocks();
        let sizes: Vec<usize> = blocks.iter().map(Vec::len).collect();
        self.resources.require(n, working_matrices(partition))?;

        let stage = progress.stage("stochastic complements", 2 * n);
        let mut matrices = Vec::new();
        let by_block = reordered(self.transition(), &blocks.concat());
        elimination::complements(by_block, &sizes, progress, &mut matrices)?;
        stage.advance(n)?;

        let (mut complements, mut local_law, mut mixing) =
            (Vec::new(), vec![0.0; n], Mixing::INSTANT);
        for (matrix, block) in matrices.into_iter().zip(&blocks) {
            let complement = self.derived(matrix, block)?;
            mixing = mixing.worst(complement.mixing()?);
            for (&state, &probability) in block.iter().zip(complement.stationary()) {
                local_law[state] = probability;
            }
            complements.push(complement);
            stage.advance(block.len())?;
        }

        let mut leaving = vec![0.0; n];
        for (column, target) in self.transition().as_slice().chunks_exact(n).zip(&clusters) {
            for ((sum, probability), source) in leaving.iter_mut().zip(column).zip(&clusters) {
                *sum += if source == target { 0.0 } else { *probability };
            }
        }
        let delta = 2.0 * leaving.into_iter().fold(0.0, f64::max);
        Ok(Decomposition {
            partition: partition.clone(),
            complements,
            clusters,
            local_law,
            delta,
            mixing,
        })
    }

    pub(crate) fn clusters_of(&self, partition: &Partition) -> Result<Vec<usize>, MarkovError> {
        if partition.node_count() > self.state_count() {
            MarkovError::check_state(self.state_count(), self.state_count())?;
        }
        let missing = |state| MarkovError::MissingState { state };
        let cluster = |state| partition.cluster_of(state).ok_or(missing(state));
        (0..self.state_count()).map(cluster).collect()
    }
}

/// The n by n matrices held at the peak of [`MarkovChain::decompose`], the chain's own included.
pub(crate) fn working_matrices(partition: &Partition) -> usize {
    let largest = partition.blocks().iter().map(Vec::len).max().unwrap_or(0);
    let share = (largest as f64 / partition.node_count() as f64).powi(2);
    POWER_MATRICES.max(1 + (MIXING_MATRICES as f64 * share).ceil() as usize)
}

impl Decomposition {
    /// The partition.
    pub fn partition(&self) -> &Partition {
        &self.partition
    }

    /// The stochastic complements `S_kk`, with clusters and states as in [`Partition::blocks`].
    pub fn complements(&self) -> &[MarkovChain] {
        &self.complements
    }

    /// `S`, with the states in the chain's order.
    pub fn complement_matrix(&self) -> DMatrix<f64> {
        let mut matrix = DMatrix::zeros(self.clusters.len(), self.clusters.len());
        for (complement, block) in self.complements.iter().zip(self.partition.blocks()) {
            for (column, &to) in complement.transition().column_iter().zip(&block) {
                for (&probability, &from) in column.iter().zip(&block) {
                    matrix[(from, to)] = probability;
                }
            }
        }
        matrix
    }

    /// `S^inf`, with the states in the chain's order. For a periodic block it is the long-run average.
    pub fn equilibrium(&self) -> DMatrix<f64> {
        let n = self.clusters.len();
        DMatrix::from_fn(n, n, |from, to| self.equilibrium_entry(from, to))
    }

    pub(crate) fn equilibrium_entry(&self, from: usize, to: usize) -> f64 {
        let together = self.clusters[from] == self.clusters[to];
        if together { self.local_law[to] } else { 0.0 }
    }

    /// `delta`: twice the largest probability with which a state leaves its cluster in one step.
    pub fn delta(&self) -> f64 {
        self.delta
    }

    /// `lambda*`, its gap and `kappa`: the worst of each over the complements.
    pub fn mixing(&self) -> Mixing {
        self.mixing
    }

    /// `delta t + kappa lambda*^t`, or `None` if a complement is not diagonalisable. With a periodic
    /// complement it holds, but never falls below `kappa`.
    pub fn bound(&self, time: u128) -> Option<f64> {
        Some(self.delta * time as f64 + self.mixing.kappa? * self.mixing.decay(time))
    }

    /// The times at which each term of the bound is below `epsilon / 2`, or `None` if no whole number
    /// is among them.
    ///
    /// # Errors
    /// [`MarkovError::BadEpsilon`].
    pub fn window(&self, epsilon: f64) -> Result<Option<Window>, MarkovError> {
        if !epsilon.is_finite() || epsilon <= 0.0 {
            return Err(MarkovError::BadEpsilon { epsilon });
        }
        let Some(kappa) = self.mixing.kappa.filter(|_| !self.mixing.periodic) else {
            return Ok(None);
        };
        let start = ((2.0 * kappa).ln() - epsilon.ln()).max(0.0) / self.mixing.rate();
        let end = epsilon / (2.0 * self.delta);
        Ok((start.floor() + 1.0 < end).then_some(Window { start, end }))
    }

    /// The bounds on diffusion distances at a time when `|P^t - S^inf| <= epsilon`: any time in the
    /// [window](Decomposition::window) for `epsilon`, or any time at all with [`Fit::error`] as
    /// `epsilon`. `gamma` is [`Fit::gamma`] at that time.
    pub fn separation(&self, epsilon: f64, gamma: f64) -> Separation {
        let within = 2.0 * epsilon * gamma / (self.clusters.len() as f64).sqrt();
        let laws = self.complements.iter().map(MarkovChain::stationary);
        let shortest = laws.map(|law| law.norm()).fold(1.0, f64::min);
        let between = std::f64::consts::SQRT_2 * shortest - within;
        Separation { within, between }
    }

    pub(crate) fn fit(&self, time: u128, power: &DMatrix<f64>) -> Fit {
        let n = self.clusters.len();
        let (mut sums, mut squares) = (vec![0.0; n], vec![0.0; n]);
        let targets = self.clusters.iter().zip(&self.local_law);
        for (column, (target, &law)) in power.as_slice().chunks_exact(n).zip(targets) {
            let totals = sums.iter_mut().zip(&mut squares);
            for (((sum, square), entry), source) in totals.zip(column).zip(&self.clusters) {
                let miss = entry - if source == target { law } else { 0.0 };
                *sum += miss.abs();
                *square += miss * miss;
            }
        }
        let mut fit = Fit {
            error: 0.0,
            bound: self.bound(time),
            gamma: 1.0,
        };
        let rows = sums.into_iter().zip(squares);
        for (sum, square) in rows.filter(|&(sum, _)| sum >= RESOLUTION) {
            fit.error = fit.error.max(sum.min(2.0));
            fit.gamma = fit.gamma.max((n as f64 * square).sqrt() / sum);
        }
        fit
    }
}
