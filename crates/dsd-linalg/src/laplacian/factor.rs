//! The sparse factor of the fringe, and the dense matrix that it leaves on the core.

use dsd_progress::Progress;
use faer::MatMut;
use faer::reborrow::ReborrowMut;
use nalgebra_sparse::CsrMatrix;
use rayon::prelude::*;

use super::Elimination;
use crate::LinalgError;
use crate::dense::invert_in_place;
use crate::panel::{Lanes, SparseRows};
use crate::simd::{VectorPath, vectorized};
use crate::view::column_mut;

pub(super) fn check_adjacency(adjacency: &CsrMatrix<f64>) -> Result<usize, LinalgError> {
    let n = adjacency.nrows();
    if n < 2 || adjacency.ncols() != n {
        return Err(LinalgError::InvalidInput(
            "a weight matrix must be square, with two rows or more".into(),
        ));
    }
    Ok(n)
}

/// Everything is indexed by position. Eliminating a node hands its weight on to its later neighbours in
/// *shares* that sum to 1. Pivots are sums of weights, so nothing here is subtracted.
pub(super) struct Factor {
    /// For each fringe position, the shares that it hands on.
    handed_on: SparseRows,
    /// For each position, the shares that it receives.
    received: SparseRows,
    pivots: Vec<f64>,
    pub(super) degrees: Vec<f64>,
    pub(super) stationary: Vec<f64>,
}

impl Factor {
    /// Factors the fringe, and fills `core` with a generalised inverse of the Laplacian left on the core.
    pub(super) fn new(
        plan: &Elimination<'_>,
        mut core: MatMut<'_, f64>,
        progress: &Progress,
    ) -> Result<Self, LinalgError> {
        let (n, fringe) = (plan.order.len(), plan.patterns.len());
        // Who hands a share to each position, and where in the giver's row that share is.
        let mut givers = vec![Vec::new(); n];
        for (giver, pattern) in plan.patterns.iter().enumerate() {
            for (index, &later) in pattern.iter().enumerate() {
                givers[later as usize].push((giver as u32, index as u32));
            }
        }

        let degrees: Vec<f64> = plan
            .order
            .iter()
            .map(|&node| plan.adjacency.row(node).values().iter().sum())
            .collect();
        let volume: f64 = degrees.iter().sum();
        let mut factor = Self {
            handed_on: SparseRows::with_width(n),
            received: SparseRows::with_width(fringe),
            pivots: Vec::with_capacity(fringe),
            stationary: degrees.iter().map(|degree| degree / volume).collect(),
            degrees,
        };
        let mut weights = vec![0.0; n];
        for (position, pattern) in plan.patterns.iter().enumerate() {
            progress.check()?;
            factor.add_later_weights(plan, position, &givers[position], &mut weights, 0);
            let pivot: f64 = pattern.iter().map(|&later| weights[later as usize]).sum();
            if !pivot.is_normal() {
                return Err(LinalgError::NotPositiveDefinite);
            }
            let share = |&later: &u32| {
                (
                    later as usize,
                    std::mem::take(&mut weights[later as usize]) / pivot,
                )
            };
            factor.handed_on.push_row(pattern.iter().map(share));
            factor.pivots.push(pivot);
        }
        for givers in &givers {
            let handed_on = &factor.handed_on;
            let share = |&(giver, index): &(u32, u32)| {
                (
                    giver as usize,
                    handed_on.row(giver as usize).1[index as usize],
                )
            };
            factor.received.push_row(givers.iter().map(share));
        }

        core.rb_mut()
            .par_col_chunks_mut(1)
            .enumerate()
            .for_each(|(index, column)| {
                let position = fringe + index;
                factor.add_later_weights(
                    plan,
                    position,
                    &givers[position],
                    column_mut(column, 0),
                    fringe,
                );
            });
        factor.weights_to_definite_laplacian(core.rb_mut(), volume);
        invert_in_place(core, &progress.stage("inverting the core", n - fringe))?;
        Ok(factor)
    }

    /// Adds the weights from `position` to later ones, as they stand when the givers are gone, to
    /// `weights[later - first]`.
    fn add_later_weights(
        &self,
        plan: &Elimination<'_>,
        position: usize,
        givers: &[(u32, u32)],
        weights: &mut [f64],
        first: usize,
    ) {
        let row = plan.adjacency.row(plan.order[position]);
        for (&node, &weight) in row.col_indices().iter().zip(row.values()) {
            if plan.position[node] > position {
                weights[plan.position[node] - first] += weight;
            }
        }
        for &(giver, index) in givers {
            let (later, shares) = self.handed_on.row(giver as usize);
            let index = index as usize;
            let through = shares[index] * self.pivots[giver as usize];
            for (&later, &share) in later[index + 1..].iter().zip(&shares[index + 1..]) {
                weights[later as usize - first] += through * share;
            }
        }
    }

    /// Turns weights below the diagonal into their Laplacian plus `v v^T`, where `v` is the stationary law
    /// handed on to the core. That makes it definite and keeps the potentials centred.
    fn weights_to_definite_laplacian(&self, mut core: MatMut<'_, f64>, volume: f64) {
        let size = core.nrows();
        let mut diagonal = vec![0.0; size];
        for index in 0..size {
            let below = &column_mut(core.rb_mut(), index)[index + 1..];
            diagonal[index] += crate::kernels::sum(below);
            diagonal[index + 1..]
                .iter_mut()
                .zip(below)
                .for_each(|(sum, weight)| *sum += weight);
        }
        let trace = diagonal.iter().sum::<f64>().min(volume);
        let mut masses: Vec<Lanes> = self
            .stationary
            .iter()
            .map(|&mass| Lanes([mass; _]))
            .collect();
        forward(
            VectorPath::default(),
            self,
            &mut masses,
            0,
            self.degrees.len(),
        );
        let masses: Vec<f64> = masses[self.fringe()..]
            .iter()
            .map(|lanes| lanes.0[0])
            .collect();
        core.par_col_chunks_mut(1)
            .enumerate()
            .for_each(|(index, column)| {
                let column = column_mut(column, 0);
                column[index] = -diagonal[index];
                let scale = trace * masses[index];
                for (entry, mass) in column[index..].iter_mut().zip(&masses[index..]) {
                    *entry = scale * mass - *entry;
                }
            });
    }

    pub(super) fn fringe(&self) -> usize {
        self.pivots.len()
    }

    /// Completes columns `first..` of `G`, at most sixteen and all in the fringe, from their core rows.
    pub(super) fn solve_fringe_columns(&self, path: VectorPath, panel: &mut [Lanes], first: usize) {
        let fringe = self.fringe();
        panel[..fringe].fill(Lanes::ZERO);
        for (lane, row) in panel[first..fringe]
            .iter_mut()
            .take(crate::panel::LANES)
            .enumerate()
        {
            row.0[lane] = 1.0;
        }
        forward(path, self, panel, first, fringe);
        backward(path, self, panel);
    }
}

vectorized! {
    /// Forward substitution: rows `start..end` collect what earlier rows hand on.
    pub(super) fn forward<WIDTH>(factor: &Factor, panel: &mut [Lanes], start: usize, end: usize) {
        for row in start..end {
            panel[row] = factor.received.gather::<WIDTH>(row, panel, panel[row]);
        }
    }
}

vectorized! {
    /// Back substitution: the core rows hold the solution, the fringe rows the result of [`forward`].
    pub(super) fn backward<WIDTH>(factor: &Factor, panel: &mut [Lanes]) {
        for row in (0..factor.fringe()).rev() {
            let own = panel[row].times(1.0 / factor.pivots[row]);
            panel[row] = factor.handed_on.gather::<WIDTH>(row, panel, own);
        }
    }
}
