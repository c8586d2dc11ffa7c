//! The right-hand sides that GTH elimination solves for.

use dsd_progress::Progress;
use nalgebra::DMatrix;
use nalgebra_sparse::CsrMatrix;
use rayon::prelude::*;

use super::factor::Factors;
use super::frames::{Frame, frames};
use super::product::diagonal;
use super::real::Real;
use super::tree::Tree;
use crate::LinalgError;
use crate::error::all_finite;

/// Factors that are ready to give offsets.
#[derive(Clone, Debug)]
pub(super) struct Reduced<T> {
    factors: Factors<T>,
    tree: Tree,
}

impl<T: Real> Reduced<T> {
    pub(super) fn new(
        rates: &CsrMatrix<f64>,
        masses: &[f64],
        progress: &Progress,
    ) -> Result<Self, LinalgError> {
        let mut factors = Factors::new(rates, masses, progress)?;
        let tree = Tree::new(&mut factors);
        Ok(Self { factors, tree })
    }

    pub(super) fn len(&self) -> usize {
        self.factors.len()
    }

    pub(super) fn stationary(&self) -> Vec<f64> {
        let mut law = vec![0.0; self.len()];
        for (&state, share) in self.factors.states.iter().zip(self.factors.stationary()) {
            law[state] = share.high();
        }
        law
    }

    pub(super) fn point_count(&self) -> usize {
        self.tree.families().iter().map(Vec::len).sum()
    }

    pub(super) fn slower_than(&self, time: f64) -> usize {
        let times = self.factors.times.iter();
        times.filter(|&&taken| taken > time).count()
    }

    pub(super) fn fundamental_rows(
        &self,
        scales: &[f64],
        norm: fn(&[f64]) -> f64,
        progress: &Progress,
    ) -> Result<Vec<Frame>, LinalgError> {
        let (n, factors) = (self.len(), &self.factors);
        let mut rows = diagonal(&factors.masses);
        factors.forward(&mut rows, n, true, progress)?;

        let stationary = factors.stationary();
        // Row k becomes the visits made before a later state is reached, less their stationary share.
        let center = |(row, &pivot): (&mut [T], &T)| {
            let reciprocal = T::from(1.0) / pivot;
            let visits: Vec<T> = row.iter().map(|&mass| mass * reciprocal).collect();
            let time = T::total(visits.iter().copied());
            let mut uncancelled = vec![0.0; n];
            for (k, &state) in factors.states.iter().enumerate() {
                let expected = time * stationary[k];
                row[state] = (visits[k] + -expected) * scales[state].into();
                uncancelled[k] = (visits[k].high() + expected.high()) * scales[state];
            }
            norm(&uncancelled)
        };
        let pivoted = rows.par_chunks_mut(n).zip(&factors.pivots);
        let sizes = pivoted.with_min_len(32).map(center).collect();
        self.finish(rows, n, sizes, progress)
    }

    pub(super) fn commute_points(&self, progress: &Progress) -> Result<Vec<Frame>, LinalgError> {
        let volume: f64 = self.factors.masses.iter().sum();
        let size = |pivot: &T| (volume / pivot.high()).sqrt();
        let sizes: Vec<f64> = self.factors.pivots.iter().map(size).collect();
        let rows = diagonal(&[&sizes[..], &[0.0]].concat());
        self.finish(rows, self.len(), sizes, progress)
    }

    pub(super) fn solve(
        &self,
        right: &DMatrix<f64>,
        progress: &Progress,
    ) -> Result<Vec<Frame>, LinalgError> {
        let width = right.ncols();
        let mut rows = self.forward(right, |mass| mass, progress)?;
        for (row, &pivot) in rows.chunks_mut(width).zip(&self.factors.pivots) {
            row.iter_mut().for_each(|value| *value = *value / pivot);
        }
        // The same substitution on the rows' lengths bounds the terms that may have cancelled.
        let lengths = DMatrix::from_fn(right.nrows(), 1, |row, _| {
            right.row(row).amax() * (width as f64).sqrt()
        });
        let bounds = self.forward(&lengths, |mass| mass, &progress.muted())?;
        let pivoted = bounds.iter().zip(&self.factors.pivots);
        let sizes = pivoted.map(|(bound, pivot)| bound.high() / pivot.high());
        self.finish(rows, width, sizes.collect(), progress)
    }

    /// `diag(pivots)^-1/2 (I - F)^-1 M^1/2 basis`, row-major and without the root's row. Its Gram matrix is the
    /// inverse of the normalised Laplacian, seen from `basis`.
    pub(super) fn inverse_root_times(
        &self,
        basis: &DMatrix<f64>,
        progress: &Progress,
    ) -> Result<Vec<f64>, LinalgError> {
        let rows = self.forward(basis, f64::sqrt, progress)?;
        let pivoted = rows.chunks(basis.ncols()).zip(&self.factors.pivots);
        Ok(pivoted
            .flat_map(|(row, pivot)| row.iter().map(|value| value.high() / pivot.high().sqrt()))
            .collect())
    }

    fn forward(
        &self,
        right: &DMatrix<f64>,
        weigh: fn(f64) -> f64,
        progress: &Progress,
    ) -> Result<Vec<T>, LinalgError> {
        let mut rows = Vec::with_capacity(right.len());
        for (&state, &mass) in self.factors.states.iter().zip(&self.factors.masses) {
            rows.extend(right.row(state).iter().map(|x| T::from(x * weigh(mass))));
        }
        self.factors
            .forward(&mut rows, right.ncols(), false, progress)?;
        Ok(rows)
    }

    /// From the local terms, and their `sizes` for all but the root, to the frames.
    fn finish(
        &self,
        mut rows: Vec<T>,
        width: usize,
        mut sizes: Vec<f64>,
        progress: &Progress,
    ) -> Result<Vec<Frame>, LinalgError> {
        rows[(self.len() - 1) * width..].fill(T::ZERO);
        sizes.push(0.0);
        self.factors.backward(&mut rows, width, progress)?;
        let errors = self.factors.errors(sizes);
        if !(all_finite(&errors) && rows.iter().all(|value| value.high().is_finite())) {
            return Err(LinalgError::OutOfRange);
        }
        let states = &self.factors.states;
        Ok(frames(&self.tree, states, rows, width, &errors))
    }
}
