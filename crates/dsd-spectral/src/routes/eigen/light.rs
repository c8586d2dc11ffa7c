//! Eigenvector entries at nodes of very small degree.
//!
//! `psi = phi / sqrt(pi)` turns the rounding in `phi` into garbage where `pi` is tiny. There the entry is
//! found again from its neighbours', by the rows of `P psi = (1 - mu) psi`, which are well scaled.

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra::{DMatrix, DVector};

use crate::evidence::worst;

/// A node is light if its degree is below this share of the mean.
const LIGHT: f64 = 1e-6;
/// An entry of `psi` whose noise is below this is good as it is.
const HARMLESS: f64 = 1e-9;
/// An entry of `phi` is lost in noise below this many times the noise, and never above [`SOUND`].
const SIGNAL_TO_NOISE: f64 = 1e8;
const SOUND: f64 = 1e-4;
/// The most operations that the dense solves of one call may take.
const BUDGET: f64 = 3e10;

/// The nodes whose entries may be lost in noise.
pub(super) struct LightNodes<'a> {
    graph: &'a ConnectedGraph,
    roots: &'a [f64],
    /// The error in an entry of `phi`.
    noise: f64,
    nodes: Vec<usize>,
    largest_group: usize,
}

impl<'a> LightNodes<'a> {
    /// `roots` is `sqrt(pi)`, and `count` the number of vectors to come.
    pub(super) fn new(
        graph: &'a ConnectedGraph,
        roots: &'a [f64],
        noise: f64,
        count: usize,
    ) -> Self {
        let limit = (LIGHT / roots.len() as f64).sqrt().min(noise / HARMLESS);
        let nodes: Vec<usize> = (0..roots.len())
            .filter(|&node| roots[node] < limit)
            .collect();
        let largest_group = (BUDGET / count as f64 / nodes.len().max(1) as f64).sqrt() as usize;
        Self {
            graph,
            roots,
            noise,
            nodes,
            largest_group,
        }
    }

    /// Recomputes the noisy entries of `psi`. Returns the noise in groups too large for that, relative to
    /// the sound entries.
    pub(super) fn recompute(&self, mu: f64, psi: &mut [f64]) -> f64 {
        if self.nodes.is_empty() {
            return 0.0;
        }
        let threshold = (SIGNAL_TO_NOISE * self.noise).min(SOUND);
        let is_noisy = |&node: &usize| (psi[node] * self.roots[node]).abs() < threshold;
        let sound = (0..psi.len()).filter(|node| !is_noisy(node));
        let size = worst(sound.map(|node| psi[node].abs()));
        let mut unseen = vec![false; psi.len()];
        for node in &self.nodes {
            unseen[*node] = is_noisy(node);
        }
        let mut left = 0.0;
        for &start in &self.nodes {
            let group = self.take_group(start, &mut unseen);
            if group.len() > self.largest_group {
                let error = |&node: &usize| self.noise / self.roots[node] / size;
                left = worst(group.iter().map(error).chain([left]));
            } else if !group.is_empty() {
                self.solve(&group, mu, psi);
            }
        }
        left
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

    fn solve(&self, group: &[usize], mu: f64, psi: &mut [f64]) {
        let mut system = DMatrix::from_diagonal_element(group.len(), group.len(), -mu);
        let mut known = DVector::zeros(group.len());
        for (row, &node) in group.iter().enumerate() {
            let others = self.graph.neighbors(node).iter();
            let edges = others.zip(self.graph.weights(node));
            for (&other, weight) in edges.filter(|&(&other, _)| other != node) {
                let chance = weight / self.graph.degrees()[node];
                system[(row, row)] += chance;
                match group.binary_search(&other) {
                    Ok(column) => system[(row, column)] -= chance,
                    Err(_) => known[row] += chance * psi[other],
                }
            }
        }
        // If `mu` is also an eigenvalue of the group alone, it is repeated, and any choice of entries is right.
        let Some(solved) = system.lu().solve(&known) else {
            return;
        };
        for (&node, &entry) in group.iter().zip(solved.iter()) {
            if (entry - psi[node]).abs() * self.roots[node] < 1e3 * self.noise {
                psi[node] = entry;
            }
        }
    }
}
