//! Smaller graphs drawn from a large one.

use dsd_graph::{ConnectedGraph, GraphError};
use rand::RngExt;
use rand::seq::index;

use crate::EvalError;
use crate::random::{Purpose, stream};

/// Enough for a walk to see 5,000 nodes of a path, the slowest kind of sparse graph to explore.
const MAX_STEPS: usize = 100_000_000;

/// A way to draw a smaller graph from a large one. The number is how many nodes to draw.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Sampling {
    /// Nodes drawn uniformly, and then the largest component among them, which may be far smaller.
    Uniform(usize),
    /// The first distinct nodes that a walk sees, from a uniform start. It takes each edge of a node with
    /// the same chance, whatever the weights. The sample is connected and leans towards hubs.
    Walk(usize),
}

impl Sampling {
    /// The number of nodes drawn.
    pub fn size(self) -> usize {
        match self {
            Self::Uniform(size) | Self::Walk(size) => size,
        }
    }

    /// Draws the nodes, and returns them under their old names with all the edges among them.
    ///
    /// # Errors
    /// [`EvalError::SampleTooLarge`] if `graph` has too few nodes, [`EvalError::SampleTooSparse`] if no
    /// edge joins those drawn, and [`EvalError::InvalidInput`] for a size below 2 or a walk that is stuck.
    pub fn draw(self, graph: &ConnectedGraph, seed: u64) -> Result<ConnectedGraph, EvalError> {
        let (size, node_count) = (self.size(), graph.node_count());
        if size < 2 {
            let message = format!("a sample of {size} nodes has no pairs; ask for a larger one");
            return Err(EvalError::InvalidInput(message));
        }
        if size > node_count {
            return Err(EvalError::SampleTooLarge { size, node_count });
        }
        if size == node_count {
            return Ok(graph.clone());
        }
        let mut rng = stream(seed, Purpose::Sample, 0);
        let mut nodes = match self {
            Self::Uniform(_) => index::sample(&mut rng, node_count, size).into_vec(),
            Self::Walk(_) => walk(graph, size, &mut rng)?,
        };
        nodes.sort_unstable();
        match graph.induced(&nodes)?.largest_component() {
            Err(GraphError::NoEdges) => Err(EvalError::SampleTooSparse { size }),
            component => Ok(component?),
        }
    }
}

fn walk(
    graph: &ConnectedGraph,
    size: usize,
    rng: &mut impl RngExt,
) -> Result<Vec<usize>, EvalError> {
    let mut seen = vec![false; graph.node_count()];
    let mut nodes = Vec::with_capacity(size);
    let mut node = rng.random_range(0..graph.node_count());
    for _ in 0..MAX_STEPS {
        if !std::mem::replace(&mut seen[node], true) {
            nodes.push(node);
            if nodes.len() == size {
                return Ok(nodes);
            }
        }
        let neighbors = graph.neighbors(node);
        node = neighbors[rng.random_range(0..neighbors.len())];
    }
    Err(EvalError::InvalidInput(format!(
        "a walk of {MAX_STEPS} steps saw only {} of the {size} nodes wanted; ask for a smaller sample",
        nodes.len()
    )))
}
