//! What the routes for large graphs share: the Laplacian system, and the choice of its solver.

use dsd_graph::ConnectedGraph;
use dsd_linalg::LinalgError;
use dsd_linalg::sparse::{CholeskyPlan, LaplacianOptions, LaplacianSolver, LaplacianSystem};

use crate::routes::stationary;
use crate::{Settings, Solver, SpectralError};

/// The routes of this module.
pub(crate) const SOLVERS: [Solver; 2] = [Solver::Multigrid, Solver::Cholesky];

/// Doubles for each node in the scratch of one thread.
const SCRATCH: f64 = 64.0;
/// An order is sought only if the square of the widest separator is at most this many times the entries.
const THIN: f64 = 30.0;

/// How much of a solver a job needs.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Demand {
    pub(crate) job: &'static str,
    /// Panels of eight right-hand sides to be solved to full accuracy, or their equal in work.
    pub(crate) panels: f64,
    /// Doubles that the job holds beside the solver.
    pub(crate) doubles: f64,
}

/// A rough time for multigrid's setup and `panels` solves, on the scale of `dsd_linalg::cost`.
pub(crate) fn multigrid_seconds(graph: &ConnectedGraph, panels: f64) -> f64 {
    let (n, entries) = (graph.node_count() as f64, graph.adjacency().nnz() as f64);
    5e-8 * entries + panels * (1.3e-6 * n + 4e-8 * entries)
}

fn cholesky_seconds(plan: &CholeskyPlan, n: f64, panels: f64) -> f64 {
    1e-6 * n
        + 1e-8 * plan.entries()
        + plan.flops() / 3e10
        + panels * (2e-7 * n + 2e-9 * plan.entries())
}

/// The system `L / vol` with the masses `pi`, whose eigenvalues are those of `L_sym`, and a way to solve it.
pub(crate) struct SparseRoute<'a> {
    system: LaplacianSystem,
    plan: Option<CholeskyPlan>,
    settings: &'a Settings,
    demand: Demand,
    /// Doubles held by the system and a multigrid hierarchy, or by the system while it is built.
    own_doubles: f64,
    seconds: f64,
}

impl<'a> SparseRoute<'a> {
    /// The forced solver, or else the faster of those that fit.
    pub(crate) fn choose(
        graph: &ConnectedGraph,
        demand: Demand,
        settings: &'a Settings,
    ) -> Result<Self, SpectralError> {
        let (n, entries) = (graph.node_count() as f64, graph.adjacency().nnz() as f64);
        let own_doubles = 4.0 * entries + 10.0 * n;
        settings.check_memory(demand.job, own_doubles + demand.doubles + SCRATCH * n)?;
        settings
            .progress
            .stage("ordering the nodes", 0)
            .advance(1)?;
        let (mut laplacian, volume) = (graph.laplacian(), graph.volume());
        laplacian
            .values_mut()
            .iter_mut()
            .for_each(|entry| *entry /= volume);
        // A connected graph is refused only if its lightest weights have underflowed.
        let solver = if settings.solver == Solver::Auto {
            Solver::Multigrid
        } else {
            settings.solver
        };
        let system = LaplacianSystem::new(&laplacian, &stationary(graph)).map_err(|_| {
            SpectralError::IllConditioned {
                solver,
                estimate: 1.0,
            }
        })?;
        drop(laplacian);

        let seconds = multigrid_seconds(graph, demand.panels);
        let mut route = Self {
            system,
            plan: None,
            settings,
            demand,
            own_doubles,
            seconds,
        };
        let is_forced = settings.solver == Solver::Cholesky;
        let is_thin = || (route.system.separator_size() as f64).powi(2) <= THIN * entries;
        if is_forced || (settings.solver == Solver::Auto && is_thin()) {
            let plan = CholeskyPlan::new(&route.system)?;
            let (seconds, doubles) = (
                cholesky_seconds(&plan, n, demand.panels),
                route.doubles(Some(&plan)) + SCRATCH * n,
            );
            if is_forced || (seconds < route.seconds && settings.fits(doubles)) {
                settings.check_memory(demand.job, doubles)?;
                (route.plan, route.seconds) = (Some(plan), seconds);
            }
        }
        Ok(route)
    }

    pub(crate) fn solver(&self) -> Solver {
        if self.plan.is_some() {
            Solver::Cholesky
        } else {
            Solver::Multigrid
        }
    }

    /// A rough time for the job.
    pub(crate) fn seconds(&self) -> f64 {
        self.seconds
    }

    /// Sets the solver up and lets `work` use it.
    pub(crate) fn run<T>(
        &self,
        work: impl FnOnce(&LaplacianSolver) -> Result<T, LinalgError>,
    ) -> Result<T, SpectralError> {
        let mut options = LaplacianOptions::default()
            .seed(self.settings.seed)
            .progress(self.settings.progress.clone());
        if let Some(budget) = self.settings.max_memory {
            let spare = budget.saturating_sub((8.0 * self.doubles(self.plan.as_ref())) as u64);
            options.scratch_bytes = options.scratch_bytes.min(spare);
        }
        let ready = match &self.plan {
            Some(plan) => LaplacianSolver::cholesky(&self.system, plan, &options),
            None => LaplacianSolver::multigrid(&self.system, &options),
        };
        let solver = self.solver();
        ready
            .and_then(|ready| work(&ready))
            .map_err(|error| match error {
                LinalgError::NoConvergence {
                    residual,
                    iterations,
                    ..
                } => SpectralError::NoConvergence {
                    solver,
                    residual,
                    iterations,
                },
                other => other.into(),
            })
    }

    /// Everything but the threads' scratch. Stored zeros, row lists and open fronts add half to a factor.
    fn doubles(&self, plan: Option<&CholeskyPlan>) -> f64 {
        self.own_doubles + self.demand.doubles + plan.map_or(0.0, |plan| 1.6 * plan.entries())
    }
}
