//! Distances between walks of a given length: finite-step DSD and exact diffusion distance.

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra_sparse::CsrMatrix;
use dsd_linalg::CenteredPowers;
use rayon::prelude::*;

use crate::exact::coordinate_scales;
use crate::routes::{square, stationary};
use crate::{Embedding, Evidence, Norm, Settings, Solver, SpectralError, Weight};

/// The rows of `I + P + ... + P^steps`.
pub(crate) fn visits(
    graph: &ConnectedGraph,
    steps: u64,
    norm: Norm,
    weights: &[f64],
    settings: &Settings,
) -> Result<Embedding, SpectralError> {
    let (step, stationary) = (transposed_step(graph), stationary(graph));
    let points = weighted_rows(
        "finite-step DSD",
        CenteredPowers::sum(&step, &stationary, steps),
        norm,
        weights,
        settings,
    )?;
    // Roundings add up for as long as the walks remember their start, which the rows' l1 sizes measure.
    let scales = coordinate_scales(norm, weights);
    let memory = |point: &[f64]| {
        point
            .iter()
            .zip(&scales)
            .map(|(entry, scale)| (entry / scale).abs())
            .sum::<f64>()
    };
    let memory = points
        .columns()
        .as_slice()
        .par_chunks(weights.len())
        .map(memory)
        .reduce(|| 0.0, f64::max);
    Ok(points.with_evidence(Evidence::vouch(Solver::Rows, 16.0 * f64::EPSILON * memory)?))
}

/// The rows of `P^time` under the stationary weight.
pub(crate) fn positions(
    graph: &ConnectedGraph,
    time: u64,
    settings: &Settings,
) -> Result<Embedding, SpectralError> {
    let (step, stationary) = (transposed_step(graph), stationary(graph));
    let (powers, weights) = (
        CenteredPowers::power(&step, &stationary, time),
        Weight::Stationary.values(&stationary)?,
    );
    let points = weighted_rows("diffusion distance", powers, Norm::L2, &weights, settings)?;
    // A rounding in an eigenvalue grows with the power, unless everything has decayed to nothing.
    let faded = points.sizes().iter().all(|&size| size == 0.0) && time < 1 << 50;
    let estimate = if faded {
        0.0
    } else {
        4.0 * f64::EPSILON * time.max(1) as f64
    };
    Ok(points.with_evidence(Evidence::vouch(Solver::Rows, estimate)?))
}

/// `P^T = W D^-1`, whose columns are the rows of `P`.
fn transposed_step(graph: &ConnectedGraph) -> CsrMatrix<f64> {
    let mut step = graph.adjacency().clone();
    step.triplet_iter_mut()
        .for_each(|(_, from, weight)| *weight /= graph.degrees()[from]);
    step
}

fn weighted_rows(
    job: &'static str,
    powers: CenteredPowers<'_>,
    norm: Norm,
    weights: &[f64],
    settings: &Settings,
) -> Result<Embedding, SpectralError> {
    let n = weights.len();
    settings.check_solver(job, &[Solver::Rows])?;
    settings.check_memory(
        job,
        (powers.matrices() as f64 + if norm == Norm::L1 { 0.3 } else { 0.05 }) * square(n),
    )?;
    let mut rows = powers.compute(&settings.progress)?;
    let scales = coordinate_scales(norm, weights);
    rows.as_mut_slice().par_chunks_mut(n).for_each(|row| {
        row.iter_mut()
            .zip(&scales)
            .for_each(|(entry, scale)| *entry *= scale);
    });
    Embedding::from_columns(rows, norm, &settings.progress).finite()
}
