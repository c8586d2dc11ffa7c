//! The rows of `(I - P - mu) x = b` on a group of nodes, with `x = 0` outside it.
//!
//! A node that the walk leaves well within `1 / mu` steps is eliminated as in GTH: its pivot is the sum of
//! its chances of leaving, so a weak way out of the group keeps its digits. What remains has no entry far
//! above `mu`, and goes to a pivoted LU.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use dsd_graph::nalgebra::{DMatrix, DVector, Dyn, LU};

use super::bounds::ROUNDING;

/// One node's equation: `(escape - mu mass) x_i - sum of chance_j x_j = b_i`.
#[derive(Clone, Debug, Default)]
pub(super) struct Row {
    /// The chance of a step to each other node of the group, by ascending position. Edges go both ways.
    pub(super) chances: Vec<(usize, f64)>,
    /// The chance of a step out of the group.
    pub(super) leak: f64,
    /// 1, and then what the node has taken over from eliminated ones.
    pub(super) mass: f64,
}

impl Row {
    fn escape(&self) -> f64 {
        self.leak + self.chances.iter().map(|&(_, chance)| chance).sum::<f64>()
    }

    /// Replaces the step from `own` to `node` by the steps that follow it. Returns its share of `pivot`.
    fn bypass(&mut self, own: usize, node: usize, through: &Self, pivot: f64) -> f64 {
        let is_step = |&(other, _): &(usize, f64)| other == node;
        let steps = self.chances.extract_if(.., |step| is_step(step));
        let share = steps.map(|(_, chance)| chance).sum::<f64>() / pivot;
        let onward = through.chances.iter().filter(|&&(other, _)| other != own);
        self.chances
            .extend(onward.map(|&(other, chance)| (other, share * chance)));
        // A stable sort merges the two ascending runs in linear time.
        self.chances.sort_by_key(|&(other, _)| other);
        self.chances.dedup_by(|later, earlier| {
            let is_same = later.0 == earlier.0;
            earlier.1 += if is_same { later.1 } else { 0.0 };
            is_same
        });
        self.leak += share * through.leak;
        self.mass += share * through.mass;
        share
    }
}

struct Pivot {
    node: usize,
    value: f64,
    /// Each later neighbour, the chance of a step to it, and the share of this row that it took.
    later: Vec<(usize, f64, f64)>,
}

/// The factorised system.
pub(super) struct ShiftedSystem {
    pivots: Vec<Pivot>,
    /// The nodes that were not eliminated, and what their rows were divided by.
    core: Vec<(usize, f64)>,
    matrix: DMatrix<f64>,
    factors: LU<f64, Dyn, Dyn>,
    /// The sizes of the entries of the inverse of `matrix`.
    sensitivity: DMatrix<f64>,
}

impl ShiftedSystem {
    /// `None` if it is singular, or takes more operations than are left in `budget`.
    pub(super) fn new(mut rows: Vec<Row>, mu: f64, budget: &mut f64) -> Option<Self> {
        let pivots = eliminate(&mut rows, mu, budget)?;
        let scale = |row: &Row| row.escape() + mu * row.mass;
        let left = rows.iter().enumerate().filter(|(_, row)| row.mass > 0.0);
        let core = Vec::from_iter(left.map(|(node, row)| (node, scale(row))));
        let work = (core.len() as f64).powi(3) / DENSE_ADVANTAGE;
        if work > *budget {
            return None;
        }
        *budget -= work;
        let mut matrix = DMatrix::zeros(core.len(), core.len());
        for (i, &(node, scale)) in core.iter().enumerate() {
            let row = &rows[node];
            // Less than a rounding of `mu`, but enough to part it from an equal eigenvalue of the group.
            matrix[(i, i)] = (row.escape() - mu * row.mass) / scale + 1.3 * f64::EPSILON;
            for &(other, chance) in &row.chances {
                matrix[(i, core.partition_point(|&(node, _)| node < other))] = -chance / scale;
            }
        }
        let factors = matrix.clone().lu();
        let sensitivity = factors.try_inverse()?.abs();
        Some(Self {
            pivots,
            core,
            matrix,
            factors,
            sensitivity,
        })
    }

    /// The solution, and a bound on what the rounding of the LU adds to each entry.
    pub(super) fn solve(&self, right: Vec<f64>) -> (Vec<f64>, Vec<f64>) {
        let (size, mut slack) = (right.len(), DVector::zeros(0));
        let solution = self.substitute(right, |right| {
            let solved = self.factors.solve(&right);
            let solved = solved.unwrap_or_else(|| &right * f64::NAN);
            let residual = (right - &self.matrix * &solved).abs();
            slack = residual + self.matrix.abs() * solved.abs() * ROUNDING;
            solved
        });
        let errors = self.substitute(vec![0.0; size], |_| &self.sensitivity * slack);
        (solution, errors)
    }

    /// How far each entry of the solution can move if those of `b` move by up to `changes`.
    pub(super) fn bound(&self, changes: Vec<f64>) -> Vec<f64> {
        self.substitute(changes, |changes| &self.sensitivity * changes)
    }

    fn substitute(
        &self,
        mut values: Vec<f64>,
        on_core: impl FnOnce(DVector<f64>) -> DVector<f64>,
    ) -> Vec<f64> {
        for Pivot { node, later, .. } in &self.pivots {
            for &(other, _, share) in later {
                values[other] += share * values[*node];
            }
        }
        if !self.core.is_empty() {
            let right = self.core.iter().map(|&(node, scale)| values[node] / scale);
            let solved = on_core(DVector::from_iterator(self.core.len(), right));
            for (&(node, _), &entry) in self.core.iter().zip(&solved) {
                values[node] = entry;
            }
        }
        for Pivot { node, value, later } in self.pivots.iter().rev() {
            let onward = later.iter().map(|&(j, chance, _)| chance * values[j]);
            values[*node] = (values[*node] + onward.sum::<f64>()) / value;
        }
        values
    }
}

/// The dense solver does about this many operations in the time of one sparse update.
const DENSE_ADVANTAGE: f64 = 8.0;

/// Eliminates the nodes whose pivot loses at most half of itself to `mu`, those of least degree first, and
/// empties their rows.
fn eliminate(rows: &mut [Row], mu: f64, budget: &mut f64) -> Option<Vec<Pivot>> {
    let entry = |node: usize, row: &Row| Reverse((row.chances.len(), node));
    let mut queue = BinaryHeap::from_iter(rows.iter().enumerate().map(|(i, row)| entry(i, row)));
    let mut pivots = Vec::new();
    while let Some(Reverse((degree, node))) = queue.pop() {
        let row = &rows[node];
        if row.chances.len() != degree || row.escape() <= 2.0 * mu * row.mass {
            continue;
        }
        let row = std::mem::take(&mut rows[node]);
        let value = row.escape() - mu * row.mass;
        let mut later = Vec::with_capacity(degree);
        for &(other, chance) in &row.chances {
            later.push((other, chance, rows[other].bypass(other, node, &row, value)));
            queue.push(entry(other, &rows[other]));
            *budget -= rows[other].chances.len() as f64;
        }
        if *budget < 0.0 {
            return None;
        }
        pivots.push(Pivot { node, value, later });
    }
    Some(pivots)
}
