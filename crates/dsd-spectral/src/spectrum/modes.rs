//! Eigenpairs of the walk, and the choice of eigensolver.

use std::sync::Arc;

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra::DMatrix;
use dsd_graph::nalgebra_sparse::{CsrMatrix, csr::CsrRow};
use dsd_linalg::LinalgError;
use dsd_linalg::cost::symmetric_eigen_seconds;
use dsd_linalg::dense::symmetric_eigen;
use dsd_linalg::eigen::Chebyshev;
use dsd_progress::{Note, Progress};
use rayon::prelude::*;

use super::REPEATED;
use super::light::LightNodes;
use crate::evidence::{TOLERANCE, worst};
use crate::extended::{Offsets, refined_modes};
use crate::routes::square;
use crate::{Embedding, Evidence, Settings, Solver, SpectralError};

const JOB: &str = "the spectrum";
/// No eigenvalue of `L_sym` is larger.
const TOP: f64 = 2.0;
const UNRESOLVED: &str = "the graph is nearly disconnected, so distances inside a cluster are right only to a few digits of the largest distance; for six digits use the extended solver, which needs memory for n^2 numbers, or treat the clusters separately";
/// How far rounding moves an eigenvalue in the plain routes, whatever its size.
pub(crate) const ROUNDING: f64 = 16.0 * f64::EPSILON;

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
    /// The `count` smallest non-zero eigenvalues, ascending.
    pub(crate) fn slowest(
        graph: &ConnectedGraph,
        count: usize,
        settings: &Settings,
    ) -> Result<Self, SpectralError> {
        if settings.solver == Solver::Extended {
            return refined_modes(graph, count, None, settings);
        }
        settings.check_solver(
            JOB,
            &[
                Solver::Dense,
                Solver::Chebyshev,
                Solver::Extended,
                Solver::Multigrid,
                Solver::Cholesky,
            ],
        )?;
        let (n, is_automatic) = (graph.node_count(), settings.solver == Solver::Auto);
        let may_refine = is_automatic && settings.may_go_dense(n, 1.1);
        if let Some((pairs, mut evidence)) = super::large::where_best(graph, count, settings)? {
            // No mesh is slower than a path, so this is the mark of a weak link.
            if ROUNDING / pairs.values[0] > TOLERANCE && pairs.values[0] * square(n) < 1.0 {
                if may_refine {
                    return refined_modes(graph, count, None, settings);
                }
                evidence.note(Note::warning(UNRESOLVED));
            }
            let modes = Self {
                values: pairs.values,
                vectors: pairs.vectors,
                evidence,
                offsets: None,
            };
            return modes.into_right_eigenvectors(graph);
        }
        let laplacian = graph.normalized_laplacian();
        let mut modes = match Self::smallest(&laplacian, count + 1, settings) {
            // A crowd of tiny eigenvalues stalls an iteration that does not know how many there are.
            Err(SpectralError::Linalg(LinalgError::NoConvergence { .. })) if may_refine => {
                return refined_modes(graph, count, None, settings);
            }
            outcome => outcome?,
        };
        let estimate = modes.magnified_noise(&laplacian);
        // Under a budget, the refusal says how much memory would do.
        if (may_refine || (is_automatic && settings.max_memory.is_some())) && estimate > TOLERANCE {
            return refined_modes(graph, count, Some(modes), settings);
        }
        modes.values.remove(0);
        modes.vectors = modes.vectors.remove_column(0);
        modes.vouch(estimate)?;
        modes.into_right_eigenvectors(graph)
    }

    /// The relative error of `mu` and `psi / mu`, for modes that still begin with the stationary one.
    fn magnified_noise(&self, laplacian: &CsrMatrix<f64>) -> f64 {
        let noise = |(phi, &mu): (&[f64], &f64)| {
            // Between tiny eigenvalues an iteration may stop well short of rounding.
            let is_suspect = mu < 1e-5 && self.evidence.residual.is_some();
            let misfit = |(row, entry): (CsrRow<'_, f64>, &f64)| {
                let image: f64 = row
                    .col_indices()
                    .iter()
                    .zip(row.values())
                    .map(|(&k, value)| value * phi[k])
                    .sum();
                (image - mu * entry).powi(2)
            };
            let residual = if is_suspect {
                laplacian
                    .row_iter()
                    .zip(phi)
                    .map(misfit)
                    .sum::<f64>()
                    .sqrt()
            } else {
                0.0
            };
            (ROUNDING + residual) / mu.max(f64::MIN_POSITIVE)
        };
        worst(
            self.vectors
                .as_slice()
                .chunks(laplacian.nrows())
                .zip(&self.values)
                .skip(1)
                .map(noise),
        )
    }

    /// Raises the error estimate to `estimate`, or refuses.
    fn vouch(&mut self, estimate: f64) -> Result<(), SpectralError> {
        let Evidence {
            solver,
            error_estimate,
            ..
        } = &mut self.evidence;
        *error_estimate = Evidence::vouch(
            solver.unwrap_or_default(),
            worst([*error_estimate, estimate]),
        )?
        .error_estimate;
        Ok(())
    }

    /// Whether two neighbouring eigenvalues are too close for their eigenvectors to be told apart.
    pub(crate) fn are_repeated(&self, lower: f64, upper: f64) -> bool {
        let floor = if self.offsets.is_some() {
            0.0
        } else {
            1e6 * f64::EPSILON
        };
        upper - lower < floor.max(REPEATED * upper)
    }

    /// The points with a coordinate `scale * psi` for each `(mode, scale)` of `columns`.
    pub(crate) fn embed(
        &self,
        columns: &[(usize, f64)],
        progress: &Progress,
    ) -> Result<Embedding, SpectralError> {
        let points = self.coordinates(columns, progress)?;
        Ok(match &self.offsets {
            Some(offsets) => points.with_nest(offsets.scaled(self, columns, progress)),
            None => points,
        })
    }

    /// The points `psi / mu` of the first `dims` modes.
    pub(crate) fn truncated(
        &self,
        dims: usize,
        progress: &Progress,
    ) -> Result<Embedding, SpectralError> {
        let columns: Vec<(usize, f64)> = self.values[..dims]
            .iter()
            .map(|mu| mu.recip())
            .enumerate()
            .collect();
        let points = self.coordinates(&columns, progress)?;
        Ok(match &self.offsets {
            Some(offsets) => points.with_nest(offsets.truncated(dims, progress)?),
            None => points,
        })
    }

    fn coordinates(
        &self,
        columns: &[(usize, f64)],
        progress: &Progress,
    ) -> Result<Embedding, SpectralError> {
        let coordinate = |node, dimension: usize| {
            columns[dimension].1 * self.vectors[(node, columns[dimension].0)]
        };
        Embedding::from_fn(self.vectors.nrows(), columns.len(), progress, coordinate)
    }

    /// Whether a negative eigenvalue of the walk may be as large in modulus as the last of these modes.
    pub(crate) fn may_be_outweighed(
        &self,
        graph: &ConnectedGraph,
        settings: &Settings,
    ) -> Result<bool, SpectralError> {
        // At this distance, the chance that all of the plan's random starts miss an eigenvalue is below 1e-10.
        const MARGIN: f64 = 0.04;
        let top = Chebyshev::plan(&graph.normalized_laplacian(), TOP, 1, settings.seed)?.top();
        let last = self.values[self.values.len() - 1];
        Ok((top - 1.0).max(0.0) + MARGIN >= 1.0 - last)
    }

    /// The `count` largest eigenvalues, descending.
    pub(crate) fn most_alternating(
        graph: &ConnectedGraph,
        count: usize,
        settings: &Settings,
    ) -> Result<Self, SpectralError> {
        let mut reflected = graph.normalized_laplacian();
        for (row, column, entry) in reflected.triplet_iter_mut() {
            *entry = if row == column { TOP - *entry } else { -*entry };
        }
        // These routes need a Laplacian, which the reflected matrix is not.
        let solver = if matches!(
            settings.solver,
            Solver::Extended | Solver::Multigrid | Solver::Cholesky
        ) {
            Solver::Auto
        } else {
            settings.solver
        };
        let mut modes = Self::smallest(&reflected, count, &settings.clone().solver(solver))?;
        modes
            .values
            .iter_mut()
            .for_each(|value| *value = TOP - *value);
        modes.into_right_eigenvectors(graph)
    }

    /// Orthonormal eigenvectors of a matrix with its spectrum between 0 and [`TOP`].
    pub(crate) fn smallest(
        matrix: &CsrMatrix<f64>,
        count: usize,
        settings: &Settings,
    ) -> Result<Self, SpectralError> {
        settings.check_solver(JOB, &[Solver::Dense, Solver::Chebyshev, Solver::Extended])?;
        let n = matrix.nrows();
        let is_automatic = settings.solver == Solver::Auto;
        let may_go_dense = is_automatic && settings.may_go_dense(n, 6.0);
        if settings.solver == Solver::Dense || (may_go_dense && n < 150) {
            return Self::dense(matrix, count, settings);
        }
        let mut plan = Chebyshev::plan(matrix, TOP, count, settings.seed)?;
        if !settings.fits(plan.bytes() as f64 / 8.0) {
            plan = plan.lanczos(false);
        }
        // On a large graph, n^2 of memory has to buy a clear gain.
        let handicap = if n > 4000 { 1.25 } else { 1.0 };
        if may_go_dense && handicap * symmetric_eigen_seconds(n) < plan.seconds() {
            return Self::dense(matrix, count, settings);
        }
        settings.check_memory(
            JOB,
            (plan.bytes() as f64 / 8.0).max(2.0 * n as f64 * count as f64),
        )?;
        // Slow modes are smooth, so the distance between neighbours is a small share of their size.
        let is_worth_refining = plan.seconds() < 0.2 || plan.largest_wanted() < 0.02;
        let plan = if is_worth_refining {
            plan.refined()
        } else {
            plan
        };
        let pairs = match plan.solve(&settings.progress) {
            Err(LinalgError::NoConvergence { .. }) if may_go_dense && n <= 6000 => {
                return Self::dense(matrix, count, settings);
            }
            outcome => outcome?,
        };
        let evidence = Evidence {
            solver: Some(Solver::Chebyshev),
            residual: Some(pairs.residual),
            iterations: pairs.iterations,
            ..Evidence::default()
        };
        Ok(Self {
            values: pairs.values,
            vectors: pairs.vectors,
            evidence,
            offsets: None,
        })
    }

    fn dense(
        matrix: &CsrMatrix<f64>,
        count: usize,
        settings: &Settings,
    ) -> Result<Self, SpectralError> {
        settings.check_memory(JOB, dense_doubles(matrix.nrows()))?;
        settings
            .progress
            .stage("finding the whole spectrum", 0)
            .advance(1)?;
        let (mut values, vectors) = symmetric_eigen(&DMatrix::from(matrix))?;
        values.truncate(count);
        let evidence = Evidence {
            solver: Some(Solver::Dense),
            ..Evidence::default()
        };
        Ok(Self {
            values,
            vectors: vectors.resize_horizontally(count, 0.0),
            evidence,
            offsets: None,
        })
    }

    /// `psi = phi / sqrt(pi)`, with its sign fixed.
    pub(crate) fn into_right_eigenvectors(
        mut self,
        graph: &ConnectedGraph,
    ) -> Result<Self, SpectralError> {
        let roots = root_stationary(graph);
        let noise = self.evidence.residual.unwrap_or(0.0).max(ROUNDING);
        let light = LightNodes::new(graph, &roots, noise, self.values.len());
        let convert = |(vector, &mu): (&mut [f64], &f64)| {
            vector
                .iter_mut()
                .zip(&roots)
                .for_each(|(entry, root)| *entry /= root);
            let left = light.mend(mu, vector);
            fix_sign(vector);
            left
        };
        let left: Vec<f64> = self
            .vectors
            .as_mut_slice()
            .par_chunks_mut(roots.len())
            .zip(&self.values)
            .map(convert)
            .collect();
        self.vouch(worst(left))?;
        Ok(self)
    }
}

/// `sqrt(pi)`, the eigenvector of eigenvalue 0. It stays in range where `pi` would not.
pub(crate) fn root_stationary(graph: &ConnectedGraph) -> Vec<f64> {
    let root_volume = graph.volume().sqrt();
    graph
        .degrees()
        .iter()
        .map(|degree| degree.sqrt() / root_volume)
        .collect()
}

fn dense_doubles(n: usize) -> f64 {
    6.0 * square(n)
}

/// Makes the first of the largest entries positive. Symmetric graphs have several that differ by rounding.
fn fix_sign(vector: &mut [f64]) {
    let largest = vector
        .iter()
        .fold(0.0, |largest, entry| entry.abs().max(largest));
    if vector
        .iter()
        .find(|entry| entry.abs() >= (1.0 - 1e-5) * largest)
        .is_some_and(|&entry| entry < 0.0)
    {
        vector.iter_mut().for_each(|entry| *entry = -*entry);
    }
}
