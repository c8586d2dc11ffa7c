//! Computes the features of the non-edges of a graph, a block at a time.

use std::ops::Range;

use dsd_graph::ConnectedGraph;
use dsd_spectral::Settings;

use super::features::{EndFeatures, GlobalFeatures, LocalFeatures};
use super::geometry::Geometry;
use super::votes::{Shares, Voters};
use crate::EvalError;
use crate::links::scan::non_neighbors;
use crate::links::scores::l3;
use crate::links::scores::local::Adjacency;
use crate::logistic::{FEATURE_COUNT, Features};

/// `ln(1 + x)` is nearly linear below 1, so small scores also enter multiplied by this.
const MAGNIFICATION: f32 = 100.0;

/// What is known of one node.
#[derive(Clone, Copy)]
struct Node {
    count: f32,
    inverse_count: f32,
    inverse_root_count: f32,
    inverse_strength: f32,
    /// One over the Euclidean length of its weights.
    inverse_length: f32,
    log_count: f32,
    log_mean_weight: f32,
    clustering: f32,
    best_similarity: f32,
}

/// Sums over the common neighbours z of a and b.
#[derive(Clone, Copy, Default)]
struct Common {
    count: f32,
    /// Of `1 / k_z`.
    allocation: f32,
    /// Of `W_az`, and of `W_bz`.
    weights: [f32; 2],
    /// Of `W_az W_bz`.
    product: f32,
    /// Of `W_az W_bz / d_z`.
    flow: f32,
}

/// Everything about one graph from which the features of its pairs are read.
pub(super) struct FeatureExtractor {
    graph: ConnectedGraph,
    adjacency: Adjacency,
    nodes: Vec<Node>,
    voters: Voters,
    scales: [Geometry; 2],
    /// One over the sum of the L3 scores of all pairs.
    inverse_path_total: f32,
}

/// A non-edge, with its raw sums. Its features cost more, and are computed on request.
pub(super) struct Pair<'a> {
    pub(super) a: usize,
    pub(super) b: usize,
    extractor: &'a FeatureExtractor,
    common: &'a Common,
    votes: &'a [Shares; 2],
    paths: f32,
    cosines: [f64; 2],
}

impl FeatureExtractor {
    pub(super) fn new(graph: &ConnectedGraph, settings: &Settings) -> Result<Self, EvalError> {
        let adjacency = Adjacency::new(graph);
        let voters = Voters::new(&adjacency, &settings.progress)?;
        let counts = adjacency.counts(|count| count);
        let describe = |node: usize| {
            let (count, strength) = (counts[node] as f32, graph.degrees()[node] as f32);
            let squares: f64 = graph.weights(node).iter().map(|w| w * w).sum();
            Node {
                count,
                inverse_count: count.recip(),
                inverse_root_count: count.sqrt().recip(),
                inverse_strength: strength.recip(),
                inverse_length: squares.sqrt().recip() as f32,
                log_count: count.ln(),
                log_mean_weight: (strength / count).ln(),
                clustering: voters.clustering[node],
                best_similarity: voters.closest[node],
            }
        };
        let paths_over = |(u, v, _): (usize, usize, f64)| (counts[u] * counts[v]).sqrt();
        let path_total: f64 = graph.edges().map(paths_over).sum();
        Ok(Self {
            graph: graph.clone(),
            nodes: (0..graph.node_count()).map(describe).collect(),
            scales: Geometry::scales(graph, settings)?,
            inverse_path_total: path_total.recip() as f32,
            adjacency,
            voters,
        })
    }

    /// Visits each non-edge `a < b` with b in `nodes`, in ascending order of `(b, a)`.
    pub(super) fn visit(&self, nodes: Range<usize>, mut visit: impl FnMut(Pair<'_>)) {
        let rows = nodes.end;
        let paths = l3::block(&self.adjacency, nodes.clone());
        let scales = self.scales.each_ref();
        let cosines = scales.map(|scale| scale.cosines(nodes.clone()));
        let mut common = vec![Common::default(); rows];
        let mut votes = vec![[Shares::default(); 2]; rows];
        for (column, b) in nodes.enumerate() {
            self.sum_common(b, &mut common);
            self.voters.count(&self.adjacency, b, &mut votes);
            let [paths, coarse, fine] = [&paths, &cosines[0], &cosines[1]]
                .map(|block| &block.as_slice()[column * rows..][..rows]);
            for run in non_neighbors(&self.graph, b) {
                for a in run {
                    visit(Pair {
                        a,
                        b,
                        extractor: self,
                        common: &common[a],
                        votes: &votes[a],
                        paths: paths[a] as f32,
                        cosines: [coarse[a], fine[a]],
                    });
                }
            }
        }
    }

    fn sum_common(&self, b: usize, sums: &mut [Common]) {
        sums[..b].fill(Common::default());
        self.adjacency.wedges(b, |wedge| {
            let (sum, center) = (&mut sums[wedge.a], &self.nodes[wedge.center]);
            let (weight_a, weight_b) = (wedge.weight_a as f32, wedge.weight_b as f32);
            sum.count += 1.0;
            sum.allocation += center.inverse_count;
            sum.weights[0] += weight_a;
            sum.weights[1] += weight_b;
            sum.product += weight_a * weight_b;
            sum.flow += weight_a * weight_b * center.inverse_strength;
        });
    }
}

impl Pair<'_> {
    /// The pair's weight in importance sampling: the mean of a uniform share and of its shares of three
    /// cheap scores. Over all pairs it sums to 1 or less.
    pub(super) fn importance(&self) -> f32 {
        let graph = &self.extractor.graph;
        let n = graph.node_count() as f32;
        let [[_, near_a, _], [_, near_b, _]] = self.votes;
        let local = (self.common.allocation + (near_a + near_b) / 2.0) / graph.edge_count() as f32;
        (2.0 / (n * n) + local + self.paths * self.extractor.inverse_path_total) / 4.0
    }

    /// The same for `(a, b)` as for `(b, a)`: the ends go by their numbers of neighbours, and are
    /// averaged if they have as many.
    pub(super) fn features(&self) -> Features {
        let (x, y) = (&self.extractor.nodes[self.a], &self.extractor.nodes[self.b]);
        let (of_a, of_b) = (self.end(x, 0).values(), self.end(y, 1).values());
        let a_first = f32::from(u8::from(x.count < y.count) + u8::from(x.count <= y.count)) / 2.0;
        let mut features = [0.0; FEATURE_COUNT];
        let (smaller, rest) = features.split_at_mut(EndFeatures::COUNT);
        let (larger, rest) = rest.split_at_mut(EndFeatures::COUNT);
        let (global, local) = rest.split_at_mut(GlobalFeatures::COUNT);
        for index in 0..EndFeatures::COUNT {
            smaller[index] = a_first * of_a[index] + (1.0 - a_first) * of_b[index];
            larger[index] = a_first * of_b[index] + (1.0 - a_first) * of_a[index];
        }
        global.copy_from_slice(&self.global(x, y).values());
        if self.common.count > 0.0 {
            local.copy_from_slice(&self.local(x, y).values());
        }
        features
    }

    #[inline]
    fn end(&self, node: &Node, side: usize) -> EndFeatures {
        let [twin_vote, near_vote, module_vote] = self.votes[side].map(f32::sqrt);
        EndFeatures {
            log_neighbors: node.log_count,
            log_mean_weight: node.log_mean_weight,
            clustering_coefficient: node.clustering,
            best_similarity: node.best_similarity,
            twin_vote,
            near_vote,
            module_vote,
            shared_neighbors: self.common.count * node.inverse_count,
            shared_weight: self.common.weights[side] * node.inverse_strength,
        }
    }

    #[inline]
    fn global(&self, x: &Node, y: &Node) -> GlobalFeatures {
        let [coarse, fine] = &self.extractor.scales;
        let [coarse_distance, coarse_angle] = coarse.separation(self.a, self.b, self.cosines[0]);
        let [fine_distance, fine_angle] = fine.separation(self.a, self.b, self.cosines[1]);
        GlobalFeatures {
            log_coarse_distance: coarse_distance.ln(),
            log_coarse_cosine_distance: coarse_angle.ln(),
            log_fine_distance: fine_distance.ln(),
            log_fine_cosine_distance: fine_angle.ln(),
            log_l3: (1.0 + self.paths).ln(),
            log_magnified_l3: (1.0 + MAGNIFICATION * self.paths).ln(),
            normalized_l3: self.paths * x.inverse_root_count * y.inverse_root_count,
        }
    }

    #[inline]
    fn local(&self, x: &Node, y: &Node) -> LocalFeatures {
        let common = self.common;
        LocalFeatures {
            has_common_neighbor: 1.0,
            log_common_neighbors: (1.0 + common.count).ln(),
            log_resource_allocation: (1.0 + common.allocation).ln(),
            log_magnified_resource_allocation: (1.0 + MAGNIFICATION * common.allocation).ln(),
            log_magnified_flow: (1.0 + MAGNIFICATION * common.flow).ln(),
            jaccard: common.count / (x.count + y.count - common.count),
            weight_cosine: common.product * x.inverse_length * y.inverse_length,
        }
    }
}
