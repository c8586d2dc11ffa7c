//! Distances between points at many scales, each measured in the smallest frame that holds both its ends.

use dsd_graph::nalgebra::DMatrix;

use crate::neighbors::{from_blocks, of_all};
use crate::points::Points;
use crate::{Neighbor, Result, SpectralError};

/// Nested groups of nodes, each with its points relative to one of its members. The first group is all nodes.
#[derive(Clone, Debug)]
pub(crate) struct Nest {
    pub(crate) frames: Vec<(Vec<usize>, Points)>,
    /// For each node, the frames that hold it and its slot in each, outermost first.
    homes: Vec<Vec<(usize, usize)>>,
}

impl Nest {
    pub(crate) fn new(frames: impl Iterator<Item = (Vec<usize>, Points)>) -> Self {
        let frames = Vec::from_iter(frames);
        let mut homes = vec![Vec::new(); frames[0].0.len()];
        for (frame, (members, _)) in frames.iter().enumerate() {
            for (slot, &node) in members.iter().enumerate() {
                homes[node].push((frame, slot));
            }
        }
        Self { frames, homes }
    }

    /// The smallest frame that holds both nodes, and their slots in it.
    pub(crate) fn meeting(&self, a: usize, b: usize) -> (usize, usize, usize) {
        let both = self.homes[a].iter().zip(&self.homes[b]);
        let shared = both.take_while(|(a, b)| a.0 == b.0);
        shared.last().map_or((0, a, b), |(a, b)| (a.0, a.1, b.1))
    }

    pub(crate) fn distance(&self, a: usize, b: usize) -> f64 {
        let (frame, a, b) = self.meeting(a, b);
        self.frames[frame].1.distance(a, b)
    }

    pub(crate) fn block(&self, nodes: &[usize]) -> Result<DMatrix<f64>> {
        SpectralError::check_nodes(nodes, self.homes.len())?;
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
                for (&row, &value) in self.frames[frame].0.iter().zip(&values) {
                    block[(row, column)] = value;
                }
            }
        }
        Ok(block)
    }

    pub(crate) fn neighbors(&self, k: usize) -> Result<Vec<Vec<Neighbor>>> {
        let (n, outermost) = (self.homes.len(), &self.frames[0].1);
        let scan = |nodes| from_blocks(n, nodes, k, &outermost.progress, |part| self.block(part));
        let all = Vec::from_iter(0..n);
        let inner: Vec<usize> = (0..n).filter(|&node| self.homes[node].len() > 1).collect();
        if 8 * inner.len() > n || !outermost.is_plain() {
            return scan(&all);
        }
        // The fast search is right for every node that is in no other frame.
        let mut lists = of_all(outermost, k)?;
        for (list, &node) in scan(&inner)?.into_iter().zip(&inner) {
            lists[node] = list;
        }
        Ok(lists)
    }
}
