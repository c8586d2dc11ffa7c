use std::cell::Cell;

use dsd_graph::Partition;
use dsd_markov::nalgebra::{DMatrix, RowDVector};
use dsd_markov::{Decomposition, MarkovChain, Phase, Schedule};
use dsd_synth::strategies::config;
use proptest::collection::vec;
use proptest::prelude::*;

use crate::strategies::{any_chain, clustered_chain, time};

/// The partition, all singletons, and one cluster; or nothing if the theorem does not apply.
fn family(chain: &MarkovChain, partition: Partition) -> Option<[Decomposition; 3]> {
    let n = chain.state_count();
    let family = [partition, Partition::new(0..n), Partition::trivial(n)]
        .map(|each| chain.decompose(&each).unwrap());
    (chain.period() == 1 && family.iter().all(|level| level.mixing().kappa.is_some()))
        .then_some(family)
}

fn phases(stretches: &[(u128, usize)]) -> Vec<Phase> {
    let mut next = 1;
    let phase = |&(length, partition): &(u128, usize)| {
        next += length;
        Phase {
            start: next - length,
            partition,
        }
    };
    stretches.iter().chain(&[(1, 2)]).map(phase).collect()
}

fn partition_at(schedule: &Schedule<'_>, time: u128) -> usize {
    schedule
        .phases()
        .iter()
        .rfind(|phase| phase.start <= time)
        .unwrap()
        .partition
}

fn difference(matrix: &DMatrix<f64>, a: usize, b: usize) -> RowDVector<f64> {
    matrix.row(a) - matrix.row(b)
}

proptest! {
    #![proptest_config(config(96))]

    #[test]
    fn the_sums_lie_between_the_bounds_for_any_schedule(
        (chain, partition) in prop_oneof![any_chain(), clustered_chain(6.0)],
        stretches in vec((1..50u128, 0..3usize), 0..4),
    ) {
        let Some(family) = family(&chain, partition) else { return Ok(()) };
        let (n, fundamental) = (chain.state_count(), chain.fundamental_matrix().unwrap());
        let tail = &fundamental - DMatrix::identity(n, n);
        for schedule in [Schedule::new(&family, phases(&stretches)).unwrap(), Schedule::best(&family).unwrap()] {
            for (a, b) in (0..n).flat_map(|a| (0..n).map(move |b| (a, b))) {
                for (sums, bounds) in [(&fundamental, schedule.dsd_bounds(a, b)), (&tail, schedule.tail_bounds(a, b))] {
                    let (norm, bounds) = (difference(sums, a, b).abs().sum(), bounds.unwrap());
                    let rounding = 1e-9 * (1.0 + norm);
                    prop_assert!(bounds.lower <= norm + rounding && norm <= bounds.upper + rounding, "{norm} {bounds:?}");
                }
            }
        }
    }

    /// The corollary: the estimate is the plain sum up to the time at which the pair merges for good.
    #[test]
    fn closed_forms_are_the_plain_sums_up_to_the_merge((chain, partition) in any_chain(), stretches in vec((1..50u128, 0..3usize), 0..4)) {
        let Some(family) = family(&chain, partition).filter(|family| family[2].mixing().gap > 0.01) else { return Ok(()) };
        let schedule = Schedule::new(&family, phases(&stretches)).unwrap();
        let level = |time| &family[partition_at(&schedule, time)];
        let slack: f64 = (1..5000).map(|time| 2.0 * level(time).bound(time).unwrap()).sum();
        prop_assert!((schedule.slack() - slack).abs() <= 1e-9 * slack + 1e-30);

        let (a, b) = (0, chain.state_count() - 1);
        let bounds = schedule.tail_bounds(a, b).unwrap();
        let apart = |&time: &u128| level(time).partition().cluster_of(a) != level(time).partition().cluster_of(b);
        prop_assert_eq!(bounds.apart_until, (1..200).rfind(apart).unwrap_or(0));
        let sum = (1..=bounds.apart_until).fold(RowDVector::zeros(b + 1), |sum, time| sum + difference(&level(time).equilibrium(), a, b));
        prop_assert!((sum.abs().sum() - bounds.estimate).abs() < 1e-9);
    }

    #[test]
    fn the_best_schedule_has_the_smallest_bound((chain, partition) in clustered_chain(21.0), times in vec(time(), 20)) {
        let family = family(&chain, partition).unwrap();
        let schedule = Schedule::best(&family).unwrap();
        for time in times.into_iter().filter(|&time| time > 0) {
            let chosen = family[partition_at(&schedule, time)].bound(time).unwrap();
            prop_assert!(family.iter().all(|level| chosen <= level.bound(time).unwrap() * (1.0 + 1e-9)));
        }
    }
}

/// The bound to beat is the one that knows no clusters: the one-cluster partition at all times.
#[test]
fn on_clustered_chains_the_upper_bound_gains_and_the_lower_is_negative() {
    let gains = Cell::new(0);
    proptest!(config(96), |((chain, partition) in clustered_chain(21.0))| {
        let family = family(&chain, partition).unwrap();
        let (best, blind) = (Schedule::best(&family).unwrap(), Schedule::new(&family, phases(&[])).unwrap());
        for other in 1..chain.state_count() {
            prop_assert!(best.tail_bounds(0, other).unwrap().lower < 0.0);
        }
        let [best, blind] = [best, blind].map(|schedule| schedule.dsd_bounds(0, 1).unwrap().upper);
        gains.set(gains.get() + usize::from(best < 0.9 * blind));
    });
    assert!(gains.get() > 0);
}
