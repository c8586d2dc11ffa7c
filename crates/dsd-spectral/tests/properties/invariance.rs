use dsd_graph::ConnectedGraph;
use dsd_spectral::nalgebra::DMatrix;
use dsd_spectral::{Metric, Settings, Spectrum, Truncated};
use dsd_synth::strategies::{config, connected_graph, relabeled_graph};
use proptest::prelude::*;

use crate::support::{error, exact_options, matrix, relative_error};

/// Truncation at `dims`, or else at the first cut beyond it that is not inside a repeated eigenvalue.
fn unique_truncation(graph: &ConnectedGraph, dims: usize) -> Metric {
    let most = graph.node_count() - 1;
    let spectrum = Spectrum::compute(graph, most, &Settings::default()).unwrap();
    let values = spectrum.values();
    Metric::Truncated(Truncated::dims(
        (dims..most)
            .find(|&cut| values[cut] - values[cut - 1] > 1e-6)
            .unwrap_or(most),
    ))
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn scaling_all_weights_changes_no_dsd(
        graph in connected_graph(24), options in exact_options(), dims in 1..8usize, exponent in -280..280i32,
    ) {
        let scale = 1.7 * 10f64.powi(exponent);
        let scaled = graph.with_edges(graph.edges().map(|(a, b, weight)| (a, b, scale * weight))).unwrap();
        let scaled = ConnectedGraph::new(scaled).unwrap();
        let (exact, truncated) = (Metric::Exact(options), unique_truncation(&graph, dims));
        prop_assert!(relative_error(&matrix(&exact, &scaled), &matrix(&exact, &graph)) < 1e-6);
        prop_assert!(error(&matrix(&truncated, &scaled), &matrix(&truncated, &graph)) < 1e-6);
    }

    #[test]
    fn relabelling_nodes_changes_no_dsd(
        (graph, order, relabeled) in relabeled_graph(24), options in exact_options(), dims in 1..8usize,
    ) {
        let moved = |metric: &Metric| {
            let distances = matrix(metric, &graph);
            DMatrix::from_fn(order.len(), order.len(), |a, b| distances[(order[a], order[b])])
        };
        let (exact, truncated) = (Metric::Exact(options), unique_truncation(&graph, dims));
        prop_assert!(relative_error(&matrix(&exact, &relabeled), &moved(&exact)) < 1e-6);
        prop_assert!(error(&matrix(&truncated, &relabeled), &moved(&truncated)) < 1e-6);
    }
}
