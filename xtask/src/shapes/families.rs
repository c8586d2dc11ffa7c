//! Graphs whose shapes are hard on some algorithm: repeated eigenvalues, tied distances, hubs, slow walks.

use std::ops::Range;

use anyhow::Result;
use clap::ValueEnum;
use dsd_graph::Graph;
use dsd_synth::{HeavyTailed, heavy_tailed};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

type Edge = (usize, usize, f64);

/// Edges for each node in the ordinary part of a graph.
const HOST_DENSITY: usize = 4;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Family {
    /// All but a core of 8 sqrt(n) nodes are leaves of three hubs
    TwinLeaves,
    /// The same leaves on 40 hubs, with random weights
    ManyStars,
    /// One hub and its leaves
    Star,
    /// All but that core are joined to the same five hubs
    Biclique,
    /// The same, with random weights
    WeightedBiclique,
    /// Each node is joined to two of a twentieth of the nodes
    BaitAndPrey,
    /// A tenth of the nodes form a clique
    LargeClique,
    /// That clique, beside the core and its leaves
    CliqueAndLeaves,
    /// A ring of cliques of 10 nodes
    CliqueRing,
    /// Two cliques of a twentieth of the nodes, at the ends of a path
    Barbell,
    /// Triangles that share one node
    Windmill,
    /// All but the core are on paths of length 2 from three hubs
    PendantPaths,
    /// A complete binary tree
    BinaryTree,
    /// A single path
    Path,
    /// A square grid
    Grid,
    /// Points in the plane, each joined to those near it
    Geometric,
    /// The first nodes of a hypercube
    Hypercube,
    /// A ring with random chords, and no hubs or modules
    Expander,
    /// Weights that span 6 orders of magnitude
    UnevenWeights,
    /// Two ordinary halves, joined by an edge of weight 1e-9
    WeakBridge,
    /// Weights that span 60 orders of magnitude
    WideWeights,
    /// Self-loops with weights from 1e-3 to 1e9
    HeavyLoops,
}

/// A heavy-tailed graph with planted modules, like a protein network.
pub(super) fn ordinary(nodes: usize, edges: usize) -> Result<Graph> {
    Ok(heavy_tailed(&HeavyTailed::default().nodes(nodes).edges(edges), 0)?.graph)
}

fn host(nodes: usize) -> Result<Vec<Edge>> {
    Ok(ordinary(nodes, HOST_DENSITY * nodes)?.edges().collect())
}

/// Joins each of `nodes` to `partner(node)`.
fn attach(nodes: Range<usize>, mut partner: impl FnMut(usize) -> usize) -> Vec<Edge> {
    nodes.map(|node| (partner(node), node, 1.0)).collect()
}

fn clique(nodes: Range<usize>) -> Vec<Edge> {
    let earlier = |node| attach(nodes.start..node, |_| node);
    nodes.clone().flat_map(earlier).collect()
}

fn reweighted(edges: Vec<Edge>, mut weight: impl FnMut() -> f64) -> Vec<Edge> {
    let reweight = |(a, b, _)| (a, b, weight());
    edges.into_iter().map(reweight).collect()
}

impl Family {
    /// A graph of about `n` nodes.
    pub(super) fn graph(self, n: usize) -> Result<Graph> {
        let mut random = ChaCha8Rng::seed_from_u64(0);
        let mut draw = |range: Range<f64>| random.random_range(range);
        // So small a core has fewer slow modes than `--dims auto` asks for, at any size.
        let (core, tenth, twentieth) = (8 * n.isqrt(), n / 10, n / 20);
        let biclique = || (0..5).flat_map(|hub| attach(core..n, |_| hub)).collect();
        let parts: Vec<Vec<Edge>> = match self {
            Self::TwinLeaves => vec![host(core)?, attach(core..n, |node| node % 3)],
            Self::ManyStars => {
                let leaves = attach(core..n, |node| node % 40);
                vec![host(core)?, reweighted(leaves, || draw(0.15..1.0))]
            }
            Self::Star => vec![attach(1..n, |_| 0)],
            Self::Biclique => vec![host(core)?, biclique()],
            Self::WeightedBiclique => {
                vec![host(core)?, reweighted(biclique(), || draw(0.15..1.0))]
            }
            Self::BaitAndPrey => {
                let mut preys = || attach(twentieth..n, |_| draw(0.0..twentieth as f64) as usize);
                vec![preys(), preys()]
            }
            Self::LargeClique => vec![host(n - tenth)?, clique(n - tenth - 1..n)],
            Self::CliqueAndLeaves => {
                let leaves = attach(core + tenth..n, |node| node % 3);
                vec![host(core)?, clique(core - 1..core + tenth), leaves]
            }
            Self::CliqueRing => {
                let starts = (0..n).step_by(10);
                let link = |start| (start, (start + n - 1) % n, 1.0);
                let cliques = starts.clone().map(|start| clique(start..n.min(start + 10)));
                cliques.chain([starts.map(link).collect()]).collect()
            }
            Self::Barbell => {
                let path = attach(1..n, |node| node - 1);
                vec![clique(0..twentieth), path, clique(n - twentieth..n)]
            }
            Self::Windmill => vec![attach(1..n, |_| 0), attach(2..n, |node| (node - 1) | 1)],
            Self::PendantPaths => {
                let partner = |node| {
                    if (node - core) % 2 == 0 {
                        node % 3
                    } else {
                        node - 1
                    }
                };
                vec![host(core)?, attach(core..n, partner)]
            }
            Self::BinaryTree => vec![attach(1..n, |node| (node - 1) / 2)],
            Self::Path => vec![attach(1..n, |node| node - 1)],
            Self::Grid => return Ok(dsd_synth::grid(n.isqrt(), n / n.isqrt())?),
            Self::Geometric => return Ok(dsd_synth::random_geometric(n, 15.0, 0)?),
            Self::Hypercube => {
                let without = |bit: u32| attach(0..n, |node| node & !(1 << bit));
                (0..=n.ilog2()).map(without).collect()
            }
            Self::Expander => {
                let mut chords = || attach(0..n, |_| draw(0.0..n as f64) as usize);
                vec![
                    attach(0..n, |node| (node + 1) % n),
                    chords(),
                    chords(),
                    chords(),
                    chords(),
                ]
            }
            Self::UnevenWeights => vec![reweighted(host(n)?, || 10f64.powf(draw(-3.0..3.0)))],
            Self::WeakBridge => {
                let shift = |(a, b, weight)| (a + n / 2, b + n / 2, weight);
                let second = host(n - n / 2)?.into_iter().map(shift).collect();
                vec![host(n / 2)?, second, vec![(0, n - 1, 1e-9)]]
            }
            Self::WideWeights => vec![reweighted(host(n)?, || 10f64.powf(draw(-30.0..30.0)))],
            Self::HeavyLoops => {
                let loops = attach(0..n, |node| node);
                vec![host(n)?, reweighted(loops, || 10f64.powf(draw(-3.0..9.0)))]
            }
        };
        // The rules above give a node itself as its partner where it has none.
        let is_wanted = |&(a, b, _): &Edge| a != b || self == Self::HeavyLoops;
        Ok(Graph::from_edges(
            n,
            parts.into_iter().flatten().filter(is_wanted),
        )?)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_family_has_nearly_all_its_nodes_in_one_component() {
        for family in Family::value_variants() {
            let component = family.graph(500).unwrap().largest_component().unwrap();
            assert!((480..=500).contains(&component.node_count()), "{family:?}");
        }
    }
}
