//! Powers of the transition matrix, by one ladder of squarings.
//!
//! Products of non-negative matrices are accurate entry by entry, and rows are rescaled after each, so
//! errors add up along the ladder and do not double.

use std::borrow::Cow;
use std::collections::{BTreeMap, BTreeSet};

use dsd_linalg::dense::multiply;
use dsd_linalg::nalgebra::{DMatrix, DVector};
use dsd_linalg::stochastic::gram;
use dsd_progress::Stage;

use crate::chain::SUM_TOLERANCE;
use crate::elimination::normalized;
use crate::{MarkovChain, MarkovError};

/// The largest time that can be asked for, 2^80.
pub const MAX_TIME: u128 = 1 << 80;

/// The l1 distance between two distributions below which rounding could account for all of it.
pub(crate) const RESOLUTION: f64 = 1e-13;

/// The matrices that a ladder holds besides its partial products: `P`, a rung, its scaled copy and its
/// square.
const LADDER_MATRICES: usize = 4;

impl MarkovChain {
    /// `P^time`. Each row is right to 1e-13 in l1 at any time. Takes O(n^3 log time) time, or less if
    /// the chain mixes sooner, and 5 n^2 doubles.
    ///
    /// # Errors
    /// [`MarkovError::TimeTooLarge`], [`MarkovError::OutOfMemory`] or [`MarkovError::Cancelled`].
    pub fn power(&self, time: u128) -> Result<DMatrix<f64>, MarkovError> {
        let mut result = DMatrix::zeros(0, 0);
        self.for_each_power(&[time], |_, power| result = power.clone())?;
        Ok(result)
    }

    /// The distribution `start P^time` of a walk that began with the distribution `start`. For a start
    /// on one state that is a row of `P^time`. Up to n steps cost O(n^2) each.
    ///
    /// # Errors
    /// [`MarkovError::BadDistribution`], and those of [`MarkovChain::power`].
    pub fn distribution_after(
        &self,
        start: &DVector<f64>,
        time: u128,
    ) -> Result<DVector<f64>, MarkovError> {
        let state_count = self.state_count();
        let valid =
            start.iter().all(|&mass| mass >= 0.0) && (start.sum() - 1.0).abs() <= SUM_TOLERANCE;
        if start.len() != state_count || !valid {
            return Err(MarkovError::BadDistribution { state_count });
        }
        if time > state_count as u128 {
            return Ok(self.power(time)?.tr_mul(start));
        }
        (0..time).try_fold(start.clone(), |law, _| {
            self.resources.progress.check()?;
            Ok(self.transition().tr_mul(&law))
        })
    }

    /// Calls `visit(t, P^t)` once for each distinct time, in no set order. The times share their
    /// squarings, so a grid of powers of two costs no more than its last.
    ///
    /// # Errors
    /// Those of [`MarkovChain::power`].
    pub fn for_each_power(
        &self,
        times: &[u128],
        mut visit: impl FnMut(u128, &DMatrix<f64>),
    ) -> Result<(), MarkovError> {
        self.powers_beside(0, times, &mut visit)
    }

    /// As [`MarkovChain::for_each_power`], for a caller that holds `held` more matrices.
    pub(crate) fn powers_beside(
        &self,
        held: usize,
        times: &[u128],
        visit: &mut dyn FnMut(u128, &DMatrix<f64>),
    ) -> Result<(), MarkovError> {
        check_times(times)?;
        let (n, fixed) = (self.state_count(), LADDER_MATRICES + held);
        self.resources.require(n, fixed + 1)?;
        let times: BTreeSet<u128> = times.iter().copied().collect();
        if times.contains(&0) {
            visit(0, &DMatrix::identity(n, n));
        }
        // A time that is no power of two holds a partial product while it climbs.
        let (rungs, others): (Vec<u128>, Vec<u128>) =
            times.range(1..).partition(|time| time.is_power_of_two());
        let room = self.resources.affordable(n).saturating_sub(fixed).max(1);
        let batch = |times: &[u128]| times.iter().copied().collect();
        let mut batches: Vec<BTreeSet<u128>> = others.rchunks(room).map(batch).collect();
        match batches.first_mut() {
            Some(highest) => highest.extend(rungs),
            None => batches.push(rungs.into_iter().collect()),
        }
        let steps = times.range(1..).count();
        let stage = self.resources.progress.stage("powers of the walk", steps);
        batches
            .into_iter()
            .try_for_each(|batch| self.square_and_multiply(batch, &stage, visit))
    }

    /// Visits 1, 2, 4, ... up to the first time at which the chain has mixed, or [`MAX_TIME`].
    pub(crate) fn powers_until_mixed(
        &self,
        visit: &mut dyn FnMut(u128, &DMatrix<f64>),
    ) -> Result<(), MarkovError> {
        let stage = self.resources.progress.stage("powers of the walk", 0);
        let mut rung = Cow::Borrowed(self.transition());
        for time in (0..=MAX_TIME.ilog2()).map(|bit| 1 << bit) {
            visit(time, &rung);
            stage.advance(1)?;
            if time == MAX_TIME {
                break;
            }
            if self.square_is_limit(&rung, time) {
                visit(2 * time, &self.limit(2 * time));
                break;
            }
            rung = Cow::Owned(self.square(&rung));
        }
        Ok(())
    }

    fn square_and_multiply(
        &self,
        mut pending: BTreeSet<u128>,
        stage: &Stage<'_>,
        visit: &mut dyn FnMut(u128, &DMatrix<f64>),
    ) -> Result<(), MarkovError> {
        let mut rung = Cow::Borrowed(self.transition());
        // Keyed by the bits already read, so that times which agree in them share a product.
        let mut partial: BTreeMap<u128, DMatrix<f64>> = BTreeMap::new();
        for step in (0..=MAX_TIME.ilog2()).map(|bit| 1u128 << bit) {
            let later = pending.split_off(&(2 * step));
            let due = std::mem::replace(&mut pending, later);
            let needed: BTreeSet<u128> = pending.iter().map(|time| time % (2 * step)).collect();
            for &key in needed.union(&due).filter(|&&key| key >= step) {
                let lower = key - step;
                let product = match partial.get(&lower) {
                    Some(lower_power) => Cow::Owned(normalized(multiply(lower_power, &rung))),
                    None => Cow::Borrowed(rung.as_ref()),
                };
                if !needed.contains(&lower) {
                    partial.remove(&lower);
                }
                if due.contains(&key) {
                    visit(key, &product);
                    stage.advance(1)?;
                }
                if needed.contains(&key) {
                    partial.insert(key, product.into_owned());
                }
                self.resources.progress.check()?;
            }
            if pending.is_empty() || self.square_is_limit(&rung, step) {
                break;
            }
            self.resources.progress.check()?;
            rung = Cow::Owned(self.square(&rung));
        }
        for time in pending {
            visit(time, &self.limit(time));
            stage.advance(1)?;
        }
        Ok(())
    }

    fn square(&self, power: &DMatrix<f64>) -> DMatrix<f64> {
        if !self.is_reversible() {
            return normalized(multiply(power, power));
        }
        // Detailed balance makes diag(pi) P^2 a Gram matrix, which takes half the work.
        let roots = self.stationary().map(f64::sqrt);
        let mut scaled = power.clone();
        for mut column in scaled.column_iter_mut() {
            column.component_mul_assign(&roots);
        }
        normalized(gram(&scaled))
    }

    /// What `P^time` tends to: the stationary law, on the cyclic class that the walk is due in.
    fn limit(&self, time: u128) -> DMatrix<f64> {
        let n = self.state_count();
        DMatrix::from_fn(n, n, self.limit_entries(time))
    }

    fn limit_entries(&self, time: u128) -> impl Fn(usize, usize) -> f64 {
        let period = self.period();
        let classes = &self.cycle.classes;
        let law = self.stationary().as_slice();
        let shift = (time % period as u128) as usize;
        let shifted = |class: &usize| (class + shift) % period;
        let due: Vec<usize> = classes.iter().map(shifted).collect();
        move |from, to| {
            let is_due = due[from] == classes[to];
            if is_due { period as f64 * law[to] } else { 0.0 }
        }
    }

    /// Whether all powers from `2 time` on equal the limit. The distance to it squares with the power.
    fn square_is_limit(&self, power: &DMatrix<f64>, time: u128) -> bool {
        let (n, limit) = (self.state_count(), self.limit_entries(time));
        let mut distances = vec![0.0; n];
        let mut columns = power.as_slice().chunks_exact(n).enumerate();
        columns.all(|(to, column)| {
            for (from, (distance, entry)) in distances.iter_mut().zip(column).enumerate() {
                *distance += (entry - limit(from, to)).abs();
            }
            distances.iter().all(|sum| sum * sum < RESOLUTION)
        })
    }
}

pub(crate) fn check_times(times: &[u128]) -> Result<(), MarkovError> {
    let too_large = times.iter().find(|&&time| time > MAX_TIME);
    too_large.map_or(Ok(()), |&time| Err(MarkovError::TimeTooLarge { time }))
}
