//! Eigenpairs of the walk, and the points made from them.

use std::sync::Arc;

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra::DMatrix;
use dsd_progress::Progress;
use rayon::prelude::*;

use super::light::LightNodes;
use crate::evidence::worst;
use crate::points::Points;
use crate::routes::extended::Offsets;
use crate::walk::root_stationary;
use crate::{Embedding, Evidence, Result};

/// How far rounding moves an eigenvalue in the plain routes, whatever its size.
pub(crate) const ROUNDING: f64 = 16.0 * f64::EPSILON;
/// Eigenvalues this close, relative to their size, count as one repeated eigenvalue.
pub(crate) const REPEATED: f64 = 1e-8;
/// Across a smaller gap, the plain routes mix eigenvectors in their sixth digit.
const SMALLEST_GAP: f64 = 1e6 * f64::EPSILON;

/// Eigenvalues `mu` of `L_sym`, with the right eigenvectors `psi` of the walk as columns.
#[derive(Clone, Debug)]
pub(crate) struct Modes {
    pub(crate) values: Vec<f64>,
    pub(crate) vectors: DMatrix<f64>,
    pub(crate) evidence: Evidence,
    /// From the extended route, the points `psi / mu` in nested frames.
    pub(crate) offsets: Option<Arc<Offsets>>,
}

impl Modes {
    pub(crate) fn new(values: Vec<f64>, vectors: DMatrix<f64>, evidence: Evidence) -> Self {
        Self {
            values,
            vectors,
            evidence,
            offsets: None,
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
    pub(crate) fn into_right_eigenvectors(mut self, graph: &ConnectedGraph) -> Result<Self> {
        let roots = root_stationary(graph);
        let noise = self.evidence.residual.unwrap_or(0.0).max(ROUNDING);
        let light = LightNodes::new(graph, &roots, noise, self.values.len());
        let convert = |(vector, &mu): (&mut [f64], &f64)| {
            for (entry, root) in vector.iter_mut().zip(&roots) {
                *entry /= root;
            }
            let error = light.recompute(mu, vector);
            fix_sign(vector);
            error
        };
        let vectors = self.vectors.as_mut_slice().par_chunks_mut(roots.len());
        let errors: Vec<f64> = vectors.zip(&self.values).map(convert).collect();
        self.evidence.raise(worst(errors))?;
        Ok(self)
    }

    /// Whether two neighbouring eigenvalues are too close for their eigenvectors to be told apart.
    pub(crate) fn are_repeated(&self, lower: f64, upper: f64) -> bool {
        let is_unresolved = self.offsets.is_none() && upper - lower < SMALLEST_GAP;
        is_unresolved || upper - lower < (REPEATED * upper).max(0.0)
    }

    /// The points with a coordinate `scale * psi` for each `(mode, scale)` of `columns`.
    pub(crate) fn embed(
        &self,
        columns: &[(usize, f64)],
        evidence: Evidence,
        progress: &Progress,
    ) -> Result<Embedding> {
        let points = self.points(columns, progress)?;
        let offsets = self.offsets.as_ref();
        let nest = offsets.map(|it| it.scaled(&self.values, &self.vectors, columns, progress));
        Ok(Embedding::nested(points, nest, evidence))
    }

    /// The points `psi / mu` of the first `dims` modes.
    pub(crate) fn truncated(
        &self,
        dims: usize,
        evidence: Evidence,
        progress: &Progress,
    ) -> Result<Embedding> {
        let columns = Vec::from_iter(self.values[..dims].iter().map(|mu| mu.recip()).enumerate());
        let points = self.points(&columns, progress)?;
        let nest = self.offsets.as_ref().map(|it| it.truncated(dims, progress));
        Ok(Embedding::nested(points, nest.transpose()?, evidence))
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
