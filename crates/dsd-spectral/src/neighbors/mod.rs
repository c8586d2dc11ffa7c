//! Nearest neighbours.

mod screen;
mod tree;

use dsd_progress::Progress;
use rayon::prelude::*;
pub(crate) use screen::screened;
pub(crate) use tree::{from_tree, suits_tree};

use crate::{Distances, SpectralError};

/// A node, and how far it is from the node whose neighbour it is.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Neighbor {
    /// Its index.
    pub node: usize,
    /// Its distance.
    pub distance: f64,
}

/// Distances within this factor may be tied.
pub(crate) const TIE: f64 = 1.0 + 1e-9;

/// Nodes with the same neighbours are equally far but for rounding, which must not decide their order.
fn rank(neighbor: &Neighbor) -> (u64, usize) {
    (
        (neighbor.distance.to_bits() + (1 << 19)) >> 20,
        neighbor.node,
    )
}

/// The `k` nearest of the candidates offered so far.
#[derive(Debug)]
pub(crate) struct Nearest {
    k: usize,
    kept: Vec<Neighbor>,
    limit: f64,
}

impl Nearest {
    pub(crate) fn new(k: usize) -> Self {
        Self {
            k,
            kept: Vec::new(),
            limit: if k == 0 { -1.0 } else { f64::INFINITY },
        }
    }

    /// Nothing further than this can enter.
    #[inline]
    pub(crate) fn limit(&self) -> f64 {
        self.limit
    }

    #[inline]
    pub(crate) fn offer(&mut self, node: usize, distance: f64) {
        if distance <= self.limit {
            self.kept.push(Neighbor { node, distance });
            if self.kept.len() == self.k || self.kept.len() > self.k + self.k / 4 {
                self.prune();
            }
        }
    }

    fn prune(&mut self) {
        self.limit = self
            .kept
            .select_nth_unstable_by_key(self.k - 1, rank)
            .1
            .distance
            * TIE;
        self.kept.truncate(self.k);
    }

    pub(crate) fn into_sorted(mut self) -> Vec<Neighbor> {
        self.kept.sort_unstable_by_key(rank);
        self.kept.truncate(self.k);
        self.kept.shrink_to_fit();
        // Inside a tie, keep the distances from falling.
        let mut furthest = 0.0;
        for neighbor in &mut self.kept {
            furthest = neighbor.distance.max(furthest);
            neighbor.distance = furthest;
        }
        self.kept
    }
}

/// How many nodes' distances to hold at a time.
pub(crate) fn block_width(node_count: usize) -> usize {
    ((1 << 23) / node_count.max(1)).clamp(1, 256)
}

/// Looks at every distance from each of `nodes`.
pub(crate) fn from_blocks<D: Distances + ?Sized>(
    distances: &D,
    nodes: &[usize],
    k: usize,
    progress: &Progress,
) -> Result<Vec<Vec<Neighbor>>, SpectralError> {
    let n = distances.node_count();
    let stage = progress.stage("finding neighbours", nodes.len());
    let mut lists = Vec::with_capacity(nodes.len());
    for nodes in nodes.chunks(block_width(n)) {
        let block = distances.block(nodes)?;
        lists.par_extend(
            block
                .as_slice()
                .par_chunks(n)
                .zip(nodes)
                .map(|(column, &node)| {
                    let mut nearest = Nearest::new(k.min(n - 1));
                    for (other, &distance) in column
                        .iter()
                        .enumerate()
                        .filter(|&(other, _)| other != node)
                    {
                        nearest.offer(other, distance);
                    }
                    nearest.into_sorted()
                }),
        );
        stage.advance(nodes.len())?;
    }
    Ok(lists)
}
