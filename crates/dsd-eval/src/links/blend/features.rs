//! The numbers that describe a pair of nodes to the model.

use std::ops::Range;

use dsd_graph::ConnectedGraph;
use dsd_spectral::Settings;

use super::geometry::Geometry;
use super::votes::{PANEL_COUNT, Shares, Voters};
use crate::EvalError;
use crate::links::scan::strangers;
use crate::links::scores::l3;
use crate::links::scores::local::Adjacency;

pub(super) const FEATURE_COUNT: usize = 32;
pub(super) type Features = [f32; FEATURE_COUNT];

/// What is known of one node.
#[derive(Clone, Copy)]
struct Node {
    count: f32,
    inverse_count: f32,
    inverse_root_count: f32,
    inverse_strength: f32,
    /// One over the Euclidean length of its weights.
    inverse_length: f32,
    /// Its own features: the logs of its count and mean weight, its clustering, and its best similarity.
    traits: [f32; 4],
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
pub(super) struct Describer {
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
    describer: &'a Describer,
    common: &'a Common,
    votes: &'a [Shares; 2],
    paths: f32,
    cosines: [f64; 2],
}

impl Describer {
    pub(super) fn new(graph: &ConnectedGraph, settings: &Settings) -> Result<Self, EvalError> {
        let adjacency = Adjacency::new(graph);
        let voters = Voters::new(&adjacency, &settings.progress)?;
        let counts = adjacency.counts();
        let describe = |node: usize| {
            let (count, strength) = (counts[node] as f32, graph.degrees()[node] as f32);
            let squares: f64 = graph
                .weights(node)
                .iter()
                .map(|weight| weight * weight)
                .sum();
            Node {
                count,
                inverse_count: count.recip(),
                inverse_root_count: count.sqrt().recip(),
                inverse_strength: strength.recip(),
                inverse_length: squares.sqrt().recip() as f32,
                traits: [
                    count.ln(),
                    (strength / count).ln(),
                    voters.clustering[node],
                    voters.closest[node],
                ],
            }
        };
        let path_total: f64 = graph
            .edges()
            .map(|(u, v, _)| (counts[u] * counts[v]).sqrt())
            .sum();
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
        let cosines = self
            .scales
            .each_ref()
            .map(|scale| scale.cosines(nodes.clone()));
        let mut common = vec![Common::default(); rows];
        let mut votes = vec![[Shares::default(); 2]; rows];
        for (column, b) in nodes.enumerate() {
            self.sum_common(b, &mut common);
            self.voters.count(&self.adjacency, b, &mut votes);
            let [paths, coarse, fine] = [&paths, &cosines[0], &cosines[1]]
                .map(|block| &block.as_slice()[column * rows..][..rows]);
            for run in strangers(&self.graph, b) {
                for a in run {
                    let (common, votes) = (&common[a], &votes[a]);
                    let (paths, cosines) = (paths[a] as f32, [coarse[a], fine[a]]);
                    visit(Pair {
                        a,
                        b,
                        describer: self,
                        common,
                        votes,
                        paths,
                        cosines,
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
    /// A rough guess at how much this pair can teach. Over all pairs it sums to 1 or less.
    pub(super) fn interest(&self) -> f32 {
        let Describer {
            graph,
            inverse_path_total,
            ..
        } = self.describer;
        let n = graph.node_count() as f32;
        let vote = (self.votes[0][1] + self.votes[1][1]) / 2.0;
        let local = (self.common.allocation + vote) / graph.edge_count() as f32;
        (2.0 / (n * n) + local + self.paths * inverse_path_total) / 4.0
    }

    /// The same for `(a, b)` as for `(b, a)`: what belongs to one end is given first for the end with
    /// fewer neighbours, then for the other, and is averaged if they have as many.
    pub(super) fn features(&self) -> Features {
        let Describer { nodes, scales, .. } = self.describer;
        let (x, y, common) = (&nodes[self.a], &nodes[self.b], self.common);
        let end = |node: &Node, side: usize| -> [f32; END_FEATURES] {
            let [size, weight, clustering, closest] = node.traits;
            let [twins, near, module] = self.votes[side].map(f32::sqrt);
            let shared = common.count * node.inverse_count;
            let shared_weight = common.weights[side] * node.inverse_strength;
            [
                size,
                weight,
                clustering,
                closest,
                twins,
                near,
                module,
                shared,
                shared_weight,
            ]
        };
        let (of_a, of_b) = (end(x, 0), end(y, 1));
        let lean = f32::from(u8::from(x.count < y.count) + u8::from(x.count <= y.count)) / 2.0;
        let mut features = [0.0; FEATURE_COUNT];
        let (ends, joint) = features.split_at_mut(2 * END_FEATURES);
        for index in 0..END_FEATURES {
            ends[index] = lean * of_a[index] + (1.0 - lean) * of_b[index];
            ends[END_FEATURES + index] = lean * of_b[index] + (1.0 - lean) * of_a[index];
        }
        let [coarse_distance, coarse_angle] = scales[0].separation(self.a, self.b, self.cosines[0]);
        let [fine_distance, fine_angle] = scales[1].separation(self.a, self.b, self.cosines[1]);
        joint[..7].copy_from_slice(&[
            coarse_distance.ln(),
            coarse_angle.ln(),
            fine_distance.ln(),
            fine_angle.ln(),
            (1.0 + self.paths).ln(),
            (1.0 + 100.0 * self.paths).ln(),
            self.paths * x.inverse_root_count * y.inverse_root_count,
        ]);
        // Most pairs have no common neighbour, and the rest of their features are 0.
        if common.count > 0.0 {
            joint[7..].copy_from_slice(&[
                1.0,
                (1.0 + common.count).ln(),
                (1.0 + common.allocation).ln(),
                (1.0 + 100.0 * common.allocation).ln(),
                (1.0 + 100.0 * common.flow).ln(),
                common.count / (x.count + y.count - common.count),
                common.product * x.inverse_length * y.inverse_length,
            ]);
        }
        features
    }
}

const END_FEATURES: usize = 6 + PANEL_COUNT;

/// The centre and scale that give each feature a mean of 0 and a deviation near 1.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Standardizer {
    pub(super) means: Features,
    pub(super) scales: Features,
}

impl Standardizer {
    pub(super) fn new<'a>(rows: impl ExactSizeIterator<Item = &'a Features>) -> Self {
        let count = rows.len().max(1) as f64;
        let mut sums = [[0.0; 2]; FEATURE_COUNT];
        for row in rows {
            for ([sum, squares], &value) in sums.iter_mut().zip(row) {
                *sum += f64::from(value) / count;
                *squares += f64::from(value).powi(2) / count;
            }
        }
        // The floor keeps a feature that hardly varies from being blown up.
        let scale =
            |[mean, squares]: [f64; 2]| ((squares - mean * mean).max(0.0).sqrt() + 0.01).recip();
        Self {
            means: sums.map(|[mean, _]| mean as f32),
            scales: sums.map(|sums| scale(sums) as f32),
        }
    }

    pub(super) fn apply(&self, features: &Features) -> Features {
        std::array::from_fn(|index| (features[index] - self.means[index]) * self.scales[index])
    }
}

/// A dot product in eight running sums, which the compiler can keep in vector registers.
#[inline]
pub(super) fn dot(x: &Features, y: &Features) -> f32 {
    let mut sums = [0.0; 8];
    for (x, y) in x.as_chunks::<8>().0.iter().zip(y.as_chunks::<8>().0) {
        for lane in 0..8 {
            sums[lane] += x[lane] * y[lane];
        }
    }
    ((sums[0] + sums[4]) + (sums[1] + sums[5])) + ((sums[2] + sums[6]) + (sums[3] + sums[7]))
}
