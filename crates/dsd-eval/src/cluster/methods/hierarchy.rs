//! The tree above and below a partition.

use dsd_graph::Partition;
use dsd_spectral::{Distances, Settings};

use crate::cluster::columns::{Columns, check_memory};
use crate::error::{EvalError, check_same_nodes};

/// A rooted tree whose leaves are the nodes. Vertices `0..n` are the leaves, every other vertex comes
/// after its children, and the last is the root.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hierarchy {
    /// The children of each vertex.
    pub children: Vec<Vec<usize>>,
    /// The height of each vertex: 0 for a leaf, and never below that of a child.
    pub heights: Vec<f64>,
    /// For each cluster of the partition, the vertex under which just its nodes lie.
    pub clusters: Vec<usize>,
}

/// The tree in which each cluster of `partition` is a branch. Average linkage arranges the nodes
/// inside each cluster, and then the clusters, each counting once. A join's height is the mean
/// distance across it. Unassigned nodes hang from the root.
///
/// Reads every distance once, and holds those inside clusters.
///
/// # Errors
/// [`EvalError::InvalidInput`] if the partition is of another graph; [`EvalError::OutOfMemory`]; those
/// of the distances.
pub fn hierarchy(
    distances: &dyn Distances,
    partition: &Partition,
    settings: &Settings,
) -> Result<Hierarchy, EvalError> {
    let n = distances.node_count();
    check_same_nodes("the partition", partition.node_count(), n)?;
    let blocks = partition.blocks();
    let count = blocks.len();
    let largest = blocks.iter().map(Vec::len).max().unwrap_or(0);
    let held = (largest * largest + count * count) / 2;
    let remedy = "do without it, or use smaller clusters";
    check_memory(held, settings, "the tree", remedy)?;

    let mut tree = Hierarchy {
        children: vec![Vec::new(); n],
        heights: vec![0.0; n],
        clusters: Vec::new(),
    };
    let (mut inside, mut across, mut means) = (Vec::new(), Vec::new(), vec![0.0; count]);
    let (mut cluster, mut member) = (0, 0);
    let columns = Columns::new(distances, settings);
    columns.for_each(&blocks.concat(), "building the tree", |_, column| {
        let block = &blocks[cluster];
        member += 1;
        inside.extend(block[member..].iter().map(|&other| column[other]));
        for (mean, others) in means.iter_mut().zip(&blocks).skip(cluster + 1) {
            let pairs = (block.len() * others.len()) as f64;
            let shares = others.iter().map(|&other| column[other] / pairs);
            *mean += shares.sum::<f64>();
        }
        if member == block.len() {
            let branch = tree.link(block.clone(), &mut inside);
            tree.clusters.extend(branch);
            inside.clear();
            across.extend(&means[cluster + 1..]);
            means.fill(0.0);
            (cluster, member) = (cluster + 1, 0);
        }
    })?;

    let top = tree.link(tree.clusters.clone(), &mut across);
    if partition.first_unassigned().is_some() {
        let unassigned = (0..n).filter(|&node| partition.cluster_of(node).is_none());
        tree.join(top.into_iter().chain(unassigned).collect(), 0.0);
    }
    Ok(tree)
}

impl Hierarchy {
    /// Joins `vertices`, whose distances are `condensed`, and returns the vertex above them all.
    fn link(&mut self, mut vertices: Vec<usize>, condensed: &mut [f64]) -> Option<usize> {
        if vertices.len() > 1 {
            for step in kodama::linkage(condensed, vertices.len(), kodama::Method::Average).steps()
            {
                let pair = vec![vertices[step.cluster1], vertices[step.cluster2]];
                vertices.push(self.join(pair, step.dissimilarity));
            }
        }
        vertices.pop()
    }

    fn join(&mut self, children: Vec<usize>, height: f64) -> usize {
        let below = children.iter().map(|&child| self.heights[child]);
        self.heights.push(below.fold(height, f64::max));
        self.children.push(children);
        self.children.len() - 1
    }
}
