use dsd_graph::ConnectedGraph;
use dsd_spectral::nalgebra::DMatrix;
use dsd_spectral::{Exact, Metric, Norm, Settings, Weight};
use proptest::prelude::*;

pub(crate) fn matrix(metric: &Metric, graph: &ConnectedGraph) -> DMatrix<f64> {
    metric
        .distances(graph, &Settings::default())
        .unwrap()
        .matrix()
        .unwrap()
}

/// Converged DSD in either norm and either named weight.
pub(crate) fn exact_options() -> impl Strategy<Value = Exact> {
    let norm = prop_oneof![Just(Norm::L1), Just(Norm::L2)];
    let weight = prop_oneof![Just(Weight::Uniform), Just(Weight::Stationary)];
    (norm, weight).prop_map(|(norm, weight)| Exact::default().norm(norm).weight(weight))
}

/// The largest difference, as a share of the largest entry of `expected`.
pub(crate) fn error(found: &DMatrix<f64>, expected: &DMatrix<f64>) -> f64 {
    assert!(found.iter().all(|entry| entry.is_finite()));
    (found - expected).amax() / expected.amax().max(1e-6)
}

/// The largest difference off the diagonal, as a share of its own entry of `expected`.
pub(crate) fn relative_error(found: &DMatrix<f64>, expected: &DMatrix<f64>) -> f64 {
    assert!(found.iter().all(|entry| entry.is_finite()));
    found
        .zip_map(expected, |found, expected| {
            (found - expected) / expected.max(1e-300)
        })
        .amax()
}
