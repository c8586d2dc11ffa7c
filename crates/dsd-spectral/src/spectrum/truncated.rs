use dsd_graph::ConnectedGraph;
use dsd_progress::Note;

use crate::{Embedding, Settings, SpectralError, Spectrum};

/// A ratio of consecutive eigenvalues from which the later coordinates matter little.
const GAP: f64 = 3.0;

/// How many coordinates to keep.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Dims {
    /// This many. The paper's M is one more.
    Count(usize),
    /// `min(n - 1, 5 sqrt n)`, or fewer: up to the last gap among those where `1 / mu` falls by a factor of 3
    /// or more.
    #[default]
    Auto,
}

impl Dims {
    /// `min(n - 1, 5 sqrt n)`: the number that serves most networks with no gap.
    pub fn usual(node_count: usize) -> usize {
        ((5.0 * (node_count as f64).sqrt()) as usize).min(node_count.saturating_sub(1))
    }
}

/// Truncated DSD: the l2 distance between the points `psi_l / mu_l` of the slowest modes. With all n - 1 of
/// them it is exact l2 DSD under the stationary weight; fewer are faster, and often less noisy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Truncated {
    /// The number of coordinates.
    pub dims: Dims,
}

impl Truncated {
    /// Keeps `dims` coordinates.
    pub fn dims(dims: usize) -> Self {
        Self {
            dims: Dims::Count(dims),
        }
    }

    /// Chooses the number of coordinates from the spectrum; see [`Dims::Auto`].
    pub fn auto() -> Self {
        Self { dims: Dims::Auto }
    }

    pub(crate) fn embedding(
        &self,
        graph: &ConnectedGraph,
        settings: &Settings,
    ) -> Result<Embedding, SpectralError> {
        let spectrum = Spectrum::of(graph, self.dims, settings)?;
        spectrum.dsd(spectrum.values().len())
    }
}

impl Spectrum {
    /// As [`Spectrum::compute`], for a number of modes that may be left to [`Dims::Auto`]. A note in the
    /// evidence then gives the choice.
    ///
    /// # Errors
    /// Those of [`Spectrum::compute`].
    pub fn of(
        graph: &ConnectedGraph,
        dims: Dims,
        settings: &Settings,
    ) -> Result<Self, SpectralError> {
        if let Dims::Count(dims) = dims {
            return Self::compute(graph, dims, settings);
        }
        let most = Dims::usual(graph.node_count());
        let mut spectrum = Self::compute(graph, most, settings)?;
        let values = &spectrum.modes.values;
        let gap = (1..values.len())
            .rev()
            .find(|&dims| values[dims] >= GAP * values[dims - 1]);
        let note = match gap {
            Some(dims) => format!(
                "chose {dims} dimensions: 1/mu then falls by a factor of {:.3e}",
                values[dims] / values[dims - 1]
            ),
            None => format!(
                "chose {most} dimensions, min(n - 1, 5 sqrt n): 1/mu has no gap of ratio 3 or more"
            ),
        };
        spectrum.modes.evidence.note(Note::information(note));
        spectrum
            .modes
            .vectors
            .resize_horizontally_mut(gap.unwrap_or(most), 0.0);
        Ok(spectrum)
    }
}
