//! Multigrid and sparse Cholesky against dense algebra and closed forms.

use std::f64::consts::TAU;
use std::sync::Arc;

use dsd_linalg::LinalgError;
use dsd_linalg::nalgebra::{DMatrix, DVector};
use dsd_linalg::nalgebra_sparse::{CooMatrix, CsrMatrix};
use dsd_linalg::sparse::{
    CholeskyPlan, LaplacianOptions, LaplacianSolver, LaplacianSystem, SolutionNorm,
};
use dsd_progress::{Observer, Progress};
use dsd_synth::strategies::{config, connected_graph};
use dsd_synth::{HeavyTailed, grid, heavy_tailed, random_geometric};
use proptest::prelude::*;

fn both<'a>(system: &'a LaplacianSystem, options: &LaplacianOptions) -> [LaplacianSolver<'a>; 2] {
    let plan = CholeskyPlan::new(system).unwrap();
    [
        LaplacianSolver::multigrid(system, options).unwrap(),
        LaplacianSolver::cholesky(system, &plan, options).unwrap(),
    ]
}

fn laplacian(n: usize, edges: impl IntoIterator<Item = (usize, usize, f64)>) -> CsrMatrix<f64> {
    let mut entries = CooMatrix::new(n, n);
    for (a, b, weight) in edges {
        for (row, column) in [(a, b), (b, a)] {
            entries.push(row, column, -weight);
            entries.push(row, row, weight);
        }
    }
    CsrMatrix::from(&entries)
}

fn with_unit_masses(
    n: usize,
    edges: impl IntoIterator<Item = (usize, usize, f64)>,
) -> LaplacianSystem {
    LaplacianSystem::new(&laplacian(n, edges), &vec![1.0; n]).unwrap()
}

fn assert_spectrum(system: &LaplacianSystem, mut expected: Vec<f64>, count: usize) {
    expected.sort_by(f64::total_cmp);
    for solver in both(system, &LaplacianOptions::default()) {
        let pairs = solver.smallest_eigenpairs(count).unwrap();
        assert_eq!(pairs.values.len(), count);
        for (found, expected) in pairs.values.iter().zip(&expected[1..]) {
            assert!(
                (found / expected - 1.0).abs() < 1e-9,
                "{found} for {expected}"
            );
        }
        assert!(
            (pairs.vectors.tr_mul(&pairs.vectors) - DMatrix::identity(count, count)).amax() < 1e-10
        );
    }
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn sparse_solves_match_the_dense_inverse(graph in connected_graph(70), columns in 1..12usize) {
        let (n, matrix) = (graph.node_count(), graph.laplacian());
        let masses = DVector::from_column_slice(graph.degrees());
        let rhs = DMatrix::from_fn(n, columns, |i, j| ((i * i + 3 * j) as f64).sin());
        let balanced = &rhs - &masses * rhs.row_sum() / masses.sum();
        let pinned = DMatrix::from(&matrix) + &masses * masses.transpose() / masses.sum();
        let expected = pinned.lu().solve(&balanced).unwrap();
        let system = LaplacianSystem::new(&matrix, graph.degrees()).unwrap();
        for solver in both(&system, &LaplacianOptions::default()) {
            let mut found = rhs.clone();
            let report = solver.solve(&mut found, SolutionNorm::Euclidean(&vec![1.0; n])).unwrap();
            for (column, expected) in expected.column_iter().enumerate() {
                let allowed = 1e-7 * expected.norm() + 1e-14;
                prop_assert!((found.column(column) - expected).norm() <= allowed);
                prop_assert!((report.norms[column] - expected.norm()).abs() <= allowed);
                prop_assert!(report.errors[column] <= allowed);
            }
        }
    }

    #[test]
    fn sparse_eigenpairs_match_the_dense_spectrum(graph in connected_graph(90), share in 0.0..1.0f64) {
        let n = graph.node_count();
        let count = 1 + (share.powi(3) * (n - 1) as f64) as usize;
        let matrix = DMatrix::from(&graph.normalized_laplacian());
        let (expected, _) = dsd_linalg::dense::symmetric_eigen(&matrix).unwrap();
        let system = LaplacianSystem::new(&graph.laplacian(), graph.degrees()).unwrap();
        for solver in both(&system, &LaplacianOptions::default()) {
            let pairs = solver.smallest_eigenpairs(count).unwrap();
            for (index, vector) in pairs.vectors.column_iter().enumerate() {
                prop_assert!((pairs.values[index] / expected[index + 1] - 1.0).abs() < 1e-7);
                prop_assert!((&matrix * vector - vector * pairs.values[index]).norm() <= pairs.residual + 1e-13);
            }
            prop_assert!(pairs.residual < 1e-6);
            prop_assert!((pairs.vectors.tr_mul(&pairs.vectors) - DMatrix::identity(count, count)).amax() < 1e-10);
        }
    }

    #[test]
    fn resistances_in_a_row_add_up_however_they_differ(exponents in prop::collection::vec(-12.0..0.0f64, 2..300)) {
        let weights: Vec<f64> = exponents.iter().map(|exponent| 10f64.powf(*exponent)).collect();
        let n = weights.len() + 1;
        let system = with_unit_masses(n, weights.iter().enumerate().map(|(i, &weight)| (i, i + 1, weight)));
        let expected = weights.iter().map(|weight| weight.recip()).sum::<f64>().sqrt();
        for solver in both(&system, &LaplacianOptions::default()) {
            let report = solver.solve_dipoles(&[(0, n - 1), (1, 1)], SolutionNorm::Energy).unwrap();
            prop_assert!((report.norms[0] / expected - 1.0).abs() < 1e-7);
            prop_assert_eq!(report.norms[1], 0.0);
        }
    }
}

#[test]
fn a_torus_has_its_eightfold_eigenvalues() {
    let side = 30;
    let steps = |node: usize| {
        [
            (node + side) % (side * side),
            node / side * side + (node + 1) % side,
        ]
    };
    let edges = (0..side * side).flat_map(|node| steps(node).map(|other| (node, other, 1.0)));
    let wave = |k: usize| 2.0 - 2.0 * (TAU * k as f64 / side as f64).cos();
    let expected = (0..side * side)
        .map(|k| wave(k / side) + wave(k % side))
        .collect();
    assert_spectrum(&with_unit_masses(side * side, edges), expected, 30);
}

#[test]
fn an_eigenvalue_repeated_more_often_than_a_block_is_wide_is_found_whole() {
    // Twenty equal legs on one body: each mode that holds the body still comes nineteen times.
    let (legs, length) = (20, 15);
    let n = legs * length + 1;
    let edges = (1..n).map(|node| (node, if node % length == 1 { 0 } else { node - 1 }, 1.0));
    let matrix = laplacian(n, edges);
    let (expected, _) = dsd_linalg::dense::symmetric_eigen(&DMatrix::from(&matrix)).unwrap();
    let system = LaplacianSystem::new(&matrix, &vec![1.0; n]).unwrap();
    for count in [9, 12, 19, 25] {
        assert_spectrum(&system, expected.clone(), count);
    }
    let star = with_unit_masses(400, (1..400).map(|leaf| (0, leaf, 1.0)));
    assert_spectrum(&star, [vec![0.0, 400.0], vec![1.0; 398]].concat(), 20);
}

#[test]
fn crowded_eigenvalues_survive_restarts() {
    let graph = heavy_tailed(
        &HeavyTailed::default().nodes(500).edges(2000).mixing(0.9),
        3,
    )
    .unwrap()
    .graph;
    let (expected, _) =
        dsd_linalg::dense::symmetric_eigen(&DMatrix::from(&graph.normalized_laplacian())).unwrap();
    assert_spectrum(
        &LaplacianSystem::new(&graph.laplacian(), graph.degrees()).unwrap(),
        expected,
        10,
    );
}

#[test]
fn the_tiny_eigenvalues_of_a_long_path_keep_their_digits() {
    let n = 20_000;
    let system = with_unit_masses(n, (1..n).map(|node| (node - 1, node, 1.0)));
    let [_, solver] = both(&system, &LaplacianOptions::default());
    for (k, found) in (1..).zip(solver.smallest_eigenpairs(4).unwrap().values) {
        let expected = (2.0 * (TAU * f64::from(k) / (4 * n) as f64).sin()).powi(2);
        assert!((found / expected - 1.0).abs() < 1e-10);
    }
}

#[test]
fn multigrid_takes_about_as_many_steps_at_any_size_and_agrees_with_cholesky() {
    for family in 0..3 {
        let steps = [1_000, 16_000].map(|n| {
            let graph = match family {
                0 => grid(usize::isqrt(n), usize::isqrt(n)),
                1 => random_geometric(n, 12.0, 1),
                _ => heavy_tailed(&HeavyTailed::default().nodes(n).edges(n + n / 8), 1)
                    .map(|planted| planted.graph),
            };
            let graph = graph.unwrap().largest_component().unwrap();
            let system = LaplacianSystem::new(&graph.laplacian(), graph.degrees()).unwrap();
            let pairs = [(0, graph.node_count() / 2), (5, 6)];
            let [iterated, direct] = both(&system, &LaplacianOptions::default()).map(|solver| {
                solver
                    .solve_dipoles(&pairs, SolutionNorm::Sum(graph.degrees()))
                    .unwrap()
            });
            assert!(
                iterated
                    .norms
                    .iter()
                    .zip(direct.norms)
                    .all(|(a, b)| (a / b - 1.0).abs() < 1e-7)
            );
            iterated.iterations
        });
        assert!(2 * steps[1] <= 3 * steps[0], "{family}: {steps:?}");
    }
}

#[test]
fn a_matrix_that_is_no_connected_laplacian_is_refused() {
    let refused = |entries: [f64; 9], masses: &[f64]| {
        let matrix = CsrMatrix::from(&DMatrix::from_row_slice(3, 3, &entries));
        matches!(
            LaplacianSystem::new(&matrix, masses),
            Err(LinalgError::InvalidInput(_))
        )
    };
    let path = [1., -1., 0., -1., 2., -1., 0., -1., 1.];
    assert!(!refused(path, &[1.0; 3]));
    assert!(refused(path, &[1.0; 2]) && refused(path, &[1.0, 0.0, 1.0]));
    assert!(
        refused(path.map(f64::abs), &[1.0; 3])
            && refused(path.map(|entry| entry * f64::NAN), &[1.0; 3])
    );
    assert!(refused([1., -1., 0., -1., 1., 0., 0., 0., 0.], &[1.0; 3]));
    assert!(refused([1., -1., 0., -1., 3., -1., 0., -1., 1.], &[1.0; 3]));
    assert!(refused([2., -2., 0., -1., 2., -1., 0., -1., 1.], &[1.0; 3]));
}

#[test]
fn an_iteration_that_is_cut_short_or_cancelled_is_an_error() {
    let graph = grid(30, 30).unwrap();
    let system = LaplacianSystem::new(&graph.laplacian(), graph.degrees()).unwrap();
    let hasty = LaplacianSolver::multigrid(&system, &LaplacianOptions::default().max_iterations(2))
        .unwrap();
    let unconverged =
        |error| matches!(error, LinalgError::NoConvergence { residual, .. } if residual > 1e-8);
    assert!(unconverged(
        hasty
            .solve_dipoles(&[(0, 500)], SolutionNorm::Energy)
            .unwrap_err()
    ));
    assert!(unconverged(hasty.smallest_eigenpairs(3).unwrap_err()));

    struct Stop;
    impl Observer for Stop {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let options = LaplacianOptions::default().progress(Progress::new(Arc::new(Stop)));
    let plan = CholeskyPlan::new(&system).unwrap();
    assert!(matches!(
        LaplacianSolver::multigrid(&system, &options),
        Err(LinalgError::Cancelled)
    ));
    assert!(matches!(
        LaplacianSolver::cholesky(&system, &plan, &options),
        Err(LinalgError::Cancelled)
    ));
}

proptest! {
    #![proptest_config(config(32))]

    #[test]
    fn lanczos_on_a_filter_finds_the_dense_spectrum(graph in connected_graph(250), count in 1..30usize) {
        let (matrix, count) = (graph.normalized_laplacian(), count.min(graph.node_count()));
        let (expected, _) = dsd_linalg::dense::symmetric_eigen(&DMatrix::from(&matrix)).unwrap();
        let plan = dsd_linalg::eigen::Chebyshev::plan(&matrix, 2.0, count, 0).unwrap();
        let pairs = plan.lanczos(true).solve(&Progress::default()).unwrap();
        prop_assert!(pairs.values.iter().zip(expected).all(|(found, expected)| (found - expected).abs() < 1e-10));
        prop_assert!(pairs.residual < 1e-6);
        prop_assert!((pairs.vectors.tr_mul(&pairs.vectors) - DMatrix::identity(count, count)).amax() < 1e-10);
    }
}

#[test]
fn an_owned_solver_outlives_its_system_and_answers_on_another_thread() {
    fn owned<T: Send + Sync + 'static>(value: T) -> T {
        value
    }
    let system = with_unit_masses(10, (1..10).map(|node| (node - 1, node, 1.0)));
    let solvers = both(&system, &LaplacianOptions::default()).map(|s| owned(s.into_owned()));
    drop(system);
    for solver in solvers {
        let solve = move || solver.solve_dipoles(&[(0, 9)], SolutionNorm::Energy);
        let report = std::thread::spawn(solve).join().unwrap().unwrap();
        assert!((report.norms[0] - 3.0).abs() < 1e-7);
    }
}
