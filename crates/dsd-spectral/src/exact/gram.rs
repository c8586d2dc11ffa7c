//! Exact l2 DSD from inner products.
//!
//! Row i of `Z` is `d` times node i's potential, so the inner products of potentials under the masses
//! `w d^2` give every distance.

use dsd_linalg::laplacian::{Elimination, Goal, NodeMatrix, squared_gram, squared_gram_seconds};

use super::distortion;
use crate::evidence::worst;
use crate::gram_table::{GramTable, Reading};
use crate::routes::{UnitWeights, square};
use crate::{Evidence, Norm, Settings, Solver, SpectralError};

const JOB: &str = "exact DSD";

pub(super) fn table(
    graph: &UnitWeights,
    weights: &[f64],
    settings: &Settings,
) -> Result<GramTable, SpectralError> {
    let (n, progress) = (weights.len(), &settings.progress);
    settings.check_memory(JOB, 1.07 * square(n))?;
    let masses: Vec<f64> = weights
        .iter()
        .zip(&graph.degrees)
        .map(|(weight, degree)| weight * degree * degree)
        .collect();
    if !masses.iter().all(|mass| (1e-140..1e140).contains(mass)) {
        return Err(SpectralError::IllConditioned {
            solver: Solver::Gram,
            estimate: 1.0,
        });
    }
    let finish = |solver: Solver, gram: Result<NodeMatrix, _>| {
        let gram = gram.map_err(SpectralError::from_factorization(solver))?;
        let evidence = Evidence::vouch(solver, error_estimate(solver, graph, &gram, weights))?;
        Ok(GramTable::new(gram, Reading::Root, evidence, progress))
    };
    let squared = || {
        finish(
            Solver::Squared,
            squared_gram(&graph.adjacency, &masses, progress),
        )
    };
    if settings.solver == Solver::Squared {
        return squared();
    }

    let plan = Elimination::plan(&graph.adjacency, Goal::Gram, progress)?;
    let doubles = square(n) + square(plan.core_size());
    // Staying under 1.5 n^2 doubles is worth some time, but not the sparse square of a dense graph.
    let is_heavy = doubles > (1.45 * square(n)).max(1e7);
    let allowance = plan.seconds() * if is_heavy { 2.5 } else { 1.0 };
    if settings.solver == Solver::Auto
        && (!settings.fits(doubles) || squared_gram_seconds(&graph.adjacency) + 2e-4 < allowance)
    {
        return squared();
    }
    settings.check_memory(JOB, doubles)?;
    finish(Solver::Gram, plan.gram(&masses, progress))
}

/// A walk from i visits i, or one from j visits j, at least half a time more than the other does. So a
/// squared distance is at least `min(w_i, w_j) / 4`, which bounds what cancels in `K_ii + K_jj - 2 K_ij`.
fn error_estimate(solver: Solver, graph: &UnitWeights, gram: &NodeMatrix, weights: &[f64]) -> f64 {
    let cancellation = worst(
        gram.order
            .iter()
            .enumerate()
            .map(|(i, &node)| gram.matrix[(i, i)].abs() / weights[node]),
    );
    let growth = if solver == Solver::Squared {
        // An entry of the square adds up a row of terms, whose roundings all lean one way if the weights are equal.
        let row_lengths = graph
            .adjacency
            .row_iter()
            .map(|row| (row.nnz() as f64).powi(2));
        4.0 + row_lengths.sum::<f64>() / graph.adjacency.nnz() as f64
    } else {
        // The second solve magnifies the error of the first.
        4.0 * (1.0 + cancellation).sqrt()
    };
    f64::EPSILON
        * (growth * gram.condition * distortion(Norm::L2, weights, &graph.degrees)
            + 64.0 * cancellation)
}
