//! From the error of each point to the largest relative error of a distance.

use dsd_progress::Cancelled;
use rayon::prelude::*;

use super::argmax;
use crate::evidence::worst;
use crate::results::Nest;

/// A pair whose relative error is shown to be below this needs no closer look.
const SETTLED: f64 = 1e-8;

/// `errors` are by frame and slot. A distance counts as no less than the lower of its two nodes' `floors`.
///
/// Nearly all pairs are settled by a cheap lower bound on their distance, so this takes about O(n^2) time.
pub(super) fn largest_relative_error(
    nest: &Nest,
    errors: &[Vec<f64>],
    floors: &[f64],
) -> Result<f64, Cancelled> {
    let lowest = floors.iter().copied().fold(f64::INFINITY, f64::min);
    let mut estimates = Vec::new();
    for (frame, ((members, points), errors)) in nest.frames.iter().zip(errors).enumerate() {
        let slots = (0..members.len()).into_par_iter();
        let length = |slot| points.norm.length(points.point(slot).iter().copied());
        let lengths: Vec<f64> = slots.clone().map(length).collect();
        // Each pair is checked once, from the end with the larger error.
        let from = |a: usize| {
            points.progress.check()?;
            if !(4.0 * lengths[a] + errors[a]).is_finite() {
                return Ok(f64::INFINITY);
            }
            if 2.0 * errors[a] <= SETTLED * lowest {
                return Ok(2.0 * errors[a] / lowest);
            }
            let point = points.point(a);
            let peak = argmax(point.iter().map(|entry| entry.abs()));
            let is_own = |&b: &usize| {
                b != a && errors[b] <= errors[a] && nest.meeting(members[a], members[b]).0 == frame
            };
            let relative = |b: usize| {
                let error = errors[a] + errors[b];
                let floor = floors[members[a]].min(floors[members[b]]);
                // The two lower bounds below ignore low parts and are rounded, so they need some slack.
                let slack = 1e-10 * (lengths[a] + lengths[b]);
                let settles = |bound: f64| {
                    Some(error / floor.max(bound - slack)).filter(|&ratio| ratio <= SETTLED)
                };
                settles((lengths[a] - lengths[b]).abs())
                    .or_else(|| settles((point[peak] - points.point(b)[peak]).abs()))
                    .unwrap_or_else(|| error / floor.max(points.distance(a, b) - error))
            };
            Ok(worst((0..members.len()).filter(is_own).map(relative)))
        };
        estimates.extend(slots.map(from).collect::<Result<Vec<f64>, Cancelled>>()?);
    }
    // Measuring a distance from a table of inner products costs up to five digits of an `f64`.
    Ok(worst(estimates) + 1e5 * f64::EPSILON)
}
