//! Distances that are already computed, seen with their nodes in another order.

use std::sync::Arc;

use dsd_graph::nalgebra::DMatrix;
use dsd_spectral::{Distances, Evidence, Neighbor, SpectralError};

#[derive(Debug)]
pub(super) struct Reordered {
    pub(super) inner: Arc<dyn Distances>,
    /// The index of each node in `inner`.
    pub(super) nodes: Vec<usize>,
}

impl Reordered {
    /// An index that is no node stays as it is, for `inner` to refuse.
    fn old(&self, node: usize) -> usize {
        self.nodes.get(node).copied().unwrap_or(node)
    }
}

impl Distances for Reordered {
    fn node_count(&self) -> usize {
        self.nodes.len()
    }

    fn evidence(&self) -> &Evidence {
        self.inner.evidence()
    }

    fn block(&self, nodes: &[usize]) -> Result<DMatrix<f64>, SpectralError> {
        let nodes: Vec<usize> = nodes.iter().map(|&node| self.old(node)).collect();
        Ok(self.inner.block(&nodes)?.select_rows(&self.nodes))
    }

    fn pairs(&self, pairs: &[(usize, usize)]) -> Result<Vec<f64>, SpectralError> {
        let pairs = pairs.iter().map(|&(a, b)| (self.old(a), self.old(b)));
        self.inner.pairs(&Vec::from_iter(pairs))
    }

    /// By the search of `inner`, which is far faster than a scan, and settles ties in its own order.
    fn neighbors(&self, k: usize) -> Result<Vec<Vec<Neighbor>>, SpectralError> {
        let mut new = vec![0; self.nodes.len()];
        (0..new.len()).for_each(|node| new[self.nodes[node]] = node);
        let mut lists = self.inner.neighbors(k)?;
        lists
            .iter_mut()
            .flatten()
            .for_each(|near| near.node = new[near.node]);
        let take = |&old: &usize| std::mem::take(&mut lists[old]);
        Ok(self.nodes.iter().map(take).collect())
    }
}
