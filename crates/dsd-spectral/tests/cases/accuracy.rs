//! Nearly disconnected graphs: reference values, closed forms, refusals and past faults.

use dsd_graph::ConnectedGraph;
use dsd_spectral::dsd_markov::MarkovChain;
use dsd_spectral::nalgebra::DMatrix;
use dsd_spectral::{
    Diffusion, Distances, Dsd, Exact, Metric, Norm, Settings, Solver, SpectralError, Spectrum,
    Truncated, Weight,
};
use serde_json::Value;

use crate::fixtures::{all_pairs, connected, numbers, reference};

pub(crate) fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    for (index, (found, expected)) in found.iter().zip(expected).enumerate() {
        assert!(
            (found / expected - 1.0).abs() < 1e-6,
            "entry {index}: {found:e} against {expected:e}"
        );
    }
}

fn reference_metrics() -> [(&'static str, Exact); 3] {
    [
        ("dsd_l2_uniform", Exact::default()),
        (
            "dsd_l2_stationary",
            Exact::default().weight(Weight::Stationary),
        ),
        ("dsd_l1_uniform", Exact::default().norm(Norm::L1)),
    ]
}

/// Two cliques of `size`, joined from the last node of one to the first of the other.
pub(crate) fn barbell(size: usize, bridge: f64) -> ConnectedGraph {
    let cliques = all_pairs(size)
        .into_iter()
        .flat_map(|(a, b)| [(a, b, 1.0), (size + a, size + b, 1.0)]);
    connected(2 * size, cliques.chain([(size - 1, size, bridge)]))
}

#[test]
fn bridged_cliques_match_their_reference_values() {
    for name in ["bridge_1e-6", "bridge_1e-12", "bridge_1e-20"] {
        let (graph, values) = reference(name);
        let (dims, pairs) = (graph.node_count() - 1, all_pairs(graph.node_count()));
        for (key, exact) in reference_metrics() {
            assert_close(
                &Dsd::exact(&graph, &exact).unwrap().pairs(&pairs).unwrap(),
                &numbers(&values[key]),
            );
        }
        for count in 1..=dims {
            let spectrum = Spectrum::compute(&graph, count, &Settings::default()).unwrap();
            assert_close(spectrum.values(), &numbers(&values["mu"])[1..=count]);
        }
        let whole = Dsd::truncated(&graph, &Truncated::dims(dims)).unwrap();
        assert_close(
            &whole.pairs(&pairs).unwrap(),
            &numbers(&values["dsd_l2_stationary"]),
        );
    }
}

#[test]
fn courtois_chain_matches_its_reference_values() {
    let values: Value = serde_json::from_str(include_str!(
        "../../../../fixtures/expected/nonreversible8.json"
    ))
    .unwrap();
    let rows: Vec<f64> = values["transition"]
        .as_array()
        .unwrap()
        .iter()
        .flat_map(numbers)
        .collect();
    let chain = MarkovChain::new(DMatrix::from_row_slice(8, 8, &rows)).unwrap();
    // After this many steps the walk has long since converged.
    for exact in [Exact::default(), Exact::default().steps(1 << 40)] {
        let points = exact.of_chain(&chain, &Settings::default()).unwrap();
        assert_close(
            &points.pairs(&all_pairs(8)).unwrap(),
            &numbers(&values["dsd_l2_uniform"]),
        );
    }
}

/// Two nodes of a clique of m that have no other edge are `2 (m - 1) / m` apart in l1, whatever else there is.
#[test]
fn a_bridge_of_1e_200_gives_right_digits() {
    let (graph, bridge) = (barbell(40, 1e-200), 1e-200);
    let twins = [(0, 1), (78, 79)];
    let l1 = Dsd::exact(&graph, &Exact::default().norm(Norm::L1)).unwrap();
    assert_close(&l1.pairs(&twins).unwrap(), &[1.95; 2]);
    let l2 = Dsd::exact(&graph, &Exact::default()).unwrap();
    assert_close(&l2.pairs(&twins).unwrap(), &[1.95 / 2f64.sqrt(); 2]);
    assert_close(
        &l2.pairs(&[(0, 79)]).unwrap(),
        &[39.0 / 2.0 * 80f64.sqrt() / bridge],
    );
    assert_eq!(l2.neighbors(1).unwrap()[79][0].node, 41);
    assert_close(
        Spectrum::compute(&graph, 1, &Settings::default())
            .unwrap()
            .values(),
        &[2.0 * bridge / (40.0 * 39.0)],
    );
}

#[test]
fn past_the_safest_route_the_user_is_told_why_and_what_to_do() {
    let (graph, settings) = (barbell(4, 1e-305), Settings::default());
    for metric in [
        Metric::default(),
        Metric::Commute,
        Metric::Truncated(Truncated::dims(2)),
    ] {
        let error = metric.distances(&graph, &settings).unwrap_err();
        assert!(
            matches!(
                error,
                SpectralError::IllConditioned {
                    solver: Solver::Extended,
                    ..
                }
            ),
            "{error}"
        );
        assert!(
            ["nearly disconnected", "drop the weakest edges"]
                .iter()
                .all(|part| error.to_string().contains(part))
        );
    }
    let error = Metric::default()
        .distances(&barbell(100, 1e-20), &settings.max_memory(600_000))
        .unwrap_err();
    assert!(
        matches!(error, SpectralError::OutOfMemory { .. })
            && error.to_string().contains("nearly disconnected"),
        "{error}"
    );
}

/// Twins that hang between two clusters lie 1e20 from both and about 1 apart, which takes double-double.
#[test]
fn light_twins_between_two_clusters_are_told_apart() {
    let between = [(0, 4, 1e-20), (2, 4, 3e-20), (0, 5, 1e-20), (2, 5, 3e-20)];
    let graph = connected(6, [(0, 1, 1.0), (2, 3, 0.7)].into_iter().chain(between));
    let distances = Dsd::exact(&graph, &Exact::default()).unwrap();
    assert_close(&distances.pairs(&[(4, 5)]).unwrap(), &[2f64.sqrt()]);
}

#[test]
fn the_four_gaussians_keep_their_digits_inside_clusters() {
    let graph = dsd_synth::four_gaussians(50, 1)
        .unwrap()
        .kernel_graph()
        .unwrap()
        .graph
        .largest_component()
        .unwrap();
    let spectrum = Spectrum::compute(&graph, 199, &Settings::default()).unwrap();
    assert!(spectrum.values()[0] < 1e-14);
    let exact = Dsd::exact(&graph, &Exact::default().weight(Weight::Stationary)).unwrap();
    assert_close(
        &spectrum.dsd(199).unwrap().pairs(&all_pairs(200)).unwrap(),
        &exact.pairs(&all_pairs(200)).unwrap(),
    );

    // Noise would not survive a change of order, nor of the number of modes computed.
    let reversed = graph
        .induced(&Vec::from_iter((0..200).rev()))
        .unwrap()
        .largest_component()
        .unwrap();
    let first = spectrum.dsd(3).unwrap().neighbors(3).unwrap();
    let second = Dsd::truncated(&reversed, &Truncated::dims(3))
        .unwrap()
        .neighbors(3)
        .unwrap();
    let distances = |list: &Vec<dsd_spectral::Neighbor>| {
        list.iter()
            .map(|neighbor| neighbor.distance)
            .collect::<Vec<_>>()
    };
    first
        .iter()
        .zip(second.iter().rev())
        .for_each(|(a, b)| assert_close(&distances(a), &distances(b)));
}

/// A leaf has `psi = psi(parent) / (1 - mu)`, however light it is.
#[test]
fn an_outlier_has_its_place_in_the_eigenvectors() {
    let path = (0..199).map(|k| (k + 1, k + 2, 1.0 + (k % 3) as f64));
    let graph = connected(201, path.chain([(0, 30, 1e-120)]));
    for solver in [
        Solver::Auto,
        Solver::Dense,
        Solver::Chebyshev,
        Solver::Extended,
    ] {
        let spectrum = Spectrum::compute(&graph, 2, &Settings::default().solver(solver)).unwrap();
        for (psi, mu) in spectrum.vectors().column_iter().zip(spectrum.values()) {
            assert_close(&[psi[0]], &[psi[30] / (1.0 - mu)]);
        }
    }
}

#[test]
fn diffusion_keeps_its_digits_at_huge_times() {
    let (time, bridge) = (1_000_000_000_000_000_001, 1e-17);
    let across = |graph: &ConnectedGraph, diffusion| {
        let points = Metric::Diffusion(diffusion)
            .distances(graph, &Settings::default())
            .unwrap();
        points.pairs(&[(0, graph.node_count() - 1)]).unwrap()
    };
    // One mode is left, with psi = 1 or -1. On a single edge it is the alternating one.
    let slow = 2.0 * (-2.0 * bridge / 12.0 * time as f64).exp();
    for (graph, expected) in [
        (barbell(4, bridge), slow),
        (connected(2, [(0, 1, 1.0)]), 2.0),
    ] {
        assert_close(&across(&graph, Diffusion::at(time)), &[expected]);
        assert_close(&across(&graph, Diffusion::at(time).dims(1)), &[expected]);
    }
    // On a triangle lambda = -1/2, and this distance has a square below the smallest float.
    let triangle = connected(3, all_pairs(3).into_iter().map(|(a, b)| (a, b, 1.0)));
    assert_close(
        &across(&triangle, Diffusion::at(800)),
        &[6f64.sqrt() * 0.5f64.powi(800)],
    );
}

/// Whatever route is forced either refuses or agrees with the extended one, which the properties hold to an oracle.
fn assert_right_or_refused(graph: &ConnectedGraph, metric: &Metric, solvers: &[Solver]) {
    let pairs = all_pairs(graph.node_count());
    let by = |solver| {
        metric
            .distances(graph, &Settings::default().solver(solver))?
            .pairs(&pairs)
    };
    let expected = by(Solver::Extended).unwrap();
    assert_close(&by(Solver::Auto).unwrap(), &expected);
    solvers
        .iter()
        .filter_map(|&solver| by(solver).ok())
        .for_each(|found| assert_close(&found, &expected));
}

#[test]
fn the_gram_route_owns_up_on_a_graded_path() {
    for decades in [4.4, 4.8, 5.2] {
        let path = connected(
            300,
            (1..300).map(|k| (k - 1, k, 10f64.powf(-decades * k as f64 / 300.0))),
        );
        assert_right_or_refused(&path, &Metric::default(), &[Solver::Gram]);
    }
}

#[test]
fn the_squared_route_owns_up_on_large_cliques() {
    let graph = barbell(600, 16.0);
    match Metric::default().distances(&graph, &Settings::default().solver(Solver::Squared)) {
        Err(error) => assert!(matches!(error, SpectralError::IllConditioned { .. })),
        Ok(found) => assert_close(
            &found.pairs(&[(0, 1)]).unwrap(),
            &[2f64.sqrt() * 599.0 / 600.0],
        ),
    }
}

#[test]
fn the_rows_route_owns_up_on_a_light_pair() {
    let (weak, weaker) = (9.32454330377007e-7, 8.694710782388323e-13);
    let light = [(0, 5), (0, 7), (1, 4), (2, 3), (6, 7)].map(|(a, b)| (a, b, weak));
    let rest = [
        (0, 0, 1.0),
        (0, 1, 1.0),
        (4, 5, 1.0),
        (4, 6, 1.0),
        (0, 2, weaker),
        (1, 2, weaker),
    ];
    let weight = Weight::Custom(vec![1e-3, 1e-2, 10.0, 0.1, 0.1, 10.0, 1e-2, 1e-3]);
    let graph = connected(8, light.into_iter().chain(rest));
    assert_right_or_refused(
        &graph,
        &Metric::Exact(Exact::default().weight(weight)),
        &[Solver::Rows],
    );
}

/// On a tree the walk alternates for ever, so after it has mixed the visits repeat every two steps.
#[test]
fn long_walks_on_a_bipartite_graph_do_not_drift() {
    let tree = connected(5, [(0, 1, 0.3), (1, 2, 0.7), (1, 3, 1.1), (3, 4, 1.9)]);
    let after = |steps| {
        Dsd::exact(&tree, &Exact::default().steps(steps))
            .unwrap()
            .pairs(&all_pairs(5))
            .unwrap()
    };
    assert_close(&after(6_471_701_442_595_295_917), &after(1001));
}

/// Two repeated eigenvalues and a tiny one once stalled the iteration at its rounding level.
#[test]
fn two_large_cliques_have_their_spectrum() {
    let spectrum = Spectrum::compute(&barbell(150, 1e-6), 2, &Settings::default()).unwrap();
    assert_close(spectrum.values(), &[2e-6 / (150.0 * 149.0), 150.0 / 149.0]);
}

#[test]
fn a_mesh_with_a_weak_link_keeps_the_digits_inside_its_halves() {
    let side = 40;
    let across =
        (0..side * side - side).map(|k| (k, k + side, if k / side == 17 { 1e-13 } else { 1.0 }));
    let along = (0..side * side)
        .filter(|k| k % side > 0)
        .map(|k| (k - 1, k, 1.0));
    let graph = connected(side * side, across.chain(along));
    let points = Dsd::truncated(&graph, &Truncated::dims(1)).unwrap();
    // A corner of degree 2 has `x - (P x) = psi`, where x falls towards the link and rises along the edge.
    let psi = Spectrum::compute(&graph, 1, &Settings::default())
        .unwrap()
        .vectors()[(0, 0)]
        .abs();
    let found = points.pairs(&[(0, side), (0, 1)]).unwrap();
    assert_close(&[(found[0] - found[1]) / 2.0], &[psi]);
}
