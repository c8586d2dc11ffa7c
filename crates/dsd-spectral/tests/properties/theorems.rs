//! The theorems of the paper's sections 3 and 4 that speak of distances.

use std::cell::Cell;
use std::f64::consts::SQRT_2;

use dsd_graph::nalgebra::{DMatrix, DVector};
use dsd_graph::{ConnectedGraph, Graph, Partition};
use dsd_markov::{MarkovChain, Schedule, Times};
use dsd_spectral::{
    Distances, Dsd, Embedding, Exact, Extremes, Norm, Settings, Spectrum, Truncated, Weight,
};
use dsd_synth::strategies::{bridged_clusters, config, connected_graph, partitioned_graph};
use proptest::collection::vec;
use proptest::prelude::*;

fn clustered(decades: f64) -> impl Strategy<Value = (ConnectedGraph, Partition)> {
    (2.0..decades).prop_flat_map(|exponent| bridged_clusters(3, 5, 10f64.powf(-exponent)))
}

/// Walks on graphs, and the same with each step scaled by a factor of its own, which is not reversible.
fn chains() -> impl Strategy<Value = (MarkovChain, Partition)> {
    let graphs = prop_oneof![partitioned_graph(10, 3), clustered(20.0)];
    (graphs, vec(0.5..2.0, 15 * 15), any::<bool>()).prop_map(
        |((graph, partition), factors, reversible)| {
            let walk = MarkovChain::random_walk(&graph).unwrap();
            let weights: DMatrix<f64> = walk
                .transition()
                .map_with_location(|from, to, step| step * factors[15 * from + to]);
            let sums = weights.column_sum();
            let directed = weights.map_with_location(|from, _, weight| weight / sums[from]);
            (
                if reversible {
                    walk
                } else {
                    MarkovChain::new(directed).unwrap()
                },
                partition,
            )
        },
    )
}

fn exact(graph: &ConnectedGraph, options: Exact) -> DMatrix<f64> {
    Dsd::exact(graph, &options).unwrap().matrix().unwrap()
}

fn row_distances(points: &DMatrix<f64>) -> DMatrix<f64> {
    DMatrix::from_fn(points.nrows(), points.nrows(), |a, b| {
        (points.row(a) - points.row(b)).norm()
    })
}

fn whole_spectrum(graph: &ConnectedGraph) -> Spectrum {
    Spectrum::compute(graph, graph.node_count() - 1, &Settings::default()).unwrap()
}

fn agree(found: &DMatrix<f64>, expected: &DMatrix<f64>) -> bool {
    (found - expected).amax() <= 1e-6 * expected.amax()
}

/// Without the theorem one knows that `D_in <= sqrt 2` and `D_btw >= 0`.
#[test]
fn diffusion_distances_separate_the_clusters_in_the_window() {
    let useful = Cell::new(0);
    proptest!(config(64), |((chain, partition) in chains(), epsilon in 1e-3..0.5, share in 0.0..1.0, early in 0..20u128)| {
        let window = chain.decompose(&partition).unwrap().window(epsilon).unwrap();
        let inside = window.map(|window| {
            let (first, last) = (window.start.floor() + 1.0, (window.end.ceil() - 1.0).min(1e24));
            (first * (last / first).powf(share)) as u128
        });
        let times = Times::Listed([early].into_iter().chain(inside).collect());
        let scales = chain.timescales(std::slice::from_ref(&partition), &times).unwrap();
        for (index, (&time, fit)) in scales.times().iter().zip(&scales.fits()[0]).enumerate() {
            let spread = Extremes::measure(&Embedding::new(&chain.power(time).unwrap()).unwrap(), &partition).unwrap();
            // Outside the window, the true error takes the place of epsilon.
            let bounds = scales.decompositions()[0].separation(if index == 0 { fit.error } else { epsilon }, fit.gamma);
            prop_assert!(spread.within <= bounds.within + 1e-9 && spread.between >= bounds.between - 1e-9, "{spread:?} {bounds:?}");
            let beats_trivial = bounds.within < SQRT_2 && bounds.between > bounds.within;
            useful.set(useful.get() + usize::from(index == 1 && partition.cluster_count() > 1 && beats_trivial));
        }
    });
    assert!(useful.get() > 0);
}

proptest! {
    #![proptest_config(config(48))]

    #[test]
    fn l1_dsd_lies_between_the_multitemporal_bounds((graph, partition) in prop_oneof![partitioned_graph(10, 3), clustered(20.0)]) {
        let (n, chain) = (graph.node_count(), MarkovChain::random_walk(&graph).unwrap());
        prop_assume!(chain.period() == 1);
        let family = [partition, Partition::trivial(n)].map(|each| chain.decompose(&each).unwrap());
        let (schedule, distances) = (Schedule::best(&family).unwrap(), exact(&graph, Exact::default().norm(Norm::L1)));
        for (a, b) in (0..n).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let (distance, bounds) = (distances[(a, b)], schedule.dsd_bounds(a, b).unwrap());
            prop_assert!(bounds.lower <= distance * (1.0 + 1e-6) && distance <= bounds.upper * (1.0 + 1e-6));
        }
    }

    #[test]
    fn dsd_is_the_spectral_sum_from_the_second_mode(graph in connected_graph(12)) {
        let spectrum = whole_spectrum(&graph);
        let points = spectrum.vectors().map_with_location(|_, mode, psi| psi / spectrum.values()[mode]);
        prop_assert!(agree(&row_distances(&points), &exact(&graph, Exact::default().weight(Weight::Stationary))));
    }

    #[test]
    fn the_green_function_is_the_spectral_sum(graph in connected_graph(12)) {
        let (spectrum, chain) = (whole_spectrum(&graph), MarkovChain::random_walk(&graph).unwrap());
        let reciprocals = DVector::from_column_slice(spectrum.values()).map(f64::recip);
        let sum = spectrum.vectors() * DMatrix::from_diagonal(&reciprocals) * spectrum.vectors().transpose() * DMatrix::from_diagonal(chain.stationary());
        prop_assert!(agree(&sum, &chain.green_function().unwrap()));
    }

    #[test]
    fn dsd_under_any_weight_compares_rows_of_the_fundamental_matrix(graph in connected_graph(12), mut weights in vec(0.1..10.0f64, 12)) {
        weights.truncate(graph.node_count());
        let fundamental = MarkovChain::random_walk(&graph).unwrap().fundamental_matrix().unwrap();
        let points = fundamental.map_with_location(|_, node, visits| visits * weights[node].sqrt());
        prop_assert!(agree(&exact(&graph, Exact::default().weight(Weight::Custom(weights))), &row_distances(&points)));
    }

    /// The squares of `psi_l(a) - psi_l(b)` add up to `1 / pi_a + 1 / pi_b`.
    #[test]
    fn truncation_drops_no_more_than_the_next_mode_allows((graph, partition) in clustered(4.0)) {
        let dims = partition.cluster_count() - 1;
        let spectrum = whole_spectrum(&graph);
        let (kept, whole) = (spectrum.dsd(dims).unwrap().matrix().unwrap(), exact(&graph, Exact::default().weight(Weight::Stationary)));
        for (a, b) in (0..graph.node_count()).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let most = (graph.volume() / graph.degrees()[a] + graph.volume() / graph.degrees()[b]).sqrt() / spectrum.values()[dims];
            let rounding = 1e-6 * whole[(a, b)];
            prop_assert!(kept[(a, b)] <= whole[(a, b)] + rounding && whole[(a, b)] <= kept[(a, b)].hypot(most) + rounding);
            prop_assert!(partition.cluster_of(a) == partition.cluster_of(b) || most < whole[(a, b)]);
        }
    }

    #[test]
    fn the_printed_algorithms_fall_short_by_the_root_of_the_volume(graph in connected_graph(12)) {
        let spectrum = whole_spectrum(&graph);
        let printed = spectrum.vectors().map_with_location(|node, mode, psi| {
            let degree = graph.degrees()[node];
            let phi = psi * (degree / graph.volume()).sqrt();
            phi / degree.sqrt() / spectrum.values()[mode]
        });
        prop_assert!(agree(&(row_distances(&printed) * graph.volume().sqrt()), &exact(&graph, Exact::default().weight(Weight::Stationary))));
    }
}

#[test]
fn truncation_by_modulus_would_keep_the_wrong_mode() {
    // On a path of four nodes, lambda is 1, 1/2, -1/2 and -1.
    let path = Graph::from_edges(4, (0..3).map(|node| (node, node + 1, 1.0)))
        .unwrap()
        .largest_component()
        .unwrap();
    let whole = exact(&path, Exact::default().weight(Weight::Stationary));
    let by_value = Dsd::truncated(&path, &Truncated::dims(1))
        .unwrap()
        .matrix()
        .unwrap();
    let by_modulus = row_distances(&(whole_spectrum(&path).vectors().columns(2, 1) / 2.0));
    assert!(by_value[(0, 3)] > 0.9 * whole[(0, 3)] && by_modulus[(0, 3)] < 0.2 * whole[(0, 3)]);
}
