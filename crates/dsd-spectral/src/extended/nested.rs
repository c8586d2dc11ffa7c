//! Distances between points at many scales, each measured in the smallest frame that holds both its ends.

use dsd_graph::nalgebra::DMatrix;

use crate::neighbors::from_blocks;
use crate::{Distances, Embedding, Neighbor, Norm, SpectralError};

/// Nested groups of nodes, each with its points relative to one of its members. The first group is all nodes.
#[derive(Clone, Debug)]
pub(crate) struct Nest {
    pub(super) frames: Vec<(Vec<usize>, Embedding)>,
    /// For each node, the frames that hold it and its slot in each, outermost first.
    homes: Vec<Vec<(usize, usize)>>,
}

/// The norm of `entries`, without overflow or underflow on the way.
pub(crate) fn length(norm: Norm, entries: impl Iterator<Item = f64> + Clone) -> f64 {
    let sum = entries.clone().map(f64::abs).sum();
    if norm == Norm::L1 || sum == 0.0 {
        return sum;
    }
    sum * entries
        .map(|entry| (entry / sum).powi(2))
        .sum::<f64>()
        .sqrt()
}

impl Nest {
    pub(crate) fn new(frames: Vec<(Vec<usize>, Embedding)>) -> Self {
        let mut homes = vec![Vec::new(); frames[0].0.len()];
        for (frame, (members, _)) in frames.iter().enumerate() {
            members
                .iter()
                .enumerate()
                .for_each(|(slot, &node)| homes[node].push((frame, slot)));
        }
        Self { frames, homes }
    }

    pub(super) fn outermost(&self) -> &Embedding {
        &self.frames[0].1
    }

    /// The smallest frame that holds both nodes, and their slots in it.
    pub(super) fn meeting(&self, a: usize, b: usize) -> (usize, usize, usize) {
        let shared = self.homes[a]
            .iter()
            .zip(&self.homes[b])
            .take_while(|(a, b)| a.0 == b.0);
        shared.last().map_or((0, a, b), |(a, b)| (a.0, a.1, b.1))
    }

    pub(crate) fn distance(&self, a: usize, b: usize) -> f64 {
        let (frame, a, b) = self.meeting(a, b);
        self.frames[frame].1.distance(a, b)
    }

    pub(crate) fn block(&self, nodes: &[usize]) -> Result<DMatrix<f64>, SpectralError> {
        // The columns that each frame has a part in, and their slots there.
        let mut wanted = vec![(Vec::new(), Vec::new()); self.frames.len()];
        for (column, &node) in nodes.iter().enumerate() {
            for &(frame, slot) in &self.homes[node] {
                wanted[frame].0.push(column);
                wanted[frame].1.push(slot);
            }
        }
        let part = |frame: usize| {
            let (members, points) = &self.frames[frame];
            // What an inner frame will overwrite is not worth measuring again.
            points.block_where(&wanted[frame].1, &|a, b| {
                a == b || self.meeting(members[a], members[b]).0 == frame
            })
        };
        let mut block = part(0)?;
        for frame in (1..self.frames.len()).filter(|&frame| !wanted[frame].0.is_empty()) {
            for (values, &column) in part(frame)?.column_iter().zip(&wanted[frame].0) {
                self.frames[frame]
                    .0
                    .iter()
                    .zip(values.iter())
                    .for_each(|(&row, &value)| block[(row, column)] = value);
            }
        }
        Ok(block)
    }

    /// The neighbours of all nodes of `whole`, whose nest this is.
    pub(crate) fn neighbors(
        &self,
        whole: &Embedding,
        k: usize,
    ) -> Result<Vec<Vec<Neighbor>>, SpectralError> {
        let (n, outermost) = (self.homes.len(), self.outermost());
        let inner: Vec<usize> = (0..n).filter(|&node| self.homes[node].len() > 1).collect();
        if 8 * inner.len() > n || !outermost.is_plain() {
            return from_blocks(whole, &Vec::from_iter(0..n), k, whole.progress());
        }
        // The fast search is right for every node that is in no other frame.
        let mut lists = outermost.neighbors(k)?;
        for (list, &node) in from_blocks(whole, &inner, k, whole.progress())?
            .into_iter()
            .zip(&inner)
        {
            lists[node] = list;
        }
        Ok(lists)
    }
}
