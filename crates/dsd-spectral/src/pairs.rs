//! Exact distances of listed pairs, by one Laplacian solve each.
//!
//! If `(L / vol) x = e_a - e_b` and `pi . x = 0`, then `(e_a - e_b) Z` is `pi x` entry by entry, and the
//! commute time is `x_a - x_b`, the energy of `x`.

use dsd_graph::ConnectedGraph;
use dsd_linalg::cost::DENSE_FLOPS;
use dsd_linalg::laplacian::{Elimination, Goal};
use dsd_linalg::sparse::SolutionNorm;

use crate::evidence::worst;
use crate::exact::coordinate_scales;
use crate::routes::{square, stationary};
use crate::sparse::{Demand, SOLVERS, SparseRoute, multigrid_seconds};
use crate::{Evidence, Exact, Metric, Norm, Settings, Solver, SpectralError};

/// Below this many nodes a dense route takes no time worth saving.
const SMALL: usize = 400;

/// Distances, and how they were computed.
pub(crate) type Answer = (Vec<f64>, Evidence);

/// The answer by solves, or by `dense` where that is forced, cheaper, or the only accurate way.
pub(crate) fn cheapest(
    metric: &Metric,
    graph: &ConnectedGraph,
    pairs: &[(usize, usize)],
    settings: &Settings,
    dense: impl Fn() -> Result<Answer, SpectralError>,
) -> Result<Answer, SpectralError> {
    let exact = match metric {
        Metric::Exact(exact) if exact.steps.is_none() => Some(exact),
        Metric::Commute => None,
        _ => return dense(),
    };
    let n = graph.node_count();
    let mut distinct: Vec<_> = pairs.iter().filter(|(a, b)| a != b).map(ordered).collect();
    distinct.sort_unstable();
    distinct.dedup();
    let demand = Demand {
        job: "solving for pairs",
        panels: distinct.len().div_ceil(8) as f64,
        doubles: 0.0,
    };
    let solve = |route: &SparseRoute| {
        let (distances, evidence) = by_solves(route, graph, exact, &distinct)?;
        let find = |pair| {
            distinct
                .binary_search(&ordered(pair))
                .map_or(0.0, |index| distances[index])
        };
        Ok((pairs.iter().map(find).collect(), evidence))
    };
    let choose = || SparseRoute::choose(graph, demand, settings);
    if SOLVERS.contains(&settings.solver) {
        return solve(&choose()?);
    } else if settings.solver != Solver::Auto {
        return dense();
    }

    if !settings.may_go_dense(n, 1.07) {
        return solve(&choose()?);
    }
    // Whatever the graph, a dense route takes between these two times.
    let least = 3e-9 * square(n);
    let most = least + square(n) * n as f64 / DENSE_FLOPS;
    let mut route = None;
    // A Cholesky factor is at best about ten times as fast as multigrid.
    if n >= SMALL && multigrid_seconds(graph, demand.panels) < 10.0 * most {
        let candidate = choose().ok();
        let seconds = candidate
            .as_ref()
            .map_or(f64::INFINITY, SparseRoute::seconds);
        let planned = || {
            Elimination::plan(graph.adjacency(), Goal::Gram, &settings.progress)
                .map(|plan| plan.seconds())
        };
        if seconds < least || (seconds < most && seconds < planned()?) {
            route = candidate;
        }
    }
    match route.map(|route| solve(&route)) {
        Some(Err(refusal)) if refusal.is_inaccuracy() => match dense() {
            Err(SpectralError::OutOfMemory { .. }) => Err(refusal),
            outcome => outcome,
        },
        Some(outcome) => outcome,
        None => match dense() {
            Err(SpectralError::OutOfMemory { .. }) => solve(&choose()?),
            outcome => outcome,
        },
    }
}

fn ordered(&(a, b): &(usize, usize)) -> (usize, usize) {
    (a.min(b), a.max(b))
}

/// Exact DSD, or commute time if `exact` is `None`.
fn by_solves(
    route: &SparseRoute,
    graph: &ConnectedGraph,
    exact: Option<&Exact>,
    pairs: &[(usize, usize)],
) -> Result<Answer, SpectralError> {
    let (shares, mut scales) = (stationary(graph), Vec::new());
    if let Some(exact) = exact {
        scales = coordinate_scales(exact.norm, &exact.weight.values(&shares)?);
        scales
            .iter_mut()
            .zip(&shares)
            .for_each(|(scale, share)| *scale *= share);
    }
    let (norm, power) = match exact.map(|exact| exact.norm) {
        Some(Norm::L1) => (SolutionNorm::Sum(&scales), 1),
        Some(Norm::L2) => (SolutionNorm::Euclidean(&scales), 1),
        None => (SolutionNorm::Energy, 2),
    };
    let report = route.run(|solver| solver.solve_dipoles(pairs, norm))?;
    let error = worst(
        report
            .errors
            .iter()
            .zip(&report.norms)
            .map(|(error, norm)| error / norm),
    );
    let mut evidence = Evidence::vouch(route.solver(), f64::from(power) * error)?;
    (evidence.residual, evidence.iterations) = (Some(error), report.iterations);
    Ok((
        report.norms.iter().map(|norm| norm.powi(power)).collect(),
        evidence,
    ))
}
