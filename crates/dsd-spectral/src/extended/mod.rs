//! The routes that take over when a graph is too nearly disconnected for the fast ones.

mod certify;
mod nested;
mod spectrum;
mod squares;

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra_sparse::CsrMatrix;
use dsd_linalg::LinalgError;
use dsd_linalg::reduction::{ExtendedPowers, Frame, Precision, StateReduction};
pub(crate) use nested::{Nest, length};
pub(crate) use spectrum::{Offsets, refined_modes};

use crate::evidence::worst;
use crate::exact::coordinate_scales;
use crate::routes::{square, stationary};
use crate::{Distances, Embedding, Evidence, Norm, Settings, Solver, SpectralError};

/// What an error about memory calls these routes.
pub(crate) const JOB: &str = "keeping six digits on a nearly disconnected graph";

/// The walk `P = diag(masses)^-1 rates`, of a graph or a chain.
#[derive(Clone, Debug)]
pub(crate) struct Walk<'a> {
    pub(crate) rates: &'a CsrMatrix<f64>,
    pub(crate) masses: &'a [f64],
    pub(crate) stationary: Vec<f64>,
}

impl<'a> Walk<'a> {
    pub(crate) fn on(graph: &'a ConnectedGraph) -> Self {
        Self {
            rates: graph.adjacency(),
            masses: graph.degrees(),
            stationary: stationary(graph),
        }
    }

    /// Exact DSD.
    pub(crate) fn fundamental_rows(
        &self,
        norm: Norm,
        weights: &[f64],
        settings: &Settings,
    ) -> Result<Embedding, SpectralError> {
        let scales = coordinate_scales(norm, weights);
        // Of two walks from i and j, one visits its own start at least half a time more than the other does.
        let floors: Vec<f64> = scales.iter().map(|scale| scale / 2.0).collect();
        self.in_enough_precision(norm, &floors, settings, |reduction| {
            reduction.fundamental_rows(&scales, measure(norm), &settings.progress)
        })
    }

    /// Commute times, for symmetric rates.
    pub(crate) fn commute_times(
        &self,
        settings: &Settings,
    ) -> Result<Box<dyn Distances>, SpectralError> {
        // A round trip from i takes no less than a return to i.
        let floors: Vec<f64> = self
            .stationary
            .iter()
            .map(|share| share.sqrt().recip())
            .collect();
        let roots = self.in_enough_precision(Norm::L2, &floors, settings, |reduction| {
            reduction.commute_points(&settings.progress)
        })?;
        Ok(Box::new(squares::Squares::new(roots)?))
    }

    /// Finite-step DSD. It may be 0, so errors count against half a visit at least.
    pub(crate) fn visits(
        &self,
        steps: u64,
        norm: Norm,
        weights: &[f64],
        settings: &Settings,
    ) -> Result<Embedding, SpectralError> {
        let scales = coordinate_scales(norm, weights);
        let frame = self.powers(
            ExtendedPowers::sum(self.rates, steps),
            norm,
            &scales,
            settings,
        )?;
        let floors: Vec<f64> = scales.iter().map(|scale| scale / 2.0).collect();
        certified(vec![frame], norm, &floors, settings)
    }

    /// Diffusion distance. It may be 0, so errors count against the largest.
    pub(crate) fn positions(
        &self,
        time: u64,
        weights: &[f64],
        settings: &Settings,
    ) -> Result<Embedding, SpectralError> {
        let scales = coordinate_scales(Norm::L2, weights);
        let frame = self.powers(
            ExtendedPowers::power(self.rates, time),
            Norm::L2,
            &scales,
            settings,
        )?;
        let largest = worst(
            frame
                .points
                .as_slice()
                .chunks(scales.len())
                .map(measure(Norm::L2)),
        );
        certified(
            vec![frame],
            Norm::L2,
            &vec![largest.max(f64::MIN_POSITIVE); scales.len()],
            settings,
        )
    }

    fn powers(
        &self,
        powers: ExtendedPowers<'_>,
        norm: Norm,
        scales: &[f64],
        settings: &Settings,
    ) -> Result<Frame, SpectralError> {
        let n = self.masses.len();
        settings.check_memory(JOB, 8.0 * square(n))?;
        let heaviest = (0..n).fold(0, |a, b| {
            if self.stationary[b] > self.stationary[a] {
                b
            } else {
                a
            }
        });
        powers
            .rows(heaviest, scales, measure(norm), &settings.progress)
            .map_err(refusal)
    }

    fn reduce(
        &self,
        precision: Precision,
        settings: &Settings,
    ) -> Result<StateReduction, SpectralError> {
        StateReduction::new(self.rates, self.masses, precision, &settings.progress).map_err(refusal)
    }

    /// Tries `f64`, then double-double. No distance from node i to a node of a higher floor is below `floors[i]`.
    fn in_enough_precision(
        &self,
        norm: Norm,
        floors: &[f64],
        settings: &Settings,
        solve: impl Fn(&StateReduction) -> Result<Vec<Frame>, LinalgError>,
    ) -> Result<Embedding, SpectralError> {
        let n = self.masses.len();
        // Splitting double-doubles into high and low parts holds a copy for a moment.
        let frames = |precision: Precision, words: f64, copies: f64| {
            settings.check_memory(JOB, words * (1.1 + copies) * square(n))?;
            let reduction = self.reduce(precision, settings)?;
            settings.check_memory(
                JOB,
                words * n as f64 * (reduction.point_count() as f64 + (0.1 + copies) * n as f64),
            )?;
            solve(&reduction).map_err(refusal)
        };
        match certified(frames(Precision::Double, 1.0, 1.0)?, norm, floors, settings) {
            Err(SpectralError::IllConditioned { .. }) => certified(
                frames(Precision::DoubleDouble, 2.0, 2.0)?,
                norm,
                floors,
                settings,
            ),
            outcome => outcome,
        }
    }
}

fn certified(
    frames: Vec<Frame>,
    norm: Norm,
    floors: &[f64],
    settings: &Settings,
) -> Result<Embedding, SpectralError> {
    let errors: Vec<Vec<f64>> = frames.iter().map(|frame| frame.errors.clone()).collect();
    let frames = frames.into_iter().map(|frame| {
        let points = Embedding::from_columns(frame.points, norm, &settings.progress)
            .with_low_parts(frame.low_parts);
        (frame.members, points)
    });
    let nest = Nest::new(frames.collect());
    let evidence = Evidence::vouch(
        Solver::Extended,
        certify::largest_relative_error(&nest, &errors, floors)?,
    )?;
    Ok(nest
        .outermost()
        .clone()
        .with_nest(nest)
        .with_evidence(evidence))
}

fn measure(norm: Norm) -> fn(&[f64]) -> f64 {
    match norm {
        Norm::L1 => |values| length(Norm::L1, values.iter().copied()),
        Norm::L2 => |values| length(Norm::L2, values.iter().copied()),
    }
}

fn refusal(error: LinalgError) -> SpectralError {
    match error {
        LinalgError::OutOfRange => SpectralError::IllConditioned {
            solver: Solver::Extended,
            estimate: 1.0,
        },
        other => other.into(),
    }
}
