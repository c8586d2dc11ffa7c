//! Eigenpairs of the walk, and the points made from them.

use std::sync::Arc;

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra::DMatrix;
use dsd_progress::Progress;
use rayon::prelude::*;

use super::bounds::{CutError, Mixing, ROUNDING, VectorBound, cut_error, share_of_a_node};
use super::light::{LARGEST_NOISE, LightNodes, Noise};
use super::refinement::RefinedPoints;
use crate::evidence::worst;
use crate::points::Points;
use crate::routes::extended::Offsets;
use crate::{Embedding, Evidence, Result};

/// Eigenvalues `mu` of `L_sym`, with the right eigenvectors `psi` of the walk as columns.
#[derive(Clone, Debug)]
pub(crate) struct Modes {
    pub(crate) values: Vec<f64>,
    pub(crate) vectors: DMatrix<f64>,
    pub(crate) evidence: Evidence,
    pub(crate) mixing: Mixing,
    /// The angle that an iteration left between its vectors and the true ones.
    pub(super) iteration_error: f64,
    /// One for each value, once the vectors are `psi`.
    pub(super) bounds: Vec<VectorBound>,
    pub(crate) differences: Differences,
}

/// Where the differences between the points `psi / mu` come from.
#[derive(Clone, Debug)]
pub(crate) enum Differences {
    /// From their coordinates.
    Plain,
    /// From the nested frames of the extended route.
    Nested(Arc<Offsets>),
    /// From coordinates in double-double.
    Refined(Arc<RefinedPoints>),
}

impl Modes {
    pub(crate) fn new(values: Vec<f64>, vectors: DMatrix<f64>, evidence: Evidence) -> Self {
        // The eigenvalues that the iteration damped are about as far from the wanted ones as the last is from 0.
        let reach = values.last().map_or(1.0, |last| last.max(ROUNDING));
        Self {
            iteration_error: evidence.residual.unwrap_or(0.0) / reach,
            values,
            vectors,
            evidence,
            mixing: Mixing::Absolute,
            bounds: Vec::new(),
            differences: Differences::Plain,
        }
    }

    pub(crate) fn first(mut self, count: usize) -> Self {
        self.values.truncate(count);
        self.vectors = self.vectors.resize_horizontally(count, 0.0);
        self
    }

    pub(crate) fn without_stationary(mut self) -> Self {
        self.values.remove(0);
        self.vectors = self.vectors.remove_column(0);
        self
    }

    /// `psi = phi / sqrt(pi)`, with its sign fixed.
    pub(crate) fn into_right_eigenvectors(mut self, graph: &ConnectedGraph) -> Self {
        let (n, values, mixing) = (graph.node_count(), &self.values, self.mixing);
        let light = LightNodes::new(graph, values.len());
        let iteration = self.iteration_error * share_of_a_node(n);
        let convert = |(vector, &mu): (&mut [f64], &f64)| {
            let others = values.iter().chain(&[0.0]);
            let angles = others.map(|&other| mixing.angle(mu, other));
            // A larger angle is no noise: the two share an eigenspace, and `cut_error` judges a cut in it.
            let angles = angles.filter(|&angle| angle <= LARGEST_NOISE);
            let noise = Noise {
                angle: angles.fold(ROUNDING, f64::max),
                iteration,
                eigenvalue: mixing.eigenvalue_error(mu),
            };
            let bound = light.convert(mu, noise, vector);
            fix_sign(vector);
            bound
        };
        let vectors = self.vectors.as_mut_slice().par_chunks_mut(n);
        self.bounds = vectors.zip(values).map(convert).collect();
        self
    }

    /// The error of the points with a coordinate `scale * psi` for each `(mode, scale)` of `columns`.
    pub(crate) fn cut_error(&self, columns: &[(usize, f64)]) -> CutError {
        let mut scales = vec![None; self.values.len()];
        for &(mode, scale) in columns {
            scales[mode] = Some(scale);
        }
        let n = self.vectors.nrows();
        cut_error(self.mixing, &self.values, &self.bounds, &scales, n)
    }

    /// The relative error of the eigenmap in `dims` dimensions, and whether it is one of many.
    pub(crate) fn eigenmap_error(&self, dims: usize) -> (f64, bool) {
        let cut = self.cut_error(&Vec::from_iter((0..dims).map(|mode| (mode, 1.0))));
        (cut.absolute / cut.largest, cut.is_ambiguous)
    }

    /// The same for truncated DSD, whose error also counts against the exact DSD of each pair.
    pub(crate) fn truncation_error(&self, dims: usize) -> (f64, bool) {
        let cut = self.cut_error(&self.reciprocals(dims));
        let roughness = match &self.differences {
            Differences::Plain => worst(self.bounds[..dims].iter().map(|it| it.roughness)),
            Differences::Refined(points) => points.error,
            // They have been checked pair by pair.
            Differences::Nested(_) => 0.0,
        };
        let error = worst([cut.absolute / cut.largest, cut.angle, roughness]);
        (error, cut.is_ambiguous)
    }

    fn reciprocals(&self, dims: usize) -> Vec<(usize, f64)> {
        Vec::from_iter(self.values[..dims].iter().map(|mu| mu.recip()).enumerate())
    }

    /// The points with a coordinate `scale * psi` for each `(mode, scale)` of `columns`.
    pub(crate) fn embed(
        &self,
        columns: &[(usize, f64)],
        evidence: Evidence,
        progress: &Progress,
    ) -> Result<Embedding> {
        let points = self.points(columns, progress)?;
        let nest = match &self.differences {
            Differences::Nested(offsets) => {
                Some(offsets.scaled(&self.values, &self.vectors, columns, progress))
            }
            Differences::Plain | Differences::Refined(_) => None,
        };
        Ok(Embedding::nested(points, nest, evidence))
    }

    /// The points `psi / mu` of the first `dims` modes.
    pub(crate) fn truncated(
        &self,
        dims: usize,
        evidence: Evidence,
        progress: &Progress,
    ) -> Result<Embedding> {
        let points = self.points(&self.reciprocals(dims), progress)?;
        let nest = match &self.differences {
            Differences::Plain => None,
            Differences::Nested(offsets) => Some(offsets.truncated(dims, progress)?),
            Differences::Refined(points) => Some(points.truncated(dims, progress)),
        };
        Ok(Embedding::nested(points, nest, evidence))
    }

    fn points(&self, columns: &[(usize, f64)], progress: &Progress) -> Result<Points> {
        Points::from_fn(self.vectors.nrows(), columns.len(), progress, |node, k| {
            let (mode, scale) = columns[k];
            scale * self.vectors[(node, mode)]
        })
    }
}

/// Makes the first of the largest entries positive. Symmetric graphs have several that differ by rounding.
fn fix_sign(vector: &mut [f64]) {
    let nearly_largest = (1.0 - 1e-5) * worst(vector.iter().map(|entry| entry.abs()));
    let first = vector.iter().find(|entry| entry.abs() >= nearly_largest);
    if first.is_some_and(|&entry| entry < 0.0) {
        vector.iter_mut().for_each(|entry| *entry = -*entry);
    }
}
