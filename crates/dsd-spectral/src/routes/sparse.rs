//! Laplacian solves by multigrid or a sparse Cholesky factor, which need no n by n matrix.

use dsd_graph::ConnectedGraph;
use dsd_linalg::sparse::{LaplacianOptions, LaplacianSolver, SolutionNorm};

use crate::evidence::worst;
use crate::norm::WeightedNorm;
use crate::plan::Statistics;
use crate::plan::cost::{SCRATCH_PER_NODE, Workload};
use crate::walk::stationary;
use crate::{Evidence, Norm, Result, Solver, SpectralError};

/// A solver of `(L / vol) x = b` that is set up, and owns its data.
#[derive(Debug)]
pub(crate) struct SparseSolver {
    pub(crate) solver: Solver,
    pub(crate) laplacian: LaplacianSolver<'static>,
    pub(crate) options: LaplacianOptions,
}

impl SparseSolver {
    /// Factorises if `solver` is `Cholesky`, and otherwise builds a multigrid hierarchy.
    pub(crate) fn new(
        solver: Solver,
        job: &'static str,
        work: Workload,
        statistics: &Statistics,
    ) -> Result<Self> {
        let settings = statistics.settings;
        settings.check_memory(job, work.doubles(None))?;
        let system = statistics.take_system()?;
        let system = system.ok_or(SpectralError::breakdown(solver))?;
        let factor = (solver == Solver::Cholesky).then(|| statistics.take_cholesky(&system));
        let factor = factor.transpose()?;
        let doubles = work.doubles(factor.as_ref());
        settings.check_memory(job, doubles)?;

        let mut options = LaplacianOptions::default()
            .seed(settings.seed)
            .progress(settings.progress.clone());
        let shared = doubles - SCRATCH_PER_NODE * system.size() as f64;
        let spare = settings.memory_beside(shared).unwrap_or(u64::MAX);
        options.scratch_bytes = options.scratch_bytes.min(spare);
        let laplacian = match &factor {
            Some(factor) => LaplacianSolver::cholesky(&system, factor, &options)?.into_owned(),
            None => LaplacianSolver::multigrid(&system, &options)?.into_owned(),
        };
        Ok(Self {
            solver,
            laplacian,
            options,
        })
    }

    /// Exact DSD in `norm`, or commute time if there is none, at one solve for each pair.
    ///
    /// If `(L / vol) x = e_a - e_b` and `pi . x = 0`, then `(e_a - e_b) Z` is `pi x` entry by entry, and the
    /// commute time is `x_a - x_b`, the energy of `x`.
    pub(crate) fn pairs(
        &self,
        graph: &ConnectedGraph,
        norm: Option<&WeightedNorm>,
        pairs: &[(usize, usize)],
    ) -> Result<(Vec<f64>, Evidence)> {
        let scales = norm.iter().flat_map(|norm| &norm.scales);
        let scales = Vec::from_iter(scales.zip(stationary(graph)).map(|(scale, pi)| scale * pi));
        let (norm, power) = match norm.map(|norm| norm.norm) {
            Some(Norm::L1) => (SolutionNorm::Sum(&scales), 1),
            Some(Norm::L2) => (SolutionNorm::Euclidean(&scales), 1),
            None => (SolutionNorm::Energy, 2),
        };
        let report = self.laplacian.solve_dipoles(pairs, norm);
        let report = report.map_err(SpectralError::in_route(self.solver))?;
        let errors = report.errors.iter().zip(&report.norms);
        let error = worst(errors.map(|(error, norm)| error / norm));
        let evidence = Evidence::checked(self.solver, f64::from(power) * error)?;
        let distances = report.norms.iter().map(|norm| norm.powi(power)).collect();
        Ok((distances, evidence.iterated(error, report.iterations)))
    }
}
