use std::f64::consts::PI;

use dsd_graph::Partition;
use dsd_synth::nalgebra::DMatrix;
use dsd_synth::strategies::config;
use dsd_synth::{
    HeavyTailed, block_model, four_gaussians, heavy_tailed, hierarchical_blocks, random_geometric,
    ring_blob_bar, three_gaussians, two_level_blocks, uniform_points,
};
use proptest::collection::vec;
use proptest::prelude::*;

fn refines(fine: &Partition, coarse: &Partition) -> bool {
    let together = |block: &Vec<usize>| {
        block
            .iter()
            .all(|&node| coarse.cluster_of(node) == coarse.cluster_of(block[0]))
    };
    fine.blocks().iter().all(together)
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn the_seed_alone_decides_the_output(seed in any::<u64>()) {
        let models: [fn(u64) -> String; 8] = [
            |seed| format!("{:?}", hierarchical_blocks(9, seed).unwrap().graph.adjacency()),
            |seed| format!("{:?}", two_level_blocks(&[[9, 8], [7, 6]], [0.5, 0.1, 0.01], seed).unwrap().graph.adjacency()),
            |seed| format!("{:?}", heavy_tailed(&HeavyTailed::default().nodes(60).edges(150), seed).unwrap().graph.adjacency()),
            |seed| format!("{:?}", random_geometric(40, 5.0, seed).unwrap().adjacency()),
            |seed| format!("{:?}", three_gaussians(3, seed).unwrap()),
            |seed| format!("{:?}", four_gaussians(3, seed).unwrap()),
            |seed| format!("{:?}", ring_blob_bar(9, seed).unwrap()),
            |seed| format!("{:?}", uniform_points(4, 3, seed).unwrap()),
        ];
        for model in models {
            prop_assert_eq!(model(seed), model(seed));
            prop_assert_ne!(model(seed), model(seed ^ 1));
        }
    }

    #[test]
    fn each_level_refines_the_next(size in 1..12usize, seed in any::<u64>()) {
        let hierarchies = [
            (hierarchical_blocks(size, seed)?.levels, vec![3, 2]),
            (two_level_blocks(&[vec![size, 2], vec![1, 3, size]], [1.0, 0.5, 0.0], seed)?.levels, vec![5, 2]),
            (three_gaussians(size, seed)?.levels, vec![3, 2]),
            (four_gaussians(size, seed)?.levels, vec![4, 3, 2]),
            (ring_blob_bar(size + 3, seed)?.levels, vec![3, 2]),
        ];
        for (levels, clusters) in hierarchies {
            prop_assert_eq!(levels.iter().map(Partition::cluster_count).collect::<Vec<_>>(), clusters);
            prop_assert!(levels.windows(2).all(|pair| refines(&pair[0], &pair[1])));
        }
    }

    #[test]
    fn block_edge_counts_are_binomial(
        sizes in vec(1..60usize, 1..4),
        draws in vec(prop_oneof![Just(0.0), Just(1.0), Just(1e-300), 0.0..1.0], 6),
        seed in any::<u64>(),
    ) {
        let probabilities = DMatrix::from_fn(sizes.len(), sizes.len(), |k, l| draws[k.max(l) * (k.max(l) + 1) / 2 + k.min(l)]);
        let model = block_model(&sizes, &probabilities, seed)?;
        let block = |node| model.levels[0].cluster_of(node).unwrap();
        for l in 0..sizes.len() {
            for k in 0..=l {
                let count = model.graph.edges().filter(|&(a, b, _)| (block(a), block(b)) == (k, l)).count();
                let pairs = if k == l { sizes[k] * (sizes[k] - 1) / 2 } else { sizes[k] * sizes[l] } as f64;
                let p: f64 = probabilities[(k, l)];
                // Bernstein's inequality, at a failure rate of 1e-9.
                let slack = if p < 1e-100 || p == 1.0 { 1e-9 } else { 15.0 + 6.6 * (pairs * p * (1.0 - p)).sqrt() };
                prop_assert!((count as f64 - pairs * p).abs() <= slack, "{count} of {pairs} at {p}");
            }
        }
    }

    #[test]
    fn heavy_tailed_graphs_are_connected_and_of_the_size_asked(
        nodes in 2..150usize,
        fill in 0.0..=1.0f64,
        exponent in 2.0..4.0,
        mixing in prop_oneof![Just(0.0), Just(1.0), 0.0..1.0],
        seed in any::<u64>(),
    ) {
        let edges = ((fill.powi(3) * (nodes * (nodes - 1) / 4) as f64) as usize).max(nodes - 1);
        let options = HeavyTailed::default().nodes(nodes).edges(edges).exponent(exponent).mixing(mixing);
        let model = heavy_tailed(&options, seed)?;
        prop_assert_eq!((model.graph.node_count(), model.graph.edge_count()), (nodes, edges));
        prop_assert_eq!((model.graph.components().cluster_count(), model.graph.self_loop_count()), (1, 0));
        for module in model.levels[0].blocks() {
            prop_assert_eq!(model.graph.induced(&module)?.components().cluster_count(), 1);
        }
    }

    #[test]
    fn geometric_graphs_join_just_the_close_pairs(nodes in 2..200usize, share in 0.01..1.0f64, seed in any::<u64>()) {
        let mean_degree = share.powi(2) * (nodes - 1) as f64;
        let points = uniform_points(nodes, 2, seed)?.points;
        let close = |&(a, b, _): &(usize, usize, f64)| (points.row(a) - points.row(b)).norm_squared() <= share.powi(2) / PI;
        let expected: Vec<_> = (0..nodes).flat_map(|a| (a + 1..nodes).map(move |b| (a, b, 1.0))).filter(close).collect();
        prop_assert_eq!(random_geometric(nodes, mean_degree, seed)?.edges().collect::<Vec<_>>(), expected);
    }
}
