//! Eigenvectors at light nodes and across weak links, on graphs too large for the oracle.

use dsd_graph::{ConnectedGraph, Graph, Kernel};
use dsd_spectral::nalgebra::DMatrix;
use dsd_spectral::{Distances, Metric, Settings, Sketched, Solver, Spectrum, Truncated};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::accuracy::{assert_close, barbell};
use crate::fixtures::{all_pairs, connected};

fn bridged_paths(first: usize, second: usize, bridge: f64) -> ConnectedGraph {
    let edge = |k: usize| (k - 1, k, if k == first { bridge } else { 1.0 });
    connected(first + second, (1..first + second).map(edge))
}

/// A random tree with as many edges again, whose weights are `weight` of a uniform number.
fn random_graph(n: usize, weight: impl Fn(f64) -> f64) -> ConnectedGraph {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let edge = |b: usize| (random.random_range(0..b), b, weight(random.random()));
    connected(n, (1..n).chain(1..n).map(edge))
}

fn reversed(graph: &ConnectedGraph) -> ConnectedGraph {
    let last = graph.node_count() - 1;
    connected(
        last + 1,
        graph.edges().map(|(a, b, w)| (last - a, last - b, w)),
    )
}

/// At the end of a path `x_0 - x_1 = psi_0`, which is the root of the ratio of the two sides' volumes.
#[test]
fn long_paths_with_a_weak_bridge_keep_their_digits_with_no_dense_matrix() {
    let graph = bridged_paths(30_000, 31_000, 1e-10);
    let settings = Settings::default().max_memory(1 << 30);
    let metric = Metric::Truncated(Truncated::dims(1));
    let (found, evidence) = metric.pairs(&graph, &[(0, 1)], &settings).unwrap();
    assert_close(&found, &[1.0165316]);
    assert_eq!(
        (evidence.solver, evidence.notes.len()),
        (Some(Solver::Cholesky), 0)
    );
}

#[test]
fn refined_points_agree_with_the_extended_route_across_a_weak_bridge() {
    let (graph, metric) = (
        bridged_paths(100, 120, 1e-9),
        Metric::Truncated(Truncated::dims(2)),
    );
    let pairs = [(0, 1), (50, 51), (99, 100), (218, 219)];
    let by = |solver| metric.pairs(&graph, &pairs, &Settings::default().solver(solver));
    assert_close(
        &by(Solver::Cholesky).unwrap().0,
        &by(Solver::Extended).unwrap().0,
    );
}

#[test]
fn an_overflow_in_a_sparse_route_hands_over_to_the_extended_one() {
    let graph = bridged_paths(800, 800, 1e-160);
    let spectrum = Spectrum::compute(&graph, 2, &Settings::default()).unwrap();
    assert_close(spectrum.values(), &[1.2515645e-163, 7.7299313e-6]);
}

/// Noise would not survive a change of order, nor of route.
#[test]
fn light_nodes_have_their_place_by_every_route() {
    let n = 300;
    let (graph, pairs) = (
        random_graph(n, |u| if u < 0.3 { 10f64.powf(-100.0 * u) } else { u }),
        all_pairs(n),
    );
    let mirrored = Vec::from_iter(pairs.iter().map(|&(a, b)| (n - 1 - a, n - 1 - b)));
    let wide = random_graph(n, |u| 10f64.powf(60.0 * u - 30.0));
    let sparse = [
        Solver::Auto,
        Solver::Chebyshev,
        Solver::Cholesky,
        Solver::Multigrid,
    ];
    let mut refusals = Vec::new();
    for (graph, solvers) in [(graph, &sparse[..]), (wide, &[Solver::Auto])] {
        for dims in [3, 20, 86] {
            for metric in [
                Metric::Eigenmap { dims },
                Metric::Truncated(Truncated::dims(dims)),
            ] {
                let extended = Settings::default().solver(Solver::Extended);
                let (expected, _) = metric
                    .pairs(&reversed(&graph), &mirrored, &extended)
                    .unwrap();
                let largest = expected.iter().copied().fold(0.0, f64::max);
                for &solver in solvers {
                    let settings = Settings::default().solver(solver);
                    let found = match metric.pairs(&graph, &pairs, &settings) {
                        Err(error) if solver != Solver::Auto => {
                            refusals.push(format!("{metric}: {error:?}"));
                            continue;
                        }
                        outcome => outcome.unwrap().0,
                    };
                    let errors = found.iter().zip(&expected).map(|(a, b)| (a - b).abs());
                    let error = errors.fold(0.0, f64::max) / largest;
                    assert!(error < 1e-6, "{metric} by {solver} is off by {error:e}");
                }
            }
        }
    }
    assert!(refusals.len() <= 5, "of 18 forced routes: {refusals:#?}");
}

/// Clusters in 20 dimensions, whose points lie about ten widths apart.
#[test]
fn points_far_apart_have_a_spectrum_at_either_width() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let centers = DMatrix::from_fn(3, 20, |_, _| random.random_range(-3.0..3.0));
    let points = DMatrix::from_fn(150, 20, |i, j| {
        centers[(i % 3, j)] + random.random_range(-4.0..4.0)
    });
    for (adaptive, gaps) in [(false, 0.0..1e-30), (true, 1e-3..1.0)] {
        let kernel = Kernel::default().neighbors(15).adaptive(adaptive);
        let graph = Graph::from_points(&points, &kernel)
            .unwrap()
            .largest_component()
            .unwrap();
        let spectrum = Spectrum::compute(&graph, 5, &Settings::default()).unwrap();
        assert!(
            gaps.contains(&spectrum.values()[0]),
            "{:?}",
            spectrum.values()
        );
        assert!(spectrum.dsd(5).unwrap().evidence().notes.is_empty());
    }
}

#[test]
fn a_sketch_across_a_weak_bridge_is_as_distorted_as_it_says() {
    let (graph, sketch, settings) = (barbell(5, 1e-40), Sketched::dims(2000), Settings::default());
    let by = |metric: Metric| metric.pairs(&graph, &all_pairs(10), &settings).unwrap().0;
    for (found, exact) in by(Metric::Sketched(sketch.clone()))
        .iter()
        .zip(by(Metric::default()))
    {
        assert!((found / exact - 1.0).abs() < sketch.distortion_bound(10));
    }
}
