//! Powers of a stochastic matrix in double-double, which has digits to spare after 2^64 steps.

use dsd_progress::Progress;
use nalgebra::DMatrix;
use nalgebra_sparse::CsrMatrix;
use rayon::prelude::*;

use super::Frame;
use super::double_double::DoubleDouble;
use super::product::{diagonal, multiply, update};
use super::real::Real;
use crate::LinalgError;
use crate::error::ensure;
use crate::kernels::by_rows;

/// Rows this close in l1 have mixed: what is left of their differences squares with each doubling.
const MIXED: f64 = 1e-3;

/// `P^t`, or `I + P + ... + P^t`, where `P` is a non-negative matrix with its rows scaled to sum to 1.
///
/// Rows are rescaled after each product, so rounding errors add up along the squarings and do not double.
/// Takes O(n^3 log t) time, or less if the walk mixes sooner, and 8 n^2 doubles.
#[derive(Clone, Copy, Debug)]
pub struct ExtendedPowers<'a> {
    weights: &'a CsrMatrix<f64>,
    exponent: u64,
    summed: bool,
}

impl<'a> ExtendedPowers<'a> {
    /// The single power `exponent`.
    pub fn power(weights: &'a CsrMatrix<f64>, exponent: u64) -> Self {
        Self {
            weights,
            exponent,
            summed: false,
        }
    }

    /// The sum of the powers up to and including `exponent`.
    pub fn sum(weights: &'a CsrMatrix<f64>, exponent: u64) -> Self {
        Self {
            summed: true,
            ..Self::power(weights, exponent)
        }
    }

    /// The rows less row `anchor`, with column k multiplied by `scales[k]`. Errors are measured by `norm`.
    ///
    /// # Errors
    /// [`LinalgError::InvalidInput`] if the shapes differ, or a row is empty or has a negative entry;
    /// [`LinalgError::Cancelled`].
    pub fn rows(
        &self,
        anchor: usize,
        scales: &[f64],
        norm: fn(&[f64]) -> f64,
        progress: &Progress,
    ) -> Result<Frame, LinalgError> {
        let n = scales.len();
        let fits = anchor < n && self.weights.nrows() == n && self.weights.ncols() == n;
        ensure!(fits, "there must be one scale a state");
        for row in self.weights.row_iter() {
            let weights = row.values();
            let is_valid = weights.iter().all(|&w| w >= 0.0) && weights.iter().sum::<f64>() > 0.0;
            ensure!(
                is_valid,
                "each row needs a positive sum and no negative entry"
            );
        }

        let mut rows = self.by_squaring(anchor, progress)?;
        let rounding = DoubleDouble::summation_error(n) * f64::from(self.exponent.max(2).ilog2());
        let rescale = |row: &mut [DoubleDouble]| {
            update(row, scales, |value, scale| value * scale.into());
            rounding * norm(&row.iter().map(|value| value.high).collect::<Vec<_>>())
        };
        let errors = rows.chunks_mut(n).map(rescale).collect();
        subtract_row(&mut rows, n, anchor);
        let (high, low) = DoubleDouble::split(rows);
        Ok(Frame {
            members: (0..n).collect(),
            anchor,
            points: DMatrix::from_vec(n, n, high),
            low_parts: low.map(|low| DMatrix::from_vec(n, n, low)),
            errors,
            times: vec![self.exponent as f64; n],
        })
    }

    /// The result, give or take one vector in every row. Reads the exponent from its highest bit: `power` is
    /// `P^t`, and `sum` is `P + ... + P^t`.
    fn by_squaring(
        &self,
        anchor: usize,
        progress: &Progress,
    ) -> Result<Vec<DoubleDouble>, LinalgError> {
        let n = self.weights.nrows();
        if self.exponent == 0 {
            return Ok(diagonal(&vec![1.0; n]));
        }
        let product = |a: &[_], b: &[_]| multiply::<DoubleDouble>(by_rows(a, n), by_rows(b, n));
        let add = |sum: &mut [DoubleDouble], term: &[DoubleDouble]| update(sum, term, |a, b| a + b);
        let with_identity = |mut rows: Vec<DoubleDouble>| {
            (0..n).for_each(|k| rows[k * n + k] = rows[k * n + k] + 1.0.into());
            rows
        };
        let mut step = vec![DoubleDouble::ZERO; n * n];
        for (from, to, &weight) in self.weights.triplet_iter() {
            step[from * n + to] = weight.into();
        }
        normalize(&mut step, n);

        let (mut power, mut sum, mut mixed) =
            (step.clone(), self.summed.then(|| step.clone()), false);
        let stage = progress.stage(
            "squaring the walk in double-double",
            self.exponent.ilog2() as usize,
        );
        for bit in (0..self.exponent.ilog2()).rev() {
            let spread = spread(&power, n, anchor);
            if spread == 0.0 || (self.summed && spread <= DoubleDouble::EPSILON) {
                break;
            }
            // Taking one row from all leaves their differences alone, and lets those decay without a floor.
            mixed |= spread < MIXED;
            if mixed {
                subtract_row(&mut power, n, anchor);
            }
            if let Some(sum) = &mut sum {
                let later = product(&power, sum);
                add(sum, &later);
            }
            power = product(&power, &power);
            if self.exponent >> bit & 1 == 1 {
                power = product(&step, &power);
                sum.iter_mut().for_each(|sum| add(sum, &power));
            }
            if !mixed {
                normalize(&mut power, n);
            }
            stage.advance(1)?;
        }
        Ok(sum.map_or(power, with_identity))
    }
}

fn normalize(rows: &mut [DoubleDouble], n: usize) {
    rows.par_chunks_mut(n).with_min_len(64).for_each(|row| {
        let total = DoubleDouble::total(row.iter().copied());
        row.iter_mut().for_each(|value| *value = *value / total);
    });
}

fn subtract_row(rows: &mut [DoubleDouble], n: usize, anchor: usize) {
    let origin = rows[anchor * n..][..n].to_vec();
    for row in rows.chunks_mut(n) {
        update(row, &origin, |value, shift| value + -shift);
    }
}

/// The largest l1 distance from row `anchor` to another.
fn spread(rows: &[DoubleDouble], n: usize, anchor: usize) -> f64 {
    let origin = &rows[anchor * n..][..n];
    let distance = |row: &[DoubleDouble]| {
        let pairs = row.iter().zip(origin);
        pairs.map(|(&a, &b)| (a + -b).high.abs()).sum()
    };
    rows.chunks(n).map(distance).fold(0.0, f64::max)
}
