use dsd_eval::cluster::{Levels, adjusted_rand_index, levels};
use dsd_graph::{ConnectedGraph, Graph, Partition};
use dsd_spectral::Settings;
use dsd_synth::{Planted, four_gaussians, hierarchical_blocks, low_rank_blocks, two_level_blocks};

fn levels_of(graph: Graph) -> Levels {
    levels(&ConnectedGraph::new(graph).unwrap(), &Settings::default()).unwrap()
}

#[test]
fn the_hierarchical_models_give_just_their_levels() {
    let models = (0..10)
        .map(|seed| hierarchical_blocks(100, seed))
        .chain([low_rank_blocks(30)]);
    for Planted { graph, levels, .. } in models.map(Result::unwrap) {
        assert_eq!(levels_of(graph).partitions, levels);
    }
}

#[test]
fn planted_levels_are_among_those_found() {
    let blocks = two_level_blocks(&[[50, 80], [60, 70]], [0.35, 0.01, 0.0005], 0).unwrap();
    for model in [
        blocks,
        four_gaussians(40, 0).unwrap().kernel_graph().unwrap(),
    ] {
        let found = levels_of(model.graph).partitions;
        for planted in &model.levels {
            assert!(
                found
                    .iter()
                    .any(|level| adjusted_rand_index(level, planted).unwrap() > 0.98)
            );
        }
    }
}

#[test]
fn levels_twenty_orders_of_magnitude_apart_are_both_found() {
    let triangles = (0..9).map(|node| (node, node / 3 * 3 + (node + 1) % 3, 1.0));
    let graph = Graph::from_edges(9, triangles.chain([(2, 3, 0.1), (5, 6, 1e-21)])).unwrap();
    let expected = [3, 6].map(|size| Partition::new((0..9).map(|node| node / size)));
    assert_eq!(levels_of(graph).partitions, expected);
}

#[test]
fn a_graph_without_a_gap_has_no_level() {
    for n in [2, 3, 20] {
        let found = levels_of(
            Graph::from_edges(n, (0..n).flat_map(|a| (0..a).map(move |b| (a, b, 1.0)))).unwrap(),
        );
        assert_eq!(found.partitions, []);
        assert_eq!(
            found.widest.map(|gap| gap.ratio.round()),
            (n > 2).then_some(1.0)
        );
    }
}
