//! Every vector path that this processor has, and the portable one, against plain loops.

use dsd_linalg::kernels::{QuantizedPoints, dot, l1_distance, squared_distance, sums_of_minima};
use dsd_linalg::nalgebra::DMatrix;
use dsd_linalg::{SparseRows, VectorPath};
use dsd_synth::strategies::{config, connected_graph};
use proptest::prelude::*;

use crate::dense::random_matrix;

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn every_path_gives_the_plain_sums(dims in prop_oneof![1..70usize, 1000..1100usize], rows in 1..9usize, columns in 1..60usize, seed: u64) {
        let (a, b) = (random_matrix(dims, rows, seed), random_matrix(dims, columns, !seed));
        let minima = DMatrix::from_fn(rows, columns, |i, j| a.column(i).inf(&b.column(j)).sum());
        let (x, y) = (a.column(0), b.column(0));
        for path in VectorPath::available() {
            prop_assert!((l1_distance(path, x.as_slice(), y.as_slice()) - (x - y).lp_norm(1)).abs() < 1e-10);
            prop_assert!((squared_distance(path, x.as_slice(), y.as_slice()) - (x - y).norm_squared()).abs() < 1e-10);
            prop_assert!((dot(path, x.as_slice(), y.as_slice()) - x.dot(&y)).abs() < 1e-10);
            let mut table = DMatrix::from_element(rows, columns, f64::MAX);
            sums_of_minima(path, dims, a.as_slice(), b.as_slice(), table.as_mut_slice());
            prop_assert!((table - &minima).amax() < 1e-10, "{}", path.name());
        }
    }

    #[test]
    fn every_path_gives_the_plain_sparse_product(graph in connected_graph(90), columns in 1..40usize, seed: u64) {
        let vectors = random_matrix(graph.node_count(), columns, seed);
        let expected = graph.adjacency() * &vectors;
        for path in VectorPath::available() {
            let found = SparseRows::from(graph.adjacency()).multiply(path, &vectors);
            prop_assert!((found - &expected).amax() < 1e-10, "{}", path.name());
        }
    }

    #[test]
    fn rounded_l1_distances_stay_within_their_bound_on_every_path(
        dims in prop_oneof![1..9usize, 500..560usize], count in 1..300usize, seed: u64,
    ) {
        // Reciprocals have heavy tails, so that some coordinates are clamped.
        let points = random_matrix(dims, count, seed).map(f64::recip);
        let rounded = QuantizedPoints::new(&points).unwrap();
        let last = (count - 1) / QuantizedPoints::BLOCK;
        let (first_errors, last_errors) = (rounded.errors(0), rounded.errors(last));
        let estimate = |path| {
            let mut table = DMatrix::zeros(first_errors.len(), last_errors.len());
            rounded.estimate(path, 0, last, table.as_mut_slice());
            table
        };
        let table = estimate(VectorPath::default());
        for path in VectorPath::available() {
            prop_assert!((estimate(path) - &table).amax() <= 1e-12 * points.lp_norm(1), "{}", path.name());
        }
        for (j, b_error) in last_errors.iter().enumerate() {
            let b = points.column(last * QuantizedPoints::BLOCK + j);
            for (i, a_error) in first_errors.iter().enumerate() {
                let exact: f64 = points.column(i).as_slice().iter().zip(b.as_slice()).map(|(x, y)| (x - y).abs()).sum();
                prop_assert!((table[(i, j)] - exact).abs() <= a_error + b_error);
            }
        }
    }
}
