//! The routes for large graphs against the dense ones.

use dsd_spectral::{Metric, Settings, Solver, Spectrum};
use dsd_synth::strategies::{bridged_clusters, config, connected_graph};
use proptest::prelude::*;

use crate::support::{Tally, exact_options, matrix};

fn solver() -> impl Strategy<Value = Solver> {
    prop_oneof![Just(Solver::Multigrid), Just(Solver::Cholesky)]
}

fn metric() -> impl Strategy<Value = Metric> {
    prop_oneof![4 => exact_options().prop_map(Metric::Exact), 1 => Just(Metric::Commute)]
}

#[test]
fn a_solve_across_weak_bridges_is_right_or_refused() {
    let graph = (3..24i32).prop_flat_map(|digits| bridged_clusters(5, 12, 10f64.powi(-digits)));
    let cases = (graph, metric(), solver());
    let tally = Tally::of(64, cases, |((graph, _), metric, solver), tally| {
        let (n, expected) = (graph.node_count(), matrix(&metric, &graph));
        for pair in (0..n)
            .step_by(3)
            .flat_map(|node| [(node, (node + 1) % n), (node, n - 1)])
        {
            let outcome = metric.pairs(&graph, &[pair], &Settings::default().solver(solver));
            if let Some((found, _)) = tally.count(solver, outcome)? {
                let (found, expected) = (found[0], expected[pair]);
                prop_assert!(
                    (found - expected).abs() <= 1e-6 * expected,
                    "{found} for {expected}"
                );
            }
        }
        Ok(())
    });
    tally.require(&[(Solver::Multigrid, 65), (Solver::Cholesky, 65)]);
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn one_solve_gives_a_pair_its_exact_distance(graph in connected_graph(60), metric in metric(), solver in solver()) {
        let (n, expected) = (graph.node_count(), matrix(&metric, &graph));
        let pairs: Vec<_> = (0..n).map(|node| (node, (7 * node + 1) % n)).collect();
        let (found, evidence) = metric.pairs(&graph, &pairs, &Settings::default().solver(solver)).unwrap();
        prop_assert_eq!(evidence.solver, Some(solver));
        for (found, pair) in found.into_iter().zip(pairs) {
            prop_assert!((found - expected[pair]).abs() <= 1e-6 * expected[pair]);
        }
    }

    #[test]
    fn a_laplacian_eigensolver_finds_the_dense_spectrum(graph in connected_graph(60), dims in 1..20usize, solver in solver()) {
        let dims = dims.min(graph.node_count() - 1);
        let spectrum = |solver| Spectrum::compute(&graph, dims, &Settings::default().solver(solver)).unwrap();
        for (found, expected) in spectrum(solver).values().iter().zip(spectrum(Solver::Auto).values()) {
            prop_assert!((found / expected - 1.0).abs() < 1e-6);
        }
    }
}
