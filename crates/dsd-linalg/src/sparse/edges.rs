//! A Laplacian stored as its edge weights, and the sweeps over it.

use crate::octet::{Octet, on_widest_path, prefetch};

/// How many entries ahead a sweep asks for the row it will need.
const LOOKAHEAD: usize = 32;

/// The weights on one side of the diagonal, by rows.
#[derive(Clone, Debug)]
pub(super) struct Triangle {
    offsets: Vec<usize>,
    columns: Vec<u32>,
    weights: Vec<f64>,
}

impl Triangle {
    pub(super) fn with_capacity(entries: usize) -> Self {
        Self {
            offsets: vec![0],
            columns: Vec::with_capacity(entries),
            weights: Vec::with_capacity(entries),
        }
    }

    pub(super) fn push_row(&mut self, entries: impl Iterator<Item = (usize, f64)>) {
        for (column, weight) in entries {
            self.columns.push(column as u32);
            self.weights.push(weight);
        }
        self.offsets.push(self.columns.len());
    }

    #[inline(always)]
    pub(super) fn row(&self, row: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        let span = self.offsets[row]..self.offsets[row + 1];
        let entries = self.columns[span.clone()].iter().zip(&self.weights[span]);
        entries.map(|(&column, &weight)| (column as usize, weight))
    }

    fn transpose(&self) -> Self {
        let n = self.offsets.len() - 1;
        let mut offsets = vec![0; n + 1];
        for &column in &self.columns {
            offsets[column as usize + 1] += 1;
        }
        for row in 0..n {
            offsets[row + 1] += offsets[row];
        }
        let mut next = offsets.clone();
        let mut columns = vec![0; self.columns.len()];
        let mut weights = vec![0.0; self.columns.len()];
        for row in 0..n {
            for (column, weight) in self.row(row) {
                (columns[next[column]], weights[next[column]]) = (row as u32, weight);
                next[column] += 1;
            }
        }
        Self {
            offsets,
            columns,
            weights,
        }
    }

    /// The sum of `weight * term(x[column])` along a row, for a sweep that runs up or down the rows.
    #[inline(always)]
    fn gather<const UP: bool>(
        &self,
        row: usize,
        x: &[Octet],
        term: impl Fn(Octet) -> Octet,
    ) -> Octet {
        let start = self.offsets[row];
        let mut ahead = if UP {
            start + LOOKAHEAD
        } else {
            start.wrapping_sub(LOOKAHEAD)
        };
        let mut sum = Octet::ZERO;
        for (column, weight) in self.row(row) {
            if let Some(&later) = self.columns.get(ahead) {
                prefetch(x, later as usize);
            }
            ahead = ahead.wrapping_add(1);
            sum += term(x[column]) * weight;
        }
        sum
    }
}

/// A Laplacian whose diagonal is implied by its edges, so that its rows sum to exactly zero.
#[derive(Clone, Debug)]
pub(super) struct Edges {
    pub(super) lower: Triangle,
    pub(super) upper: Triangle,
    pub(super) degrees: Vec<f64>,
}

impl Edges {
    pub(super) fn from_lower(lower: Triangle) -> Self {
        let upper = lower.transpose();
        let mut edges = Self {
            lower,
            upper,
            degrees: Vec::new(),
        };
        let nodes = 0..edges.lower.offsets.len() - 1;
        edges.degrees = nodes
            .map(|node| edges.row(node).map(|(_, weight)| weight).sum())
            .collect();
        edges
    }

    pub(super) fn node_count(&self) -> usize {
        self.degrees.len()
    }

    pub(super) fn edge_count(&self) -> usize {
        self.lower.columns.len()
    }

    /// The cost of a sweep, in visits to an edge.
    pub(super) fn work(&self) -> usize {
        self.edge_count() + 2 * self.node_count()
    }

    pub(super) fn neighbor_count(&self, node: usize) -> usize {
        [&self.lower, &self.upper]
            .iter()
            .map(|side| side.offsets[node + 1] - side.offsets[node])
            .sum()
    }

    #[inline(always)]
    pub(super) fn row(&self, node: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.lower.row(node).chain(self.upper.row(node))
    }

    /// The sum of `weight * term(x[neighbor])` around a node.
    #[inline(always)]
    pub(super) fn around(&self, node: usize, x: &[Octet], term: impl Fn(Octet) -> Octet) -> Octet {
        self.lower.gather::<true>(node, x, &term) + self.upper.gather::<true>(node, x, &term)
    }

    /// Entry `node` of `L x`. Differences come first, so a nearly constant `x` loses no digits.
    #[inline(always)]
    pub(super) fn outflow(&self, node: usize, x: &[Octet]) -> Octet {
        let own = x[node];
        self.around(
            node,
            x,
            #[inline(always)]
            |other| own - other,
        )
    }

    /// `x^T L x`.
    pub(super) fn energy(&self, x: &[Octet]) -> Octet {
        on_widest_path(
            #[inline(always)]
            || {
                let mut sum = Octet::ZERO;
                for (node, &own) in x.iter().enumerate() {
                    sum += self.lower.gather::<true>(
                        node,
                        x,
                        #[inline(always)]
                        |other| (own - other) * (own - other),
                    );
                }
                sum
            },
        )
    }

    /// A Gauss-Seidel sweep up the rows from `x = 0`. Its residual is summed by `groups` into `coarse`.
    pub(super) fn sweep_up(
        &self,
        rhs: &[Octet],
        x: &mut [Octet],
        groups: &[u32],
        coarse: &mut [Octet],
    ) {
        coarse.fill(Octet::ZERO);
        on_widest_path(
            #[inline(always)]
            || {
                for (node, degree) in self.degrees.iter().enumerate() {
                    let pull = self.lower.gather::<true>(node, x, |other| other);
                    x[node] = (rhs[node] + pull) * degree.recip();
                }
                // Each equation held when it was visited, so only the later nodes disturb it.
                for (node, &group) in groups.iter().enumerate() {
                    coarse[group as usize] += self.upper.gather::<true>(node, x, |other| other);
                }
            },
        );
    }

    /// Adds to each node its group's entry of `coarse`, then sweeps down the rows.
    pub(super) fn sweep_down(
        &self,
        rhs: &[Octet],
        x: &mut [Octet],
        groups: &[u32],
        coarse: &[Octet],
    ) {
        on_widest_path(
            #[inline(always)]
            || {
                for (entry, &group) in x.iter_mut().zip(groups) {
                    *entry += coarse[group as usize];
                }
                for (node, degree) in self.degrees.iter().enumerate().rev() {
                    let earlier = self.lower.gather::<false>(node, x, |other| other);
                    let later = self.upper.gather::<false>(node, x, |other| other);
                    x[node] = (rhs[node] + earlier + later) * degree.recip();
                }
            },
        );
    }

    /// The Laplacian of the graph whose nodes are the groups. Weights are only ever added.
    pub(super) fn contract(&self, groups: &[u32], group_count: usize) -> Self {
        let mut members: Vec<u32> = (0..groups.len() as u32).collect();
        members.sort_by_key(|&node| groups[node as usize]);
        let mut lower = Triangle::with_capacity(0);
        let mut totals = Tally::new(group_count);
        for group in members.chunk_by(|&a, &b| groups[a as usize] == groups[b as usize]) {
            let own = groups[group[0] as usize];
            for &node in group {
                self.row(node as usize).for_each(|(other, weight)| {
                    if groups[other] < own {
                        totals.add(groups[other], weight);
                    }
                });
            }
            lower.push_row(totals.drain());
        }
        Self::from_lower(lower)
    }
}

/// Sums of positive weights by key, emptied in time proportional to the keys used.
pub(super) struct Tally {
    totals: Vec<f64>,
    used: Vec<u32>,
}

impl Tally {
    pub(super) fn new(keys: usize) -> Self {
        Self {
            totals: vec![0.0; keys],
            used: Vec::new(),
        }
    }

    #[inline]
    pub(super) fn add(&mut self, key: u32, weight: f64) {
        let total = &mut self.totals[key as usize];
        if *total == 0.0 {
            self.used.push(key);
        }
        *total += weight;
    }

    /// Must be run to its end.
    pub(super) fn drain(&mut self) -> impl Iterator<Item = (usize, f64)> + '_ {
        self.used
            .drain(..)
            .map(|key| (key as usize, std::mem::take(&mut self.totals[key as usize])))
    }
}
