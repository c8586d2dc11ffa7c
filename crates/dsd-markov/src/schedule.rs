//! The paper's main theorem: l1 DSD from a partition for each time.

use crate::{Decomposition, MarkovError};

/// A choice `r(t)` of one of a family of decompositions for each time from 1 on, and the bounds on l1
/// DSD that follow from it.
///
/// It ends in the one-cluster partition, since for any other the sum of `delta t` diverges.
#[derive(Clone, Debug, PartialEq)]
pub struct Schedule<'a> {
    family: &'a [Decomposition],
    phases: Vec<Phase>,
    slack: f64,
}

/// A stretch of a [`Schedule`], which lasts until the next begins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Phase {
    /// Its first time.
    pub start: u128,
    /// The index of its partition in the family.
    pub partition: usize,
}

/// What the main theorem says of the l1 norm of a sum of `(e_i - e_j) P^t`.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct DistanceBounds {
    /// The norm of the same sum with `S^inf` of partition `r(t)` in the place of `P^t`, for t >= 1.
    pub estimate: f64,
    /// The estimate less [`Schedule::slack`]. It is usually negative.
    pub lower: f64,
    /// The estimate plus [`Schedule::slack`].
    pub upper: f64,
    /// `T*` of the corollary: the last time at which the two states are in different clusters, or 0.
    /// Later times add nothing to the estimate.
    pub apart_until: u128,
}

impl<'a> Schedule<'a> {
    /// The schedule with the given phases.
    ///
    /// # Errors
    /// [`MarkovError::BadSchedule`] unless the phases start at 1, ascend, and end in one aperiodic cluster,
    /// and each names a diagonalisable member of a family on one set of states.
    pub fn new(family: &'a [Decomposition], phases: Vec<Phase>) -> Result<Self, MarkovError> {
        let bad = MarkovError::BadSchedule;
        if phases.first().is_none_or(|phase| phase.start != 1)
            || !phases.is_sorted_by(|a, b| a.start < b.start)
        {
            return Err(bad("its phases must start at time 1 and ascend"));
        }
        let states = |member: &Decomposition| member.clusters.len();
        if family.iter().any(|one| states(one) != states(&family[0])) {
            return Err(bad(
                "its decompositions differ in their number of states; take them from one chain",
            ));
        }
        let mut slack = 0.0;
        for (index, phase) in phases.iter().enumerate() {
            let member = family
                .get(phase.partition)
                .ok_or(bad("a phase names a partition that is not in the family"))?;
            let mixing = member.mixing();
            let kappa = mixing.kappa.ok_or(bad(
                "a complement is not diagonalisable; choose another partition",
            ))?;
            let first_term = kappa * mixing.decay(phase.start);
            slack += 2.0
                * match phases.get(index + 1) {
                    Some(next) => {
                        let length = (next.start - phase.start) as f64;
                        let geometric = if mixing.periodic {
                            length
                        } else {
                            -(-mixing.rate() * length).exp_m1() / mixing.gap
                        };
                        member.delta() * length * (phase.start as f64 + (length - 1.0) / 2.0)
                            + first_term * geometric
                    }
                    None if member.partition().cluster_count() > 1 => {
                        return Err(bad("it must end in the one-cluster partition"));
                    }
                    None if mixing.periodic => {
                        return Err(bad(
                            "the chain is periodic; use the lazy chain (I + P) / 2, whose DSD is twice as large",
                        ));
                    }
                    None => first_term / mixing.gap,
                };
        }
        if slack.is_finite() {
            Ok(Self {
                family,
                phases,
                slack,
            })
        } else {
            Err(MarkovError::OutOfRange)
        }
    }

    /// The schedule that takes, at each time, the partition with the smallest bound.
    ///
    /// Changes of lead are sought at steps of 1.6% up to 2^120 and then located by bisection. A shorter
    /// lead may be missed, which leaves the bounds valid.
    ///
    /// # Errors
    /// [`MarkovError::BadSchedule`] if the family lacks the one-cluster partition, or if the chain is
    /// periodic or not diagonalisable.
    pub fn best(family: &'a [Decomposition]) -> Result<Self, MarkovError> {
        let is_whole = |member: &Decomposition| member.partition().cluster_count() == 1;
        let missing = MarkovError::BadSchedule("the family must hold the one-cluster partition");
        let whole = family.iter().position(is_whole).ok_or(missing)?;
        let leader = |time| {
            let bound = |index: usize| family[index].bound(time).unwrap_or(f64::INFINITY);
            let better = |best, next| {
                if bound(next) < bound(best) {
                    next
                } else {
                    best
                }
            };
            (0..family.len()).fold(whole, better)
        };
        let mut current = Phase {
            start: 1,
            partition: leader(1),
        };
        let mut phases = vec![current];
        let mut time: u128 = 1;
        while time < 1 << 120 {
            let mut next = time + (time / 64).max(1);
            if leader(next) != current.partition {
                while next - time > 1 {
                    let middle = time.midpoint(next);
                    match leader(middle) == current.partition {
                        true => time = middle,
                        false => next = middle,
                    }
                }
                current = Phase {
                    start: next,
                    partition: leader(next),
                };
                phases.push(current);
                // Rounding may swap two equal bounds back and forth; step clear of the crossing.
                next += next / 1024;
            }
            time = next;
        }
        if current.partition != whole {
            phases.push(Phase {
                start: time + 1,
                partition: whole,
            });
        }
        Self::new(family, phases)
    }

    /// The phases, in order of time.
    pub fn phases(&self) -> &[Phase] {
        &self.phases
    }

    /// Twice the sum over t >= 1 of the bound of partition `r(t)`, in closed form.
    pub fn slack(&self) -> f64 {
        self.slack
    }

    /// Bounds on the l1 DSD between two states, with the uniform weight. The term at t = 0 is taken
    /// exactly. Takes O(n) time for each phase.
    ///
    /// # Errors
    /// [`MarkovError::StateOutOfRange`].
    pub fn dsd_bounds(&self, a: usize, b: usize) -> Result<DistanceBounds, MarkovError> {
        self.bounds(a, b, 1.0)
    }

    /// The same for the sum from t = 1, as the paper states its theorem.
    ///
    /// # Errors
    /// [`MarkovError::StateOutOfRange`].
    pub fn tail_bounds(&self, a: usize, b: usize) -> Result<DistanceBounds, MarkovError> {
        self.bounds(a, b, 0.0)
    }

    fn bounds(&self, a: usize, b: usize, first_term: f64) -> Result<DistanceBounds, MarkovError> {
        let state_count = self.family[0].clusters.len();
        MarkovError::check_state(a.max(b), state_count)?;
        let mut sum = vec![0.0; state_count];
        sum[a] += first_term;
        sum[b] -= first_term;
        let mut apart_until = 0;
        for (phase, next) in self.phases.iter().zip(&self.phases[1..]) {
            let member = &self.family[phase.partition];
            if member.clusters[a] != member.clusters[b] {
                apart_until = next.start - 1;
                let length = (next.start - phase.start) as f64;
                for (to, entry) in sum.iter_mut().enumerate() {
                    *entry += length
                        * (member.equilibrium_entry(a, to) - member.equilibrium_entry(b, to));
                }
            }
        }
        let estimate: f64 = sum.iter().map(|entry| entry.abs()).sum();
        Ok(DistanceBounds {
            estimate,
            lower: estimate - self.slack,
            upper: estimate + self.slack,
            apart_until,
        })
    }
}
