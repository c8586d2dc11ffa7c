use dsd_graph::ConnectedGraph;

use crate::{Distances, Embedding, Settings, SpectralError, Spectrum};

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
        if let Dims::Count(dims) = self.dims {
            return Spectrum::compute(graph, dims, settings)?.dsd(dims);
        }
        let n = graph.node_count();
        let most = (n - 1).min((5.0 * (n as f64).sqrt()) as usize);
        let spectrum = Spectrum::compute(graph, most, settings)?;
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
        let points = spectrum.dsd(gap.unwrap_or(most))?;
        let mut evidence = points.evidence().clone();
        evidence.notes.insert(0, note);
        Ok(points.with_evidence(evidence))
    }
}
