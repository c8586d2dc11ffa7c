use std::collections::HashMap;
use std::hash::Hash;

use crate::GraphError;

/// An assignment of nodes to clusters. A node may be left unassigned.
///
/// Clusters are numbered from 0 in the order of their first nodes, so two partitions are equal just
/// when they group the nodes alike.
///
/// # Examples
/// ```
/// let partition = dsd_graph::Partition::new(["b", "a", "b"]);
/// assert_eq!(partition.blocks(), [vec![0, 2], vec![1]]);
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Partition {
    clusters: Vec<Option<usize>>,
    cluster_count: usize,
}

impl Partition {
    /// Puts nodes with equal labels in one cluster.
    pub fn new<L: Eq + Hash>(labels: impl IntoIterator<Item = L>) -> Self {
        Self::partial(labels.into_iter().map(Some))
    }

    /// As [`Partition::new`], with `None` for an unassigned node.
    pub fn partial<L: Eq + Hash>(labels: impl IntoIterator<Item = Option<L>>) -> Self {
        let mut numbers = HashMap::new();
        let mut number = |label| {
            let next = numbers.len();
            *numbers.entry(label).or_insert(next)
        };
        let clusters = labels.into_iter().map(|label| label.map(&mut number));
        let clusters = clusters.collect();
        Self {
            clusters,
            cluster_count: numbers.len(),
        }
    }

    /// All of `node_count` nodes in one cluster.
    pub fn trivial(node_count: usize) -> Self {
        Self::new(std::iter::repeat_n((), node_count))
    }

    /// The partition whose clusters are `blocks`, which must hold each node once.
    ///
    /// # Errors
    /// [`GraphError::NodeOutOfRange`], [`GraphError::RepeatedNode`] or [`GraphError::MissingNode`].
    pub fn from_blocks(
        node_count: usize,
        blocks: &[impl AsRef<[usize]>],
    ) -> Result<Self, GraphError> {
        let mut labels = vec![None; node_count];
        for (label, block) in blocks.iter().enumerate() {
            for &node in block.as_ref() {
                GraphError::check_node(node, node_count)?;
                if labels[node].replace(label).is_some() {
                    let node = node.to_string();
                    return Err(GraphError::RepeatedNode { node });
                }
            }
        }
        match labels.iter().position(Option::is_none) {
            Some(node) => Err(GraphError::MissingNode {
                node: node.to_string(),
            }),
            None => Ok(Self::partial(labels)),
        }
    }

    /// The number of nodes, assigned or not.
    pub fn node_count(&self) -> usize {
        self.clusters.len()
    }

    /// The number of clusters. None is empty.
    pub fn cluster_count(&self) -> usize {
        self.cluster_count
    }

    /// The cluster of `node`, or `None` if it is unassigned or there is no such node.
    pub fn cluster_of(&self, node: usize) -> Option<usize> {
        self.clusters.get(node).copied().flatten()
    }

    /// The cluster of each node.
    pub fn assignments(&self) -> &[Option<usize>] {
        &self.clusters
    }

    /// The first node that is in no cluster, if there is one.
    pub fn first_unassigned(&self) -> Option<usize> {
        self.clusters.iter().position(Option::is_none)
    }

    /// The nodes of each cluster, in ascending order.
    pub fn blocks(&self) -> Vec<Vec<usize>> {
        let mut blocks = vec![Vec::new(); self.cluster_count];
        for (node, cluster) in self.clusters.iter().enumerate() {
            if let Some(cluster) = cluster {
                blocks[*cluster].push(node);
            }
        }
        blocks
    }
}
