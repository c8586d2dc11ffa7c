//! Tiny eigenvalues to full relative accuracy.
//!
//! A plain eigensolver finds the span of the slow modes well, but mixes them at random. GTH elimination
//! separates them again.

use std::sync::Arc;

use dsd_graph::nalgebra::{DMatrix, DVector};
use dsd_linalg::dense::multiply;
use dsd_linalg::reduction::Precision;

use super::{JOB, Offsets, eliminate, refusal};
use crate::plan::Statistics;
use crate::plan::cost::{GTH_MATRICES, square};
use crate::routes::eigen::{Differences, Mixing, Modes, ROUNDING, plain};
use crate::walk::{Walk, root_stationary};
use crate::{Result, Solver};

/// Eigenvalues below this are refined. A plain eigensolver gives twelve digits of the others.
const SLOW: f64 = 1e-3;
/// The plain solver must reach this far, so that no slow mode leaks out of its span.
const CLEAR: f64 = 1e-5;

/// The `count` smallest non-zero eigenpairs. `rough` is what a plain eigensolver gave, if one has run.
pub(crate) fn refined_modes(
    statistics: &Statistics,
    count: usize,
    rough: Option<Modes>,
) -> Result<Modes> {
    let (graph, settings) = (statistics.graph, statistics.settings);
    let (n, progress) = (graph.node_count(), &settings.progress);
    settings.check_memory(JOB, GTH_MATRICES * square(n))?;
    let gth = eliminate(&Walk::on(graph), Precision::Double, settings)?;
    let wanted = count.max(gth.slower_than(0.1 / CLEAR)) + 2;
    let modes = past_tiny_eigenvalues(statistics, wanted, rough)?;
    let vectors = (5 * n + 3 * gth.point_count()) as f64 * modes.values.len() as f64;
    settings.check_memory(JOB, GTH_MATRICES * square(n) + vectors)?;

    let slow = modes.values.partition_point(|&value| value < SLOW).max(1);
    // Slow modes mix with those from here on as the plain solver left them.
    let is_whole = modes.values.len() == n;
    let beyond = if is_whole {
        &f64::INFINITY
    } else {
        &modes.values[modes.values.len() - 1]
    };
    let below = *modes.values.get(slow).unwrap_or(beyond);
    let span = modes.vectors.columns(0, slow).into_owned();
    let (basis, leak) = deflate(span, root_stationary(graph).into());
    let (mut modes, slow) = (modes.without_stationary(), slow - 1);
    if slow > 0 {
        let (values, rotation) = gth.slow_modes(&basis, progress).map_err(refusal)?;
        // The last of them may have crossed the first of the rest by a rounding.
        let ceiling = modes.values.get(slow).copied().unwrap_or(f64::INFINITY);
        let values = values.into_iter().map(|value| value.min(ceiling));
        modes.values.splice(..slow, values);
        let vectors = multiply(&basis, &rotation);
        modes.vectors.columns_mut(0, slow).copy_from(&vectors);
    }
    modes.mixing = Mixing::Relative { below };
    modes.evidence.solver = Some(Solver::Extended);
    modes.evidence.raise(ROUNDING / CLEAR + leak)?;
    let mut modes = modes.first(count).into_right_eigenvectors(graph);
    let offsets = Offsets::new(graph, gth, &modes.vectors, settings)?;
    modes.differences = Differences::Nested(Arc::new(offsets));
    Ok(modes)
}

/// The `rough` modes, or else `wanted` or more new ones, so that the last is beyond [`CLEAR`].
fn past_tiny_eigenvalues(
    statistics: &Statistics,
    mut wanted: usize,
    mut rough: Option<Modes>,
) -> Result<Modes> {
    let (graph, settings) = (statistics.graph, statistics.settings);
    let n = graph.node_count();
    let rest = settings
        .clone()
        .max_memory(settings.memory_beside(square(n)));
    let is_clear = |modes: &Modes| {
        modes.values.len() == n || modes.values.last().is_some_and(|&last| last >= CLEAR)
    };
    let statistics = Statistics::new(graph, &rest);
    // `wanted` doubles until it is n, which always serves.
    loop {
        if let Some(modes) = rough.filter(is_clear) {
            return Ok(modes);
        }
        rough = Some(plain::smallest(&statistics, wanted.min(n))?);
        wanted *= 2;
    }
}

/// An orthonormal basis of what is orthogonal to the unit vector `member` in the span of `basis`, and the
/// square of how far `member` is from that span.
fn deflate(mut basis: DMatrix<f64>, member: DVector<f64>) -> (DMatrix<f64>, f64) {
    let mut normal = basis.tr_mul(&member);
    let length = normal.norm();
    // A Householder reflection turns the first column into `member`.
    normal /= length;
    normal[0] += normal[0].signum();
    let image = &basis * &normal;
    basis.ger(-1.0 / normal[0].abs(), &image, &normal, 1.0);
    (basis.remove_column(0), (1.0 - length * length).abs())
}
