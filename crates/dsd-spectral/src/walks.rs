//! Distances between walks of a given length: finite-step DSD and exact diffusion distance.

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra_sparse::CsrMatrix;
use dsd_linalg::CenteredPowers;
use rayon::prelude::*;

use crate::evidence::{TOLERANCE, worst};
use crate::exact::{coordinate_scales, distortion};
use crate::extended::Walk;
use crate::routes::{first_accurate, square};
use crate::{Embedding, Evidence, Norm, Settings, Solver, SpectralError, Weight};

const ROUTES: [Solver; 2] = [Solver::Rows, Solver::Extended];

/// The rows of `I + P + ... + P^steps`.
pub(crate) fn visits(
    walk: &Walk<'_>,
    steps: u64,
    norm: Norm,
    weights: &[f64],
    settings: &Settings,
) -> Result<Embedding, SpectralError> {
    settings.check_solver("finite-step DSD", &ROUTES)?;
    first_accurate(settings, &ROUTES, |solver| match solver {
        Solver::Extended => walk.visits(steps, norm, weights, settings),
        _ => plain_visits(walk, steps, norm, weights, settings),
    })
}

/// The rows of `P^time` under the stationary weight.
pub(crate) fn positions(
    graph: &ConnectedGraph,
    time: u64,
    settings: &Settings,
) -> Result<Embedding, SpectralError> {
    settings.check_solver("diffusion distance", &ROUTES)?;
    let walk = Walk::on(graph);
    let weights = Weight::Stationary.values(&walk.stationary)?;
    first_accurate(settings, &ROUTES, |solver| match solver {
        Solver::Extended => walk.positions(time, &weights, settings),
        _ => plain_positions(&walk, time, &weights, settings),
    })
}

fn plain_visits(
    walk: &Walk<'_>,
    steps: u64,
    norm: Norm,
    weights: &[f64],
    settings: &Settings,
) -> Result<Embedding, SpectralError> {
    let step = transposed_step(walk);
    let (points, persistence) = weighted_rows(
        "finite-step DSD",
        CenteredPowers::sum(&step, &walk.stationary, steps),
        norm,
        weights,
        settings,
    )?;
    let scales = coordinate_scales(norm, weights);
    let growth = persistence * distortion(norm, weights, &walk.stationary);
    // A light coordinate may also be all that parts two rows that are long in the weighted norm.
    let cancellation = worst(
        scales
            .iter()
            .enumerate()
            .map(|(node, scale)| points.point_length(node) / scale),
    );
    points
        .with_evidence(Evidence::vouch(
            Solver::Rows,
            16.0 * f64::EPSILON * worst([growth, cancellation]),
        )?)
        .finite()
}

fn plain_positions(
    walk: &Walk<'_>,
    time: u64,
    weights: &[f64],
    settings: &Settings,
) -> Result<Embedding, SpectralError> {
    let step = transposed_step(walk);
    let powers = CenteredPowers::power(&step, &walk.stationary, time);
    let (points, persistence) =
        weighted_rows("diffusion distance", powers, Norm::L2, weights, settings)?;
    // A rounding in an eigenvalue grows with the power, unless everything has decayed to nothing.
    let faded = persistence * f64::EPSILON < TOLERANCE
        && points.columns().iter().all(|&entry| entry == 0.0);
    let estimate = if faded {
        0.0
    } else {
        4.0 * f64::EPSILON * time.max(1) as f64
    };
    points
        .with_evidence(Evidence::vouch(Solver::Rows, estimate)?)
        .finite()
}

/// `P^T`, whose columns are the rows of `P`.
fn transposed_step(walk: &Walk<'_>) -> CsrMatrix<f64> {
    let mut step = walk.rates.transpose();
    step.triplet_iter_mut()
        .for_each(|(_, from, weight)| *weight /= walk.masses[from]);
    step
}

fn weighted_rows(
    job: &'static str,
    powers: CenteredPowers<'_>,
    norm: Norm,
    weights: &[f64],
    settings: &Settings,
) -> Result<(Embedding, f64), SpectralError> {
    let n = weights.len();
    settings.check_memory(
        job,
        (powers.matrices() as f64 + if norm == Norm::L1 { 0.3 } else { 0.05 }) * square(n),
    )?;
    let (mut rows, persistence) = powers.compute(&settings.progress)?;
    let scales = coordinate_scales(norm, weights);
    rows.as_mut_slice().par_chunks_mut(n).for_each(|row| {
        row.iter_mut()
            .zip(&scales)
            .for_each(|(entry, scale)| *entry *= scale);
    });
    Ok((
        Embedding::from_columns(rows, norm, &settings.progress),
        persistence,
    ))
}
