//! How distances are computed. Each route checks its memory, and returns a result with its error estimate
//! or refuses.

pub(crate) mod eigen;
pub(crate) mod extended;
pub(crate) mod gram;
pub(crate) mod powers;
pub(crate) mod rows;
pub(crate) mod sparse;

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra_sparse::CsrMatrix;

use crate::Settings;
use crate::norm::WeightedNorm;
use crate::walk::Walk;

/// A walk whose rows are to be compared in a norm.
pub(crate) struct Task<'a> {
    pub(crate) walk: Walk<'a>,
    pub(crate) norm: WeightedNorm,
    pub(crate) settings: &'a Settings,
}

/// A graph's weights times the power of two that brings their sum near 1. That is exact, changes no walk,
/// and keeps squares of degrees in range.
pub(crate) struct UnitWeights {
    pub(crate) adjacency: CsrMatrix<f64>,
    degrees: Vec<f64>,
    volume: f64,
}

impl UnitWeights {
    pub(crate) fn new(graph: &ConnectedGraph) -> Self {
        // Applied twice, since the whole factor may itself overflow.
        let half = 2f64.powi((-graph.volume().log2() / 2.0).round() as i32);
        Self {
            adjacency: graph.adjacency() * half * half,
            degrees: graph.degrees().iter().map(|d| d * half * half).collect(),
            volume: graph.volume() * half * half,
        }
    }
}
