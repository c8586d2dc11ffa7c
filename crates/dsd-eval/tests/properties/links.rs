//! Laws of link scores, splits, samples and rankings.

use dsd_eval::EvalError;
use dsd_eval::links::{self, Glide, GlideLocal, Link, Method, Ranking, Sampling, Split};
use dsd_graph::{ConnectedGraph, Graph};
use dsd_spectral::{Metric, Settings, Truncated};
use dsd_synth::strategies::{config, connected_graph, connected_graph_in};
use proptest::collection::vec;
use proptest::prelude::*;

fn all_links(graph: &ConnectedGraph, method: &Method) -> Vec<Link> {
    links::predict(graph, method, usize::MAX, &Settings::default())
        .unwrap()
        .links
}

fn every_method() -> Vec<Method> {
    let mut methods = Method::all();
    methods.push(Method::Dsd(Metric::Truncated(Truncated::auto())));
    methods
}

/// A score from its definition, one pair at a time.
fn plain_score(graph: &Graph, method: &Method, a: usize, b: usize, distance: f64) -> f64 {
    let near = |i: usize| graph.neighbors(i).iter().copied().filter(move |&z| z != i);
    let weight = |i, j| graph.weight(i, j).unwrap();
    let k = |i| near(i).count() as f64;
    let d = |i| near(i).map(|z| weight(i, z)).sum::<f64>();
    let common = || near(a).filter(|&z| near(b).any(|other| other == z));
    let plain = |method| plain_score(graph, &method, a, b, distance);
    match method {
        Method::Dsd(_) => -distance,
        Method::CommonNeighbors => common().map(|z| weight(a, z) + weight(b, z)).sum(),
        Method::Jaccard => {
            let either: std::collections::BTreeSet<_> = near(a).chain(near(b)).collect();
            common().count() as f64 / either.len() as f64
        }
        Method::AdamicAdar => common().map(|z| 1.0 / (1.0 + d(z)).ln()).sum(),
        Method::ResourceAllocation => common().map(|z| 1.0 / k(z)).sum(),
        Method::L3 => {
            let paths = near(a).flat_map(|u| near(u).map(move |v| (u, v)));
            let paths = paths.filter(|&(_, v)| v != b && graph.weight(v, b).is_some());
            paths.map(|(u, v)| 1.0 / (k(u) * k(v)).sqrt()).sum()
        }
        Method::Glide(options) => {
            let local = match options.local {
                GlideLocal::L3 => plain(Method::L3),
                _ => plain(Method::CommonNeighbors) / (d(a) * d(b)).sqrt(),
            };
            (0.1 / (1.0 + 1000.0 * distance)).exp() * local + 1.0 / distance
        }
        other => panic!("{other} has no closed definition"),
    }
}

/// A split of a graph that has both an edge to spare and a non-edge.
fn rankable_split() -> impl Strategy<Value = (ConnectedGraph, u64, Split)> {
    (connected_graph_in(5..=30), any::<u64>()).prop_filter_map(
        "a tree or a clique",
        |(graph, seed)| {
            let n = graph.node_count();
            let split = Split::new(&graph, 0.1, seed).ok()?;
            (graph.edge_count() < n * (n - 1) / 2).then_some((graph, seed, split))
        },
    )
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn scores_equal_their_definitions(graph in connected_graph(20)) {
        let exact = Metric::default().distances(&graph, &Settings::default()).unwrap();
        let distances = exact.matrix().unwrap();
        let mut methods = Method::all();
        methods.retain(|method| *method != Method::Blend);
        methods.push(Method::Glide(Glide::default().local(GlideLocal::L3)));
        for method in &methods {
            for Link { a, b, score, .. } in all_links(&graph, method) {
                let plain = plain_score(&graph, method, a, b, distances[(a, b)]);
                prop_assert!((score - plain).abs() <= 1e-7 * plain.abs(), "{method}: {score}, not {plain}");
            }
        }
    }

    #[test]
    fn glide_uses_the_constants_that_it_is_given(graph in connected_graph(12)) {
        let exact = Metric::default().distances(&graph, &Settings::default()).unwrap();
        let distances = exact.matrix().unwrap();
        let glide = Method::Glide(Glide::default().local(GlideLocal::L3).constants(2.0, 3.0, 5.0));
        for Link { a, b, score, .. } in all_links(&graph, &glide) {
            let distance = distances[(a, b)];
            let local = plain_score(&graph, &Method::L3, a, b, distance);
            let plain = (2.0 / (1.0 + 3.0 * distance)).exp() * local + 5.0 / distance;
            prop_assert!((score - plain).abs() <= 1e-7 * plain, "{score}, not {plain}");
        }
    }

    #[test]
    fn a_split_stays_connected_and_hides_the_right_count(
        graph in connected_graph(40), fraction in 0.01..0.99, seed: u64,
    ) {
        let spare = graph.edge_count() + 1 - graph.node_count();
        let result = Split::new(&graph, fraction, seed);
        if spare == 0 {
            prop_assert_eq!(result, Err(EvalError::NoSpareEdges));
            return Ok(());
        }
        let split = result.unwrap();
        let wanted = ((fraction * graph.edge_count() as f64).round() as usize).max(1);
        prop_assert_eq!(split.hidden().len(), wanted.min(spare));
        prop_assert_eq!(split.shortfall(), wanted.saturating_sub(spare));
        prop_assert_eq!(split.visible().components().cluster_count(), 1);
        prop_assert_eq!(split.visible().names(), graph.names());
        let (hidden, kept): (Vec<_>, Vec<_>) =
            graph.edges().partition(|&(a, b, _)| split.hidden().contains(&(a, b)));
        prop_assert_eq!(hidden.len(), split.hidden().len());
        prop_assert_eq!(split.visible().edges().collect::<Vec<_>>(), kept);
    }

    #[test]
    fn a_sample_is_an_induced_subgraph(graph in connected_graph(40), share in 0.0..1.0, seed: u64) {
        let size = 2 + (share * (graph.node_count() - 1) as f64) as usize;
        let walked = Sampling::Walk(size).draw(&graph, seed).unwrap();
        prop_assert_eq!(walked.node_count(), size);
        let uniform = Sampling::Uniform(size).draw(&graph, seed);
        let no_edges = Err(EvalError::SampleTooSparse { size });
        prop_assert!(uniform.is_ok() || uniform == no_edges);
        for sample in uniform.into_iter().chain([walked]) {
            let nodes: Vec<_> = sample.names().iter().map(|name| graph.index_of(name).unwrap()).collect();
            prop_assert!(nodes.len() <= size);
            prop_assert_eq!(sample.into_graph(), graph.induced(&nodes).unwrap());
        }
    }

    #[test]
    fn ranking_metrics_equal_their_definitions(hits in vec(0..8, 1..20), misses in vec(0..8, 1..40)) {
        let floats = |scores: &[i32]| scores.iter().map(|&score| f64::from(score)).collect::<Vec<_>>();
        let ranking = Ranking::new(&floats(&hits), &floats(&misses)).unwrap();
        let reach = |scores: &[i32], bar: i32| scores.iter().filter(|&&score| score >= bar).count() as f64;
        let (hit_count, miss_count) = (hits.len() as f64, misses.len() as f64);
        let called = |bar| reach(&hits, bar) + reach(&misses, bar);

        let precisions: f64 = hits.iter().map(|&bar| reach(&hits, bar) / called(bar)).sum();
        prop_assert!((ranking.average_precision() - precisions / hit_count).abs() < 1e-12);
        let duels = hits.iter().flat_map(|hit| misses.iter().map(move |miss| (hit - miss).signum() + 1));
        let wins = f64::from(duels.sum::<i32>()) / 2.0;
        prop_assert!((ranking.roc_area() - wins / (hit_count * miss_count)).abs() < 1e-12);
        let f1 = (0..8).map(|bar| 2.0 * reach(&hits, bar) / (called(bar) + hit_count)).fold(0.0, f64::max);
        prop_assert!((ranking.best_f1() - f1).abs() < 1e-12);
    }
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn a_top_list_is_the_start_of_the_sorted_non_edges(graph in connected_graph(30), top in 1..40_usize) {
        let n = graph.node_count();
        for method in every_method() {
            let all = all_links(&graph, &method);
            prop_assert_eq!(all.len(), n * (n - 1) / 2 - graph.edge_count());
            prop_assert!(all.iter().all(|link| link.a < link.b && graph.weight(link.a, link.b).is_none()));
            prop_assert!(all.is_sorted_by(|x, y| (-x.score, x.a, x.b) < (-y.score, y.a, y.b)));
            let best = links::predict(&graph, &method, top, &Settings::default()).unwrap().links;
            prop_assert_eq!(&best[..], &all[..top.min(all.len())]);
        }
    }

    /// The ranking is the one that a stranger would make, who was given a list of the visible edges.
    #[test]
    fn a_method_sees_the_visible_edges_alone((graph, _, split) in rankable_split()) {
        let visible = Graph::from_edges(graph.node_count(), split.visible().edges()).unwrap();
        let visible = ConnectedGraph::new(visible).unwrap();
        for method in every_method() {
            let (mut hits, mut misses) = (Vec::new(), Vec::new());
            for link in all_links(&visible, &method) {
                let list = if graph.weight(link.a, link.b).is_some() { &mut hits } else { &mut misses };
                list.push(link.score);
            }
            let (ranking, _) = split.rank(&method, &Settings::default()).unwrap();
            prop_assert_eq!(ranking, Ranking::new(&hits, &misses).unwrap(), "{}", method);
        }
    }

    #[test]
    fn changing_the_hidden_edges_changes_no_score((graph, seed, split) in rankable_split()) {
        let changed = graph.edges().map(|(a, b, weight)| {
            (a, b, if split.hidden().contains(&(a, b)) { 1e3 * weight } else { weight })
        });
        let changed = ConnectedGraph::new(graph.with_edges(changed).unwrap()).unwrap();
        let other = Split::new(&changed, 0.1, seed).unwrap();
        for method in every_method() {
            prop_assert_eq!(all_links(split.visible(), &method), all_links(other.visible(), &method));
            let settings = Settings::default();
            prop_assert_eq!(split.rank(&method, &settings).unwrap(), other.rank(&method, &settings).unwrap());
        }
    }
}
