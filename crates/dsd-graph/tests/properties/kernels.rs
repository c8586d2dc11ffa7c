use dsd_graph::nalgebra::DMatrix;
use dsd_graph::{Graph, Kernel};
use dsd_synth::strategies::config;
use dsd_synth::uniform_points;
use proptest::prelude::*;

fn cloud() -> impl Strategy<Value = DMatrix<f64>> {
    (1..70usize, 1..11usize, any::<u64>())
        .prop_map(|(count, dims, seed)| uniform_points(count, dims, seed).unwrap().points)
}

fn squared_distances(points: &DMatrix<f64>) -> DMatrix<f64> {
    let n = points.nrows();
    DMatrix::from_fn(n, n, |a, b| (points.row(a) - points.row(b)).norm_squared())
}

/// Each point's squared distance to its k-th nearest other, or to its farthest.
fn reach(squared: &DMatrix<f64>, k: usize) -> Vec<f64> {
    let kth = |mut column: Vec<f64>| {
        column.sort_by(f64::total_cmp);
        column[k.min(column.len() - 1)]
    };
    squared
        .column_iter()
        .map(|column| kth(column.iter().copied().collect()))
        .collect()
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn dense_weights_follow_the_formula(points in cloud(), sigma in 0.02..3.0f64) {
        let graph = Graph::from_points(&points, &Kernel::default().sigma(sigma))?;
        let expected = squared_distances(&points).map(|squared| (-squared / sigma.powi(2)).exp());
        for (built, expected) in DMatrix::from(&graph).iter().zip(&expected) {
            prop_assert!((built - expected).abs() <= 1e-11 * expected + 2.0 * f64::MIN_POSITIVE);
        }
    }

    #[test]
    fn sparse_weights_are_the_dense_ones_of_near_neighbors(points in cloud(), k in 1..12usize, loops in any::<bool>()) {
        let kernel = Kernel::default().self_loops(loops);
        let dense = DMatrix::from(&Graph::from_points(&points, &kernel)?);
        let squared = squared_distances(&points);
        let reach = reach(&squared, k);
        let expected = dense.map_with_location(|a, b, weight| if squared[(a, b)] <= reach[a].max(reach[b]) { weight } else { 0.0 });
        let sparse = Graph::from_points(&points, &kernel.neighbors(k))?;
        prop_assert!((DMatrix::from(&sparse) - expected).amax() < 1e-14);
        prop_assert_eq!(sparse.self_loop_count(), if loops { points.nrows() } else { 0 });
    }

    #[test]
    fn adaptive_weights_follow_the_formula_in_any_unit(points in cloud(), k in prop::option::of(1..12usize), unit in -100..100) {
        let squared = squared_distances(&points);
        let reach = reach(&squared, k.unwrap_or(15));
        let graph = Graph::from_points(&(points * 10f64.powi(unit)), &Kernel::default().adaptive(true).neighbors(k))?;
        let expected = squared.map_with_location(|a, b, squared| match k {
            _ if a == b => 1.0,
            Some(_) if squared > reach[a].max(reach[b]) => 0.0,
            _ => ((-squared / reach[a]).exp() + (-squared / reach[b]).exp()) / 2.0,
        });
        prop_assert!((DMatrix::from(&graph) - expected).amax() < 1e-9);
    }

    #[test]
    fn adaptive_neighbors_have_no_weak_edge(points in cloud(), k in 1..12usize) {
        // Many points repeat, and the rest lie at all scales.
        let points = points.map(|value| 1e5f64.powf((value.powi(4) * 6.0).floor()));
        let graph = Graph::from_points(&points, &Kernel::default().adaptive(true).neighbors(k))?;
        prop_assert!(graph.edges().all(|(_, _, weight)| (0.18..=1.0).contains(&weight)));
        prop_assert!((0..points.nrows()).all(|point| graph.neighbors(point).len() > k.min(points.nrows() - 1)));
    }

    #[test]
    fn tied_and_repeated_points_still_get_their_nearest(points in cloud(), k in 1..12usize) {
        let points = points.map(|value| (3.0 * value).floor());
        let graph = Graph::from_points(&points, &Kernel::default().neighbors(k).self_loops(false))?;
        let squared = squared_distances(&points);
        let reach = reach(&squared, k);
        let n = points.nrows();
        for (a, b) in (0..n).flat_map(|b| (0..b).map(move |a| (a, b))) {
            prop_assert_eq!(graph.weight(a, b).is_some(), squared[(a, b)] <= reach[a].max(reach[b]));
        }
    }
}
