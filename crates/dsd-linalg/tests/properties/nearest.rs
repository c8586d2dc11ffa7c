//! The tree search against looking at every pair.

use dsd_linalg::nearest_points;
use dsd_synth::strategies::config;
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Clouds that defeat a careless screen: exact ties, tight clusters far apart, and far outliers.
fn cloud(shape: u8, n: usize, dims: usize, seed: u64) -> Vec<f64> {
    let mut rng = ChaCha8Rng::seed_from_u64(seed);
    let mut coordinate = |point: usize| {
        let noise: f64 = rng.random_range(-1.0..1.0);
        match shape {
            0 => noise,
            1 => noise.round(),
            2 => (point % 3) as f64 * 1e9 + noise * 1e-3,
            3 => noise * 10f64.powi((point % 41) as i32 * 3 - 60),
            4 => noise.powi(-3),
            _ => 7.0,
        }
    };
    (0..n * dims)
        .map(|entry| coordinate(entry / dims))
        .collect()
}

proptest! {
    #![proptest_config(config(36))]

    #[test]
    fn the_tree_finds_what_a_full_scan_finds(
        shape in 0..6u8, n in 1..2200usize, dims in prop_oneof![1..5usize, 5..40usize], k in 0..14usize, seed: u64,
    ) {
        let points = cloud(shape, n, dims, seed);
        let lists = nearest_points(&points, dims, k, &Default::default()).unwrap();
        let point = |index: usize| &points[index * dims..][..dims];
        for query in (0..n).step_by(n / 40 + 1) {
            let distance = |other| point(query).iter().zip(point(other)).map(|(a, b)| (a - b) * (a - b)).sum::<f64>().sqrt();
            let mut all: Vec<_> = (0..n).filter(|&other| other != query).map(|other| (other, distance(other))).collect();
            all.sort_by(|a, b| a.1.total_cmp(&b.1));
            all.truncate(k);
            prop_assert_eq!(lists[query].len(), all.len());
            for (&(index, found), (first, expected)) in lists[query].iter().zip(all) {
                prop_assert!((found - expected).abs() <= 1e-9 * expected);
                prop_assert!((found - distance(index)).abs() <= 1e-14 * found && index != query);
                prop_assert!(index == first || ![1, 5].contains(&shape));
            }
        }
    }
}

#[test]
fn points_too_large_to_square_are_measured_and_broken_ones_refused() {
    let nearest = |points: &[f64], dims| nearest_points(points, dims, 5, &Default::default());
    assert_eq!(
        nearest(&[0.0, 1e300], 1).unwrap(),
        [[(1, 1e300)], [(0, 1e300)]]
    );
    assert!(
        nearest(&[0.0, f64::NAN], 1).is_err()
            && nearest(&[0.0; 3], 2).is_err()
            && nearest(&[], 0).is_err()
    );
}
