use dsd_graph::Graph;
use dsd_synth::strategies::{
    any_graph, bridged_clusters, config, connected_graph, connected_graph_in, loopless_graph,
    partitioned_graph, relabeled_graph,
};
use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::TestRunner;

proptest! {
    #![proptest_config(config(128))]

    #[test]
    fn graphs_keep_to_their_limits(sized in connected_graph_in(5..=9), loopless in loopless_graph(9)) {
        prop_assert!((5..=9).contains(&sized.node_count()));
        prop_assert!(sized.edges().all(|edge| (0.01..=100.0).contains(&edge.2)));
        prop_assert_eq!(loopless.self_loop_count(), 0);
    }

    #[test]
    fn relabelling_moves_every_weight((graph, order, relabeled) in relabeled_graph(12)) {
        prop_assert_eq!(relabeled.edges().count(), graph.edges().count());
        for (a, b, weight) in relabeled.edges() {
            prop_assert_eq!(graph.weight(order[a], order[b]), Some(weight));
        }
    }

    #[test]
    fn partitions_cover_their_graph((graph, partition) in partitioned_graph(12, 4)) {
        prop_assert_eq!(partition.blocks().concat().len(), graph.node_count());
        prop_assert!(partition.cluster_count() <= 4);
    }

    #[test]
    fn only_bridges_join_clusters((graph, partition) in bridged_clusters(4, 6, 1e-20)) {
        let crosses = |&(a, b, _): &(usize, usize, f64)| partition.cluster_of(a) != partition.cluster_of(b);
        let bridges: Vec<f64> = graph.edges().filter(crosses).map(|edge| edge.2).collect();
        prop_assert_eq!(bridges, vec![1e-20; partition.cluster_count() - 1]);
    }
}

fn draws<S: Strategy>(strategy: S) -> Vec<S::Value> {
    let mut runner = TestRunner::new(config(1));
    (0..300)
        .map(|_| strategy.new_tree(&mut runner).unwrap().current())
        .collect()
}

#[test]
fn the_awkward_cases_turn_up() {
    let graphs = draws(connected_graph(12));
    let occurs = |test: fn(&Graph) -> bool| graphs.iter().any(|graph| test(graph));
    assert!(occurs(|graph| graph.node_count() == 2));
    assert!(occurs(|graph| graph.self_loop_count() > 0));
    assert!(occurs(
        |graph| graph.edge_count() > 5 && graph.degrees().iter().all(|&degree| degree == 2.0)
    ));
    assert!(occurs(
        |graph| graph.edges().any(|edge| edge.2 < 0.02) && graph.edges().any(|edge| edge.2 > 50.0)
    ));
    assert!(occurs(|graph| {
        let last = graph.node_count() - 1;
        let weighted = graph
            .weights(last)
            .windows(2)
            .any(|pair| pair[0] != pair[1]);
        weighted && (0..last).any(|node| graph.weights(node) == graph.weights(last))
    }));

    let graphs = draws(any_graph(12));
    assert!(graphs.iter().any(|graph| graph.edge_count() == 0));
    assert!(
        graphs
            .iter()
            .any(|graph| graph.split_components().len() > 1)
    );
}
