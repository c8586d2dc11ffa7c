//! The differences of eigenvectors inside clusters, from solving `(I - P) x = psi` in nested frames.

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra::DMatrix;
use dsd_linalg::reduction::{Frame, Precision, StateReduction};
use dsd_progress::Progress;

use super::{certified, eliminate, refusal};
use crate::plan::cost::{GTH_MATRICES, square};
use crate::points::Points;
use crate::results::Nest;
use crate::walk::{Walk, root_stationary};
use crate::{Norm, Result, Settings, SpectralError};

/// The points `psi / mu` in nested frames.
#[derive(Debug)]
pub(crate) struct Offsets {
    frames: Vec<Frame>,
    /// Set if a distance between them has under six digits of the exact DSD that it truncates. It waits here
    /// until the distances are asked for, since the eigenpairs are right regardless.
    refusal: Option<SpectralError>,
}

impl Offsets {
    pub(super) fn new(
        graph: &ConnectedGraph,
        gth: StateReduction,
        psi: &DMatrix<f64>,
        settings: &Settings,
    ) -> Result<Self> {
        let floors = Vec::from_iter(root_stationary(graph).iter().map(|root| 0.5 / root));
        let solve = |gth: StateReduction| {
            let frames = gth.solve(psi, &settings.progress).map_err(refusal)?;
            match certified(frames.clone(), Norm::L2, &floors, settings).err() {
                Some(SpectralError::Cancelled) => Err(SpectralError::Cancelled),
                refusal => Ok(Self { frames, refusal }),
            }
        };
        let offsets = solve(gth)?;
        let doubles = 2.0 * GTH_MATRICES * square(psi.nrows()) + 12.0 * psi.len() as f64;
        if offsets.refusal.is_none() || !settings.fits(doubles) {
            return Ok(offsets);
        }
        let walk = Walk::on(graph);
        solve(eliminate(&walk, Precision::DoubleDouble, settings)?)
    }

    /// Truncated DSD in `dims` dimensions.
    pub(crate) fn truncated(&self, dims: usize, progress: &Progress) -> Result<Nest> {
        if let Some(refusal) = &self.refusal {
            return Err(refusal.clone());
        }
        let first = |points: &DMatrix<f64>| points.rows(0, dims).into_owned();
        Ok(Nest::new(self.frames.iter().map(|frame| {
            let points = Points::new(first(&frame.points), Norm::L2, progress);
            let low_parts = frame.low_parts.as_ref().map(first);
            (frame.members.clone(), points.with_low_parts(low_parts))
        })))
    }

    /// The points `scale * psi` for each `(mode, scale)` of `columns`.
    ///
    /// A solved offset is off by a rounding of the time scale that it spans, and a difference of two entries
    /// of `psi / mu` by a rounding of `1 / mu`. Each coordinate takes the better of the two.
    pub(crate) fn scaled(
        &self,
        mu: &[f64],
        psi: &DMatrix<f64>,
        columns: &[(usize, f64)],
        progress: &Progress,
    ) -> Nest {
        Nest::new(self.frames.iter().map(|frame| {
            let members = frame.members.clone();
            let points = DMatrix::from_fn(columns.len(), members.len(), |dimension, slot| {
                let (mode, scale) = columns[dimension];
                if frame.times[slot] * mu[mode] < 100.0 {
                    scale * (mu[mode] * frame.points[(mode, slot)])
                } else {
                    scale * (psi[(members[slot], mode)] - psi[(frame.anchor, mode)])
                }
            });
            (members, Points::new(points, Norm::L2, progress))
        }))
    }
}
