//! Tiny eigenvalues to full relative accuracy, and the differences of their eigenvectors inside clusters.
//!
//! A plain eigensolver finds the span of the slow modes well, but mixes them at random. State reduction
//! parts them again, and then solves `(I - P) x = psi` for the coordinates `psi / mu` in nested frames.

use std::sync::Arc;

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra::{DMatrix, DVector};
use dsd_linalg::dense::multiply;
use dsd_linalg::reduction::{Frame, Precision, StateReduction};
use dsd_progress::Progress;

use super::{JOB, Nest, Walk, certified, refusal};
use crate::routes::square;
use crate::spectrum::{Modes, root_stationary};
use crate::{Distances, Embedding, Evidence, Norm, Settings, Solver, SpectralError};

/// Eigenvalues below this are refined. A plain eigensolver gives twelve digits of the others.
const SLOW: f64 = 1e-3;
/// The plain solver must reach this far, so that no slow mode leaks out of its span.
const CLEAR: f64 = 1e-5;

/// As [`Modes::slowest`]. `rough` is what [`Modes::smallest`] gave for the normalised Laplacian, if it has run.
pub(crate) fn refined_modes(
    graph: &ConnectedGraph,
    count: usize,
    rough: Option<Modes>,
    settings: &Settings,
) -> Result<Modes, SpectralError> {
    let (n, progress) = (graph.node_count(), &settings.progress);
    settings.check_memory(JOB, 1.1 * square(n))?;
    let reduction = Walk::on(graph).reduce(Precision::Double, settings)?;
    let mut modes = reaching_clear(graph, count, rough, &reduction, settings)?;
    settings.check_memory(
        JOB,
        1.1 * square(n) + (5 * n + 3 * reduction.point_count()) as f64 * modes.values.len() as f64,
    )?;

    let slow = modes.values.partition_point(|&value| value < SLOW).max(1);
    let (basis, leak) = without(
        modes.vectors.columns(0, slow).into_owned(),
        root_stationary(graph).into(),
    );
    modes.values.remove(0);
    modes.vectors = modes.vectors.remove_column(0);
    if slow > 1 {
        let (values, rotation) = reduction.slow_modes(&basis, progress).map_err(refusal)?;
        // The last of them may have crossed the first of the rest by a rounding.
        let ceiling = modes.values.get(slow - 1).copied().unwrap_or(f64::INFINITY);
        modes.values.splice(
            ..slow - 1,
            values.into_iter().map(|value| value.min(ceiling)),
        );
        modes
            .vectors
            .columns_mut(0, slow - 1)
            .copy_from(&multiply(&basis, &rotation));
    }
    modes.values.truncate(count);
    modes.vectors = modes.vectors.resize_horizontally(count, 0.0);

    let vouched = Evidence::vouch(Solver::Extended, 16.0 * f64::EPSILON / CLEAR + leak)?;
    modes.evidence = Evidence {
        residual: modes.evidence.residual,
        iterations: modes.evidence.iterations,
        ..vouched
    };
    let mut modes = modes.into_right_eigenvectors(graph)?;
    modes.offsets = Some(Arc::new(Offsets::new(
        graph,
        reduction,
        &modes.vectors,
        settings,
    )?));
    Ok(modes)
}

/// At least `count + 1` rough modes, and as many more as it takes to get past the tiny eigenvalues.
fn reaching_clear(
    graph: &ConnectedGraph,
    count: usize,
    mut rough: Option<Modes>,
    reduction: &StateReduction,
    settings: &Settings,
) -> Result<Modes, SpectralError> {
    let n = graph.node_count();
    let mut plain = settings.clone().solver(Solver::Auto);
    plain.max_memory = settings
        .max_memory
        .map(|bytes| bytes.saturating_sub((8.0 * square(n)) as u64));
    let mut wanted = count.max(reduction.slower_than(0.1 / CLEAR)) + 2;
    // `wanted` doubles until it is n, which always serves.
    loop {
        let is_clear = |modes: &Modes| {
            modes.values.len() == n || modes.values.last().is_some_and(|&last| last >= CLEAR)
        };
        if let Some(modes) = rough.filter(is_clear) {
            return Ok(modes);
        }
        rough = Some(Modes::smallest(
            &graph.normalized_laplacian(),
            wanted.min(n),
            &plain,
        )?);
        wanted *= 2;
    }
}

/// An orthonormal basis of what is orthogonal to the unit vector `member` in the span of `basis`, and the
/// square of how far `member` is from that span.
fn without(mut basis: DMatrix<f64>, member: DVector<f64>) -> (DMatrix<f64>, f64) {
    let mut normal = basis.tr_mul(&member);
    let length = normal.norm();
    // A reflection turns the first column into `member`.
    normal /= length;
    normal[0] += normal[0].signum();
    let image = &basis * &normal;
    basis.ger(-1.0 / normal[0].abs(), &image, &normal, 1.0);
    (basis.remove_column(0), (1.0 - length * length).abs())
}

/// The points `psi / mu` in nested frames.
#[derive(Debug)]
pub(crate) struct Offsets {
    frames: Vec<Frame>,
    /// The largest error of a distance between them, relative to the exact DSD that it truncates. A refusal
    /// waits here until the distances are asked for, since the eigenpairs are right regardless.
    estimate: Result<f64, SpectralError>,
}

impl Offsets {
    fn new(
        graph: &ConnectedGraph,
        reduction: StateReduction,
        psi: &DMatrix<f64>,
        settings: &Settings,
    ) -> Result<Self, SpectralError> {
        let floors: Vec<f64> = root_stationary(graph)
            .iter()
            .map(|root| 0.5 / root)
            .collect();
        let solve = |reduction: StateReduction| {
            let frames = reduction.solve(psi, &settings.progress).map_err(refusal)?;
            match certified(frames.clone(), Norm::L2, &floors, settings) {
                Err(SpectralError::Cancelled) => Err(SpectralError::Cancelled),
                outcome => Ok(Self {
                    frames,
                    estimate: outcome.map(|points| points.evidence().error_estimate),
                }),
            }
        };
        let offsets = solve(reduction)?;
        if offsets.estimate.is_ok()
            || !settings.fits(2.2 * square(psi.nrows()) + 12.0 * psi.len() as f64)
        {
            return Ok(offsets);
        }
        solve(Walk::on(graph).reduce(Precision::DoubleDouble, settings)?)
    }

    /// Truncated DSD in `dims` dimensions.
    pub(crate) fn truncated(
        &self,
        dims: usize,
        progress: &Progress,
    ) -> Result<Nest, SpectralError> {
        self.estimate.clone()?;
        let first = |points: &DMatrix<f64>| points.rows(0, dims).into_owned();
        let nested = |frame: &Frame| {
            let points = Embedding::from_columns(first(&frame.points), Norm::L2, progress);
            (
                frame.members.clone(),
                points.with_low_parts(frame.low_parts.as_ref().map(first)),
            )
        };
        Ok(Nest::new(self.frames.iter().map(nested).collect()))
    }

    /// The points `scale * psi` for each `(mode, scale)` of `columns`.
    ///
    /// A solved offset is off by a rounding of the time scale that it spans, and a difference of two entries
    /// of `psi / mu` by a rounding of `1 / mu`. Each coordinate takes the better of the two.
    pub(crate) fn scaled(
        &self,
        modes: &Modes,
        columns: &[(usize, f64)],
        progress: &Progress,
    ) -> Nest {
        let nested = |frame: &Frame| {
            let offset = |dimension: usize, slot: usize| {
                let (mode, scale) = columns[dimension];
                let (mu, psi) = (modes.values[mode], modes.vectors.column(mode));
                let solved = mu * frame.points[(mode, slot)];
                scale
                    * if frame.times[slot] * mu < 100.0 {
                        solved
                    } else {
                        psi[frame.members[slot]] - psi[frame.anchor]
                    }
            };
            let points = DMatrix::from_fn(columns.len(), frame.members.len(), offset);
            (
                frame.members.clone(),
                Embedding::from_columns(points, Norm::L2, progress),
            )
        };
        Nest::new(self.frames.iter().map(nested).collect())
    }
}
