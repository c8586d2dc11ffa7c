use std::collections::BTreeMap;

use dsd_graph::nalgebra::{DMatrix, DVector};
use dsd_graph::nalgebra_sparse::CsrMatrix;
use dsd_graph::petgraph::graph::UnGraph;
use dsd_graph::{ConnectedGraph, Duplicates, Graph, GraphBuilder};
use dsd_synth::strategies::{any_graph, config};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{select, subsequence};

/// Warshall's transitive closure.
fn reachable(graph: &Graph) -> DMatrix<bool> {
    let n = graph.node_count();
    let mut reach = DMatrix::from_fn(n, n, |a, b| a == b || graph.weight(a, b).is_some());
    for via in 0..n {
        reach = DMatrix::from_fn(n, n, |a, b| {
            reach[(a, b)] || reach[(a, via)] && reach[(via, b)]
        });
    }
    reach
}

fn graph_and_nodes() -> impl Strategy<Value = (Graph, Vec<usize>)> {
    any_graph(14).prop_flat_map(|graph| {
        let n = graph.node_count();
        (
            Just(graph),
            subsequence((0..n).collect::<Vec<_>>(), 0..=n).prop_shuffle(),
        )
    })
}

proptest! {
    #![proptest_config(config(128))]

    #[test]
    fn the_builder_merges_as_a_map_of_pairs_does(
        edges in vec((0..7usize, 0..7usize, (0..5).prop_map(f64::from)), 0..40),
        rule in select(&[Duplicates::Max, Duplicates::Sum, Duplicates::Mean][..]),
        keep_loops in any::<bool>(),
    ) {
        let mut builder = GraphBuilder::new().duplicates(rule).keep_self_loops(keep_loops);
        let nodes = ["a", "b", "c", "d", "e", "f", "g"].map(|name| builder.add_node(name));
        let mut pairs: BTreeMap<_, Vec<f64>> = BTreeMap::new();
        for &(a, b, weight) in &edges {
            builder.add_edge(nodes[a], nodes[b], weight)?;
            if weight > 0.0 && (a != b || keep_loops) {
                pairs.entry((a.min(b), a.max(b))).or_default().push(weight);
            }
        }
        let merge = |weights: &[f64]| match rule {
            Duplicates::Sum => weights.iter().sum(),
            Duplicates::Mean => weights.iter().sum::<f64>() / weights.len() as f64,
            _ => weights.iter().copied().fold(0.0, f64::max),
        };
        let expected: Vec<_> = pairs.iter().map(|(&(a, b), weights)| (a, b, merge(weights))).collect();
        let (graph, counts) = builder.build_with_counts()?;
        prop_assert_eq!(expected.len() + counts.duplicates + counts.self_loops + counts.zero_weights, edges.len());
        prop_assert_eq!(graph.edge_count() + graph.self_loop_count(), expected.len());
        prop_assert_eq!(graph.edges().collect::<Vec<_>>(), expected);
    }

    #[test]
    fn weights_are_symmetric_and_sum_to_the_degrees(graph in any_graph(14)) {
        let weights = DMatrix::from(&graph);
        prop_assert_eq!(&weights, &weights.transpose());
        let error = weights.column_sum() - DVector::from_row_slice(graph.degrees());
        prop_assert!(error.amax() <= 1e-14 * graph.volume());
    }

    #[test]
    fn components_are_the_classes_of_reachability(graph in any_graph(14)) {
        let (n, components) = (graph.node_count(), graph.components());
        let together = DMatrix::from_fn(n, n, |a, b| components.cluster_of(a) == components.cluster_of(b));
        prop_assert_eq!(&together, &reachable(&graph));
        prop_assert_eq!(ConnectedGraph::new(graph).is_ok(), n > 1 && together.iter().all(|&joined| joined));
    }

    #[test]
    fn splitting_keeps_every_edge_and_puts_the_largest_first(graph in any_graph(14)) {
        let parts = graph.split_components();
        prop_assert_eq!(parts.iter().map(|part| part.edge_count()).sum::<usize>(), graph.edge_count());
        prop_assert!(parts.is_sorted_by(|a, b| a.node_count() >= b.node_count()));
        prop_assert_eq!(graph.largest_component().ok(), parts.first().cloned());
        for part in parts {
            let old = |node| graph.index_of(part.name(node)).unwrap();
            prop_assert!(part.edges().all(|(a, b, weight)| graph.weight(old(a), old(b)) == Some(weight)));
        }
    }

    #[test]
    fn an_induced_subgraph_is_a_submatrix((graph, nodes) in graph_and_nodes()) {
        let induced = graph.induced(&nodes)?;
        prop_assert_eq!(DMatrix::from(&induced), DMatrix::from(&graph).select_rows(&nodes).select_columns(&nodes));
        prop_assert!(nodes.iter().enumerate().all(|(new, &old)| induced.index_of(graph.name(old)) == Some(new)));
    }

    #[test]
    fn laplacians_match_their_definitions(graph in any_graph(14)) {
        let degrees = DVector::from_row_slice(graph.degrees());
        let power = |exponent: f64| DMatrix::from_diagonal(&degrees.map(|d| if d > 0.0 { d.powf(exponent) } else { 0.0 }));
        let plain = power(1.0) - DMatrix::from(&graph);
        let error = |built: CsrMatrix<f64>, defined: DMatrix<f64>| (DMatrix::from(&built) - defined).amax();
        prop_assert!(error(graph.normalized_laplacian(), power(-0.5) * &plain * power(-0.5)) < 1e-13);
        prop_assert!(error(graph.random_walk_laplacian(), power(-1.0) * &plain) < 1e-13);
        prop_assert!(error(graph.laplacian(), plain) <= 1e-13 * graph.volume());
    }

    #[test]
    fn the_laplacian_has_a_null_vector_for_each_component(graph in any_graph(14)) {
        let rank = DMatrix::from(&graph.laplacian()).rank(1e-9);
        prop_assert_eq!(graph.node_count() - rank, graph.components().cluster_count());
    }

    #[test]
    fn conversions_round_trip(graph in any_graph(14)) {
        prop_assert_eq!(&Graph::try_from(&DMatrix::from(&graph))?, &graph);
        prop_assert_eq!(&Graph::try_from(&CsrMatrix::from(&graph))?, &graph);
        let named = graph.with_names(graph.names().iter().map(|name| format!("gene {name}")))?;
        prop_assert_eq!(Graph::try_from(&UnGraph::from(&named))?, named);
    }
}
