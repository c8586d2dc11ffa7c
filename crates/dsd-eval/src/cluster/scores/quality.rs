//! How well a partition follows the edges.

use dsd_graph::{Graph, GraphError, Partition};

use crate::error::{EvalError, check_same_nodes};

/// The share of the weight that lies inside clusters, less the share expected from the degrees
/// (Newman and Girvan 2004). An unassigned node is a cluster of its own.
///
/// # Errors
/// [`EvalError::InvalidInput`] if the partition is of another graph, or [`EvalError::Graph`] if the
/// graph has no edge.
pub fn modularity(graph: &Graph, partition: &Partition) -> Result<f64, EvalError> {
    let volume = graph.volume();
    if volume == 0.0 {
        return Err(GraphError::NoEdges.into());
    }
    let term = |flow: &Flow| flow.inside / volume - (flow.volume() / volume).powi(2);
    Ok(flows(graph, partition)?.iter().map(term).sum())
}

/// For each cluster, the weight that leaves it over the smaller of its volume and the rest's. It is
/// `None` where either volume is 0, as for a cluster that holds every node.
///
/// # Errors
/// [`EvalError::InvalidInput`] if the partition is of another graph.
pub fn conductance(graph: &Graph, partition: &Partition) -> Result<Vec<Option<f64>>, EvalError> {
    let flows = flows(graph, partition)?;
    let total = graph.volume();
    let of_cluster = |cluster: usize| {
        let own = flows[cluster].volume();
        // The rest is summed afresh, since total - own cancels for a cluster that is nearly all.
        let others = flows[..cluster].iter().chain(&flows[cluster + 1..]);
        let rest = || others.map(Flow::volume).sum();
        let smaller = if own <= total / 2.0 { own } else { rest() };
        (smaller > 0.0).then(|| flows[cluster].leaving / smaller)
    };
    Ok((0..partition.cluster_count()).map(of_cluster).collect())
}

#[derive(Clone, Copy, Default)]
struct Flow {
    inside: f64,
    leaving: f64,
}

impl Flow {
    fn volume(&self) -> f64 {
        self.inside + self.leaving
    }
}

/// The flow of each cluster, and then of each unassigned node.
fn flows(graph: &Graph, partition: &Partition) -> Result<Vec<Flow>, EvalError> {
    check_same_nodes("the partition", partition.node_count(), graph.node_count())?;
    let mut flows = vec![Flow::default(); partition.cluster_count()];
    for (node, &cluster) in partition.assignments().iter().enumerate() {
        let index = cluster.unwrap_or_else(|| {
            flows.push(Flow::default());
            flows.len() - 1
        });
        for (&other, &weight) in graph.neighbors(node).iter().zip(graph.weights(node)) {
            if other == node || (cluster.is_some() && partition.cluster_of(other) == cluster) {
                flows[index].inside += weight;
            } else {
                flows[index].leaving += weight;
            }
        }
    }
    Ok(flows)
}
