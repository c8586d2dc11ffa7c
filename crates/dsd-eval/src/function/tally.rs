//! Adds up votes by label.

use dsd_graph::LabelSets;
use dsd_progress::{Cancelled, Progress};
use rayon::prelude::*;

/// Nodes are summed in chunks of a fixed size, so that no sum depends on the number of threads.
const CHUNK: usize = 128;

/// What `sum` makes of each chunk of `nodes`, in order.
pub(super) fn sum_chunks<T: Send>(
    nodes: &[usize],
    progress: &Progress,
    sum: impl Fn(&[usize]) -> T + Sync,
) -> Result<Vec<T>, Cancelled> {
    let checked = |chunk| progress.check().map(|()| sum(chunk));
    nodes.par_chunks(CHUNK).map(checked).collect()
}

/// Sums of weights by label. Clearing it takes time in the labels touched, not in all of them.
pub(super) struct Tally {
    width: usize,
    sums: Vec<f64>,
    seen: Vec<bool>,
    touched: Vec<usize>,
}

impl Tally {
    /// A tally with `width` sums for each label.
    pub(super) fn new(labels: &LabelSets, width: usize) -> Self {
        let count = labels.labels().len();
        Self {
            width,
            sums: vec![0.0; count * width],
            seen: vec![false; count],
            touched: Vec::new(),
        }
    }

    pub(super) fn clear(&mut self) {
        for label in self.touched.drain(..) {
            self.seen[label] = false;
            self.sums[label * self.width..][..self.width].fill(0.0);
        }
    }

    pub(super) fn add(&mut self, labels: &[usize], column: usize, weight: f64) {
        for &label in labels {
            if !std::mem::replace(&mut self.seen[label], true) {
                self.touched.push(label);
            }
            self.sums[label * self.width + column] += weight;
        }
    }

    pub(super) fn sums_of(&self, label: usize) -> &[f64] {
        &self.sums[label * self.width..][..self.width]
    }

    pub(super) fn touched(&self) -> &[usize] {
        &self.touched
    }
}
