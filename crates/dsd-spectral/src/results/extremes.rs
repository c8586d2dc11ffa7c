use dsd_graph::Partition;

use crate::neighbors::block_width;
use crate::{Distances, Result, SpectralError};

/// The two extremes that tell whether a distance separates the clusters of a partition.
///
/// On the rows of `P^t` they are the paper's `D_in` and `D_btw`, which
/// [`dsd_markov::Decomposition::separation`] bounds.
///
/// # Examples
/// ```
/// use dsd_spectral::dsd_graph::{Graph, Partition};
/// use dsd_spectral::dsd_markov::MarkovChain;
/// use dsd_spectral::{Embedding, Extremes};
///
/// // After one step the ends of a path of three nodes both stand in its middle.
/// let path = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0)])?.largest_component()?;
/// let rows = Embedding::new(&MarkovChain::random_walk(&path)?.power(1)?)?;
/// let spread = Extremes::measure(&rows, &Partition::new([0, 1, 0]))?;
/// assert!(spread.within < 1e-12 && (spread.between - 1.5f64.sqrt()).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Extremes {
    /// The largest distance between two nodes of one cluster.
    pub within: f64,
    /// The smallest distance between nodes of different clusters. Infinite for one cluster.
    pub between: f64,
}

impl Extremes {
    /// Measures every pair of assigned nodes.
    ///
    /// # Errors
    /// [`SpectralError::InvalidInput`] if the partition is of another number of nodes, and those of the
    /// distances.
    pub fn measure(distances: &dyn Distances, partition: &Partition) -> Result<Self> {
        let (n, clusters) = (distances.node_count(), partition.assignments());
        if clusters.len() != n {
            return Err(SpectralError::InvalidInput(format!(
                "the partition has {} nodes and the distances {n}; take both from one graph",
                clusters.len()
            )));
        }
        let assigned: Vec<usize> = (0..n).filter(|&node| clusters[node].is_some()).collect();
        let mut spread = Self {
            within: 0.0,
            between: f64::INFINITY,
        };
        for nodes in assigned.chunks(block_width(n)) {
            for (column, &node) in distances.block(nodes)?.column_iter().zip(nodes) {
                for &other in &assigned {
                    if clusters[other] == clusters[node] {
                        spread.within = spread.within.max(column[other]);
                    } else {
                        spread.between = spread.between.min(column[other]);
                    }
                }
            }
        }
        Ok(spread)
    }
}
