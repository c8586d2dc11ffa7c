//! What the routes of all metrics share.

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra_sparse::CsrMatrix;

use crate::{Settings, Solver, SpectralError};

/// Runs the forced route, or else each of `automatic` in turn until one can vouch for its digits.
pub(crate) fn first_accurate<T>(
    settings: &Settings,
    automatic: &[Solver],
    mut run: impl FnMut(Solver) -> Result<T, SpectralError>,
) -> Result<T, SpectralError> {
    let routes = if settings.solver == Solver::Auto {
        automatic
    } else {
        &[settings.solver]
    };
    let mut refusal = SpectralError::IllConditioned {
        solver: settings.solver,
        estimate: 1.0,
    };
    for &solver in routes {
        match run(solver) {
            Err(error @ SpectralError::IllConditioned { .. }) => refusal = error,
            outcome => return outcome,
        }
    }
    Err(refusal)
}

/// A graph's weights times the power of two that brings their sum near 1. That is exact, changes no walk,
/// and keeps squares of degrees in range.
pub(crate) struct UnitWeights {
    pub(crate) adjacency: CsrMatrix<f64>,
    pub(crate) degrees: Vec<f64>,
    pub(crate) volume: f64,
}

impl UnitWeights {
    pub(crate) fn new(graph: &ConnectedGraph) -> Self {
        // Applied twice, since the whole factor may itself overflow.
        let half = 2f64.powi((-graph.volume().log2() / 2.0).round() as i32);
        let scale = |value: f64| value * half * half;
        let mut adjacency = graph.adjacency().clone();
        adjacency
            .values_mut()
            .iter_mut()
            .for_each(|weight| *weight = scale(*weight));
        let degrees = graph.degrees().iter().copied().map(scale).collect();
        Self {
            adjacency,
            degrees,
            volume: scale(graph.volume()),
        }
    }
}

/// The stationary law, `d / vol`.
pub(crate) fn stationary(graph: &ConnectedGraph) -> Vec<f64> {
    let volume = graph.volume();
    graph
        .degrees()
        .iter()
        .map(|degree| degree / volume)
        .collect()
}

/// The number of entries in an n by n matrix, in a type that cannot overflow.
pub(crate) fn square(n: usize) -> f64 {
    (n as f64).powi(2)
}
