//! Aggregation multigrid with Krylov-accelerated coarse solves (Notay's K-cycle).
//!
//! Piecewise constant interpolation keeps every level a Laplacian and never adds an edge, which hubs
//! demand. Its V-cycle slows down with each level, so a coarse problem gets two conjugate gradient
//! steps wherever that keeps the whole cycle linear in the edges.

mod aggregation;
mod cg;

use aggregation::coarsen;
pub(super) use cg::Iteration;
use dsd_progress::Progress;

use super::cholesky::{CholeskyPlan, Factor};
use super::edges::Edges;
use crate::LinalgError;
use crate::kernels::F64x8;

/// A level of this many nodes is solved directly.
const COARSEST: usize = 600;
const MAX_LEVELS: usize = 40;
/// All visits to a level may cost this share of the allowance of the level above.
const WORK_DECAY: f64 = 0.8;

#[derive(Clone, Debug)]
struct Level {
    /// The node of this level that each node of the level above belongs to.
    groups: Vec<u32>,
    edges: Edges,
    visited_twice: bool,
}

/// The levels below a Laplacian.
#[derive(Clone, Debug)]
pub(super) struct Multigrid {
    levels: Vec<Level>,
    coarsest: Factor,
}

impl Multigrid {
    pub(super) fn new(finest: &Edges, progress: &Progress) -> Result<Self, LinalgError> {
        let stage = progress.stage("building multigrid levels", 0);
        let small_enough = COARSEST.min(finest.node_count() / 8).max(2);
        let mut levels: Vec<Level> = Vec::new();
        let (mut visits, mut allowance) = (1.0, finest.work() as f64);
        let mut fine = finest;
        while fine.node_count() > small_enough && levels.len() < MAX_LEVELS {
            let (groups, edges) = coarsen(fine);
            stage.advance(1)?;
            allowance *= WORK_DECAY;
            let visited_twice = 2.0 * visits * edges.work() as f64 <= allowance;
            visits *= if visited_twice { 2.0 } else { 1.0 };
            levels.push(Level {
                groups,
                edges,
                visited_twice,
            });
            fine = &levels[levels.len() - 1].edges;
        }
        let coarsest = Factor::new(fine, &CholeskyPlan::of(fine)?, &progress.muted())?;
        Ok(Self { levels, coarsest })
    }

    pub(super) fn workspace(&self) -> Result<Vec<Iteration>, LinalgError> {
        self.levels
            .iter()
            .map(|level| Iteration::new(level.edges.node_count()))
            .collect()
    }

    /// Sets `top.z` to an approximate solution of `L z = top.r`. `below` has the levels under `edges`.
    pub(super) fn cycle(&self, edges: &Edges, top: &mut Iteration, below: &mut [Iteration]) {
        let depth = self.levels.len() - below.len();
        let Some((next, rest)) = below.split_first_mut() else {
            let mut scratch = vec![F64x8::ZERO; edges.node_count()];
            return self.coarsest.solve(&top.r, &mut top.z, &mut scratch);
        };
        let level = &self.levels[depth];
        edges.sweep_up(&top.r, &mut top.z, &level.groups, &mut next.r);
        let correction = if level.visited_twice && !rest.is_empty() {
            next.restart();
            for _ in 0..2 {
                self.cycle(&level.edges, next, rest);
                next.step(&level.edges, F64x8::ONE);
            }
            &next.x
        } else {
            self.cycle(&level.edges, next, rest);
            &next.z
        };
        edges.sweep_down(&top.r, &mut top.z, &level.groups, correction);
    }
}
