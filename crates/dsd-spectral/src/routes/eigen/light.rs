//! From `phi` to `psi = phi / sqrt(pi)`, with a bound on the error.
//!
//! The division turns the noise in `phi` into garbage where `pi` is tiny. There the entry is found again from
//! its neighbours', by the rows of `P psi = (1 - mu) psi`, and the one with the smaller error is kept.

use dsd_graph::ConnectedGraph;

use super::bounds::VectorBound;
use super::shifted::{Row, ShiftedSystem};
use crate::evidence::worst;
use crate::walk::root_stationary;

/// A node is light if its degree is below this share of the mean.
const LIGHT: f64 = 1e-4;
/// An entry of `psi` whose noise is below this share of the largest is good as it is.
const HARMLESS: f64 = 1e-10;
/// An entry of `phi` above this is part of the eigenvector's own shape, which its neighbours cannot give.
const SOUND: f64 = 1e-4;
/// A larger change to `phi` would be no correction of noise, but a turn inside a repeated eigenvalue.
pub(super) const LARGEST_NOISE: f64 = 1e-7;
/// The most times that one group is solved.
const MAX_PASSES: usize = 8;
/// The most operations that the solves for all the vectors may take.
const BUDGET: f64 = 1e10;

/// What is known of the errors of one eigenpair.
#[derive(Clone, Copy, Debug)]
pub(super) struct Noise {
    /// The angle by which rounding may have turned `phi`.
    pub(super) angle: f64,
    /// What an iteration left in each of its entries.
    pub(super) iteration: f64,
    /// The error of `mu`.
    pub(super) eigenvalue: f64,
}

/// An entry of `psi`, whose error is at most `fixed` plus `gain` times the angle of the noise.
#[derive(Clone, Copy)]
struct Entry {
    value: f64,
    gain: f64,
    fixed: f64,
}

impl Entry {
    fn error(self, noise: Noise) -> f64 {
        self.gain * noise.angle + self.fixed
    }
}

/// Whether some node has so small a degree that noise in `phi` may swamp its `psi`.
pub(super) fn has_light_nodes(graph: &ConnectedGraph) -> bool {
    (0..graph.node_count()).any(lightness_test(graph))
}

fn lightness_test(graph: &ConnectedGraph) -> impl Fn(usize) -> bool {
    // The volume is a sum over all nodes, so it is taken once.
    let (volume, count) = (graph.volume(), graph.node_count() as f64);
    move |node| graph.degrees()[node] / volume * count < LIGHT
}

/// The nodes whose entries may be lost in noise.
pub(super) struct LightNodes<'a> {
    graph: &'a ConnectedGraph,
    roots: Vec<f64>,
    nodes: Vec<usize>,
    /// The largest `1 / sqrt(pi)` of the other nodes.
    heavy_gain: f64,
    budget: f64,
}

impl<'a> LightNodes<'a> {
    /// For `count` vectors to come.
    pub(super) fn new(graph: &'a ConnectedGraph, count: usize) -> Self {
        let (roots, is_light) = (root_stationary(graph), lightness_test(graph));
        let (nodes, heavy): (Vec<_>, Vec<_>) = (0..roots.len()).partition(|&node| is_light(node));
        Self {
            graph,
            heavy_gain: worst(heavy.iter().map(|&node| roots[node].recip())),
            roots,
            nodes,
            budget: BUDGET / count as f64,
        }
    }

    /// Turns `vector` from `phi` into `psi`.
    pub(super) fn convert(&self, mu: f64, noise: Noise, vector: &mut [f64]) -> VectorBound {
        let (level, mut size) = (noise.angle + noise.iteration, 0.0f64);
        for (entry, root) in vector.iter_mut().zip(&self.roots) {
            // An entry that may turn out to be noise must not set the scale for the others.
            if entry.abs() >= SOUND || root * self.heavy_gain >= 1.0 {
                size = size.max((entry.abs() - 10.0 * level) / root);
            }
            *entry /= root;
        }
        let mut bound = VectorBound {
            size,
            gain: self.heavy_gain,
            fixed: 0.0,
            roughness: 0.0,
        };
        if self.nodes.is_empty() {
            return bound;
        }
        let mut entries = Vec::from_iter(vector.iter().zip(&self.roots).map(|(&value, root)| {
            let (gain, fixed) = (root.recip(), noise.iteration / root);
            Entry { value, gain, fixed }
        }));
        let mut unseen = vec![false; vector.len()];
        for &node in &self.nodes {
            unseen[node] = entries[node].error(noise) > HARMLESS * size
                && (vector[node] * self.roots[node]).abs() < SOUND;
        }
        let (mut budget, has_noise) = (self.budget, unseen.contains(&true));
        for &start in &self.nodes {
            let group = self.take_group(start, &mut unseen);
            self.improve(group, mu, noise, &mut entries, &mut budget);
        }
        for &node in &self.nodes {
            vector[node] = entries[node].value;
        }
        for entry in self.nodes.iter().map(|&node| entries[node]) {
            bound.size = (entry.value.abs() - 10.0 * entry.error(noise)).max(bound.size);
            bound.gain = worst([bound.gain, entry.gain]);
            bound.fixed = worst([bound.fixed, entry.fixed]);
        }
        if has_noise {
            bound.roughness = relative_residual(self.graph, mu, vector);
        }
        bound
    }

    /// Replaces the `entries` of `group` by better ones. Where `mu` is nearly an eigenvalue of the group alone,
    /// the nodes that carry that eigenvector keep theirs, and the rest are solved for again to agree with them.
    fn improve(
        &self,
        mut group: Vec<usize>,
        mu: f64,
        noise: Noise,
        entries: &mut [Entry],
        budget: &mut f64,
    ) {
        for pass in 1..=MAX_PASSES {
            let Some(solved) = self.solve(&group, mu, noise, entries, budget) else {
                return;
            };
            // How far `phi` would go wrong at each node whose new entry is no improvement.
            let harm = |(&node, new): (&usize, &Entry)| {
                let (old, root) = (entries[node], self.roots[node]);
                let change = (new.value - old.value).abs() * root;
                let is_better = change <= LARGEST_NOISE && new.error(noise) < old.error(noise);
                if is_better {
                    0.0
                } else {
                    (change + new.error(noise) * root).min(f64::MAX)
                }
            };
            let harms = Vec::from_iter(group.iter().zip(&solved).map(harm));
            let most = worst(harms.iter().copied());
            if most == 0.0 {
                return group
                    .iter()
                    .zip(solved)
                    .for_each(|(&node, new)| entries[node] = new);
            }
            let limit = if pass + 2 < MAX_PASSES {
                most / 100.0
            } else {
                0.0
            };
            let rest = group.iter().zip(harms).filter(|&(_, harm)| harm <= limit);
            group = rest.map(|(&node, _)| node).collect();
        }
    }

    /// The `unseen` nodes that are connected to `start` through each other, ascending.
    fn take_group(&self, start: usize, unseen: &mut [bool]) -> Vec<usize> {
        let (mut group, mut pending) = (Vec::new(), vec![start]);
        while let Some(node) = pending.pop() {
            if std::mem::take(&mut unseen[node]) {
                group.push(node);
                let neighbors = self.graph.neighbors(node).iter();
                pending.extend(neighbors.filter(|&&other| unseen[other]));
            }
        }
        group.sort_unstable();
        group
    }

    /// The entries of `group` that follow from the `entries` around it.
    fn solve(
        &self,
        group: &[usize],
        mu: f64,
        noise: Noise,
        entries: &[Entry],
        budget: &mut f64,
    ) -> Option<Vec<Entry>> {
        let size = group.first().and(Some(group.len()))?;
        let mut rows = vec![Row::default(); size];
        let [mut known, mut gains, mut fixed] = [(); 3].map(|()| vec![0.0; size]);
        for (i, &node) in group.iter().enumerate() {
            rows[i].mass = 1.0;
            for (other, chance) in steps(self.graph, node) {
                if let Ok(j) = group.binary_search(&other) {
                    rows[i].chances.push((j, chance));
                    continue;
                }
                rows[i].leak += chance;
                known[i] += chance * entries[other].value;
                gains[i] += chance * entries[other].gain;
                fixed[i] += chance * entries[other].fixed;
            }
        }
        let system = ShiftedSystem::new(rows, mu, budget)?;
        let (values, rounding) = system.solve(known);
        for (error, value) in fixed.iter_mut().zip(&values) {
            *error += noise.eigenvalue * value.abs();
        }
        let (gains, fixed) = (system.bound(gains), system.bound(fixed));
        let entry = |i: usize| Entry {
            value: values[i],
            gain: gains[i],
            fixed: fixed[i] + rounding[i],
        };
        Some((0..size).map(entry).collect())
    }
}

/// Each other node that the walk can step to from `node`, and the chance that it does.
pub(super) fn steps(graph: &ConnectedGraph, node: usize) -> impl Iterator<Item = (usize, f64)> {
    let (degree, others) = (graph.degrees()[node], graph.neighbors(node).iter());
    let edges = others.zip(graph.weights(node));
    edges.filter_map(move |(&other, weight)| (other != node).then_some((other, weight / degree)))
}

/// The length of `(I - P) psi / mu - psi` under `pi`. By Cauchy-Schwarz it bounds the error of `psi / mu`
/// between any two nodes, over their exact DSD.
pub(super) fn relative_residual(graph: &ConnectedGraph, mu: f64, psi: &[f64]) -> f64 {
    let root = graph.volume().sqrt();
    let square = |node: usize| {
        let flows = steps(graph, node).map(|(other, chance)| chance * (psi[node] - psi[other]));
        let residual = flows.sum::<f64>() / mu - psi[node];
        (residual * (graph.degrees()[node].sqrt() / root)).powi(2)
    };
    (0..psi.len()).map(square).sum::<f64>().sqrt()
}
