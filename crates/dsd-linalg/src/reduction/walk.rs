//! Powers of a stochastic matrix in double-double, which has digits to spare after 2^64 steps.

use dsd_progress::Progress;
use nalgebra::DMatrix;
use nalgebra_sparse::CsrMatrix;
use rayon::prelude::*;

use super::product::{Block, multiply};
use super::real::{DoubleDouble, Real};
use super::{Frame, require};
use crate::LinalgError;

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
            weights,
            exponent,
            summed: true,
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
        require(
            anchor < n && self.weights.nrows() == n && self.weights.ncols() == n,
            "there must be one scale a state",
        )?;
        let usable =
            |row: &[f64]| row.iter().all(|&weight| weight >= 0.0) && row.iter().sum::<f64>() > 0.0;
        require(
            self.weights.row_iter().all(|row| usable(row.values())),
            "each row needs a positive sum and no negative entry",
        )?;

        let mut rows = self.climb(anchor, progress)?;
        let rounding = DoubleDouble::EPSILON
            * (4.0 + (n as f64).sqrt())
            * f64::from(self.exponent.max(2).ilog2());
        let rescale = |row: &mut [DoubleDouble]| {
            row.iter_mut()
                .zip(scales)
                .for_each(|(value, &scale)| *value = *value * scale.into());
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
    fn climb(&self, anchor: usize, progress: &Progress) -> Result<Vec<DoubleDouble>, LinalgError> {
        let n = self.weights.nrows();
        let product = |a: &[DoubleDouble], b: &[DoubleDouble]| {
            multiply(Block::packed(a, n), Block::packed(b, n))
        };
        let add = |sum: &mut [DoubleDouble], term: &[DoubleDouble]| {
            sum.iter_mut().zip(term).for_each(|(a, &b)| *a = *a + b)
        };
        let with_identity = |mut rows: Vec<DoubleDouble>| {
            rows.iter_mut()
                .step_by(n + 1)
                .for_each(|value| *value = *value + 1.0.into());
            rows
        };
        let mut step = vec![DoubleDouble::ZERO; n * n];
        if self.exponent == 0 {
            return Ok(with_identity(step));
        }
        self.weights
            .triplet_iter()
            .for_each(|(from, to, &weight)| step[from * n + to] = weight.into());
        normalize(&mut step, n);

        let (mut power, mut sum, mut mixed) =
            (step.clone(), self.summed.then(|| step.clone()), false);
        let stage = progress.stage(
            "squaring the walk in double-double",
            self.exponent.ilog2() as usize,
        );
        for bit in (0..self.exponent.ilog2()).rev() {
            let spread = spread(&power, n, anchor);
            if spread
                <= if self.summed {
                    DoubleDouble::EPSILON
                } else {
                    0.0
                }
            {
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
        row.iter_mut()
            .zip(&origin)
            .for_each(|(value, &shift)| *value = *value + -shift);
    }
}

/// The largest l1 distance from row `anchor` to another.
fn spread(rows: &[DoubleDouble], n: usize, anchor: usize) -> f64 {
    let origin = &rows[anchor * n..][..n];
    let distance = |row: &[DoubleDouble]| {
        row.iter()
            .zip(origin)
            .map(|(&a, &b)| (a + -b).high.abs())
            .sum()
    };
    rows.chunks(n).map(distance).fold(0.0, f64::max)
}
