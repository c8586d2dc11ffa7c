//! The slowest modes of meshes and point clouds, whose eigenvalues are too small for a polynomial filter.

use dsd_graph::ConnectedGraph;
use dsd_linalg::eigen::{Chebyshev, Eigenpairs};
use dsd_linalg::sparse::{LaplacianOptions, LaplacianSolver};

use crate::sparse::{Demand, SOLVERS, SparseRoute};
use crate::{Evidence, Settings, Solver, SpectralError};

/// Below this many nodes every route is quick.
const SMALL: usize = 1500;
/// If the last wanted eigenvalue is below this, a sparse factor beats a filter.
const FOR_CHOLESKY: f64 = 0.02;
/// And below this, so does multigrid.
const FOR_MULTIGRID: f64 = 0.003;
/// Weights this far apart can slow a walk in ways that counting steps does not show.
const UNEVEN: f64 = 1e4;

/// The `count` smallest non-zero eigenpairs of `L_sym` by a Laplacian solver, if that is forced or best.
pub(super) fn where_best(
    graph: &ConnectedGraph,
    count: usize,
    settings: &Settings,
) -> Result<Option<(Eigenpairs, Evidence)>, SpectralError> {
    if SOLVERS.contains(&settings.solver) {
        return solve(&choose(graph, count, settings)?, count).map(Some);
    }
    if settings.solver != Solver::Auto || graph.node_count() < SMALL.max(10 * count) {
        return Ok(None);
    }
    let mut last = guess_from_depth(graph, count);
    if last > FOR_MULTIGRID && is_uneven(graph) {
        let plan = Chebyshev::plan(&graph.normalized_laplacian(), 2.0, count, settings.seed)?;
        if plan.ceiling() < FOR_CHOLESKY {
            last = last.min(plan.largest_wanted());
        }
    }
    if last > FOR_CHOLESKY {
        return Ok(None);
    }
    let attempt = choose(graph, count, settings).and_then(|route| {
        let wins = route.solver() == Solver::Cholesky || last < FOR_MULTIGRID;
        wins.then(|| solve(&route, count)).transpose()
    });
    match attempt {
        // A filter needs less memory, and a dense route resolves a nearly disconnected graph.
        Err(SpectralError::OutOfMemory { .. }) if last > FOR_MULTIGRID / 10.0 => Ok(None),
        Err(error) if error.is_inaccuracy() && settings.may_go_dense(graph.node_count(), 6.0) => {
            Ok(None)
        }
        outcome => outcome,
    }
}

fn choose<'a>(
    graph: &ConnectedGraph,
    count: usize,
    settings: &'a Settings,
) -> Result<SparseRoute<'a>, SpectralError> {
    let doubles = graph.node_count() as f64 * LaplacianSolver::eigen_vectors_held(count) as f64;
    // Multigrid takes about the work of four whole solves for each panel, and so does Lanczos of a factor.
    let panels = 4.0 * (count + 8) as f64 / 8.0;
    SparseRoute::choose(
        graph,
        Demand {
            job: "the spectrum",
            panels,
            doubles,
        },
        settings,
    )
}

fn solve(route: &SparseRoute, count: usize) -> Result<(Eigenpairs, Evidence), SpectralError> {
    let pairs = route.run(|solver| solver.smallest_eigenpairs(count))?;
    let rounding = f64::EPSILON * pairs.values[count - 1] / pairs.values[0];
    let mut evidence = Evidence::vouch(
        route.solver(),
        LaplacianOptions::default().tolerance + rounding,
    )?;
    (evidence.residual, evidence.iterations) = (Some(pairs.residual), pairs.iterations);
    Ok((pairs, evidence))
}

/// Weyl's law for a lattice that has this many nodes within as many steps: `mu_k` is about
/// `k^(2 / dimension) / steps^2`. The last tenth of the nodes is left out, so a long tail does not count.
fn guess_from_depth(graph: &ConnectedGraph, count: usize) -> f64 {
    let n = graph.node_count();
    let mut seen = vec![false; n];
    seen[0] = true;
    let (mut level, mut reached, mut steps) = (vec![0], 1, 1.0f64);
    while 10 * reached < 9 * n {
        let next = level
            .iter()
            .flat_map(|&node| graph.neighbors(node))
            .copied();
        level = next
            .filter(|&node| !std::mem::replace(&mut seen[node], true))
            .collect();
        reached += level.len();
        steps += if 100 * reached > n { 1.0 } else { 0.0 };
    }
    let dimension = (n as f64).ln() / steps.ln();
    2.0 * (count as f64).powf(2.0 / dimension) / (steps * steps)
}

fn is_uneven(graph: &ConnectedGraph) -> bool {
    let weights = graph.adjacency().values().iter();
    let (least, most) = weights.fold((f64::INFINITY, 0.0), |(least, most), &weight| {
        (weight.min(least), weight.max(most))
    });
    most > UNEVEN * least
}
