//! The random walk on a graph or a chain.

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra_sparse::CsrMatrix;

/// No eigenvalue of `L_sym` is larger.
pub(crate) const LARGEST_EIGENVALUE: f64 = 2.0;

/// The walk `P = diag(masses)^-1 rates`.
#[derive(Clone, Debug)]
pub(crate) struct Walk<'a> {
    pub(crate) rates: &'a CsrMatrix<f64>,
    pub(crate) masses: &'a [f64],
    pub(crate) volume: f64,
    pub(crate) stationary: Vec<f64>,
}

impl<'a> Walk<'a> {
    pub(crate) fn on(graph: &'a ConnectedGraph) -> Self {
        Self {
            rates: graph.adjacency(),
            masses: graph.degrees(),
            volume: graph.volume(),
            stationary: stationary(graph),
        }
    }
}

/// The stationary law, `d / vol`.
pub(crate) fn stationary(graph: &ConnectedGraph) -> Vec<f64> {
    let volume = graph.volume();
    graph.degrees().iter().map(|d| d / volume).collect()
}

/// `sqrt(pi)`, the eigenvector of eigenvalue 0. It stays in range where `pi` would not.
pub(crate) fn root_stationary(graph: &ConnectedGraph) -> Vec<f64> {
    let root = graph.volume().sqrt();
    graph.degrees().iter().map(|d| d.sqrt() / root).collect()
}
