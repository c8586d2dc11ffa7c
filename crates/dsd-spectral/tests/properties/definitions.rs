//! Each metric against its plain definition, in nalgebra's own arithmetic.

use dsd_graph::ConnectedGraph;
use dsd_spectral::nalgebra::{DMatrix, DVector};
use dsd_spectral::{Diffusion, Exact, Metric, Norm, Settings, Solver, Weight};
use dsd_synth::strategies::{config, connected_graph};
use proptest::prelude::*;

use crate::support::{error, exact_options, matrix, relative_error};

fn walk(graph: &ConnectedGraph) -> (DMatrix<f64>, DVector<f64>) {
    let (weights, degrees) = (DMatrix::from(graph.adjacency()), graph.degrees());
    let step = DMatrix::from_fn(degrees.len(), degrees.len(), |from, to| {
        weights[(from, to)] / degrees[from]
    });
    (step, DVector::from_column_slice(degrees) / graph.volume())
}

fn limit(stationary: &DVector<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(stationary.len(), stationary.len(), |_, to| stationary[to])
}

fn between_rows(rows: &DMatrix<f64>, options: &Exact, stationary: &DVector<f64>) -> DMatrix<f64> {
    let n = rows.nrows();
    let weight = |k: usize| match &options.weight {
        Weight::Stationary => 1.0 / stationary[k],
        Weight::Custom(weights) => weights[k],
        _ => 1.0,
    };
    let p = if options.norm == Norm::L1 { 1 } else { 2 };
    DMatrix::from_fn(n, n, |a, b| {
        let sum: f64 = (0..n)
            .map(|k| weight(k) * (rows[(a, k)] - rows[(b, k)]).abs().powi(p))
            .sum();
        sum.powf(1.0 / f64::from(p))
    })
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn dsd_is_half_the_summed_series_of_the_lazy_walk(graph in connected_graph(30), options in exact_options()) {
        let (step, stationary) = walk(&graph);
        let identity = DMatrix::identity(step.nrows(), step.nrows());
        // 2^40 terms, by doubling. Taking the limit off each term changes no difference between rows.
        let (mut power, mut sum) = ((&identity + step) / 2.0 - limit(&stationary), identity);
        for _ in 0..40 {
            sum += &power * &sum;
            power = &power * &power;
        }
        let expected = between_rows(&(sum / 2.0), &options, &stationary);
        prop_assert!(relative_error(&matrix(&Metric::Exact(options), &graph), &expected) < 1e-6);
    }

    #[test]
    fn any_positive_weight_gives_the_weighted_norm(
        graph in connected_graph(30), options in exact_options(), exponents in prop::collection::vec(-3.0..3.0f64, 30),
    ) {
        let (step, stationary) = walk(&graph);
        let n = step.nrows();
        let options = options.weight(Weight::Custom(exponents[..n].iter().map(|&e| 10f64.powf(e)).collect()));
        let fundamental = (DMatrix::identity(n, n) - step + limit(&stationary)).try_inverse().unwrap();
        let expected = between_rows(&fundamental, &options, &stationary);
        let metric = Metric::Exact(options);
        prop_assert!(relative_error(&matrix(&metric, &graph), &expected) < 1e-6);
        for solver in [Solver::Gram, Solver::Squared, Solver::Rows] {
            // A forced route may refuse, but it may not be wrong.
            if let Ok(distances) = metric.distances(&graph, &Settings::default().solver(solver)) {
                prop_assert!(relative_error(&distances.matrix().unwrap(), &expected) < 1e-6, "{}", solver);
            }
        }
    }

    #[test]
    fn finite_walks_match_the_plain_powers(
        graph in connected_graph(20), options in exact_options(), steps in prop_oneof![0..4u64, 0..300u64],
    ) {
        let (step, stationary) = walk(&graph);
        let mut power = DMatrix::identity(step.nrows(), step.nrows());
        let mut sum = power.clone();
        for _ in 0..steps {
            power *= &step;
            sum += &power;
        }
        let expected = between_rows(&sum, &options, &stationary);
        prop_assert!(error(&matrix(&Metric::Exact(options.steps(steps)), &graph), &expected) < 1e-7);

        let expected = between_rows(&power, &Exact::default().weight(Weight::Stationary), &stationary);
        for diffusion in [Diffusion::at(steps), Diffusion::at(steps).dims(step.nrows() - 1)] {
            prop_assert!(error(&matrix(&Metric::Diffusion(diffusion), &graph), &expected) < 1e-6);
        }
    }

    #[test]
    fn commute_time_is_the_two_hitting_times(graph in connected_graph(20)) {
        let (step, _) = walk(&graph);
        let n = step.nrows();
        let mut hitting = DMatrix::zeros(n, n);
        for target in 0..n {
            let absorbed = (DMatrix::identity(n, n) - &step).remove_row(target).remove_column(target);
            let times = absorbed.lu().solve(&DVector::from_element(n - 1, 1.0)).unwrap();
            hitting.set_column(target, &times.insert_row(target, 0.0));
        }
        prop_assert!(relative_error(&matrix(&Metric::Commute, &graph), &(&hitting + hitting.transpose())) < 1e-6);
    }

    #[test]
    fn degree_distance_compares_reciprocal_degrees(graph in connected_graph(20)) {
        let (n, degrees) = (graph.node_count(), graph.degrees());
        let expected = DMatrix::from_fn(n, n, |a, b| (1.0 / degrees[a] - 1.0 / degrees[b]).abs());
        prop_assert!(error(&matrix(&Metric::Degree, &graph), &expected) < 1e-9);
    }
}
