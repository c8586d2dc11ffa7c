//! The generators against their models' moments, and their refusals.

use dsd_graph::{Graph, Partition};
use dsd_synth::nalgebra::DMatrix;
use dsd_synth::{
    HeavyTailed, PointCloud, SynthError, block_model, four_gaussians, gaussian_mixture, grid,
    heavy_tailed, hierarchical_blocks, low_rank_blocks, random_geometric, ring_blob_bar,
    three_gaussians, two_level_blocks, uniform_points,
};

fn crossing_edges(graph: &Graph, partition: &Partition) -> f64 {
    graph
        .edges()
        .filter(|&(a, b, _)| partition.cluster_of(a) != partition.cluster_of(b))
        .count() as f64
}

#[track_caller]
fn assert_binomial(count: f64, pairs: f64, probability: f64) {
    let (mean, deviation) = (
        pairs * probability,
        (pairs * probability * (1.0 - probability)).sqrt(),
    );
    assert!(
        (count - mean).abs() < 4.0 * deviation,
        "{count} against {mean} +- {deviation}"
    );
}

#[track_caller]
fn assert_moments(points: &DMatrix<f64>, means: [f64; 2], variances: [f64; 2]) {
    let count = points.nrows() as f64;
    for (axis, column) in points.column_iter().enumerate() {
        assert!((column.mean() - means[axis]).abs() < 4.0 * (variances[axis] / count).sqrt());
        assert!((column.variance() / variances[axis] - 1.0).abs() < 4.0 * (2.0 / count).sqrt());
    }
}

fn clusters(cloud: &PointCloud) -> Vec<DMatrix<f64>> {
    cloud.levels[0]
        .blocks()
        .iter()
        .map(|block| cloud.points.select_rows(block))
        .collect()
}

#[test]
fn the_hierarchical_model_draws_each_pair_twice() {
    let model = hierarchical_blocks(400, 1).unwrap();
    let [fine, coarse] = [0, 1].map(|level| crossing_edges(&model.graph, &model.levels[level]));
    assert_binomial(model.graph.edge_count() as f64 - fine, 3.0 * 79_800.0, 0.75);
    assert_binomial(fine - coarse, 160_000.0, 0.0199);
    assert_binomial(coarse, 320_000.0, 0.001_999);
}

#[test]
fn two_level_blocks_use_their_three_probabilities() {
    let model = two_level_blocks(&[[300, 200], [100, 400]], [0.35, 0.01, 0.0005], 2).unwrap();
    let [fine, coarse] = [0, 1].map(|level| crossing_edges(&model.graph, &model.levels[level]));
    assert_binomial(model.graph.edge_count() as f64 - fine, 149_500.0, 0.35);
    assert_binomial(fine - coarse, 100_000.0, 0.01);
    assert_binomial(coarse, 250_000.0, 0.0005);
}

#[test]
fn the_low_rank_graph_has_rank_three() {
    let graph = low_rank_blocks(4).unwrap().graph;
    assert_eq!(DMatrix::from(&graph).rank(1e-12), 3);
    let weights = [(0, 0), (0, 4), (0, 8), (4, 8)].map(|(a, b)| graph.weight(a, b).unwrap());
    assert_eq!(weights, [0.5, 0.001, 0.001, 0.01]);
}

#[test]
fn the_gaussians_have_the_papers_moments() {
    let four = [[0.0, 0.0], [5.0, 0.0], [0.0, 6.5], [0.0, -8.0]];
    for (points, means) in clusters(&four_gaussians(4000, 3).unwrap()).iter().zip(four) {
        assert_moments(points, means, [0.25; 2]);
    }
    let three = [[0.0, 0.0], [4.0, 0.0], [2.0, 6.0]];
    for (points, means) in clusters(&three_gaussians(4000, 4).unwrap())
        .iter()
        .zip(three)
    {
        assert_moments(points, means, [1.0; 2]);
    }
}

#[test]
fn the_closest_gaussians_merge_first() {
    let levels = four_gaussians(1, 0).unwrap().levels;
    assert_eq!(
        levels[1..],
        [Partition::new([0, 0, 1, 2]), Partition::new([0, 0, 0, 1])]
    );
}

#[test]
fn ring_blob_and_bar_have_their_shapes() {
    let shapes = clusters(&ring_blob_bar(8000, 5).unwrap());
    assert!(
        shapes[0]
            .row_iter()
            .all(|point| (point.norm() - 1.0).abs() <= 0.05)
    );
    assert_moments(&shapes[0], [0.0; 2], [0.5; 2]);
    assert_moments(&shapes[1], [0.0; 2], [0.01; 2]);
    assert_moments(&shapes[2], [2.05, 0.0], [0.01 / 12.0, 4.0 / 12.0]);
}

#[test]
fn uniform_points_fill_the_square() {
    assert_moments(
        &uniform_points(8000, 2, 6).unwrap().points,
        [0.5; 2],
        [1.0 / 12.0; 2],
    );
}

#[test]
fn a_geometric_graph_has_about_its_mean_degree() {
    let graph = random_geometric(20_000, 12.0, 7).unwrap();
    assert!((graph.volume() / 20_000.0 - 12.0).abs() < 0.3);
}

#[test]
fn a_grid_joins_the_nodes_one_step_apart() {
    let graph = grid(4, 7).unwrap();
    assert_eq!(graph.edge_count(), 4 * 6 + 3 * 7);
    assert!(
        graph
            .edges()
            .all(|(a, b, _)| (a / 7).abs_diff(b / 7) + (a % 7).abs_diff(b % 7) == 1)
    );
}

#[test]
fn a_heavy_tailed_graph_has_its_tail_and_its_mixing() {
    let model = heavy_tailed(&HeavyTailed::default().nodes(40_000).edges(200_000), 8).unwrap();
    assert_eq!(crossing_edges(&model.graph, &model.levels[0]), 60_000.0);
    let above = |least: usize| {
        (0..40_000)
            .filter(|&node| model.graph.neighbors(node).len() >= least)
            .count()
    };
    // An exponent of 2.5 leaves an eighth of the nodes for each fourfold rise in degree.
    let exponent = 1.0 + (above(100) as f64 / above(400) as f64).log(4.0);
    assert!((2.2..3.1).contains(&exponent), "{exponent}");
}

#[test]
fn the_stream_is_the_same_on_every_platform() {
    use rand::{Rng, SeedableRng};
    let word = rand_chacha::ChaCha8Rng::seed_from_u64(9).next_u64();
    assert_eq!(
        uniform_points(1, 1, 9).unwrap().points[0],
        (word >> 11) as f64 / (1u64 << 53) as f64
    );
}

#[test]
fn bad_parameters_are_named() {
    let heavy = HeavyTailed::default();
    let lopsided = DMatrix::from_row_slice(2, 2, &[0.5, 0.1, 0.2, 0.5]);
    let refusals: [(Option<SynthError>, &str); 15] = [
        (hierarchical_blocks(0, 0).err(), "size of a cluster is 0"),
        (
            hierarchical_blocks(usize::MAX, 0).err(),
            "size of a cluster",
        ),
        (low_rank_blocks(1_000_000).err(), "number of edges"),
        (block_model(&[2, 2], &lopsided, 0).err(), "mirror image"),
        (block_model(&[2], &lopsided, 0).err(), "number of blocks, 1"),
        (
            two_level_blocks(&[[2]], [0.5, f64::NAN, 0.0], 0).err(),
            "probability is NaN",
        ),
        (
            gaussian_mixture(&lopsided, &[2], 1.0, 0).err(),
            "number of means",
        ),
        (
            gaussian_mixture(&lopsided, &[2, 2], -1.0, 0).err(),
            "standard deviation is -1",
        ),
        (ring_blob_bar(3, 0).err(), "number of points is 3"),
        (uniform_points(5, 0, 0).err(), "number of dimensions"),
        (grid(usize::MAX, 2).err(), "number of nodes"),
        (random_geometric(10, 10.0, 0).err(), "at most 9"),
        (heavy_tailed(&heavy.edges(5), 0).err(), "from 9999 to"),
        (
            heavy_tailed(&heavy.exponent(1.5), 0).err(),
            "exponent is 1.5",
        ),
        (heavy_tailed(&heavy.mixing(2.0), 0).err(), "mixing is 2"),
    ];
    for (error, expected) in refusals {
        let message = error.expect(expected).to_string();
        assert!(message.contains(expected), "{message}");
    }
}
