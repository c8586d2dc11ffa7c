//! Proptest strategies for awkward graphs, shared by the property tests of every crate.
//!
//! ```
//! use dsd_synth::strategies::{config, connected_graph};
//! use proptest::prelude::*;
//!
//! proptest!(config(16), |(graph in connected_graph(12))| {
//!     prop_assert!(graph.edge_count() >= graph.node_count() - 1);
//! });
//! ```

use std::ops::RangeInclusive;

use dsd_graph::{ConnectedGraph, Graph, Partition};
use proptest::collection::vec;
use proptest::prelude::{Just, ProptestConfig, Strategy, any};
use proptest::sample::select;
use proptest::test_runner::{RngSeed, contextualize_config};
use rand::RngExt;

use crate::{Random, seeded};

/// A configuration with a fixed seed that writes no files.
///
/// `PROPTEST_CASES` overrides `default_cases`, and `PROPTEST_RNG_SEED` the seed.
#[doc(hidden)]
pub fn config(default_cases: u32) -> ProptestConfig {
    contextualize_config(ProptestConfig {
        cases: default_cases,
        failure_persistence: None,
        rng_seed: RngSeed::Fixed(0xD5D),
        max_shrink_iters: 512,
        // Rejections are counted over the whole run, so the default would fail long ones.
        max_global_rejects: 1 << 20,
        ..ProptestConfig::default()
    })
}

/// Connected graphs of 2 to `max_nodes` nodes: single edges, paths, cycles, stars, trees, bipartite
/// graphs, twins, cliques, barbells and random graphs.
///
/// A third are unweighted, so that eigenvalues repeat. The rest have weights from 0.5 to 2 or from
/// 0.01 to 100. A quarter have self-loops.
pub fn connected_graph(max_nodes: usize) -> impl Strategy<Value = ConnectedGraph> {
    awkward(2..=max_nodes.max(2), 0.25)
}

/// As [`connected_graph`], with a number of nodes in `sizes` (at least 2).
pub fn connected_graph_in(sizes: RangeInclusive<usize>) -> impl Strategy<Value = ConnectedGraph> {
    awkward(*sizes.start().max(&2)..=*sizes.end().max(&2), 0.25)
}

/// As [`connected_graph`], with no self-loops.
pub fn loopless_graph(max_nodes: usize) -> impl Strategy<Value = ConnectedGraph> {
    awkward(2..=max_nodes.max(2), 0.0)
}

/// Graphs of 1 to `max_nodes` nodes that may be disconnected, have isolated nodes or have no edge.
/// The nodes of different components are interleaved.
pub fn any_graph(max_nodes: usize) -> impl Strategy<Value = Graph> {
    (1..=max_nodes.max(1), any::<u64>()).prop_flat_map(|(node_count, seed)| {
        permutation(node_count).prop_map(move |order| {
            let mut random = seeded(seed);
            let mut edges = Vec::new();
            let mut rest = order.as_slice();
            while !rest.is_empty() {
                let whole = random.random_bool(0.3);
                let size = if whole {
                    rest.len()
                } else {
                    random.random_range(1..=rest.len())
                };
                let (part, after) = rest.split_at(size);
                let shape = SHAPES[random.random_range(0..SHAPES.len())];
                let decades = DECADES[random.random_range(0..DECADES.len())];
                let local = weighted(shape, size, decades, random.random_bool(0.25), &mut random);
                for (a, b, weight) in local {
                    edges.push((part[a], part[b], weight));
                }
                rest = after;
            }
            Graph::from_edges(node_count, edges).expect("edges are in range")
        })
    })
}

/// The orders of `0..node_count`. `graph.induced(&order)` relabels a graph by one.
pub fn permutation(node_count: usize) -> impl Strategy<Value = Vec<usize>> {
    Just((0..node_count).collect::<Vec<_>>()).prop_shuffle()
}

/// A [`connected_graph`], an `order` of its nodes, and the graph whose node i is `order[i]`.
pub fn relabeled_graph(
    max_nodes: usize,
) -> impl Strategy<Value = (ConnectedGraph, Vec<usize>, ConnectedGraph)> {
    connected_graph(max_nodes).prop_flat_map(|graph| {
        permutation(graph.node_count()).prop_map(move |order| {
            let relabeled = graph.induced(&order).and_then(ConnectedGraph::new);
            let relabeled = relabeled.expect("relabelling keeps a graph connected");
            (graph.clone(), order, relabeled)
        })
    })
}

/// Partitions of all of `node_count` nodes into at most `max_clusters` clusters.
pub fn partition(node_count: usize, max_clusters: usize) -> impl Strategy<Value = Partition> {
    (1..=max_clusters.max(1))
        .prop_flat_map(move |clusters| vec(0..clusters, node_count))
        .prop_map(Partition::new)
}

/// A [`connected_graph`] with any partition of its nodes into at most `max_clusters` clusters.
pub fn partitioned_graph(
    max_nodes: usize,
    max_clusters: usize,
) -> impl Strategy<Value = (ConnectedGraph, Partition)> {
    connected_graph(max_nodes).prop_flat_map(move |graph| {
        let partitions = partition(graph.node_count(), max_clusters);
        (Just(graph), partitions)
    })
}

/// 2 to `max_clusters` clusters, each joined to an earlier one by a single edge of weight `bridge`,
/// and the partition into them.
///
/// A cluster is a clique, or a random graph with a triangle, of 3 to `max_size` nodes. Weights run from
/// 0.5 to 2, so the walk inside it is aperiodic and mixes fast.
///
/// # Panics
/// When a value is drawn, if `bridge` is not positive and finite.
pub fn bridged_clusters(
    max_clusters: usize,
    max_size: usize,
    bridge: f64,
) -> impl Strategy<Value = (ConnectedGraph, Partition)> {
    let sizes = vec(3..=max_size.max(3), 2..=max_clusters.max(2));
    (sizes, any::<bool>(), any::<u64>()).prop_map(move |(sizes, cliques, seed)| {
        let mut random = seeded(seed);
        let (mut edges, mut labels) = (Vec::new(), Vec::new());
        for (cluster, &size) in sizes.iter().enumerate() {
            let start = labels.len();
            let shape = if cliques {
                Shape::Clique
            } else {
                Shape::Random
            };
            let mut local = weighted(shape, size, DECADES[1], false, &mut random);
            local.extend([(0, 1, 0.5), (0, 2, 0.5), (1, 2, 0.5)]);
            for (a, b, weight) in local {
                edges.push((start + a, start + b, weight));
            }
            if start > 0 {
                let earlier = random.random_range(0..start);
                edges.push((earlier, start + random.random_range(0..size), bridge));
            }
            labels.resize(start + size, cluster);
        }
        (connected(labels.len(), edges), Partition::new(labels))
    })
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Shape {
    Path,
    Cycle,
    Star,
    Tree,
    CompleteBipartite,
    Bipartite,
    Twins,
    Clique,
    Barbell,
    Random,
}

const SHAPES: &[Shape] = &[
    Shape::Path,
    Shape::Cycle,
    Shape::Star,
    Shape::Tree,
    Shape::CompleteBipartite,
    Shape::Bipartite,
    Shape::Twins,
    Shape::Clique,
    Shape::Barbell,
    Shape::Random,
    Shape::Random,
    Shape::Random,
];

/// How many powers of ten a weight may lie from 1.
const DECADES: &[f64] = &[0.0, std::f64::consts::LOG10_2, 2.0];

fn awkward(sizes: RangeInclusive<usize>, loops: f64) -> impl Strategy<Value = ConnectedGraph> {
    let smallest = *sizes.start();
    let sizes = proptest::prop_oneof![1 => Just(smallest), 19 => sizes];
    let loops = proptest::bool::weighted(loops);
    let choices = (sizes, select(SHAPES), select(DECADES), loops, any::<u64>());
    choices.prop_map(|(size, shape, decades, loops, seed)| {
        let edges = weighted(shape, size, decades, loops, &mut seeded(seed));
        connected(size, edges)
    })
}

fn connected(node_count: usize, edges: Vec<(usize, usize, f64)>) -> ConnectedGraph {
    Graph::from_edges(node_count, edges)
        .and_then(ConnectedGraph::new)
        .expect("each shape is connected, with positive and finite weights")
}

fn weighted(
    shape: Shape,
    size: usize,
    decades: f64,
    loops: bool,
    random: &mut Random,
) -> Vec<(usize, usize, f64)> {
    let has_twins = shape == Shape::Twins && size > 2;
    let twins = if has_twins { size.div_ceil(4) } else { 0 };
    let originals = size - twins;
    let mut pairs = pairs(shape, originals, random);
    if loops {
        let looped = (0..originals).filter(|_| random.random_bool(0.5));
        pairs.extend(looped.map(|node| (node, node)));
    }
    let mut weight = || 10f64.powf(decades * random.random_range(-1.0..1.0));
    let mut edges: Vec<_> = pairs.into_iter().map(|(a, b)| (a, b, weight())).collect();
    for twin in originals..size {
        let original = random.random_range(0..twin);
        let copy = |&(a, b, weight): &(usize, usize, f64)| match (a == original, b == original) {
            (true, true) => Some((twin, twin, weight)),
            (true, false) => Some((twin, b, weight)),
            (false, true) => Some((a, twin, weight)),
            (false, false) => None,
        };
        let copies: Vec<_> = edges.iter().filter_map(copy).collect();
        edges.extend(copies);
    }
    edges
}

fn pairs(shape: Shape, size: usize, random: &mut Random) -> Vec<(usize, usize)> {
    let all = (0..size).flat_map(|b| (0..b).map(move |a| (a, b)));
    let path = (1..size).map(|node| (node - 1, node));
    let density = random.random_range(0.05..0.6);
    let cut = random.random_range(1..size.max(2));
    match shape {
        Shape::Path => path.collect(),
        Shape::Cycle => path.chain((size > 2).then_some((0, size - 1))).collect(),
        Shape::Star => (1..size).map(|leaf| (0, leaf)).collect(),
        Shape::Tree => (1..size)
            .map(|node| (random.random_range(0..node), node))
            .collect(),
        Shape::CompleteBipartite => all.filter(|&(a, b)| a < cut && cut <= b).collect(),
        Shape::Bipartite => all
            .filter(|&(a, b)| a + 1 == b || (a + b) % 2 == 1 && random.random_bool(density))
            .collect(),
        Shape::Clique => all.collect(),
        Shape::Barbell => all
            .filter(|&(a, b)| a + 1 == b || (a < cut) == (b < cut))
            .collect(),
        Shape::Twins | Shape::Random => {
            let mut pairs = pairs(Shape::Tree, size, random);
            pairs.extend(all.filter(|_| random.random_bool(density)));
            pairs
        }
    }
}
