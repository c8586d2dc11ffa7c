use std::sync::Arc;

use dsd_graph::ConnectedGraph;
use dsd_progress::{Observer, Progress, Severity, Spelling};
use dsd_spectral::nalgebra::DMatrix;
use dsd_spectral::{
    Diffusion, Distances, Dsd, Embedding, Exact, Metric, Norm, Settings, Solver, SpectralError,
    Truncated, Weight,
};

use crate::fixtures::unweighted;

fn path(n: usize) -> ConnectedGraph {
    unweighted(n, (1..n).map(|node| (node - 1, node)))
}

fn solved_metrics() -> [Metric; 6] {
    [
        Metric::default(),
        Metric::Exact(Exact::default().norm(Norm::L1)),
        Metric::Exact(Exact::default().steps(3)),
        Metric::Truncated(Truncated::dims(20)),
        Metric::Diffusion(Diffusion::at(2)),
        Metric::Commute,
    ]
}

#[test]
fn dimensions_run_from_one_to_one_fewer_than_the_nodes() {
    for dims in [0, 5, usize::MAX] {
        let map = Metric::Diffusion(Diffusion::at(1).dims(dims));
        for metric in [
            Metric::Truncated(Truncated::dims(dims)),
            Metric::Eigenmap { dims },
            map,
        ] {
            let error = metric
                .distances(&path(5), &Settings::default())
                .unwrap_err();
            assert_eq!(error, SpectralError::TooManyDims { dims, most: 4 });
        }
    }
}

#[test]
fn weights_must_be_positive_and_one_for_each_node() {
    for weights in [
        vec![1.0; 2],
        vec![1.0, 0.0, 1.0],
        vec![1.0, f64::NAN, 1.0],
        vec![1.0, f64::INFINITY, 1.0],
    ] {
        let error =
            Dsd::exact(&path(3), &Exact::default().weight(Weight::Custom(weights))).unwrap_err();
        assert!(matches!(error, SpectralError::InvalidInput(_)), "{error}");
    }
}

#[test]
fn an_index_that_is_no_node_is_an_error() {
    let expected = SpectralError::NodeOutOfRange {
        node: 30,
        node_count: 30,
    };
    for metric in solved_metrics() {
        let distances = metric.distances(&path(30), &Settings::default()).unwrap();
        assert_eq!(distances.pairs(&[(30, 0)]).unwrap_err(), expected);
        assert_eq!(distances.block(&[30]).unwrap_err(), expected);
        assert_eq!(distances.neighbors_of(&[30], 1).unwrap_err(), expected);
        assert_eq!(distances.block(&[]).unwrap().shape(), (30, 0));
        assert!(distances.neighbors(0).unwrap().iter().all(Vec::is_empty));
        assert!(
            distances
                .neighbors(usize::MAX)
                .unwrap()
                .iter()
                .all(|list| list.len() == 29)
        );
    }
}

#[test]
fn work_over_the_budget_is_refused_with_both_figures() {
    for metric in solved_metrics() {
        match metric
            .distances(&path(200), &Settings::default().max_memory(10_000))
            .unwrap_err()
        {
            SpectralError::OutOfMemory {
                needed,
                available: 10_000,
                ..
            } => assert!(needed > 10_000),
            other => panic!("{metric}: {other}"),
        }
    }
}

#[test]
fn an_observer_can_stop_every_metric() {
    struct Impatient;
    impl Observer for Impatient {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let settings = Settings::default().progress(Progress::new(Arc::new(Impatient)));
    for metric in solved_metrics() {
        assert_eq!(
            metric.distances(&path(40), &settings).unwrap_err(),
            SpectralError::Cancelled,
            "{metric}"
        );
    }
}

#[test]
fn a_forced_route_that_does_not_apply_names_those_that_do() {
    let l1 = Metric::Exact(Exact::default().norm(Norm::L1));
    let error = l1
        .distances(&path(4), &Settings::default().solver(Solver::Chebyshev))
        .unwrap_err();
    assert!(
        error.to_string().contains("use one of: auto, rows"),
        "{error}"
    );
    for &solver in Solver::ALL {
        assert_eq!(solver.to_string().parse(), Ok(solver));
    }
}

#[test]
fn points_must_be_finite_and_can_be_normalised() {
    assert!(Embedding::new(&DMatrix::from_element(2, 1, f64::NAN)).is_err());
    assert!(Embedding::new(&DMatrix::zeros(2, 0)).is_err());
    let points = Embedding::new(&DMatrix::from_row_slice(2, 2, &[0.0, 0.0, 6.0, 8.0])).unwrap();
    assert_eq!(points.normalized().point(1), [0.6, 0.8]);
    assert_eq!(points.normalized().pairs(&[(0, 1)]).unwrap(), [1.0]);
}

#[test]
fn a_shortage_of_memory_names_options_that_need_less() {
    for (solver, remedy) in [
        (
            Solver::Auto,
            "--dims 100, or a small --sketch, or ask dsd pairs",
        ),
        (
            Solver::Extended,
            "--min-weight; for points, use --sigma auto",
        ),
    ] {
        let settings = Settings::default().solver(solver).max_memory(10_000);
        let error = Metric::default()
            .distances(&path(200), &settings)
            .unwrap_err();
        let text = error.message().spell(Spelling::Flag);
        assert!(
            text.contains("10.0 kB is available") && text.contains(remedy),
            "{text}"
        );
    }
}

#[test]
fn a_choice_is_information_and_an_ambiguous_cut_is_a_warning() {
    let star = unweighted(40, (1..40).map(|leaf| (0, leaf)));
    let points = Dsd::truncated(&star, &Truncated::auto()).unwrap();
    let (plain, typed) = (&points.evidence().notes, &points.evidence().typed_notes);
    let severities: Vec<_> = typed.iter().map(|note| note.severity).collect();
    assert_eq!(severities, [Severity::Information, Severity::Warning]);
    assert_eq!(
        *plain,
        Vec::from_iter(typed.iter().map(ToString::to_string))
    );
}

#[test]
fn a_job_on_the_side_keeps_the_budget_but_not_the_forced_route() {
    let forced = Settings::default().solver(Solver::Gram).max_memory(1 << 30);
    let metric = Metric::Eigenmap { dims: 2 };
    assert!(metric.distances(&path(9), &forced).is_err());
    assert!(metric.distances(&path(9), &forced.auxiliary()).is_ok());
    assert_eq!(forced.auxiliary().max_memory, forced.max_memory);
}
