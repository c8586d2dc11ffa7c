//! Every metric by every route that computes it, against values computed from the definitions with NumPy.

use dsd_spectral::{
    Diffusion, Exact, Metric, Norm, Settings, Solver, SpectralError, Spectrum, Truncated, Weight,
};

use crate::fixtures::{all_pairs, numbers, reference};

const GRAPHS: [&str; 4] = ["karate", "weighted12", "cycle20", "star9"];

fn exact(norm: Norm, weight: Weight) -> Metric {
    Metric::Exact(Exact::default().norm(norm).weight(weight))
}

/// The reference's key, the metric, and the routes that must compute it.
fn metrics(n: usize) -> Vec<(&'static str, Metric, &'static [Solver])> {
    use Solver::{Chebyshev, Dense, Gram, Rows, Squared};
    let five_steps = Metric::Exact(Exact::default().norm(Norm::L1).steps(5));
    vec![
        ("dsd_l1_uniform", exact(Norm::L1, Weight::Uniform), &[Rows]),
        (
            "dsd_l1_stationary",
            exact(Norm::L1, Weight::Stationary),
            &[Rows],
        ),
        (
            "dsd_l2_uniform",
            exact(Norm::L2, Weight::Uniform),
            &[Gram, Squared, Rows],
        ),
        (
            "dsd_l2_uniform",
            exact(Norm::L2, Weight::Custom(vec![1.0; n])),
            &[Gram, Squared, Rows],
        ),
        (
            "dsd_l2_stationary",
            exact(Norm::L2, Weight::Stationary),
            &[Gram, Squared, Rows, Dense],
        ),
        (
            "dsd_l2_stationary",
            Metric::Truncated(Truncated::dims(n - 1)),
            &[Dense, Chebyshev],
        ),
        ("dsd_l1_uniform_steps5", five_steps, &[Rows]),
        (
            "dsd_dims4",
            Metric::Truncated(Truncated::dims(4)),
            &[Dense, Chebyshev],
        ),
        (
            "diffusion_t3",
            Metric::Diffusion(Diffusion::at(3)),
            &[Rows, Dense],
        ),
        (
            "diffusion_t3",
            Metric::Diffusion(Diffusion::at(3).dims(n - 1)),
            &[Dense, Chebyshev],
        ),
        ("commute", Metric::Commute, &[Gram]),
    ]
}

#[test]
fn distances_match_the_references_by_every_route() {
    for name in GRAPHS {
        let (graph, values) = reference(name);
        let pairs = all_pairs(graph.node_count());
        for (key, metric, required) in metrics(graph.node_count()) {
            let Some(expected) = values.get(key).map(numbers) else {
                continue;
            };
            let largest = expected.iter().copied().fold(0.0, f64::max);
            let floor = if ["dsd_dims4", "diffusion_t3"].contains(&key) {
                largest
            } else {
                0.0
            };
            for &solver in Solver::ALL {
                let settings = Settings::default().solver(solver);
                let is_optional = solver != Solver::Auto && !required.contains(&solver);
                let check = |found: &[f64]| {
                    assert_eq!(found.len(), expected.len());
                    for (found, expected) in found.iter().zip(&expected) {
                        let tolerance = 1e-6 * expected.max(floor);
                        assert!(
                            (found - expected).abs() <= tolerance,
                            "{name} {key} {solver}: {found} for {expected}"
                        );
                    }
                };
                match metric.pairs(&graph, &pairs, &settings) {
                    Err(SpectralError::UnsupportedSolver { .. }) if is_optional => {}
                    outcome => check(&outcome.unwrap().0),
                }
                match metric.distances(&graph, &settings) {
                    Err(SpectralError::UnsupportedSolver { .. }) if is_optional => {}
                    outcome => {
                        let matrix = outcome.unwrap().matrix().unwrap();
                        check(&pairs.iter().map(|&pair| matrix[pair]).collect::<Vec<_>>());
                    }
                }
            }
        }
    }
}

#[test]
fn spectra_match_the_references_by_every_route() {
    for name in GRAPHS {
        let (graph, values) = reference(name);
        let expected = numbers(&values["mu"]);
        for &solver in Solver::ALL {
            for dims in [1, 4, graph.node_count() - 1] {
                let spectrum =
                    match Spectrum::compute(&graph, dims, &Settings::default().solver(solver)) {
                        Err(SpectralError::UnsupportedSolver { usable, .. }) => {
                            assert!(
                                usable.contains(&Solver::Chebyshev) && !usable.contains(&solver)
                            );
                            continue;
                        }
                        outcome => outcome.unwrap(),
                    };
                assert_eq!(spectrum.values().len(), dims);
                for (found, expected) in spectrum.values().iter().zip(&expected[1..]) {
                    assert!(
                        (found - expected).abs() < 1e-7,
                        "{name} {solver}: {found} for {expected}"
                    );
                }
            }
        }
    }
}

#[test]
fn the_stationary_weight_scales_by_psi_not_by_the_root_of_the_degree() {
    // Two nodes: psi_2 = (1, -1) and mu_2 = 2, whatever the weight of the edge.
    let graph = dsd_graph::Graph::from_edges(2, [(0, 1, 50.0)])
        .unwrap()
        .try_into()
        .unwrap();
    let points = Spectrum::compute(&graph, 1, &Settings::default())
        .unwrap()
        .dsd(1)
        .unwrap()
        .coordinates();
    assert!((points[(0, 0)] - 0.5).abs() < 1e-12 && (points[(1, 0)] + 0.5).abs() < 1e-12);
}
