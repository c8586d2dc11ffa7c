//! The slow end of the spectrum, and the embeddings made from it.

mod large;
mod light;
mod modes;
mod truncated;

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra::DMatrix;
use dsd_progress::{Note, Progress};
pub(crate) use modes::{Modes, ROUNDING, root_stationary};
pub use truncated::{Dims, Truncated};

use crate::{Embedding, Evidence, Settings, SpectralError};

/// Eigenvalues this close, relative to their size, count as one repeated eigenvalue.
pub(crate) const REPEATED: f64 = 1e-8;

pub(crate) fn repeated_note(dims: usize) -> Note {
    Note::warning(format!(
        "the cut after {dims} dimensions falls inside a repeated eigenvalue, so these coordinates are one choice among many; use more or fewer dimensions for a unique result"
    ))
}

/// The smallest non-zero eigenvalues `mu` of the normalised Laplacian `L_sym`, with the right eigenvectors
/// `psi` of the walk. One decomposition serves every smaller number of dimensions.
///
/// # Examples
/// ```
/// use dsd_spectral::{Settings, Spectrum, dsd_graph::Graph};
///
/// let path = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0)])?.largest_component()?;
/// let spectrum = Spectrum::compute(&path, 2, &Settings::default())?;
/// assert!((spectrum.values()[0] - 1.0).abs() < 1e-12 && (spectrum.values()[1] - 2.0).abs() < 1e-12);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Clone, Debug)]
pub struct Spectrum {
    /// Its values go one past its vectors, where the graph has one more, to show a cut inside a repeat.
    modes: Modes,
    progress: Progress,
}

impl Spectrum {
    /// The `dims` slowest modes of the walk after the stationary one.
    ///
    /// # Errors
    /// [`SpectralError::TooManyDims`] unless `dims` is from 1 to n - 1, or the error of a route that failed.
    pub fn compute(
        graph: &ConnectedGraph,
        dims: usize,
        settings: &Settings,
    ) -> Result<Self, SpectralError> {
        let most = graph.node_count() - 1;
        SpectralError::check_dims(dims, most)?;
        let mut modes = Modes::slowest(graph, most.min(dims + 1), settings)?;
        modes.vectors = modes.vectors.resize_horizontally(dims, 0.0);
        Ok(Self {
            modes,
            progress: settings.progress.clone(),
        })
    }

    /// `mu_2`, `mu_3`, ... in ascending order, each as often as it is repeated.
    pub fn values(&self) -> &[f64] {
        &self.modes.values[..self.modes.vectors.ncols()]
    }

    /// `psi_2`, `psi_3`, ... as columns, orthonormal under the stationary law. In each, the first of the
    /// entries of largest size is positive.
    pub fn vectors(&self) -> &DMatrix<f64> {
        &self.modes.vectors
    }

    /// How the spectrum was computed.
    pub fn evidence(&self) -> &Evidence {
        &self.modes.evidence
    }

    /// Truncated DSD: the points `psi_l / mu_l` for the first `dims` modes (the paper's Algorithm 2).
    ///
    /// # Errors
    /// [`SpectralError::TooManyDims`] if `dims` is 0 or more than were computed.
    pub fn dsd(&self, dims: usize) -> Result<Embedding, SpectralError> {
        let evidence = self.evidence_at(dims)?;
        Ok(self
            .modes
            .truncated(dims, &self.progress)?
            .with_evidence(evidence))
    }

    /// The Laplacian eigenmap: the points `psi_l` for the first `dims` modes.
    ///
    /// # Errors
    /// [`SpectralError::TooManyDims`] if `dims` is 0 or more than were computed.
    pub fn eigenmap(&self, dims: usize) -> Result<Embedding, SpectralError> {
        let evidence = self.evidence_at(dims)?;
        let columns: Vec<(usize, f64)> = (0..dims).map(|mode| (mode, 1.0)).collect();
        Ok(self
            .modes
            .embed(&columns, &self.progress)?
            .with_evidence(evidence))
    }

    fn evidence_at(&self, dims: usize) -> Result<Evidence, SpectralError> {
        let Modes {
            values, vectors, ..
        } = &self.modes;
        SpectralError::check_dims(dims, vectors.ncols())?;
        let mut evidence = self.evidence().clone();
        if values
            .get(dims)
            .is_some_and(|&next| self.modes.are_repeated(values[dims - 1], next))
        {
            evidence.note(repeated_note(dims));
        }
        Ok(evidence)
    }
}
