//! A Laplacian stored as its edge weights, and the sweeps over it.

use crate::kernels::{F64x8, SparseRows, on_widest_path};

/// A Laplacian whose diagonal is implied by its edges, so that its rows sum to exactly zero.
#[derive(Clone, Debug)]
pub(super) struct Edges {
    pub(super) lower: SparseRows,
    pub(super) upper: SparseRows,
    pub(super) degrees: Vec<f64>,
}

impl Edges {
    pub(super) fn from_lower(lower: SparseRows) -> Self {
        let upper = lower.transpose();
        let degree = |node| {
            lower
                .entries(node)
                .chain(upper.entries(node))
                .map(|e| e.1)
                .sum()
        };
        let degrees = (0..lower.row_count()).map(degree).collect();
        Self {
            lower,
            upper,
            degrees,
        }
    }

    pub(super) fn node_count(&self) -> usize {
        self.degrees.len()
    }

    pub(super) fn edge_count(&self) -> usize {
        self.lower.entry_count()
    }

    /// The cost of a sweep, in visits to an edge.
    pub(super) fn work(&self) -> usize {
        self.edge_count() + 2 * self.node_count()
    }

    pub(super) fn neighbor_count(&self, node: usize) -> usize {
        self.lower.row(node).0.len() + self.upper.row(node).0.len()
    }

    #[inline(always)]
    pub(super) fn row(&self, node: usize) -> impl Iterator<Item = (usize, f64)> + Clone + '_ {
        self.lower.entries(node).chain(self.upper.entries(node))
    }

    /// The sum of `weight * term(x[neighbor])` around a node.
    #[inline(always)]
    pub(super) fn around(&self, node: usize, x: &[F64x8], term: impl Fn(F64x8) -> F64x8) -> F64x8 {
        self.lower.sweep_row::<true>(node, x, &term) + self.upper.sweep_row::<true>(node, x, &term)
    }

    /// Entry `node` of `L x`. Differences come first, so a nearly constant `x` loses no digits.
    #[inline(always)]
    pub(super) fn outflow(&self, node: usize, x: &[F64x8]) -> F64x8 {
        let own = x[node];
        self.around(
            node,
            x,
            #[inline(always)]
            |other| own - other,
        )
    }

    /// `x^T L x`.
    pub(super) fn energy(&self, x: &[F64x8]) -> F64x8 {
        on_widest_path!({
            let mut sum = F64x8::ZERO;
            for (node, &own) in x.iter().enumerate() {
                sum += self.lower.sweep_row::<true>(
                    node,
                    x,
                    #[inline(always)]
                    |other| (own - other) * (own - other),
                );
            }
            sum
        })
    }

    /// A Gauss-Seidel sweep up the rows from `x = 0`. Its residual is summed by `groups` into `coarse`.
    pub(super) fn sweep_up(
        &self,
        rhs: &[F64x8],
        x: &mut [F64x8],
        groups: &[u32],
        coarse: &mut [F64x8],
    ) {
        coarse.fill(F64x8::ZERO);
        on_widest_path!({
            for (node, degree) in self.degrees.iter().enumerate() {
                let pull = self.lower.sweep_row::<true>(node, x, |other| other);
                x[node] = (rhs[node] + pull) * degree.recip();
            }
            // Each equation held when it was visited, so only the later nodes disturb it.
            for (node, &group) in groups.iter().enumerate() {
                coarse[group as usize] += self.upper.sweep_row::<true>(node, x, |other| other);
            }
        });
    }

    /// Adds to each node its group's entry of `coarse`, then sweeps down the rows.
    pub(super) fn sweep_down(
        &self,
        rhs: &[F64x8],
        x: &mut [F64x8],
        groups: &[u32],
        coarse: &[F64x8],
    ) {
        on_widest_path!({
            for (entry, &group) in x.iter_mut().zip(groups) {
                *entry += coarse[group as usize];
            }
            for (node, degree) in self.degrees.iter().enumerate().rev() {
                let earlier = self.lower.sweep_row::<false>(node, x, |other| other);
                let later = self.upper.sweep_row::<false>(node, x, |other| other);
                x[node] = (rhs[node] + earlier + later) * degree.recip();
            }
        });
    }

    /// The Laplacian of the graph whose nodes are the groups. Weights are only ever added.
    pub(super) fn contract(&self, groups: &[u32], group_count: usize) -> Self {
        let mut members: Vec<u32> = (0..groups.len() as u32).collect();
        members.sort_by_key(|&node| groups[node as usize]);
        let mut lower = SparseRows::with_width(group_count);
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
