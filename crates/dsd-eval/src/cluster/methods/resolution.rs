//! The choice of how fine the modules are.
//!
//! The kernel has one unit of weight for each node, so an evenly wired module of m nodes has about 2 / m
//! on each pair, and falls apart at that resolution.

use dsd_graph::Partition;

use crate::EvalError;
use crate::cluster::scores::agreement::adjusted_rand_index;

/// The coarsest resolution would keep together a module of this many times the largest size.
const COARSEST: usize = 32;
const FINEST: f64 = 0.5;
const STEP: f64 = std::f64::consts::SQRT_2;

/// Two trials with this adjusted Rand index have found the same modules.
const SAME: f64 = 0.95;
/// Natural modules stay the same for this many steps.
const MIN_STEPS: usize = 2;
/// Natural modules of the smallest size or more hold this share of the nodes.
const MIN_COVERED: f64 = 0.9;

/// Without natural modules, runs range this far to either side of the resolution that gives the aim.
const SPREAD: f64 = 2.0;

/// Resolutions to try on `nodes` nodes, each `STEP` times the last. There is at least one.
pub(super) fn ladder(nodes: usize, max_size: usize) -> Vec<f64> {
    let coarsest = 2.0 / max_size.saturating_mul(COARSEST).min(2 * nodes) as f64;
    let next = |&resolution: &f64| Some(STEP * resolution).filter(|&next| next <= FINEST);
    std::iter::successors(Some(coarsest), next).collect()
}

/// The ends of the longest stretch of `ladder` whose `trials` find the same modules, if there is one.
pub(super) fn plateau(
    ladder: &[f64],
    trials: &[Partition],
    min_size: usize,
) -> Result<Option<[f64; 2]>, EvalError> {
    let is_covered = |trial: &Partition| {
        let covered: usize = sizes(trial).filter(|&size| size >= min_size.max(3)).sum();
        covered as f64 >= MIN_COVERED * trial.node_count() as f64
    };
    let mut longest = 0..0;
    for (start, first) in trials.iter().enumerate() {
        for (end, trial) in trials.iter().enumerate().skip(start + 1) {
            if !is_covered(trial) || adjusted_rand_index(first, trial)? < SAME {
                break;
            }
            if end - start >= longest.len().max(MIN_STEPS) {
                longest = start..end;
            }
        }
    }
    Ok((!longest.is_empty()).then(|| [ladder[longest.start], ladder[longest.end]]))
}

/// The ends of a range around the resolution at which modules have `aim` nodes on average.
pub(super) fn around_aim(ladder: &[f64], trials: &[Partition], aim: usize) -> [f64; 2] {
    // The logarithm of the mean size over the aim. Nodes left alone would pull the mean down.
    let excess = |trial: &Partition| {
        let sizes: Vec<usize> = sizes(trial).filter(|&size| size > 1).collect();
        let mean = sizes.iter().sum::<usize>().max(1) as f64 / sizes.len().max(1) as f64;
        (mean / aim as f64).ln()
    };
    let middle = match trials.iter().position(|trial| excess(trial) <= 0.0) {
        None => ladder[ladder.len() - 1],
        Some(0) => ladder[0],
        Some(step) => {
            let (above, below) = (excess(&trials[step - 1]), excess(&trials[step]));
            ladder[step - 1] * STEP.powf(above / (above - below))
        }
    };
    [middle / SPREAD, middle * SPREAD]
}

fn sizes(partition: &Partition) -> impl Iterator<Item = usize> {
    partition.blocks().into_iter().map(|block| block.len())
}
