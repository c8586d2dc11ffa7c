//! Modules of bounded size, as the DREAM Disease Module challenge asked for them.

use dsd_graph::{ConnectedGraph, Graph, Partition};
use dsd_spectral::{Distances, Settings, Spectrum};

use super::kernel::kernel;
use super::refine::{merge_modules, move_nodes};
use super::spectral::split;
use crate::EvalError;
use crate::support::muted;

/// One split holds at most this many eigenvector entries. Further splits make up for fewer parts.
const MAX_EMBEDDING: usize = 8_000_000;

/// A step this large between the kernel's eigenvalues marks a natural number of parts.
const MIN_EIGENGAP: f64 = 0.08;

/// How far up the spectrum such a gap is sought.
const MAX_NATURAL_PARTS: usize = 500;

dsd_progress::options! {
    /// The smallest and the largest size of a module.
    #[derive(Copy, PartialEq, Eq, Hash)]
    ModuleSizes {
        /// Nodes in smaller groups are left unassigned. The default is 3.
        min: usize = 3,
        /// Larger groups are split again. The default is 100.
        max: usize = 100,
    }
}

impl ModuleSizes {
    /// The mean size that a split aims at: far enough below the limit that few parts exceed it.
    fn aim(self) -> usize {
        let least = self.min.saturating_mul(2).min(self.min.midpoint(self.max));
        (self.max / 4).max(least).max(1)
    }
}

/// Modules of `sizes.min` to `sizes.max` nodes, by spectral clustering on a kernel of the distances.
///
/// The kernel joins each node to those whose directions from the centre are nearest to its own. If its
/// spectrum has a clear gap, that gives the number of parts. Otherwise it is split into parts of about
/// a quarter of the limit, and those with no real boundary between them are joined later. Any part
/// above the limit is split again, and single nodes move while that lowers the normalised cut.
///
/// Reads every distance once, but holds only a block of them.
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
    let kernel = kernel(distances, settings)?;
    let (mut modules, natural) = split_to_size(&kernel, sizes, settings)?;
    move_nodes(&kernel, &mut modules, sizes.max);
    merge_modules(&kernel, &mut modules, &natural, sizes.max);
    let mut counts = vec![0; n];
    modules.iter().for_each(|&module| counts[module] += 1);
    let kept = |&module: &usize| (counts[module] >= sizes.min).then_some(module);
    Ok(Partition::partial(modules.iter().map(kept)))
}

/// For each node, the first node of its part, and whether an eigengap set that part apart.
fn split_to_size(
    kernel: &Graph,
    sizes: ModuleSizes,
    settings: &Settings,
) -> Result<(Vec<usize>, Vec<bool>), EvalError> {
    let n = kernel.node_count();
    let stage = settings.progress.stage("splitting into modules", n);
    let inner = muted(settings).auxiliary();

    let (mut modules, mut natural) = (vec![0; n], vec![false; n]);
    let mut pending = Vec::new();
    for nodes in kernel.components().blocks() {
        let graph = kernel.induced(&nodes)?;
        pending.push((nodes, graph, true));
    }
    while let Some((nodes, graph, is_whole)) = pending.pop() {
        let (parts, at_gap) = divide(&graph, is_whole, sizes, &inner)?;
        if parts.cluster_count() > 1 {
            nodes.iter().for_each(|&node| natural[node] = at_gap);
            for block in parts.blocks() {
                let part = block.iter().map(|&index| nodes[index]).collect();
                pending.push((part, graph.induced(&block)?, false));
            }
        } else if nodes.len() <= sizes.max {
            nodes.iter().for_each(|&node| modules[node] = nodes[0]);
            stage.advance(nodes.len())?;
        } else {
            return Err(EvalError::InvalidInput(format!(
                "the kernel's eigenvectors do not tell a group of {} nodes apart; raise the largest \
                 size or try another metric",
                nodes.len()
            )));
        }
    }
    Ok((modules, natural))
}

/// The parts of `group`, and whether a gap in its spectrum gave their number. A gap is sought only in a
/// whole component of the kernel. Any other group within the limit is left alone.
fn divide(
    group: &Graph,
    is_whole: bool,
    sizes: ModuleSizes,
    settings: &Settings,
) -> Result<(Partition, bool), EvalError> {
    let size = group.node_count();
    let components = group.components();
    if components.cluster_count() > 1 || size == 1 || (size <= sizes.max && !is_whole) {
        return Ok((components, false));
    }
    let affordable = (MAX_EMBEDDING / size).max(2);
    let aimed = size.div_ceil(sizes.aim()).min(affordable);
    let most = MAX_NATURAL_PARTS
        .min(affordable)
        .min(size / sizes.min.max(3));
    let searched = if is_whole { most } else { 0 };
    let dims = searched.max(aimed - 1).clamp(1, size - 1);
    let spectrum = Spectrum::compute(&ConnectedGraph::new(group.clone())?, dims, settings)?;

    // Numbered from 1, with the trivial eigenvalue first.
    let mu = |index: usize| index.checked_sub(2).map_or(0.0, |i| spectrum.values()[i]);
    let gaps = (size.div_ceil(sizes.max)..=searched.min(dims))
        .map(|parts| (mu(parts + 1) - mu(parts), parts));
    let widest = gaps.max_by(|a, b| a.0.total_cmp(&b.0));
    let natural = widest.filter(|&(gap, _)| gap >= MIN_EIGENGAP);
    let parts = match natural.map_or(aimed, |(_, parts)| parts) {
        1 => return Ok((components, false)),
        count => split(group, &spectrum, count, &settings.progress)?,
    };
    Ok((parts, natural.is_some()))
}
