//! The routes for large graphs: solves for pairs, sketches, their eigensolvers and the tree search.

use std::f64::consts::TAU;
use std::sync::{Arc, Mutex};

use dsd_graph::ConnectedGraph;
use dsd_progress::{Observer, Progress};
use dsd_spectral::{
    Distances, Exact, Metric, Norm, Settings, Sketched, Solver, SpectralError, Spectrum, Truncated,
    Weight,
};
use dsd_synth::{HeavyTailed, heavy_tailed, random_geometric};

use crate::fixtures::{all_pairs, numbers, reference, unweighted};

const SOLVERS: [Solver; 2] = [Solver::Multigrid, Solver::Cholesky];

fn forced(solver: Solver) -> Settings {
    Settings::default().solver(solver)
}

fn planar(nodes: usize) -> ConnectedGraph {
    random_geometric(nodes, 10.0, 2)
        .unwrap()
        .largest_component()
        .unwrap()
}

fn protein_like(nodes: usize) -> ConnectedGraph {
    let planted = heavy_tailed(&HeavyTailed::default().nodes(nodes).edges(4 * nodes), 1).unwrap();
    planted.graph.largest_component().unwrap()
}

fn assert_close(found: &[f64], expected: &[f64]) {
    assert_eq!(found.len(), expected.len());
    for (found, expected) in found.iter().zip(expected) {
        assert!(
            (found - expected).abs() <= 1e-6 * expected,
            "{found} for {expected}"
        );
    }
}

fn exact(norm: Norm, weight: Weight) -> Metric {
    Metric::Exact(Exact::default().norm(norm).weight(weight))
}

#[test]
fn solves_give_the_reference_values_and_on_weak_bridges_are_right_or_refuse() {
    let metrics = [
        ("dsd_l1_uniform", exact(Norm::L1, Weight::Uniform)),
        ("dsd_l1_stationary", exact(Norm::L1, Weight::Stationary)),
        ("dsd_l2_uniform", exact(Norm::L2, Weight::Uniform)),
        ("dsd_l2_stationary", exact(Norm::L2, Weight::Stationary)),
        ("commute", Metric::Commute),
    ];
    let mut refused = 0;
    for name in [
        "karate",
        "weighted12",
        "cycle20",
        "star9",
        "bridge_1e-6",
        "bridge_1e-12",
        "bridge_1e-20",
    ] {
        let (graph, values) = reference(name);
        for (key, metric) in metrics.iter().filter(|(key, _)| values.get(key).is_some()) {
            let pairs = all_pairs(graph.node_count())
                .into_iter()
                .zip(numbers(&values[key]));
            for ((pair, expected), solver) in pairs
                .step_by(3)
                .flat_map(|case| SOLVERS.map(|solver| (case, solver)))
            {
                match metric.pairs(&graph, &[pair], &forced(solver)) {
                    Ok((found, _)) => assert_close(&found, &[expected]),
                    Err(
                        SpectralError::IllConditioned { .. } | SpectralError::NoConvergence { .. },
                    ) if name.starts_with("bridge") && name != "bridge_1e-6" => refused += 1,
                    Err(error) => panic!("{name} {key} {pair:?}: {error}"),
                }
            }
        }
    }
    assert!(refused > 0);
}

#[test]
fn a_few_pairs_take_solves_and_many_take_a_dense_route() {
    let graph = protein_like(1500);
    let few = [(3, 900), (900, 3), (7, 7), (0, 1499)];
    let (found, evidence) = Metric::default()
        .pairs(&graph, &few, &Settings::default())
        .unwrap();
    assert!(SOLVERS.contains(&evidence.solver.unwrap()));
    let many: Vec<_> = few.into_iter().chain(all_pairs(150)).collect();
    let (expected, evidence) = Metric::default()
        .pairs(&graph, &many, &Settings::default())
        .unwrap();
    assert!(!SOLVERS.contains(&evidence.solver.unwrap()));
    assert_close(&found, &expected[..4]);
    assert_eq!(
        Metric::default()
            .pairs(&graph, &[], &Settings::default())
            .unwrap()
            .0,
        [0.0; 0]
    );
}

#[test]
fn a_pair_solver_does_its_costly_work_once_and_only_when_asked() {
    #[derive(Default)]
    struct Stages(Mutex<Vec<String>>);
    impl Observer for Stages {
        fn report(&self, stage: &str, _: usize, _: usize) {
            self.0.lock().unwrap().push(stage.to_owned());
        }
    }
    fn owned<T: Send + Sync + 'static>(value: T) -> T {
        value
    }
    let (graph, metric) = (Arc::new(planar(600)), Metric::default());
    for route in [
        Solver::Auto,
        Solver::Gram,
        Solver::Multigrid,
        Solver::Cholesky,
    ] {
        let stages = Arc::new(Stages::default());
        let has_set_up = || stages.0.lock().unwrap().drain(..).any(|it| it != "solving");
        let settings = forced(route).progress(Progress::new(stages.clone()));
        let solver = owned(metric.pair_solver(graph.clone(), &settings));
        assert!(!has_set_up());
        for (pairs, is_first) in [([(3, 90), (7, 7)], true), ([(90, 3), (1, 200)], false)] {
            let expected = metric.pairs(&graph, &pairs, &forced(route)).unwrap();
            assert_eq!(solver.pairs(&pairs).unwrap(), expected);
            assert_eq!(has_set_up(), is_first, "{route}");
        }
        let outside = solver.pairs(&[(0, 600)]);
        assert!(matches!(outside, Err(SpectralError::NodeOutOfRange { .. })));
    }
}

#[test]
fn pairs_need_no_room_for_a_matrix() {
    let n = 3000;
    let path = unweighted(n, (1..n).map(|node| (node - 1, node)));
    let (times, _) = Metric::Commute
        .pairs(
            &path,
            &[(10, 11), (0, 2000)],
            &Settings::default().max_memory(4 << 20),
        )
        .unwrap();
    assert_close(&times, &[2.0 * 2999.0, 2.0 * 2999.0 * 2000.0]);
    let starved =
        Metric::Commute.pairs(&path, &[(10, 11)], &Settings::default().max_memory(1 << 10));
    assert!(matches!(starved, Err(SpectralError::OutOfMemory { .. })));
}

#[test]
fn solves_hand_a_nearly_disconnected_graph_over() {
    let half = planar(250);
    let n = half.node_count();
    let twice = half
        .edges()
        .flat_map(|(a, b, weight)| [(a, b, weight), (a + n, b + n, weight)]);
    let graph = dsd_graph::Graph::from_edges(2 * n, twice.chain([(0, n, 1e-18)]))
        .unwrap()
        .try_into()
        .unwrap();
    let pairs = [(1, 2), (n + 1, n + 2), (1, n + 2)];
    let (found, _) = Metric::default()
        .pairs(&graph, &pairs, &Settings::default())
        .unwrap();
    assert_close(
        &found,
        &Metric::default()
            .pairs(&graph, &pairs, &forced(Solver::Extended))
            .unwrap()
            .0,
    );
    assert_close(&found[..1], &found[1..2]);
}

#[test]
fn a_point_cloud_gets_a_laplacian_eigensolver_and_a_protein_network_a_filter() {
    let solver = |graph: ConnectedGraph| {
        Spectrum::compute(&graph, 8, &Settings::default())
            .unwrap()
            .evidence()
            .solver
    };
    assert_eq!(solver(planar(4000)), Some(Solver::Cholesky));
    assert_eq!(solver(protein_like(4000)), Some(Solver::Chebyshev));
}

#[test]
fn the_eigensolvers_agree_on_the_distances_between_adjacent_points() {
    let graph = planar(3000);
    let edges: Vec<_> = graph.edges().map(|(a, b, _)| (a, b)).collect();
    let distances = |solver| {
        Metric::Truncated(Truncated::dims(10))
            .pairs(&graph, &edges, &forced(solver))
            .unwrap()
            .0
    };
    let expected = distances(Solver::Chebyshev);
    let typical = expected.iter().sum::<f64>() / expected.len() as f64;
    for solver in SOLVERS {
        for (found, expected) in distances(solver).iter().zip(&expected) {
            assert!(
                (found - expected).abs() < 1e-6 * expected.max(typical),
                "{solver}: {found} for {expected}"
            );
        }
    }
}

#[test]
fn the_eigensolvers_find_repeated_eigenvalues_whole() {
    let cycle = unweighted(500, (0..500).map(|node| (node, (node + 1) % 500)));
    let waves: Vec<f64> = (2..23)
        .map(|k| 1.0 - (TAU * f64::from(k / 2) / 500.0).cos())
        .collect();
    let cube = unweighted(
        512,
        (0..512).flat_map(|node| (0..9).map(move |bit| (node, node ^ 1 << bit))),
    );
    let levels = [vec![2.0 / 9.0; 9], vec![4.0 / 9.0; 36], vec![6.0 / 9.0; 3]].concat();
    for solver in SOLVERS {
        assert_close(
            Spectrum::compute(&cycle, 21, &forced(solver))
                .unwrap()
                .values(),
            &waves,
        );
        for dims in [5, 12, 48] {
            assert_close(
                Spectrum::compute(&cube, dims, &forced(solver))
                    .unwrap()
                    .values(),
                &levels[..dims],
            );
        }
    }
}

#[test]
fn a_sketch_is_as_distorted_as_it_says() {
    let graph = protein_like(200);
    let pairs = all_pairs(200);
    for weight in [Weight::Uniform, Weight::Stationary] {
        let (expected, _) = exact(Norm::L2, weight.clone())
            .pairs(&graph, &pairs, &Settings::default())
            .unwrap();
        for dims in [16, 150] {
            let sketch = Sketched::dims(dims).weight(weight.clone());
            let mut errors = Vec::new();
            for seed in 0..4 {
                let settings = Settings::default().seed(seed);
                let (found, evidence) = Metric::Sketched(sketch.clone())
                    .pairs(&graph, &pairs, &settings)
                    .unwrap();
                assert_eq!(evidence.error_estimate, sketch.distortion_bound(200));
                errors.extend(
                    found
                        .iter()
                        .zip(&expected)
                        .map(|(found, expected)| found / expected - 1.0),
                );
            }
            let measured = (errors.iter().map(|error| error * error).sum::<f64>()
                / errors.len() as f64)
                .sqrt();
            assert!(
                (measured / sketch.typical_distortion() - 1.0).abs() < 0.1,
                "{dims}: {measured}"
            );
            assert!(
                errors
                    .iter()
                    .all(|error| error.abs() <= sketch.distortion_bound(200))
            );
        }
    }
}

#[test]
fn the_distortion_bound_holds_by_the_chi_squared_law_and_is_not_slack() {
    // For even degrees of freedom, the upper tail is a Poisson sum.
    let above = |dims: usize, ratio: f64| {
        let mean = dims as f64 * ratio * ratio / 2.0;
        let terms = (1..=dims / 2).scan((-mean).exp(), |term, k| {
            Some(std::mem::replace(term, *term * mean / k as f64))
        });
        terms.sum::<f64>()
    };
    for (dims, n) in [(4, 200), (16, 200), (150, 200), (600, 20_000)] {
        let risk = |error: f64| {
            let one_pair = above(dims, 1.0 + error) + 1.0 - above(dims, (1.0 - error).max(0.0));
            one_pair * (n * (n - 1) / 2) as f64
        };
        let bound = Sketched::dims(dims).distortion_bound(n);
        assert!(risk(bound) < 0.01 && risk(bound / 1.5) > 0.01, "{dims}");
    }
}

#[test]
fn a_sketch_depends_on_its_seed_and_not_on_its_solver() {
    let (graph, pairs) = (planar(300), all_pairs(20));
    let sketch = |dims, settings| {
        Metric::Sketched(Sketched::dims(dims))
            .pairs(&graph, &pairs, &settings)
            .map(|found| found.0)
    };
    let first = sketch(20, forced(Solver::Multigrid)).unwrap();
    assert_eq!(first, sketch(20, forced(Solver::Multigrid)).unwrap());
    assert_close(&first, &sketch(20, forced(Solver::Cholesky)).unwrap());
    assert_ne!(
        first,
        sketch(20, forced(Solver::Multigrid).seed(1)).unwrap()
    );
    assert!(matches!(
        sketch(0, Settings::default()),
        Err(SpectralError::InvalidInput(_))
    ));
    assert!(matches!(
        sketch(9, forced(Solver::Dense)),
        Err(SpectralError::UnsupportedSolver { .. })
    ));
    let (bridged, metric) = (
        reference("bridge_1e-20").0,
        Metric::Sketched(Sketched::dims(20)),
    );
    assert!(matches!(
        metric.embedding(&bridged, &forced(Solver::Cholesky)),
        Err(SpectralError::IllConditioned { .. } | SpectralError::NoConvergence { .. })
    ));
    assert_close(&first, &sketch(20, forced(Solver::Extended)).unwrap());
}

#[test]
fn the_tree_search_finds_the_neighbours_that_whole_rows_show() {
    for graph in [planar(3000), protein_like(3000)] {
        let points = Metric::Sketched(Sketched::dims(12))
            .embedding(&graph, &Settings::default())
            .unwrap();
        let nodes: Vec<usize> = (0..graph.node_count()).step_by(17).collect();
        let found = points.neighbors(7).unwrap();
        for (&node, expected) in nodes.iter().zip(points.neighbors_of(&nodes, 7).unwrap()) {
            assert_eq!(found[node].len(), 7);
            for (found, expected) in found[node].iter().zip(expected) {
                assert_eq!(found.node, expected.node);
                assert_close(&[found.distance], &[expected.distance]);
            }
        }
    }
}
