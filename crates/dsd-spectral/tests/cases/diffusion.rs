//! Diffusion where the walk alternates, so that `P` has negative eigenvalues.

use dsd_spectral::{Diffusion, Distances, Metric, Settings, Solver};

use crate::fixtures::{connected, unweighted};

#[test]
fn coordinates_change_sign_at_each_step_on_a_triangle() {
    let triangle = unweighted(3, [(0, 1), (1, 2), (0, 2)]);
    let at = |time| {
        Metric::Diffusion(Diffusion::at(time).dims(2))
            .embedding(&triangle, &Settings::default())
            .unwrap()
            .coordinates()
    };
    for time in 0..3 {
        assert!((at(time + 1) + at(time) / 2.0).amax() < 1e-12);
    }
}

#[test]
fn a_cut_between_eigenvalues_of_equal_modulus_is_noted() {
    // The eigenvalues of a path of four nodes are 1, -1, 1/2 and -1/2.
    let path = unweighted(4, [(0, 1), (1, 2), (2, 3)]);
    let is_noted = |dims| {
        let map = Metric::Diffusion(Diffusion::at(1).dims(dims))
            .embedding(&path, &Settings::default())
            .unwrap();
        !map.evidence().notes.is_empty()
    };
    assert_eq!([1, 2, 3].map(is_noted), [false, true, false]);
}

#[test]
fn a_nearly_bipartite_graph_is_not_taken_for_one() {
    let (time, rest) = (1_000_000_000_000_000_000, 1e-18);
    let edges = [(0, 1, 1.0), (0, 0, rest), (1, 1, rest)];
    let graph = connected(2, edges);
    let expected = 2.0 * (-2.0 * rest * time as f64).exp();
    for diffusion in [Diffusion::at(time), Diffusion::at(time).dims(1)] {
        for solver in [Solver::Auto, Solver::Dense] {
            let settings = Settings::default().solver(solver);
            match Metric::Diffusion(diffusion).pairs(&graph, &[(0, 1)], &settings) {
                Ok((found, _)) => assert!((found[0] / expected - 1.0).abs() < 1e-6, "{found:?}"),
                Err(error) => assert!(error.to_string().contains("digits"), "{error}"),
            }
        }
    }
}
