use dsd_linalg::LinalgError;
use dsd_linalg::dense::{invert_positive_definite, multiply, symmetric_eigen, transpose_multiply};
use dsd_linalg::nalgebra::DMatrix;
use dsd_synth::strategies::config;
use proptest::prelude::*;
use rand::{RngExt, SeedableRng};

pub(crate) fn random_matrix(rows: usize, columns: usize, seed: u64) -> DMatrix<f64> {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(seed);
    DMatrix::from_fn(rows, columns, |_, _| rng.random_range(-1.0..1.0))
}

/// Small, or large enough for the packed product and more than one of its blocks.
fn side() -> impl Strategy<Value = usize> {
    prop_oneof![1 => 0..40usize, 3 => 96..330usize]
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn products_match_nalgebra(rows in side(), depth in side(), columns in side(), seed: u64) {
        let (a, b) = (random_matrix(rows, depth, seed), random_matrix(depth, columns, !seed));
        let expected = &a * &b;
        prop_assert!((multiply(&a, &b) - &expected).norm() < 1e-11);
        prop_assert!((transpose_multiply(&a.transpose(), &b) - &expected).norm() < 1e-11);
    }

    #[test]
    fn an_inverse_times_its_matrix_is_the_identity(n in 1..220usize, seed: u64) {
        let root = random_matrix(n, n, seed);
        let matrix = transpose_multiply(&root, &root) + DMatrix::identity(n, n);
        let mut inverse = matrix.lower_triangle();
        invert_positive_definite(&mut inverse, &Default::default()).unwrap();
        prop_assert!((&matrix * &inverse - DMatrix::identity(n, n)).amax() < 1e-11);

        let mut indefinite = matrix;
        indefinite[(n - 1, n - 1)] = -1.0;
        let outcome = invert_positive_definite(&mut indefinite, &Default::default());
        prop_assert_eq!(outcome, Err(LinalgError::NotPositiveDefinite));
    }

    #[test]
    fn an_eigendecomposition_rebuilds_its_matrix(n in 1..80usize, seed: u64) {
        let half = random_matrix(n, n, seed);
        let matrix = &half + half.transpose();
        let (values, vectors) = symmetric_eigen(&matrix).unwrap();
        prop_assert!(values.is_sorted());
        let rebuilt = &vectors * DMatrix::from_diagonal(&values.into()) * vectors.transpose();
        prop_assert!((rebuilt - matrix).amax() < 1e-11);
    }
}
