use dsd_progress::Progress;

use crate::{Result, Solver, SpectralError};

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
        self.fits(matrices * (n as f64).powi(2))
            && (self.max_memory.is_some() || n <= LARGEST_WITHOUT_A_BUDGET)
    }

    pub(crate) fn check_memory(&self, job: &'static str, doubles: f64) -> Result<()> {
        match self.max_memory {
            Some(available) if !self.fits(doubles) => Err(SpectralError::OutOfMemory {
                job,
                needed: (8.0 * doubles) as u64,
                available,
            }),
            _ => Ok(()),
        }
    }

    /// The bytes of the budget that `doubles` leave.
    pub(crate) fn memory_beside(&self, doubles: f64) -> Option<u64> {
        Some(self.max_memory?.saturating_sub((8.0 * doubles) as u64))
    }

    /// Reports a stage that cannot count its progress.
    pub(crate) fn announce(&self, stage: &'static str) -> Result<()> {
        Ok(self.progress.stage(stage, 0).advance(1)?)
    }
}
