//! Diffusion distance and diffusion maps (Coifman and Lafon 2006).

use dsd_graph::ConnectedGraph;

use crate::spectrum::{Modes, REPEATED, repeated_note};
use crate::{Embedding, Evidence, Settings, Solver, SpectralError, walks};

/// Diffusion distance: the `l2(1/pi)` norm of `(e_i - e_j) P^t`. The default is exact, at time 1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Diffusion {
    /// The number of steps, t.
    pub time: u64,
    /// If set, the diffusion map: the points `lambda^t psi` for this many eigenvalues of `P`, those of
    /// largest modulus after the first.
    pub dims: Option<usize>,
}

impl Default for Diffusion {
    fn default() -> Self {
        Self::at(1)
    }
}

impl Diffusion {
    /// Exact diffusion distance after `time` steps.
    pub fn at(time: u64) -> Self {
        Self { time, dims: None }
    }

    /// Keeps `dims` coordinates.
    #[must_use]
    pub fn dims(self, dims: usize) -> Self {
        Self {
            dims: Some(dims),
            ..self
        }
    }

    pub(crate) fn embedding(
        &self,
        graph: &ConnectedGraph,
        settings: &Settings,
    ) -> Result<Embedding, SpectralError> {
        let most = graph.node_count() - 1;
        match self.dims {
            None if settings.solver == Solver::Dense => self.map(graph, most, settings),
            None => walks::positions(graph, self.time, settings),
            Some(dims) => self.map(graph, dims, settings),
        }
    }

    fn map(
        &self,
        graph: &ConnectedGraph,
        dims: usize,
        settings: &Settings,
    ) -> Result<Embedding, SpectralError> {
        let n = graph.node_count();
        SpectralError::check_dims(dims, n - 1)?;
        let wanted = (dims + 1).min(n - 1);
        // The largest moduli lie at both ends of the spectrum, and one solve serves if the ends would meet.
        let is_whole = 2 * wanted + 2 >= n;
        let slow = Modes::slowest(graph, if is_whole { n - 1 } else { wanted }, settings)?;
        let alternating = if is_whole {
            None
        } else {
            Some(Modes::most_alternating(graph, wanted, settings)?)
        };

        let mut modes: Vec<(&Modes, usize)> = Vec::new();
        match &alternating {
            None => modes.extend((0..n - 1).map(|index| (&slow, index))),
            Some(other) => {
                // Parted by sign, so that an eigenspace that both solves reach is taken from one of them.
                modes.extend(
                    (0..wanted)
                        .filter(|&i| slow.values[i] <= 1.0 + REPEATED)
                        .map(|i| (&slow, i)),
                );
                modes.extend(
                    (0..wanted)
                        .filter(|&i| other.values[i] > 1.0 + REPEATED)
                        .map(|i| (other, i)),
                );
            }
        }
        let lambda = |&(modes, index): &(&Modes, usize)| 1.0 - modes.values[index];
        // Of two equal moduli, the positive eigenvalue goes first.
        let key = |mode| lambda(mode).abs() + if lambda(mode) > 0.0 { 1e-12 } else { 0.0 };
        let mut order: Vec<&(&Modes, usize)> = modes.iter().collect();
        order.sort_by(|a, b| key(b).total_cmp(&key(a)));

        let powers: Vec<f64> = order[..dims]
            .iter()
            .map(|(modes, index)| power(modes.values[*index], self.time))
            .collect();
        let mut evidence = slow.evidence.clone();
        if powers.iter().any(|&power| power != 0.0) {
            let estimate = evidence
                .error_estimate
                .max(4.0 * f64::EPSILON * self.time as f64);
            evidence.error_estimate =
                Evidence::vouch(evidence.solver.unwrap_or_default(), estimate)?.error_estimate;
        }
        if order
            .get(dims)
            .is_some_and(|next| lambda(order[dims - 1]).abs() - lambda(next).abs() < REPEATED)
        {
            evidence.notes.push(repeated_note(dims));
        }
        let coordinate = |node, dimension: usize| {
            let (modes, index) = order[dimension];
            powers[dimension] * modes.vectors[(node, *index)]
        };
        Ok(Embedding::from_fn(n, dims, &settings.progress, coordinate)?.with_evidence(evidence))
    }
}

/// `(1 - mu)^time`, keeping the digits of a tiny `mu`.
fn power(mu: f64, time: u64) -> f64 {
    if time == 0 {
        return 1.0;
    }
    let modulus = (time as f64 * (-mu.min(2.0 - mu).max(0.0)).ln_1p()).exp();
    if mu > 1.0 && time % 2 == 1 {
        -modulus
    } else {
        modulus
    }
}
