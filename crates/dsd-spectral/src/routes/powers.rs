//! Distances between walks of a given length, from powers of `P` in `f64`.

use dsd_graph::nalgebra_sparse::CsrMatrix;
use dsd_linalg::CenteredPowers;
use rayon::prelude::*;

use super::Task;
use crate::evidence::{TOLERANCE, worst};
use crate::plan::cost::square;
use crate::points::Points;
use crate::walk::Walk;
use crate::{Embedding, Evidence, Result, Solver};

/// The rows of `I + P + ... + P^steps`.
pub(crate) fn visits(steps: u64, task: &Task) -> Result<Embedding> {
    let Task { walk, norm, .. } = task;
    let step = transposed_step(walk);
    let powers = CenteredPowers::sum(&step, &walk.stationary, steps);
    let (points, persistence) = weighted_rows("finite-step DSD", powers, task)?;
    let growth = persistence * norm.distortion(&walk.stationary);
    // Two long rows may differ only in a coordinate of small weight.
    let scales = norm.scales.iter().enumerate();
    let cancellation = worst(scales.map(|(node, scale)| points.length(node) / scale));
    let estimate = 16.0 * f64::EPSILON * worst([growth, cancellation]);
    let evidence = Evidence::checked(Solver::Rows, estimate)?;
    Ok(Embedding::plain(points.finite()?, evidence))
}

/// The rows of `P^time`.
pub(crate) fn positions(time: u64, task: &Task) -> Result<Embedding> {
    let walk = &task.walk;
    let step = transposed_step(walk);
    let powers = CenteredPowers::power(&step, &walk.stationary, time);
    let (points, persistence) = weighted_rows("diffusion distance", powers, task)?;
    // A rounding in an eigenvalue grows with the power, unless everything has decayed to nothing.
    let has_decayed =
        persistence * f64::EPSILON < TOLERANCE && points.high.iter().all(|&entry| entry == 0.0);
    let roundings = if has_decayed { 0 } else { time.max(1) };
    let evidence = Evidence::checked(Solver::Rows, 4.0 * f64::EPSILON * roundings as f64)?;
    Ok(Embedding::plain(points.finite()?, evidence))
}

/// `P^T`, whose columns are the rows of `P`.
fn transposed_step(walk: &Walk) -> CsrMatrix<f64> {
    let mut step = walk.rates.transpose();
    for (_, from, weight) in step.triplet_iter_mut() {
        *weight /= walk.masses[from];
    }
    step
}

fn weighted_rows(job: &'static str, powers: CenteredPowers, task: &Task) -> Result<(Points, f64)> {
    let Task { norm, settings, .. } = task;
    let (n, progress) = (norm.scales.len(), &settings.progress);
    let matrices = powers.matrices() as f64 + norm.norm.search_copies();
    settings.check_memory(job, matrices * square(n))?;
    let (mut rows, persistence) = powers.compute(progress)?;
    rows.as_mut_slice().par_chunks_mut(n).for_each(|row| {
        for (entry, scale) in row.iter_mut().zip(&norm.scales) {
            *entry *= scale;
        }
    });
    Ok((Points::new(rows, norm.norm, progress), persistence))
}
