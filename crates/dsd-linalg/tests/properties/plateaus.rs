//! The Chebyshev solver where the wanted eigenvalues end on or beside one with many copies.

use dsd_linalg::LinalgError;
use dsd_linalg::cost::symmetric_eigen_seconds;
use dsd_linalg::dense::{symmetric_eigen, transpose_multiply};
use dsd_linalg::eigen::Chebyshev;
use dsd_linalg::nalgebra::DMatrix;
use dsd_progress::Progress;
use dsd_synth::dsd_graph::Graph;
use dsd_synth::strategies::config;
use dsd_synth::{HeavyTailed, heavy_tailed};
use proptest::prelude::*;

#[derive(Clone, Copy, Debug)]
enum Fringe {
    Leaves,
    Biclique,
    Clique,
    CliqueAndLeaves,
    Paths,
}

const FRINGES: [Fringe; 5] = [
    Fringe::Leaves,
    Fringe::Biclique,
    Fringe::Clique,
    Fringe::CliqueAndLeaves,
    Fringe::Paths,
];

fn ordinary(nodes: usize, seed: u64) -> Graph {
    let options = HeavyTailed::default().nodes(nodes).edges(4 * nodes);
    heavy_tailed(&options, seed).unwrap().graph
}

/// An ordinary graph of `core` nodes, with a fringe that brings it to `n`.
fn fringed(fringe: Fringe, core: usize, n: usize, seed: u64) -> Graph {
    let partners = |node: usize| match fringe {
        Fringe::Biclique => 0..5,
        Fringe::Clique => core - 1..node,
        Fringe::CliqueAndLeaves if node < core + n / 10 => core - 1..node,
        Fringe::Paths if (node - core) % 2 == 1 => node - 1..node,
        _ => node % 3..node % 3 + 1,
    };
    let edges = (core..n).flat_map(|node| partners(node).map(move |other| (other, node, 1.0)));
    Graph::from_edges(n, ordinary(core, seed).edges().chain(edges)).unwrap()
}

/// Checks `count` pairs against the whole spectrum, and returns the rounds that they took.
fn checked_rounds(graph: &Graph, count: usize, seed: u64) -> usize {
    let matrix = graph.normalized_laplacian();
    let (expected, _) = symmetric_eigen(&DMatrix::from(&matrix)).unwrap();
    let plan = Chebyshev::plan(&matrix, 2.0, count, seed).unwrap();
    let pairs = plan.refined().solve(&Progress::default()).unwrap();
    assert_eq!(pairs.values.len(), count);
    for (rank, (&value, vector)) in pairs
        .values
        .iter()
        .zip(pairs.vectors.column_iter())
        .enumerate()
    {
        assert!((value - expected[rank]).abs() < 1e-10, "eigenvalue {rank}");
        assert!(
            (&matrix * vector - vector * value).norm() < 2e-7,
            "vector {rank}"
        );
    }
    let gram = transpose_multiply(&pairs.vectors, &pairs.vectors);
    assert!((gram - DMatrix::identity(count, count)).amax() < 1e-10);
    pairs.iterations
}

#[test]
fn a_plateau_takes_few_more_rounds_than_an_ordinary_graph() {
    let usual = checked_rounds(&ordinary(600, 0), 120, 0);
    for fringe in FRINGES {
        let rounds = checked_rounds(&fringed(fringe, 180, 600, 0), 120, 0);
        assert!(rounds <= 3 * usual, "{fringe:?}: {rounds} against {usual}");
    }
}

#[test]
fn a_star_has_no_other_eigenvalue_for_the_residual_columns() {
    let star = Graph::from_edges(500, (1..500).map(|leaf| (0, leaf, 1.0))).unwrap();
    assert!(checked_rounds(&star, 100, 0) <= 5);
}

#[test]
fn a_crowd_of_tiny_eigenvalues_is_given_up_within_the_time_limit() {
    let (n, host) = (800, ordinary(800, 0));
    let loops = (0..n).map(|node| (node, node, 10f64.powf(12.0 * node as f64 / n as f64 - 3.0)));
    let graph = Graph::from_edges(n, host.edges().chain(loops)).unwrap();
    let plan = Chebyshev::plan(&graph.normalized_laplacian(), 2.0, 20, 0).unwrap();
    let plan = plan.time_limit(symmetric_eigen_seconds(n));
    match plan.solve(&Progress::default()) {
        Err(LinalgError::NoConvergence { iterations, .. }) => assert!(iterations <= 6),
        other => panic!("{:?}", other.map(|pairs| pairs.iterations)),
    }
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn no_copy_is_missed_wherever_the_wanted_pairs_end(
        fringe in prop::sample::select(&FRINGES[..]),
        core in 20..140usize,
        count in 1..90usize,
        seed in any::<u64>(),
    ) {
        checked_rounds(&fringed(fringe, core, 320, seed), count, seed);
    }
}
