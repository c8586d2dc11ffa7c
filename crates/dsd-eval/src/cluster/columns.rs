//! Reading distances a block at a time.

use dsd_progress::Progress;
use dsd_spectral::{Distances, Settings};

use crate::EvalError;

/// A block holds the distances of 16 to 256 nodes, and within that at most this many: 128 MB.
const BLOCK_DISTANCES: usize = 1 << 24;

/// Distances, with the observer that hears of each pass over them.
#[derive(Clone, Copy)]
pub(super) struct Columns<'a> {
    pub(super) distances: &'a dyn Distances,
    progress: &'a Progress,
}

impl<'a> Columns<'a> {
    pub(super) fn new(distances: &'a dyn Distances, settings: &'a Settings) -> Self {
        let progress = &settings.progress;
        Self {
            distances,
            progress,
        }
    }

    /// Calls `visit` with each chunk of `nodes`, in order, and their columns of distances, end to end.
    pub(super) fn for_each_block(
        self,
        nodes: &[usize],
        stage: &str,
        mut visit: impl FnMut(&[usize], &[f64]),
    ) -> Result<(), EvalError> {
        let width = (BLOCK_DISTANCES / self.distances.node_count().max(1)).clamp(16, 256);
        let stage = self.progress.stage(stage, nodes.len());
        for chunk in nodes.chunks(width) {
            visit(chunk, self.distances.block(chunk)?.as_slice());
            stage.advance(chunk.len())?;
        }
        Ok(())
    }

    /// Calls `visit` with each position in `nodes`, in order, and the distances from that node to all.
    pub(super) fn for_each(
        self,
        nodes: &[usize],
        stage: &str,
        mut visit: impl FnMut(usize, &[f64]),
    ) -> Result<(), EvalError> {
        let mut position = 0;
        self.for_each_block(nodes, stage, |_, block| {
            for column in block.chunks_exact(self.distances.node_count()) {
                visit(position, column);
                position += 1;
            }
        })
    }

    /// The factor that brings the largest distance near 1, so that squares neither overflow nor vanish.
    pub(super) fn unit_scale(self) -> Result<f64, EvalError> {
        let reach = Some(self.distances.block(&[0])?.max());
        Ok(reach.filter(|r| r.is_normal()).map_or(1.0, f64::recip))
    }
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
