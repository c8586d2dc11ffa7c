//! Edge cases, and what bad input is told.

use std::sync::Arc;

use dsd_graph::nalgebra::DMatrix;
use dsd_graph::{ConnectedGraph, Graph, GraphError, Kernel, Label, LabelSets, Partition};
use dsd_progress::{Cancelled, Observer, Progress};

#[track_caller]
fn assert_refused<T: std::fmt::Debug>(result: Result<T, GraphError>, expected: &str) {
    let message = result.unwrap_err().to_string();
    assert!(message.contains(expected), "{message}");
}

fn line(places: &[f64]) -> DMatrix<f64> {
    DMatrix::from_column_slice(places.len(), 1, places)
}

#[test]
fn bad_graphs_are_refused_with_the_cause() {
    for weight in [-1.0, f64::NAN, f64::INFINITY] {
        assert_refused(
            Graph::from_edges(2, [(0, 1, weight)]),
            "between \"0\" and \"1\"",
        );
    }
    assert_refused(Graph::from_edges(2, [(0, 1, f64::MAX)]), "divide them all");
    assert_refused(Graph::from_edges(2, [(0, 2, 1.0)]), "no node 2");
    assert_refused(
        Graph::try_from(&DMatrix::<f64>::zeros(2, 3)),
        "2 rows and 3 columns",
    );
    assert_refused(
        Graph::try_from(&DMatrix::from_row_slice(2, 2, &[0.0, 1.0, 2.0, 0.0])),
        "(0, 1) and (1, 0)",
    );

    let graph = Graph::from_edges(3, [(0, 1, 1.0)]).unwrap();
    assert_refused(graph.with_names(["a", "b"]), "2 names");
    assert_refused(graph.with_names(["a", "b", "a"]), "\"a\" appears twice");
    assert_refused(graph.induced(&[1, 1]), "\"1\" appears twice");
    assert_refused(
        graph.with_edges([(0, 0, 1.0)]).unwrap().largest_component(),
        "no edge",
    );
    assert_refused(ConnectedGraph::new(graph), "2 components");
}

#[test]
fn bad_partitions_and_labels_name_the_node() {
    assert_refused(
        Partition::from_blocks(3, &[[0, 2]]),
        "\"1\" is in no cluster",
    );
    assert_refused(
        Partition::from_blocks(2, &[[0, 1], [1, 0]]),
        "\"1\" appears twice",
    );
    assert_refused(Partition::from_blocks(2, &[[0, 5]]), "no node 5");
    assert_refused(
        LabelSets::new(2, [Label::new("GO:1", "", vec![2])]),
        "no node 2",
    );
}

#[test]
fn a_heavy_self_loop_does_not_cancel_the_laplacian() {
    let graph = Graph::from_edges(2, [(0, 0, 1.0), (0, 1, 1e-20)]).unwrap();
    assert_eq!(DMatrix::from(&graph.laplacian())[(0, 0)], 1e-20);
}

#[test]
fn bad_clouds_and_kernels_are_refused_with_the_cause() {
    let (points, kernel) = (line(&[0.0, 1.0, 2.0]), Kernel::default);
    for sigma in [0.0, -1.0, f64::NAN, f64::INFINITY] {
        assert_refused(
            Graph::from_points(&points, &kernel().sigma(sigma)),
            "kernel width",
        );
    }
    for value in [f64::NAN, f64::NEG_INFINITY, 1e200] {
        assert_refused(
            Graph::from_points(&line(&[0.0, value]), &kernel()),
            "coordinate 0 of point 1",
        );
    }
    assert_refused(
        Graph::from_points(&points, &kernel().neighbors(0)),
        "at least 1",
    );
    assert_refused(
        Graph::from_points(&DMatrix::zeros(3, 0), &kernel()),
        "empty",
    );
    assert_refused(
        Graph::from_points(&line(&[0.0; 10_000]), &kernel().max_memory(1 << 30)),
        "needs 1.600 GB",
    );
}

#[test]
fn extreme_widths_give_no_nan() {
    let points = line(&[0.0, 0.0, 1e150]);
    let narrow = Graph::from_points(&points, &Kernel::default().sigma(1e-300)).unwrap();
    assert_eq!(narrow.degrees(), [2.0, 2.0, 1.0]);
    let wide = Graph::from_points(
        &points,
        &Kernel::default().sigma(1e300).neighbors(usize::MAX),
    )
    .unwrap();
    assert_eq!(wide.degrees(), [3.0; 3]);
}

#[test]
fn a_kernel_graph_can_be_cancelled() {
    struct Impatient;
    impl Observer for Impatient {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    for neighbors in [None, Some(1)] {
        let kernel = Kernel::default()
            .neighbors(neighbors)
            .progress(Progress::new(Arc::new(Impatient)));
        assert_eq!(
            Graph::from_points(&line(&[0.0, 1.0, 2.0]), &kernel),
            Err(Cancelled.into())
        );
    }
}

#[test]
fn every_point_that_ties_for_nearest_is_joined() {
    // Enough points with ties for a wider search, which still leaves the 20 at the origin to a scan.
    let places: Vec<f64> = (-19..=400).map(|place| f64::from(place.max(0))).collect();
    let kernel = Kernel::default().neighbors(1).self_loops(false);
    let graph = Graph::from_points(&line(&places), &kernel).unwrap();
    assert_eq!(graph.edge_count(), 20 * 19 / 2 + 20 + 399);

    let kernel = kernel.max_memory(100_000);
    assert_refused(
        Graph::from_points(&line(&[0.0; 300]), &kernel),
        "300 points",
    );
}
