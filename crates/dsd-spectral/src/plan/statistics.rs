//! What the planner knows of a graph. Each analysis is made when first read, and kept for the route that
//! runs, which needs it too.

use std::cell::{Cell, OnceCell};

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra_sparse::CsrMatrix;
use dsd_linalg::eigen::Chebyshev;
use dsd_linalg::laplacian::{Elimination, Goal};
use dsd_linalg::sparse::CholeskyPlan;
use dsd_linalg::sparse::LaplacianSystem;

use crate::walk::{LARGEST_EIGENVALUE, stationary};
use crate::{Result, Settings, Solver};

/// The analyses of one graph for one job. A `take_` method hands one over, and makes it if none is kept.
pub(crate) struct Statistics<'a> {
    pub(crate) graph: &'a ConnectedGraph,
    pub(crate) settings: &'a Settings,
    /// The weights to eliminate: the graph's, or a multiple of them.
    pub(crate) adjacency: &'a CsrMatrix<f64>,
    /// The matrix whose smallest eigenpairs are wanted: `L_sym`, unless it is set first.
    pub(crate) operator: OnceCell<CsrMatrix<f64>>,
    pub(super) elimination: Cell<Option<Elimination<'a>>>,
    pub(super) chebyshev: Cell<Option<Chebyshev>>,
    pub(super) system: Cell<Option<LaplacianSystem>>,
    pub(super) cholesky: Cell<Option<CholeskyPlan>>,
}

impl<'a> Statistics<'a> {
    pub(crate) fn new(graph: &'a ConnectedGraph, settings: &'a Settings) -> Self {
        Self {
            graph,
            settings,
            adjacency: graph.adjacency(),
            operator: OnceCell::new(),
            elimination: Cell::new(None),
            chebyshev: Cell::new(None),
            system: Cell::new(None),
            cholesky: Cell::new(None),
        }
    }

    pub(crate) fn operator(&self) -> &CsrMatrix<f64> {
        self.operator
            .get_or_init(|| self.graph.normalized_laplacian())
    }

    pub(crate) fn take_elimination(&self) -> Result<Elimination<'a>> {
        let make = || Elimination::plan(self.adjacency, Goal::Gram, &self.settings.progress);
        Ok(self.elimination.take().map_or_else(make, Ok)?)
    }

    pub(crate) fn take_chebyshev(&self, count: usize) -> Result<Chebyshev> {
        let seed = self.settings.seed;
        let make = || Chebyshev::plan(self.operator(), LARGEST_EIGENVALUE, count, seed);
        Ok(self.chebyshev.take().map_or_else(make, Ok)?)
    }

    /// The system `L / vol` with the masses `pi`, whose eigenvalues are those of `L_sym`. `None` if the
    /// lightest weights underflow, which disconnects it.
    pub(crate) fn take_system(&self) -> Result<Option<LaplacianSystem>> {
        if let Some(system) = self.system.take() {
            return Ok(Some(system));
        }
        self.settings.announce("ordering the nodes")?;
        let laplacian = self.graph.laplacian() / self.graph.volume();
        Ok(LaplacianSystem::new(&laplacian, &stationary(self.graph)).ok())
    }

    pub(crate) fn take_cholesky(&self, system: &LaplacianSystem) -> Result<CholeskyPlan> {
        let make = || CholeskyPlan::new(system);
        Ok(self.cholesky.take().map_or_else(make, Ok)?)
    }

    /// Frees the large analyses that `solver` has no use for.
    pub(super) fn keep_for(&self, solver: Solver) {
        if solver != Solver::Cholesky {
            self.cholesky.take();
        }
        if solver != Solver::Gram {
            self.elimination.take();
        }
        if matches!(solver, Solver::Cholesky | Solver::Multigrid) {
            self.chebyshev.take();
        } else {
            self.system.take();
        }
    }

    /// A guess at eigenvalue number `count`, by Weyl's law for a lattice with this many nodes within as many
    /// steps: `mu_k` is about `k^(2 / dimension) / steps^2`. The first hundredth and the last tenth of the
    /// nodes are left out of the steps, so that a long tail does not count.
    pub(super) fn weyl_eigenvalue(&self, count: usize) -> f64 {
        let n = self.graph.node_count();
        let mut seen = vec![false; n];
        seen[0] = true;
        let (mut level, mut reached, mut steps) = (vec![0], 1, 1.0f64);
        while 10 * reached < 9 * n {
            let next = level.iter().flat_map(|&node| self.graph.neighbors(node));
            let is_new = |&node: &usize| !std::mem::replace(&mut seen[node], true);
            level = next.copied().filter(is_new).collect();
            reached += level.len();
            steps += if 100 * reached > n { 1.0 } else { 0.0 };
        }
        let dimension = (n as f64).ln() / steps.ln();
        2.0 * (count as f64).powf(2.0 / dimension) / (steps * steps)
    }

    /// The largest weight over the smallest.
    pub(super) fn weight_ratio(&self) -> f64 {
        let weights = || self.adjacency.values().iter().copied();
        weights().fold(0.0, f64::max) / weights().fold(f64::INFINITY, f64::min)
    }
}
