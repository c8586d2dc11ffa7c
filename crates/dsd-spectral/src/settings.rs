use std::fmt;
use std::str::FromStr;

use dsd_progress::Progress;

use crate::SpectralError;

/// A numerical route. All that succeed give the same distances to six digits.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// The fastest route that fits in memory and can vouch for its digits.
    #[default]
    Auto,
    /// Exact l2 DSD and commute time from inner products, after eliminating the sparse fringe.
    Gram,
    /// Exact l2 DSD from one inverse of the squared Laplacian, for dense, well-connected graphs.
    Squared,
    /// Exact DSD and diffusion distance from differences between whole rows.
    Rows,
    /// The whole spectrum, by a dense eigensolver.
    Dense,
    /// Part of the spectrum, by Chebyshev-filtered subspace iteration.
    Chebyshev,
    /// Any of these on a nearly disconnected graph, by elimination without subtraction and, where that is
    /// not enough, in double-double.
    Extended,
    /// Listed pairs, sketches and part of the spectrum, by iterations preconditioned with aggregation
    /// multigrid. Its memory is linear in the edges, on any graph.
    Multigrid,
    /// The same by a sparse Cholesky factor, which is faster on meshes and other thin graphs.
    Cholesky,
}

impl Solver {
    /// Every route.
    pub const ALL: &[Self] = &[
        Self::Auto,
        Self::Gram,
        Self::Squared,
        Self::Rows,
        Self::Dense,
        Self::Chebyshev,
        Self::Extended,
        Self::Multigrid,
        Self::Cholesky,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Auto => "auto",
            Self::Gram => "gram",
            Self::Squared => "squared",
            Self::Rows => "rows",
            Self::Dense => "dense",
            Self::Chebyshev => "chebyshev",
            Self::Extended => "extended",
            Self::Multigrid => "multigrid",
            Self::Cholesky => "cholesky",
        }
    }
}

impl fmt::Display for Solver {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(self.name())
    }
}

impl FromStr for Solver {
    type Err = SpectralError;

    fn from_str(name: &str) -> Result<Self, SpectralError> {
        Self::ALL
            .iter()
            .copied()
            .find(|solver| solver.name() == name)
            .ok_or_else(|| {
                let known: Vec<_> = Self::ALL.iter().map(|solver| solver.name()).collect();
                SpectralError::InvalidInput(format!(
                    "there is no solver {name:?}; use one of: {}",
                    known.join(", ")
                ))
            })
    }
}

/// How to compute, as opposed to what. Threads are those of the current rayon pool.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Settings {
    /// The route; automatic by default.
    pub solver: Solver,
    /// The most bytes that the work may take; no limit by default.
    pub max_memory: Option<u64>,
    /// Seeds whatever is random.
    pub seed: u64,
    /// Hears of progress, and may cancel. The result keeps it for its own long calls.
    pub progress: Progress,
}

impl Settings {
    /// Forces a route.
    #[must_use]
    pub fn solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// Sets the memory budget in bytes.
    #[must_use]
    pub fn max_memory(self, bytes: impl Into<Option<u64>>) -> Self {
        Self {
            max_memory: bytes.into(),
            ..self
        }
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets who hears of progress.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }

    /// The settings for a job on the side, such as the spectrum behind a plot. A forced route is meant for the
    /// metric that was asked for and may not do the other job, so the route is automatic again.
    #[must_use]
    pub fn auxiliary(&self) -> Self {
        self.clone().solver(Solver::Auto)
    }

    pub(crate) fn fits(&self, doubles: f64) -> bool {
        self.max_memory
            .is_none_or(|available| 8.0 * doubles <= available as f64)
    }

    /// Whether it is worth trying a route that holds this many `n` by `n` matrices.
    pub(crate) fn may_go_dense(&self, n: usize, matrices: f64) -> bool {
        const LARGEST_WITHOUT_A_BUDGET: usize = 50_000;
        self.fits(matrices * crate::routes::square(n))
            && (self.max_memory.is_some() || n <= LARGEST_WITHOUT_A_BUDGET)
    }

    pub(crate) fn check_memory(
        &self,
        job: &'static str,
        doubles: f64,
    ) -> Result<(), SpectralError> {
        match self.max_memory {
            Some(available) if !self.fits(doubles) => Err(SpectralError::OutOfMemory {
                job,
                needed: (8.0 * doubles) as u64,
                available,
            }),
            _ => Ok(()),
        }
    }

    /// Refuses a forced route that is not one of `usable`.
    pub(crate) fn check_solver(
        &self,
        job: &'static str,
        usable: &[Solver],
    ) -> Result<(), SpectralError> {
        if self.solver == Solver::Auto || usable.contains(&self.solver) {
            return Ok(());
        }
        let usable = [&[Solver::Auto], usable].concat();
        Err(SpectralError::UnsupportedSolver {
            solver: self.solver,
            job,
            usable,
        })
    }
}
