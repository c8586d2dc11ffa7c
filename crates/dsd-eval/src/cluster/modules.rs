//! Modules of bounded size, as the DREAM Disease Module challenge asked for them.

use dsd_graph::{ConnectedGraph, Graph, Partition};
use dsd_spectral::{Distances, Settings};

use super::kernel::kernel;
use super::polish::{join_seamless, move_nodes};
use super::split::split;
use crate::EvalError;

/// One split holds at most this many eigenvector entries. Further splits make up for fewer parts.
const LARGEST_EMBEDDING: usize = 8_000_000;

/// The smallest and the largest size of a module.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ModuleSizes {
    /// Nodes in smaller groups are left unassigned. The default is 3.
    pub min: usize,
    /// Larger groups are split again. The default is 100.
    pub max: usize,
}

impl Default for ModuleSizes {
    fn default() -> Self {
        Self { min: 3, max: 100 }
    }
}

impl ModuleSizes {
    /// Sets the smallest size.
    #[must_use]
    pub fn min(mut self, size: usize) -> Self {
        self.min = size;
        self
    }

    /// Sets the largest size.
    #[must_use]
    pub fn max(mut self, size: usize) -> Self {
        self.max = size;
        self
    }

    /// The mean size that a split aims at: far enough below the limit that few parts exceed it.
    fn aim(self) -> usize {
        (self.max / 4)
            .max(self.min.saturating_mul(2).min(self.min.midpoint(self.max)))
            .max(1)
    }
}

/// Modules of `sizes.min` to `sizes.max` nodes, by spectral clustering on a kernel of the distances.
///
/// The kernel joins each node to the 15 whose directions from the centre are nearest to its own.
/// It is split into parts of about a quarter of the limit, and any part above the limit is split
/// again. Single nodes then move while that lowers the normalised cut, and neighbouring parts with no
/// real boundary between them are joined. Reads every distance once, but holds only a block of them.
///
/// # Errors
/// [`EvalError::InvalidInput`] if `sizes.max` is 0 or below `sizes.min`; those of the distances and of
/// the eigensolver.
pub fn modules(
    distances: &dyn Distances,
    sizes: ModuleSizes,
    settings: &Settings,
) -> Result<Partition, EvalError> {
    if sizes.max < sizes.min.max(1) {
        return Err(EvalError::InvalidInput(format!(
            "no module can have at least {} and at most {} nodes; raise the largest size or lower \
             the smallest",
            sizes.min.max(1),
            sizes.max
        )));
    }
    let n = distances.node_count();
    if n == 0 {
        return Ok(Partition::trivial(0));
    }
    let kernel = kernel(distances, &settings.progress)?;
    let mut modules = split_to_size(&kernel, sizes, settings)?;
    move_nodes(&kernel, &mut modules, sizes.max);
    join_seamless(&kernel, &mut modules, sizes.max);
    let mut counts = vec![0; n];
    modules.iter().for_each(|&module| counts[module] += 1);
    Ok(Partition::partial(modules.iter().map(|&module| {
        (counts[module] >= sizes.min).then_some(module)
    })))
}

/// For each node, the first node of its part.
fn split_to_size(
    kernel: &Graph,
    sizes: ModuleSizes,
    settings: &Settings,
) -> Result<Vec<usize>, EvalError> {
    let n = kernel.node_count();
    let stage = settings.progress.stage("splitting into modules", n);
    // A forced route is one of the metric's, and may not find eigenpairs.
    let mut inner = settings.clone();
    inner.solver = Default::default();
    inner.progress = settings.progress.muted();

    let mut modules = vec![0; n];
    let mut pending = vec![((0..n).collect::<Vec<usize>>(), kernel.clone())];
    while let Some((nodes, graph)) = pending.pop() {
        let size = nodes.len();
        let mut parts = graph.components();
        if parts.cluster_count() == 1 && size > 1 {
            let count = size
                .div_ceil(sizes.aim())
                .min(LARGEST_EMBEDDING / size)
                .max(2);
            parts = split(&ConnectedGraph::new(graph.clone())?, count, &inner)?;
        }
        for block in parts.blocks() {
            let part: Vec<usize> = block.iter().map(|&index| nodes[index]).collect();
            if part.len() <= sizes.max {
                part.iter().for_each(|&node| modules[node] = part[0]);
                stage.advance(part.len())?;
            } else if part.len() < size {
                pending.push((part, graph.induced(&block)?));
            } else {
                return Err(EvalError::InvalidInput(format!(
                    "the kernel's eigenvectors do not tell a group of {size} nodes apart; raise the \
                     largest size or try another metric"
                )));
            }
        }
    }
    Ok(modules)
}
