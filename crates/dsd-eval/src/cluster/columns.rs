//! Reading distances a block at a time.

use dsd_progress::Progress;
use dsd_spectral::{Distances, Settings};

use crate::EvalError;

/// How many nodes' distances to ask for at once: 256, or fewer where that would pass 128 MB.
pub(super) fn block_width(node_count: usize) -> usize {
    ((1 << 24) / node_count.max(1)).clamp(16, 256)
}

/// Calls `visit` with each position in `nodes`, in order, and the distances from that node to all.
pub(super) fn for_each_column(
    distances: &dyn Distances,
    nodes: &[usize],
    (progress, stage): (&Progress, &str),
    mut visit: impl FnMut(usize, &[f64]),
) -> Result<(), EvalError> {
    let n = distances.node_count();
    let width = block_width(n);
    let stage = progress.stage(stage, nodes.len());
    for (index, chunk) in nodes.chunks(width).enumerate() {
        let block = distances.block(chunk)?;
        for (offset, column) in block.as_slice().chunks_exact(n).enumerate() {
            visit(index * width + offset, column);
        }
        stage.advance(chunk.len())?;
    }
    Ok(())
}

/// The factor that brings the largest distance near 1, so that squares neither overflow nor vanish.
pub(super) fn unit_scale(distances: &dyn Distances) -> Result<f64, EvalError> {
    let reach = distances.block(&[0])?.max();
    Ok(if reach.is_normal() {
        reach.recip()
    } else {
        1.0
    })
}

/// `count` of the nodes `0..n`, evenly spread, or all of them if there are no more.
pub(super) fn spread(n: usize, count: usize) -> Vec<usize> {
    let count = count.min(n);
    (0..count)
        .map(|index| (index as u64 * n as u64 / count as u64) as usize)
        .collect()
}

/// Refuses a job that holds `doubles` numbers at once if the memory budget is smaller.
pub(super) fn check_memory(
    doubles: usize,
    settings: &Settings,
    job: &str,
    remedy: &str,
) -> Result<(), EvalError> {
    let needed = (doubles as u64).saturating_mul(8);
    match settings.max_memory {
        Some(available) if needed > available => Err(EvalError::OutOfMemory {
            job: job.to_owned(),
            needed,
            available,
            remedy: remedy.to_owned(),
        }),
        _ => Ok(()),
    }
}
