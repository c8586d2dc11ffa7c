use dsd_eval::cluster::{ModuleSizes, adjusted_rand_index, hierarchy, k_clusters, layout, modules};
use dsd_graph::nalgebra::DMatrix;
use dsd_graph::{ConnectedGraph, Graph, Partition};
use dsd_spectral::{Distances, Dsd, Embedding, Exact, Settings};
use dsd_synth::Planted;

fn exact(graph: &Graph) -> Box<dyn Distances> {
    Dsd::exact(
        &ConnectedGraph::new(graph.clone()).unwrap(),
        &Exact::default(),
    )
    .unwrap()
}

fn on_a_line(positions: &[f64]) -> Embedding {
    Embedding::new(&DMatrix::from_column_slice(positions.len(), 1, positions)).unwrap()
}

#[track_caller]
fn assert_levels_are_recovered(model: &Planted, seed: u64) {
    let distances = exact(&model.graph);
    for level in &model.levels {
        let count = level.cluster_count();
        let found = k_clusters(distances.as_ref(), count, &Settings::default()).unwrap();
        let index = adjusted_rand_index(&found, level).unwrap();
        assert!(index > 0.98, "seed {seed}, {count} clusters: {index}");
    }
}

#[test]
fn both_levels_of_planted_blocks_are_recovered() {
    for seed in 0..20 {
        let size = |block: u64| 50 + ((seed * 4 + block) * 37 % 101) as usize;
        let sizes = [[size(0), size(1)], [size(2), size(3)]];
        let model = dsd_synth::two_level_blocks(&sizes, [0.35, 0.01, 0.0005], seed).unwrap();
        assert_levels_are_recovered(&model, seed);
    }
}

#[test]
fn the_levels_of_the_four_gaussians_are_recovered() {
    let cloud = dsd_synth::four_gaussians(50, 0).unwrap();
    assert_levels_are_recovered(&cloud.kernel_graph().unwrap(), 0);
}

#[test]
fn the_levels_of_ring_blob_and_bar_are_recovered() {
    let cloud = dsd_synth::ring_blob_bar(400, 0).unwrap();
    assert_levels_are_recovered(&cloud.kernel_graph().unwrap(), 0);
}

#[test]
fn remote_nodes_do_not_use_up_the_clusters() {
    // Three noisy rays from the origin. A few points of each lie far out, at no common scale.
    let point = |node: usize, axis: usize| {
        let length = if node < 12 {
            40.0 + 9.0 * node as f64
        } else {
            1.0 + (node % 7) as f64
        };
        length * if axis == node % 3 { 1.0 } else { -0.5 } + (node * (axis + 3) % 11) as f64 / 50.0
    };
    let points = Embedding::new(&DMatrix::from_fn(600, 3, point)).unwrap();
    let found = k_clusters(&points, 3, &Settings::default()).unwrap();
    assert_eq!(found, Partition::new((0..600).map(|node| node % 3)));
}

#[test]
fn a_small_cluster_that_stands_apart_is_kept() {
    let positions: Vec<f64> = (0..200)
        .map(|i| if i < 3 { 1e4 } else { 0.0 } + f64::from(i))
        .collect();
    let found = k_clusters(&on_a_line(&positions), 2, &Settings::default()).unwrap();
    assert_eq!(found, Partition::new((0..200).map(|node| node < 3)));
}

#[test]
fn a_small_memory_budget_clusters_through_a_sample() {
    let positions: Vec<f64> = (0..600).map(|i| (i % 3 * 1000 + i / 3) as f64).collect();
    let mut settings = Settings::default();
    settings.max_memory = Some(100_000);
    let found = k_clusters(&on_a_line(&positions), 3, &settings).unwrap();
    assert_eq!(found, Partition::new((0..600).map(|i| i % 3)));
    let message = k_clusters(&on_a_line(&positions), 300, &settings)
        .unwrap_err()
        .to_string();
    assert!(message.contains("memory"), "{message}");
}

#[test]
fn impossible_requests_are_errors() {
    let (points, settings) = (on_a_line(&[0.0, 1.0, 2.0]), Settings::default());
    let message = k_clusters(&points, 4, &settings).unwrap_err().to_string();
    assert_eq!(message, "cannot make 4 clusters of 3 nodes; ask for 1 to 3");
    assert!(k_clusters(&points, 0, &settings).is_err());
    assert!(modules(&points, ModuleSizes::default().max(2), &settings).is_err());
    assert!(modules(&points, ModuleSizes::default().min(0).max(0), &settings).is_err());
}

#[test]
fn planted_modules_within_the_limit_come_out_whole() {
    let sizes = [90, 20, 60, 35, 100, 12];
    let chance = |a: usize, b| {
        if a == b {
            (12.0 / sizes[a] as f64).min(0.9)
        } else {
            0.005
        }
    };
    let model = dsd_synth::block_model(&sizes, &DMatrix::from_fn(6, 6, chance), 0).unwrap();
    let distances = exact(&model.graph);
    let found = modules(
        distances.as_ref(),
        ModuleSizes::default(),
        &Settings::default(),
    )
    .unwrap();
    let index = adjusted_rand_index(&found, &model.levels[0]).unwrap();
    assert!(index > 0.98, "{index}");
}

#[test]
fn planted_modules_far_below_the_limit_stay_apart_and_are_drawn_apart() {
    let chances = DMatrix::from_fn(15, 15, |a, b| if a == b { 0.8 } else { 0.01 });
    let model = dsd_synth::block_model(&[10; 15], &chances, 0).unwrap();
    let (distances, settings) = (exact(&model.graph), Settings::default());
    let found = modules(distances.as_ref(), ModuleSizes::default(), &settings).unwrap();
    assert_eq!(found, model.levels[0]);

    let map = layout(distances.as_ref(), &settings).unwrap();
    let drawn = Embedding::new(&DMatrix::from_fn(150, 2, |node, axis| map[node][axis])).unwrap();
    let nearest = drawn.neighbors(1).unwrap();
    let at_home = (0..150)
        .filter(|&node| nearest[node][0].node / 10 == node / 10)
        .count();
    assert!(at_home >= 145, "{at_home}");
}

fn default_modules(graph: &Graph) -> Partition {
    modules(&exact(graph), ModuleSizes::default(), &Settings::default()).unwrap()
}

#[test]
fn small_planted_modules_stay_apart_in_a_large_network() {
    let chances = DMatrix::from_fn(100, 100, |a, b| if a == b { 0.8 } else { 0.0015 });
    let model = dsd_synth::block_model(&[10; 100], &chances, 0).unwrap();
    let index = adjusted_rand_index(&default_modules(&model.graph), &model.levels[0]).unwrap();
    assert!(index > 0.98, "{index}");
}

#[test]
fn planted_modules_of_hundreds_come_out_whole_under_a_high_limit() {
    let chances = DMatrix::from_fn(3, 3, |a, b| if a == b { 0.1 } else { 0.002 });
    let model = dsd_synth::block_model(&[300, 200, 150], &chances, 0).unwrap();
    let sizes = ModuleSizes::default().max(400_usize);
    let found = modules(&exact(&model.graph), sizes, &Settings::default()).unwrap();
    assert_eq!(found, model.levels[0]);
}

#[test]
fn twin_leaves_beyond_the_limit_all_get_a_module_with_their_own_kind() {
    let hub = |node: usize| {
        if node < 2 {
            node
        } else {
            usize::from(node > 450)
        }
    };
    let leaves = (2..700).map(|leaf| (hub(leaf), leaf, 1.0));
    let found = default_modules(&Graph::from_edges(700, leaves.chain([(0, 1, 1.0)])).unwrap());
    assert_eq!(found.first_unassigned(), None);
    for block in found.blocks() {
        assert!(block.len() <= 100 && block.iter().all(|&node| hub(node) == hub(block[0])));
    }
}

#[test]
fn modules_outlast_the_loss_of_one_edge_in_a_hundred() {
    // With this much mixing no resolution is natural, and the modules are less steady than real ones.
    let options = dsd_synth::HeavyTailed::default()
        .nodes(1000_usize)
        .edges(8000_usize)
        .mixing(0.5);
    let graph = dsd_synth::heavy_tailed(&options, 0).unwrap().graph;
    let whole = default_modules(&graph);
    assert!(whole.cluster_count() >= 20, "{}", whole.cluster_count());
    let is_spare = |node: usize| graph.neighbors(node).len() > 2;
    for offset in [0, 33, 66] {
        let kept = graph
            .edges()
            .enumerate()
            .filter(|&(index, (a, b, _))| index % 100 != offset || !is_spare(a) || !is_spare(b));
        let found = default_modules(&graph.with_edges(kept.map(|(_, edge)| edge)).unwrap());
        let index = adjusted_rand_index(&found, &whole).unwrap();
        assert!(index >= 0.65, "{index}");
    }
}

#[test]
fn cliques_joined_at_very_different_scales_are_modules() {
    let pairs = (0..13).flat_map(|b| (0..b).map(move |a| (a, b, 1.0)));
    let clique = |node: usize| node.min(11) / 4;
    let edges = pairs
        .filter(|&(a, b, _)| clique(a) == clique(b))
        .chain([(3, 4, 1e-3), (7, 8, 1e-9)]);
    let distances = exact(&Graph::from_edges(13, edges).unwrap());
    let found = modules(
        distances.as_ref(),
        ModuleSizes::default(),
        &Settings::default(),
    )
    .unwrap();
    assert_eq!(found, Partition::new((0..13).map(clique)));
}

#[test]
fn a_network_under_the_limit_is_still_divided() {
    let pairs = (0..10).flat_map(|b| (0..b).map(move |a| (a, b, 1.0)));
    let barbell = Graph::from_edges(10, pairs.filter(|&(a, b, _)| a / 5 == b / 5 || a + 1 == b));
    let distances = exact(&barbell.unwrap());
    let found = modules(
        distances.as_ref(),
        ModuleSizes::default(),
        &Settings::default(),
    )
    .unwrap();
    assert_eq!(found, Partition::new((0..10).map(|node| node / 5)));
}

#[test]
fn the_tree_joins_at_mean_distances() {
    let points = on_a_line(&[0.0, 1.0, 5.0, 20.0, 22.0, 100.0]);
    let partition = Partition::partial([Some(0), Some(0), Some(0), Some(1), Some(1), None]);
    let tree = hierarchy(&points, &partition, &Settings::default()).unwrap();
    assert_eq!(tree.children[6..], [[0, 1], [2, 6], [3, 4], [7, 8], [9, 5]]);
    assert_eq!(tree.clusters, [7, 8]);
    for (height, expected) in tree.heights[6..].iter().zip([1.0, 4.5, 2.0, 19.0, 19.0]) {
        assert!(
            (height - expected).abs() < 1e-12,
            "{height} is not {expected}"
        );
    }
}
