//! A stand-in for a protein network: hubs, modules and confidence weights.

use std::ops::Range;

use dsd_graph::{Graph, Partition};
use foldhash::{HashSet, HashSetExt};
use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::weighted::WeightedAliasIndex;

use crate::error::{require, require_count, require_probability};
use crate::{Planted, Random, SynthError, seeded};

/// How many draws an edge may take on average before the graph counts as too dense.
const DRAWS_PER_EDGE: usize = 200;

dsd_progress::options! {
    /// The options of [`heavy_tailed`].
    #[derive(Copy, PartialEq)]
    HeavyTailed {
        /// The number of nodes (10,000).
        nodes: usize = 10_000,
        /// The number of edges (50,000): at least `nodes - 1`, and at most half of all pairs.
        edges: usize = 50_000,
        /// The share of nodes with degree near k falls like k to minus this power (2.5). At least 2.
        exponent: f64 = 2.5,
        /// The share of edges that join different modules (0.3).
        mixing: f64 = 0.3,
    }
}

impl HeavyTailed {
    fn check(&self) -> Result<(), SynthError> {
        require_count("the number of nodes", self.nodes as f64, 2)?;
        let least = self.nodes - 1;
        let most = (pair_count(self.nodes) / 2).max(self.nodes - 1);
        let edges = self.edges as f64;
        let expected = format!("from {least} to {most} for {} nodes", self.nodes);
        let possible = (least..=most).contains(&self.edges);
        require(possible, "the number of edges", edges, expected)?;
        require_count("the number of edges", edges, 1)?;
        let exponent = self.exponent;
        require(exponent >= 2.0, "the exponent", exponent, "at least 2")?;
        require_probability("the mixing", self.mixing)
    }
}

/// A connected graph with exactly the nodes and edges asked for, power-law degrees and planted
/// modules, which are its one level.
///
/// A random tree that spans each module in turn connects it. The other edges pick their ends in
/// proportion to Pareto propensities, as in a degree-corrected block model (Karrer and Newman 2011).
/// Modules have 2 to 20 times as many nodes as the mean degree, and at least 10. The mixing is met as
/// nearly as that tree and the room inside and between modules allow. Weights are uniform on 0.150,
/// 0.151, ..., 1, and nodes are in random order. Takes time linear in the edges.
///
/// # Errors
/// [`SynthError::BadParameter`] for options out of range, and [`SynthError::TooDense`].
///
/// # Examples
/// ```
/// use dsd_synth::{HeavyTailed, heavy_tailed};
///
/// let graph = heavy_tailed(&HeavyTailed::default().nodes(500).edges(2_000), 0)?.graph;
/// assert_eq!((graph.edge_count(), graph.components().cluster_count()), (2_000, 1));
/// # Ok::<(), dsd_synth::SynthError>(())
/// ```
pub fn heavy_tailed(options: &HeavyTailed, seed: u64) -> Result<Planted, SynthError> {
    options.check()?;
    let (nodes, edges) = (options.nodes, options.edges);
    let mut random = seeded(seed);
    let modules = modules(nodes, (4 * edges / nodes).max(10), &mut random);
    let mut module_of = vec![0; nodes];
    for (module, span) in modules.iter().enumerate() {
        module_of[span.clone()].fill(module);
    }

    // The cap keeps the largest hub from wanting more partners than there are nodes.
    let cap = (nodes as f64).powi(2) / (2.0 * edges as f64);
    let power = -1.0 / (options.exponent - 1.0);
    let mut propensity = || (1.0 - random.random::<f64>()).powf(power).min(cap);
    let propensities: Vec<f64> = (0..nodes).map(|_| propensity()).collect();
    let sampler = |span: &Range<usize>| {
        WeightedAliasIndex::new(propensities[span.clone()].to_vec())
            .expect("propensities are positive")
    };
    let (anywhere, local): (_, Vec<_>) =
        (sampler(&(0..nodes)), modules.iter().map(sampler).collect());

    let mut pairs = Pairs {
        seen: HashSet::with_capacity(edges),
        list: Vec::with_capacity(edges),
        edges,
    };
    for node in 1..nodes {
        let start = modules[module_of[node]].start;
        let first = if node == start { 0 } else { start };
        pairs.add(random.random_range(first..node), node);
    }
    let room_inside: usize = modules.iter().map(|span| pair_count(span.len())).sum();
    let room_between = pair_count(nodes) - room_inside;
    let between = ((options.mixing * edges as f64).round() as usize)
        .max(edges.saturating_sub(room_inside.div_ceil(2)))
        .min(room_between / 2)
        .clamp(modules.len() - 1, edges - (nodes - modules.len()));
    pairs.fill(nodes - modules.len() + between, || {
        let (a, b) = (random.sample(&anywhere), random.sample(&anywhere));
        (module_of[a] != module_of[b]).then_some((a, b))
    })?;
    pairs.fill(edges, || {
        let a = random.sample(&anywhere);
        let b = modules[module_of[a]].start + random.sample(&local[module_of[a]]);
        (a != b).then_some((a, b))
    })?;

    let mut order: Vec<usize> = (0..nodes).collect();
    order.shuffle(&mut random);
    let mut labels = vec![0; nodes];
    for (&node, &module) in order.iter().zip(&module_of) {
        labels[node] = module;
    }
    drop(pairs.seen);
    let weighted = pairs.list.into_iter().map(|(a, b)| {
        let weight = f64::from(random.random_range(150..=1000)) / 1000.0;
        (order[a as usize], order[b as usize], weight)
    });
    Ok(Planted {
        graph: Graph::from_edges(nodes, weighted)?,
        levels: vec![Partition::new(labels)],
    })
}

fn pair_count(nodes: usize) -> usize {
    nodes.saturating_mul(nodes - 1) / 2
}

/// Runs of nodes whose sizes are log-uniform from `smallest` to ten times that.
fn modules(nodes: usize, smallest: usize, random: &mut Random) -> Vec<Range<usize>> {
    let (mut spans, mut start) = (Vec::new(), 0);
    while start < nodes {
        let size = (smallest as f64 * 10f64.powf(random.random())) as usize;
        let is_last = start + size + smallest > nodes;
        let end = if is_last { nodes } else { start + size };
        spans.push(start..end);
        start = end;
    }
    spans
}

/// Distinct pairs, in the order in which they were drawn.
struct Pairs {
    seen: HashSet<(u32, u32)>,
    list: Vec<(u32, u32)>,
    edges: usize,
}

impl Pairs {
    fn add(&mut self, a: usize, b: usize) {
        let pair = (a.min(b) as u32, a.max(b) as u32);
        if self.seen.insert(pair) {
            self.list.push(pair);
        }
    }

    fn fill(
        &mut self,
        count: usize,
        mut draw: impl FnMut() -> Option<(usize, usize)>,
    ) -> Result<(), SynthError> {
        for _ in 0..self.edges.saturating_mul(DRAWS_PER_EDGE) {
            if self.list.len() >= count {
                return Ok(());
            }
            if let Some((a, b)) = draw() {
                self.add(a, b);
            }
        }
        Err(SynthError::TooDense {
            placed: self.list.len(),
            edges: self.edges,
        })
    }
}
