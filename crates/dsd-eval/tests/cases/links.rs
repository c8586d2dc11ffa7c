//! Link prediction against reference values, worked cases and bad input.

use std::sync::Arc;

use dsd_eval::EvalError;
use dsd_eval::links::{self, Experiment, Method, Predictions, Ranking, Sampling, Split};
use dsd_graph::{ConnectedGraph, Graph, GraphBuilder};
use dsd_progress::{Observer, Progress};
use dsd_spectral::{Diffusion, Metric, Settings, Truncated};
use serde_json::Value;

fn read(name: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/../../fixtures/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn network(name: &str) -> ConnectedGraph {
    let mut builder = GraphBuilder::new();
    for line in read(name).lines() {
        let fields: Vec<_> = line.split('\t').collect();
        let weight = fields.get(2).map_or(1.0, |weight| weight.parse().unwrap());
        builder
            .add_named_edge(fields[0], fields[1], weight)
            .unwrap();
    }
    builder.build().unwrap().largest_component().unwrap()
}

fn unweighted(node_count: usize, keep: impl Fn(usize, usize) -> bool) -> ConnectedGraph {
    let pairs = (0..node_count).flat_map(|b| (0..b).map(move |a| (a, b, 1.0)));
    let graph = Graph::from_edges(node_count, pairs.filter(|&(a, b, _)| keep(a, b))).unwrap();
    ConnectedGraph::new(graph).unwrap()
}

fn predict(graph: &ConnectedGraph, method: &Method, top: usize) -> Predictions {
    links::predict(graph, method, top, &Settings::default()).unwrap()
}

fn average_precisions(graph: ConnectedGraph, methods: &[Method], repeats: usize) -> Vec<f64> {
    let experiment = Experiment::default().repeats(repeats);
    let evaluation = links::evaluate(&[graph], methods, &experiment, &Settings::default()).unwrap();
    evaluation
        .performances
        .iter()
        .map(|performance| performance.average_precision.mean)
        .collect()
}

#[test]
fn local_scores_match_the_reference_values() {
    for name in ["karate", "weighted12", "cycle20", "star9"] {
        let graph = network(&format!("expected/{name}.tsv"));
        let expected: Value =
            serde_json::from_str(&read(&format!("expected/{name}.json"))).unwrap();
        let nodes = expected["nodes"].as_array().unwrap();
        let place = |node| {
            nodes
                .iter()
                .position(|name| name == graph.name(node))
                .unwrap()
        };
        for key in [
            "common_neighbors",
            "jaccard",
            "adamic_adar",
            "resource_allocation",
            "l3",
        ] {
            for link in predict(&graph, &key.replace('_', "-").parse().unwrap(), usize::MAX).links {
                let (i, j) = (
                    place(link.a).min(place(link.b)),
                    place(link.a).max(place(link.b)),
                );
                let value = expected[key][i * nodes.len() - i * (i + 1) / 2 + j - i - 1]
                    .as_f64()
                    .unwrap();
                assert!(
                    (link.score - value).abs() <= 1e-11 * value,
                    "{name} {key}: {link:?}, not {value}"
                );
            }
        }
    }
}

#[test]
fn scores_over_several_blocks_equal_matrix_products() {
    let graph = network("human.tsv");
    let n = graph.node_count();
    let adjacency = dsd_graph::nalgebra::DMatrix::from(graph.adjacency());
    let scaled = |power: f64| {
        adjacency.map_with_location(|_, z, entry| entry * graph.degrees()[z].powf(power))
    };
    let cases = [
        (Method::ResourceAllocation, scaled(-1.0) * &adjacency),
        (Method::L3, scaled(-0.5) * scaled(-0.5) * &adjacency),
    ];
    for (method, product) in cases {
        let all = predict(&graph, &method, usize::MAX).links;
        assert_eq!(all.len(), n * (n - 1) / 2 - graph.edge_count());
        assert!(
            all.iter()
                .all(|link| (link.score - product[(link.a, link.b)]).abs() < 1e-11)
        );
        assert_eq!(predict(&graph, &method, 5000).links, all[..5000]);
    }
}

#[test]
fn a_worked_ranking_without_ties() {
    // Hit, miss, hit, miss, miss, hit.
    let ranking = Ranking::new(&[6.0, 4.0, 1.0], &[5.0, 3.0, 2.0]).unwrap();
    let cutoff = ranking.cutoff(4);
    let cases = [
        (
            ranking.average_precision(),
            (1.0 + 2.0 / 3.0 + 3.0 / 6.0) / 3.0,
        ),
        (ranking.average_precision_in_top(4), (1.0 + 2.0 / 3.0) / 3.0),
        (ranking.roc_area(), 5.0 / 9.0),
        (ranking.roc_area_in_top(4), (1.0 / 3.0 + 2.0 / 3.0) / 2.0),
        (ranking.roc_area_in_top(1), 1.0 / 3.0),
        (ranking.best_f1(), 2.0 / 3.0),
        (cutoff.precision, 0.5),
        (cutoff.recall, 2.0 / 3.0),
        (cutoff.f1, 4.0 / 7.0),
        (cutoff.false_positive_rate, 2.0 / 3.0),
    ];
    for (index, (got, wanted)) in cases.into_iter().enumerate() {
        assert!(
            (got - wanted).abs() < 1e-15,
            "case {index}: {got}, not {wanted}"
        );
    }
}

#[test]
fn one_big_tie_is_no_better_than_chance() {
    let ranking = Ranking::new(&[0.0, -0.0], &[0.0; 6]).unwrap();
    assert_eq!(
        (ranking.average_precision(), ranking.roc_area()),
        (0.25, 0.5)
    );
    assert_eq!(
        (ranking.cutoff(4).precision, ranking.cutoff(4).recall),
        (0.25, 0.5)
    );
    assert_eq!(ranking.average_precision_in_top(4), 0.125);
}

#[test]
fn a_ranking_refuses_nan_and_a_single_class() {
    assert!(Ranking::new(&[f64::NAN], &[1.0]).is_err());
    assert!(Ranking::new(&[], &[1.0]).is_err());
    assert!(Ranking::new(&[1.0], &[]).is_err());
}

#[test]
fn a_tight_budget_gives_the_same_ranking_in_two_passes() {
    let split = Split::new(&network("human.tsv"), 0.1, 3).unwrap();
    let mut tight = Settings::default();
    tight.max_memory = Some(100_000);
    let rank = |settings| split.rank(&Method::Jaccard, settings).unwrap();
    assert_eq!(rank(&tight), rank(&Settings::default()));
    let error = links::predict(split.visible(), &Method::Jaccard, usize::MAX, &tight).unwrap_err();
    assert!(matches!(error, EvalError::TooManyLinks { .. }));
}

#[test]
fn blend_beats_every_single_method_on_the_example_network() {
    let precisions = average_precisions(network("human.tsv"), &Method::all(), 5);
    assert!(
        precisions[1..].iter().all(|&single| precisions[0] > single),
        "{precisions:?}"
    );
}

#[test]
fn blend_learns_that_common_neighbors_mislead_in_a_bipartite_graph() {
    // Users in a ring, each joined to the 14 nearest items in another.
    let graph = unweighted(240, |a, b| a < 120 && b >= 120 && (b - a) % 120 < 14);
    let precisions = average_precisions(graph, &[Method::Blend, Method::CommonNeighbors], 1);
    assert!(
        precisions[0] > 0.8 && precisions[1] < 0.01,
        "{precisions:?}"
    );
}

#[test]
fn blend_ignores_the_unit_of_weight_and_survives_outliers() {
    let graph = network("expected/karate.tsv");
    let reweighted = |weight: &dyn Fn(usize, f64) -> f64| {
        let edges = graph.edges().map(|(a, b, old)| (a, b, weight(a + b, old)));
        let graph = ConnectedGraph::new(graph.with_edges(edges).unwrap()).unwrap();
        predict(&graph, &Method::Blend, usize::MAX)
    };
    assert_eq!(
        reweighted(&|_, old| old * 2_f64.powi(-900)),
        reweighted(&|_, old| old)
    );
    let wild = reweighted(&|sum, _| [1e-300, 1.0, 1e300][sum % 3]);
    assert!(
        wild.notes.is_empty()
            && wild
                .links
                .iter()
                .all(|link| (0.0..=1.0).contains(&link.score))
    );
}

#[test]
fn blend_names_the_method_that_stands_in_on_a_small_graph() {
    let graph = network("expected/cycle20.tsv");
    let blend = predict(&graph, &Method::Blend, 30);
    assert_eq!(
        blend.links,
        predict(&graph, &Method::ResourceAllocation, 30).links
    );
    assert!(
        blend.notes[0].contains("too few edges") && blend.notes[0].contains("resource-allocation")
    );
}

#[test]
fn the_tuned_dimension_is_the_one_reported_and_beats_a_poor_one() {
    let graph = network("human.tsv");
    let truncated = |options| Method::Dsd(Metric::Truncated(options));
    let tuned = predict(&graph, &truncated(Truncated::auto()), 50);
    let dims = tuned.notes[0].split(' ').nth(1).unwrap().parse().unwrap();
    assert_eq!(
        tuned.links,
        predict(&graph, &truncated(Truncated::dims(dims)), 50).links
    );
    let methods = [dims, 2].map(|dims| truncated(Truncated::dims(dims)));
    let precisions = average_precisions(graph, &methods, 3);
    assert!(precisions[0] > precisions[1], "{precisions:?}");
}

#[test]
fn distance_methods_take_every_metric() {
    let graph = network("expected/karate.tsv");
    let metrics = [
        Metric::Truncated(Truncated::dims(4)),
        Metric::Diffusion(Diffusion::at(2)),
        Metric::Eigenmap { dims: 3 },
        Metric::Commute,
        Metric::Degree,
    ];
    for metric in metrics {
        let matrix = metric
            .distances(&graph, &Settings::default())
            .unwrap()
            .matrix()
            .unwrap();
        let links = predict(&graph, &Method::Dsd(metric.clone()), usize::MAX).links;
        assert!(
            links
                .iter()
                .all(|link| (link.score + matrix[(link.a, link.b)]).abs() < 1e-7)
        );
        let glide = "glide".parse::<Method>().unwrap().with_metric(metric);
        assert!(
            predict(&graph, &glide, 100)
                .links
                .iter()
                .all(|link| link.score.is_finite())
        );
    }
}

#[test]
fn an_evaluation_does_not_depend_on_the_threads_or_on_the_other_methods() {
    let graphs = [network("human.tsv")];
    let experiment = Experiment::default()
        .sampling(Sampling::Walk(60))
        .repeats(9)
        .top(100);
    let run = |threads, methods: &[Method]| {
        let pool = rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .build()
            .unwrap();
        pool.install(|| links::evaluate(&graphs, methods, &experiment, &Settings::default()))
            .unwrap()
    };
    let (alone, together) = (
        run(1, &[Method::L3]),
        run(3, &[Method::Jaccard, Method::L3]),
    );
    assert_eq!(alone.performances[0], together.performances[1]);
    assert_eq!(
        (alone.trials, alone.nodes.mean, alone.nodes.deviation),
        (9, 60.0, 0.0)
    );
    let curve = &alone.performances[0].curve;
    assert_eq!((curve[0].rank, curve[curve.len() - 1].rank), (1, 100));
    assert!(curve.is_sorted_by_key(|point| point.recall.mean));
    assert!(alone.edges.deviation > 0.0);
}

#[test]
fn spreads_are_the_mean_and_the_sample_deviation() {
    let graphs = [10, 14].map(|n| unweighted(n, |a, b| b - a <= 2));
    let evaluation = links::evaluate(
        &graphs,
        &[Method::L3],
        &Experiment::default(),
        &Settings::default(),
    )
    .unwrap();
    assert_eq!(
        (evaluation.nodes.mean, evaluation.nodes.deviation),
        (12.0, 8_f64.sqrt())
    );
}

#[test]
fn impossible_experiments_are_errors() {
    let run = |graph: ConnectedGraph, experiment: Experiment| {
        links::evaluate(
            &[graph],
            &[Method::Jaccard],
            &experiment,
            &Settings::default(),
        )
        .unwrap_err()
    };
    let (plain, ring) = (Experiment::default, || network("expected/cycle20.tsv"));
    assert_eq!(
        run(network("expected/star9.tsv"), plain()),
        EvalError::NoSpareEdges
    );
    assert_eq!(
        run(unweighted(5, |_, _| true), plain()),
        EvalError::NoNonEdges
    );
    let too_large = EvalError::SampleTooLarge {
        size: 21,
        node_count: 20,
    };
    assert_eq!(
        run(ring(), plain().sampling(Sampling::Uniform(21))),
        too_large
    );
    assert_eq!(
        run(ring(), plain().sampling(Sampling::Walk(5))),
        EvalError::SampleTooSparse { size: 5 }
    );
    let invalid = [
        plain().repeats(0),
        plain().top(0),
        plain().hidden_fraction(f64::NAN),
        plain().sampling(Sampling::Walk(0)),
    ];
    for experiment in invalid {
        assert!(matches!(
            run(ring(), experiment),
            EvalError::InvalidInput(_)
        ));
    }
}

#[test]
fn a_complete_graph_has_no_links_to_predict() {
    let prediction = predict(&unweighted(5, |_, _| true), &Method::Blend, 10);
    assert!(prediction.links.is_empty() && prediction.notes[0].contains("already joined"));
}

#[test]
fn every_method_can_be_cancelled() {
    struct Impatient;
    impl Observer for Impatient {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let mut settings = Settings::default();
    settings.progress = Progress::new(Arc::new(Impatient));
    for method in Method::all() {
        let error = links::predict(&network("human.tsv"), &method, 10, &settings).unwrap_err();
        assert_eq!(error.to_string(), "cancelled");
    }
}

/// The values are from scikit-learn 1.9.1: `average_precision_score`, `roc_auc_score`, and the best F1
/// along `precision_recall_curve`. Both rankings are full of ties.
#[test]
fn ranking_metrics_agree_with_scikit_learn() {
    let whole = network("human.tsv");
    let mut builder = GraphBuilder::new();
    for (_, line) in (1..)
        .zip(read("human.tsv").lines())
        .filter(|(number, _)| number % 10 != 0)
    {
        let (a, b) = line.split_once('\t').unwrap();
        builder.add_named_edge(a, b, 1.0).unwrap();
    }
    let kept = builder.build().unwrap().largest_component().unwrap();
    let index = |node| whole.index_of(kept.name(node)).unwrap();
    let cases = [
        (
            Method::Jaccard,
            [0.0037012477669655, 0.6642640580209329, 0.021505376344086],
        ),
        (
            Method::L3,
            [0.0959241308192587, 0.8557261227528277, 0.1649484536082474],
        ),
    ];
    for (method, expected) in cases {
        let (mut hits, mut misses) = (Vec::new(), Vec::new());
        for link in predict(&kept, &method, usize::MAX).links {
            match whole.weight(index(link.a), index(link.b)) {
                Some(_) => hits.push(link.score),
                None => misses.push(link.score),
            }
        }
        let ranking = Ranking::new(&hits, &misses).unwrap();
        assert_eq!((ranking.item_count(), ranking.hit_count()), (45_065, 64));
        let got = [
            ranking.average_precision(),
            ranking.roc_area(),
            ranking.best_f1(),
        ];
        assert!(
            got.iter()
                .zip(expected)
                .all(|(got, wanted)| (got - wanted).abs() < 1e-12),
            "{method}: {got:?}"
        );
    }
}
