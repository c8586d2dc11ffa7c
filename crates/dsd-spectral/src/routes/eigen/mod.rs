//! Eigenpairs of the walk.

mod light;
mod modes;
pub(super) mod plain;

use std::cell::Cell;

use dsd_graph::ConnectedGraph;
use dsd_linalg::sparse::LaplacianOptions;
use dsd_progress::Note;
pub(crate) use modes::{Modes, REPEATED, ROUNDING};

use super::extended::refined_modes;
use super::sparse::SparseSolver;
use crate::evidence::TOLERANCE;
use crate::plan::cost::{Workload, square};
use crate::plan::{Job, Routes, Statistics, may_refine};
use crate::walk::LARGEST_EIGENVALUE;
use crate::{Evidence, Result, Settings, Solver, SpectralError};

const JOB: &str = "the spectrum";
const UNRESOLVED: &str = "the graph is nearly disconnected, so distances inside a cluster are right only to a few digits of the largest distance; for six digits use the extended solver, which needs memory for n^2 numbers, or treat the clusters separately";

/// What `finish` makes of the `count` smallest non-zero eigenpairs, ascending. If it finds them too
/// inaccurate, a safer route is tried.
pub(crate) fn smallest<T>(
    graph: &ConnectedGraph,
    count: usize,
    settings: &Settings,
    finish: impl Fn(Modes) -> Result<T>,
) -> Result<T> {
    let statistics = Statistics::new(graph, settings);
    // What a plain eigensolver could not resolve is where the extended route starts.
    let rough = Cell::new(None);
    let by_plain = |route: plain::Route| {
        let mut modes = route(&statistics, count + 1)?;
        let estimate = plain::relative_error(&modes, statistics.operator());
        if let Err(refusal) = modes.evidence.raise(estimate) {
            rough.set(Some(modes));
            return Err(refusal);
        }
        finish(modes.without_stationary().into_right_eigenvectors(graph)?)
    };
    let by_solves = |solver| finish(by_sparse_solver(solver, count, &statistics)?);
    Routes::new(JOB, settings)
        .with(Solver::Dense, || by_plain(plain::dense))
        .with(Solver::Chebyshev, || by_plain(plain::chebyshev))
        .with(Solver::Extended, || {
            finish(refined_modes(&statistics, count, rough.take())?)
        })
        .with(Solver::Multigrid, || by_solves(Solver::Multigrid))
        .with(Solver::Cholesky, || by_solves(Solver::Cholesky))
        .planned(Job::Spectrum(count), &statistics)
}

/// The `count` largest eigenpairs, descending.
pub(crate) fn largest(graph: &ConnectedGraph, count: usize, settings: &Settings) -> Result<Modes> {
    let mut reflected = -graph.normalized_laplacian();
    for (_, _, entry) in reflected.triplet_iter_mut().filter(|(i, j, _)| i == j) {
        *entry += LARGEST_EIGENVALUE;
    }
    let mut statistics = Statistics::new(graph, settings);
    statistics.operator = reflected.into();
    let mut modes = plain::smallest(&statistics, count)?;
    for value in &mut modes.values {
        *value = LARGEST_EIGENVALUE - *value;
    }
    modes.into_right_eigenvectors(graph)
}

/// Above the largest eigenvalue of `L_sym`, but for a chance below 1e-10, and never below 1.
pub(crate) fn upper_bound(graph: &ConnectedGraph, settings: &Settings) -> Result<f64> {
    /// How far the estimate's random starts may all fall short.
    const MARGIN: f64 = 0.04;
    let filter = Statistics::new(graph, settings).take_chebyshev(1)?;
    Ok(filter.top().max(1.0) + MARGIN)
}

fn by_sparse_solver(solver: Solver, count: usize, statistics: &Statistics) -> Result<Modes> {
    let (graph, settings) = (statistics.graph, statistics.settings);
    let n = graph.node_count();
    let work = Workload::eigenpairs(graph, count);
    let pairs = SparseSolver::new(solver, JOB, work, statistics)?
        .laplacian
        .smallest_eigenpairs(count)
        .map_err(SpectralError::in_route(solver))?;
    let gap = pairs.values[0];
    let rounding = f64::EPSILON * pairs.values[count - 1] / gap;
    let mut evidence = Evidence::checked(solver, LaplacianOptions::default().tolerance + rounding)?;
    // A path has the smallest gap of any mesh, about 1/n^2, so a smaller gap means a weak edge.
    if ROUNDING / gap > TOLERANCE && gap * square(n) < 1.0 {
        if settings.solver == Solver::Auto && may_refine(n, settings) {
            evidence.raise(ROUNDING / gap)?;
        }
        evidence.note(Note::warning(UNRESOLVED));
    }
    let evidence = evidence.iterated(pairs.residual, pairs.iterations);
    Modes::new(pairs.values, pairs.vectors, evidence).into_right_eigenvectors(graph)
}
