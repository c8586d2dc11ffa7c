//! Distances against a closed form, across components, and when they are kept.

use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering};

use dsd_analysis::{Components, Context, ErrorKind, Metric, NeighborOptions, Observer};

use crate::pieces;

/// On a tree, commute time is twice the number of edges times the length of the path. On a triangle it is 4.
const COMMUTE_TIMES: [(&str, &str, f64); 7] = [
    ("a", "d", 18.0),
    ("x", "y", 2.0),
    ("b", "c", 6.0),
    ("r", "p", 4.0),
    ("z", "z", 0.0),
    ("a", "x", f64::NAN),
    ("z", "a", f64::NAN),
];

#[test]
fn every_way_of_asking_gives_the_commute_times_of_each_component() {
    let (network, context) = (pieces(Components::All), Context::default());
    let node = |name| network.graph().index_of(name).unwrap();
    let pairs = COMMUTE_TIMES.map(|(a, b, _)| (node(a), node(b)));
    let kept = network.distances(&Metric::Commute, &context).unwrap().value;
    let solver = network
        .pair_solver(&Metric::Commute, &context)
        .unwrap()
        .value;
    let matrix = network
        .matrix(&Metric::Commute, &context)
        .unwrap()
        .value
        .values()
        .unwrap();
    let row = |node| kept.rows(vec![node], &context).unwrap().values().unwrap();
    let ways = [
        network
            .pairs(&Metric::Commute, &pairs, &context)
            .unwrap()
            .value
            .distances,
        kept.pairs(&pairs, &context).unwrap().value.distances,
        solver.pairs(&pairs, &context).unwrap().value.distances,
        pairs.map(|(a, b)| matrix[10 * a + b]).to_vec(),
        pairs.map(|(a, b)| row(a)[b]).to_vec(),
    ];
    for (way, found) in ways.iter().enumerate() {
        for (found, (a, b, time)) in found.iter().zip(COMMUTE_TIMES) {
            let same = (found - time).abs() < 1e-9 || (found.is_nan() && time.is_nan());
            assert!(same, "way {way} gives {found} from {a} to {b}");
        }
    }
}

#[test]
fn neighbours_are_nodes_of_the_whole_graph() {
    let (network, context) = (pieces(Components::All), Context::default());
    let options = NeighborOptions::from(9).nodes(["d", "y"].map(String::from));
    let nearest = network
        .neighbors(&Metric::Commute, options, &context)
        .unwrap()
        .value;
    let lists = nearest.iter().map(|(_, list)| {
        list.iter()
            .map(|near| network.name(near.node))
            .collect::<String>()
    });
    assert_eq!(lists.collect::<Vec<_>>(), ["cba", "x"]);
}

#[test]
fn the_row_of_a_node_that_is_left_out_is_unknown() {
    let (network, context) = (pieces(Components::Largest), Context::default());
    let kept = network
        .distances(&Metric::default(), &context)
        .unwrap()
        .value;
    let row = kept.rows(vec![0], &context).unwrap().values().unwrap();
    assert!(row.len() == 4 && row.iter().all(|value| value.is_nan()));
    let stray = kept.pairs(&[(0, 10)], &context).unwrap_err();
    assert_eq!(stray.kind(), ErrorKind::UnknownNode);
}

#[derive(Default)]
struct Counter(AtomicUsize);

impl Observer for Counter {
    fn report(&self, _: &str, _: usize, _: usize) {
        self.0.fetch_add(1, Ordering::Relaxed);
    }
}

#[test]
fn kept_distances_are_not_computed_again() {
    let (network, counter) = (pieces(Components::Largest), Arc::new(Counter::default()));
    let context = Context::default().observer(counter.clone());
    let kept = network
        .distances(&Metric::default(), &context)
        .unwrap()
        .value;
    assert!(counter.0.swap(0, Ordering::Relaxed) > 0);
    kept.pairs(&[(2, 3)], &context).unwrap();
    assert_eq!(counter.0.load(Ordering::Relaxed), 0);
}
