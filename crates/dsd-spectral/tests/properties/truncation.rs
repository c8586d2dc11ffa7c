use dsd_spectral::nalgebra::DMatrix;
use dsd_spectral::{
    Diffusion, Distances, Exact, Metric, Settings, Solver, Spectrum, Truncated, Weight,
};
use dsd_synth::strategies::{config, connected_graph, connected_graph_in};
use proptest::prelude::*;

use crate::support::{matrix, relative_error};

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn truncated_distances_rise_with_dims_and_reach_exact_dsd(graph in connected_graph(20)) {
        let n = graph.node_count();
        let exact = matrix(&Metric::Exact(Exact::default().weight(Weight::Stationary)), &graph);
        let spectrum = Spectrum::compute(&graph, n - 1, &Settings::default()).unwrap();
        let mut previous = DMatrix::zeros(n, n);
        for dims in 1..n {
            let distances = spectrum.dsd(dims).unwrap().matrix().unwrap();
            prop_assert!((&distances - &previous).min() >= -1e-9 * exact.amax());
            previous = distances;
        }
        prop_assert!(relative_error(&previous, &exact) < 1e-6);
        prop_assert!(relative_error(&matrix(&Metric::Truncated(Truncated::dims(n - 1)), &graph), &exact) < 1e-6);
    }

    #[test]
    fn the_iterative_solver_gives_the_dense_spectrum(graph in connected_graph_in(30..=120), dims in 1..25usize) {
        let spectrum = |solver| Spectrum::compute(&graph, dims, &Settings::default().solver(solver)).unwrap();
        let (dense, iterative) = (spectrum(Solver::Dense), spectrum(Solver::Chebyshev));
        for (found, expected) in iterative.values().iter().zip(dense.values()) {
            prop_assert!((found - expected).abs() < 1e-6 * expected, "{} for {}", found, expected);
        }
    }

    #[test]
    fn eigenmap_coordinates_are_orthonormal_eigenvectors_of_the_walk(graph in connected_graph(30), dims in 1..30usize) {
        let dims = dims.min(graph.node_count() - 1);
        let spectrum = Spectrum::compute(&graph, dims, &Settings::default()).unwrap();
        let points = spectrum.eigenmap(dims).unwrap().coordinates();
        let images = &graph.random_walk_laplacian() * &points;
        for (dimension, value) in spectrum.values().iter().enumerate() {
            let vector = points.column(dimension);
            prop_assert!((images.column(dimension) - vector * *value).amax() < 1e-9 * vector.amax());
            prop_assert!(vector.max() >= 0.9999 * vector.amax());
        }
        let weighted = DMatrix::from_fn(points.nrows(), dims, |node, dimension| {
            points[(node, dimension)] * graph.degrees()[node] / graph.volume()
        });
        prop_assert!((points.transpose() * weighted - DMatrix::identity(dims, dims)).amax() < 1e-9);
    }

    #[test]
    fn a_diffusion_map_keeps_the_largest_moduli(graph in connected_graph(30), dims in 1..30usize) {
        let most = graph.node_count() - 1;
        let spectrum = Spectrum::compute(&graph, most, &Settings::default()).unwrap();
        let mut moduli: Vec<f64> = spectrum.values().iter().map(|mu| (1.0 - mu).abs()).collect();
        moduli.sort_by(|a, b| b.total_cmp(a));
        let map = Metric::Diffusion(Diffusion::at(1).dims(dims.min(most)));
        let points = map.embedding(&graph, &Settings::default()).unwrap().coordinates();
        for (column, modulus) in points.column_iter().zip(moduli) {
            let energy: f64 = column.iter().zip(graph.degrees()).map(|(entry, degree)| entry * entry * degree).sum();
            prop_assert!(((energy / graph.volume()).sqrt() - modulus).abs() < 1e-8);
        }
    }
}
