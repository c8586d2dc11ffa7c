//! Modules of bounded size, as the DREAM Disease Module challenge asked for them.

use dsd_graph::Partition;
use dsd_spectral::{Distances, Settings};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::consensus::{CoAssociation, Run, absorb};
use super::kernel::{Weighting, kernel, nearest_lists, reinforced};
use super::louvain::Louvain;
use super::resolution::{around_aim, ladder, plateau};
use crate::EvalError;

/// The kernel joins each node to this many.
const NEIGHBORS: usize = 50;

const RUNS: usize = 64;

/// In the consensus, a node belongs with those that this share of the runs put it with, on average.
const AGREEMENT: f64 = 0.35;

/// Where the runs disagree the consensus leaves fragments. A module this many times below the limit is
/// one, if this share of the runs put it with another.
const FRAGMENT_RATIO: usize = 13;
const FRAGMENT_AGREEMENT: f64 = 0.1;

dsd_progress::options! {
    /// The smallest and the largest size of a module.
    #[derive(Copy, PartialEq, Eq, Hash)]
    ModuleSizes {
        /// Nodes in smaller groups are left unassigned. The default is 3.
        min: usize = 3,
        /// No module has more nodes. The default is 100.
        max: usize = 100,
    }
}

impl ModuleSizes {
    /// The mean size to aim at: far enough below the limit that few modules reach it.
    fn aim(self) -> usize {
        let least = self.min.saturating_mul(2).min(self.min.midpoint(self.max));
        (self.max.saturating_mul(2) / 11).max(least).max(1)
    }
}

/// Modules of `sizes.min` to `sizes.max` nodes, as the consensus of many runs on a kernel of the distances.
///
/// The kernel joins each node to those whose directions from the centre are nearest to its own. The
/// Louvain method divides it 64 times, over a range of resolutions: one in which the modules stay the
/// same, or else one in which they have a little under a fifth of the limit. Nodes that the runs often put
/// together form a module, so that a small change to the distances moves few of them.
///
/// Reads every distance twice, but holds only a block of them. The settings' seed draws the runs.
///
/// # Errors
/// [`EvalError::InvalidInput`] if `sizes.max` is 0 or below `sizes.min`; those of the distances.
pub fn modules(
    distances: &dyn Distances,
    sizes: ModuleSizes,
    settings: &Settings,
) -> Result<Partition, EvalError> {
    if sizes.max < sizes.min.max(1) {
        return Err(EvalError::InvalidInput(format!(
            "no module can have at least {} and at most {} nodes; raise the largest size or lower \
             the smallest",
            sizes.min.max(1),
            sizes.max
        )));
    }
    let n = distances.node_count();
    if n == 0 {
        return Ok(Partition::trivial(0));
    }
    let lists = nearest_lists(distances, NEIGHBORS, settings)?;
    let ladder = ladder(n, sizes.max);
    let progress = &settings.progress;
    let stage = progress.stage("splitting into modules", 2 * ladder.len() + RUNS + 1);
    // Each run has its own random stream, so that the result does not depend on the threads.
    let louvain = |stream: usize, resolution: f64| {
        let mut random = ChaCha8Rng::seed_from_u64(settings.seed);
        random.set_stream(stream as u64);
        Louvain {
            resolution,
            max_size: sizes.max,
            random,
            progress,
        }
    };

    let survey = |weighting| -> Result<_, EvalError> {
        let kernel = reinforced(&kernel(&lists, weighting)?)?;
        let trials = ladder.par_iter().enumerate().map(|(step, &resolution)| {
            let modules = louvain(RUNS + 1 + step, resolution).run(&kernel)?;
            stage.advance(1).map(|()| Partition::new(modules))
        });
        let trials = trials.collect::<Result<Vec<_>, _>>()?;
        Ok((kernel, trials))
    };
    let (sharp, trials) = survey(Weighting::Sharp)?;
    let (kernel, [low, high]) = match plateau(&ladder, &trials, sizes.min)? {
        Some(range) => stage.advance(ladder.len()).map(|()| (sharp, range))?,
        None => {
            drop((sharp, trials));
            let (kernel, trials) = survey(Weighting::Rank)?;
            (kernel, around_aim(&ladder, &trials, sizes.aim()))
        }
    };

    let runs = (0..RUNS).into_par_iter().map(|run| {
        let along = (run as f64 + 0.5) / RUNS as f64;
        let mut louvain = louvain(run, low * (high / low).powf(along));
        let run = Run::new(louvain.run(&kernel)?, &mut louvain.random);
        stage.advance(1).map(|()| run)
    });
    let together = CoAssociation(runs.collect::<Result<_, _>>()?);

    let mut modules = louvain(RUNS, AGREEMENT * RUNS as f64).run(&together)?;
    let joins = |size: usize, runs: f64| {
        let is_loose = runs >= FRAGMENT_AGREEMENT * RUNS as f64;
        size < sizes.min || (size <= sizes.max / FRAGMENT_RATIO && is_loose)
    };
    let counts = absorb(&together, &mut modules, joins, sizes.max);
    stage.advance(1)?;
    let kept = |&module: &usize| (counts[module] >= sizes.min).then_some(module);
    Ok(Partition::partial(modules.iter().map(kept)))
}
