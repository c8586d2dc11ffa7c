//! Eigenpairs of the walk, and the choice of eigensolver.

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra::DMatrix;
use dsd_graph::nalgebra_sparse::CsrMatrix;
use dsd_linalg::cost::symmetric_eigen_seconds;
use dsd_linalg::dense::symmetric_eigen;
use dsd_linalg::eigen::Chebyshev;
use rayon::prelude::*;

use crate::routes::{square, stationary};
use crate::{Evidence, Settings, Solver, SpectralError};

const JOB: &str = "the spectrum";
/// No eigenvalue of `L_sym` is larger.
const TOP: f64 = 2.0;

/// Eigenvalues `mu` of `L_sym`, with the right eigenvectors `psi` of the walk as columns.
#[derive(Clone, Debug)]
pub(crate) struct Modes {
    pub(crate) values: Vec<f64>,
    pub(crate) vectors: DMatrix<f64>,
    pub(crate) evidence: Evidence,
}

impl Modes {
    /// The `count` smallest non-zero eigenvalues, ascending.
    pub(crate) fn slowest(
        graph: &ConnectedGraph,
        count: usize,
        settings: &Settings,
    ) -> Result<Self, SpectralError> {
        let mut modes = Self::smallest(&graph.normalized_laplacian(), count + 1, settings)?;
        modes.values.remove(0);
        modes.vectors = modes.vectors.remove_column(0);
        // Rounding moves every eigenvalue by about the same absolute amount.
        let estimate = 16.0 * f64::EPSILON / modes.values[0].max(0.0);
        modes.evidence.error_estimate =
            Evidence::vouch(modes.evidence.solver.unwrap_or_default(), estimate)?.error_estimate;
        Ok(modes.into_right_eigenvectors(graph))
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
        let mut modes = Self::smallest(&reflected, count, settings)?;
        modes
            .values
            .iter_mut()
            .for_each(|value| *value = TOP - *value);
        Ok(modes.into_right_eigenvectors(graph))
    }

    /// Orthonormal eigenvectors of a matrix with its spectrum between 0 and [`TOP`].
    fn smallest(
        matrix: &CsrMatrix<f64>,
        count: usize,
        settings: &Settings,
    ) -> Result<Self, SpectralError> {
        settings.check_solver(JOB, &[Solver::Dense, Solver::Chebyshev])?;
        let n = matrix.nrows();
        let is_automatic = settings.solver == Solver::Auto;
        let may_go_dense = is_automatic && settings.fits(dense_doubles(n));
        if settings.solver == Solver::Dense || (may_go_dense && n < 150) {
            return Self::dense(matrix, count, settings);
        }
        let plan = Chebyshev::plan(matrix, TOP, count, settings.seed)?;
        // On a large graph, n^2 of memory has to buy a clear gain.
        let handicap = if n > 4000 { 1.25 } else { 1.0 };
        if may_go_dense && handicap * symmetric_eigen_seconds(n) < plan.seconds() {
            return Self::dense(matrix, count, settings);
        }
        settings.check_memory(
            JOB,
            (plan.bytes() as f64 / 8.0).max(2.0 * n as f64 * count as f64),
        )?;
        let pairs = plan.solve(&settings.progress)?;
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
        })
    }

    /// `psi = phi / sqrt(pi)`, with its sign fixed.
    fn into_right_eigenvectors(mut self, graph: &ConnectedGraph) -> Self {
        let roots: Vec<f64> = stationary(graph).iter().map(|share| share.sqrt()).collect();
        self.vectors
            .as_mut_slice()
            .par_chunks_mut(roots.len())
            .for_each(|vector| {
                vector
                    .iter_mut()
                    .zip(&roots)
                    .for_each(|(entry, root)| *entry /= root);
                fix_sign(vector);
            });
        self
    }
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
