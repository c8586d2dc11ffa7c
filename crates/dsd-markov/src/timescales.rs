use std::collections::BTreeMap;

use dsd_graph::Partition;
use dsd_linalg::nalgebra::DMatrix;

use crate::decomposition::{POWER_MATRICES, working_matrices};
use crate::powers::check_times;
use crate::{Decomposition, Fit, MarkovChain, MarkovError};

/// The times at which to compare a chain with its partitions.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Times {
    /// 1, 2, 4, ... until the whole chain has mixed, or up to [`MAX_TIME`](crate::MAX_TIME).
    #[default]
    Doubling,
    /// These, in this order.
    Listed(Vec<u128>),
}

/// How well each of a family of partitions describes a chain, time by time.
#[derive(Clone, Debug, PartialEq)]
pub struct Timescales {
    times: Vec<u128>,
    decompositions: Vec<Decomposition>,
    fits: Vec<Vec<Fit>>,
}

impl MarkovChain {
    /// Decomposes the chain by each partition, and measures the true error of each at `times`.
    ///
    /// One ladder of squarings serves them all, so beyond [`MarkovChain::decompose`] this takes one
    /// matrix product for each doubling of time, and one for each further binary 1 in a listed time.
    ///
    /// # Errors
    /// [`MarkovError::TimeTooLarge`], and those of [`MarkovChain::decompose`].
    pub fn timescales(
        &self,
        partitions: &[Partition],
        times: &Times,
    ) -> Result<Timescales, MarkovError> {
        if let Times::Listed(times) = times {
            check_times(times)?;
        }
        let n = self.state_count();
        let mut entries = 0;
        for partition in partitions {
            self.clusters_of(partition)?;
            for block in partition.blocks() {
                entries += block.len().pow(2);
            }
        }
        let held = entries.div_ceil(n * n);
        let working = partitions.iter().map(working_matrices).max();
        self.resources
            .require(n, held + working.unwrap_or(POWER_MATRICES))?;
        let decompositions = partitions.iter().map(|partition| self.decompose(partition));
        let decompositions = decompositions.collect::<Result<Vec<_>, _>>()?;

        let mut by_time: BTreeMap<u128, Vec<Fit>> = BTreeMap::new();
        let mut measure = |time, power: &DMatrix<f64>| {
            let fits = decompositions.iter().map(|each| each.fit(time, power));
            by_time.insert(time, fits.collect());
        };
        let times = match times {
            Times::Doubling => {
                self.powers_until_mixed(&mut measure)?;
                by_time.keys().copied().collect()
            }
            Times::Listed(times) => {
                self.powers_beside(held, times, &mut measure)?;
                times.clone()
            }
        };
        let fits = (0..partitions.len())
            .map(|index| times.iter().map(|time| by_time[time][index]).collect())
            .collect();
        Ok(Timescales {
            times,
            decompositions,
            fits,
        })
    }
}

impl Timescales {
    /// The times measured.
    pub fn times(&self) -> &[u128] {
        &self.times
    }

    /// One for each partition, in the order given.
    pub fn decompositions(&self) -> &[Decomposition] {
        &self.decompositions
    }

    /// `fits()[p][k]` is the fit of partition p at `times()[k]`.
    pub fn fits(&self) -> &[Vec<Fit>] {
        &self.fits
    }

    /// For each time, the index of the partition with the smallest true error; among equals the first.
    /// Empty if there are no partitions.
    pub fn best(&self) -> Vec<usize> {
        let best_at = |time: usize| {
            let error = |partition: usize| self.fits[partition][time].error;
            (0..self.fits.len()).min_by(|&a, &b| error(a).total_cmp(&error(b)))
        };
        (0..self.times.len()).filter_map(best_at).collect()
    }
}
