//! Diffusion distance and diffusion maps (Coifman and Lafon 2006).

use dsd_graph::ConnectedGraph;

use crate::evidence::worst;
use crate::routes::first_accurate;
use crate::spectrum::{Modes, REPEATED, ROUNDING, repeated_note};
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
            Some(dims) => first_accurate(settings, &[Solver::Auto, Solver::Extended], |solver| {
                self.map(graph, dims, &settings.clone().solver(solver))
            }),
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
        // A kernel graph has a crowd of eigenvalues at its far end, which are slow to part and of no use.
        let alternating = if is_whole || !slow.may_be_outweighed(graph, settings)? {
            None
        } else {
            Some(Modes::most_alternating(graph, wanted, settings)?)
        };

        let mut modes: Vec<(&Modes, usize)> = Vec::new();
        match &alternating {
            None => modes.extend((0..slow.values.len()).map(|index| (&slow, index))),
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
        // Of two equal moduli, the positive eigenvalue goes first.
        let key = |&(modes, index): &(&Modes, usize)| {
            let mu = modes.values[index];
            if mu < 1.0 { mu } else { gap(mu) + 1e-12 }
        };
        modes.sort_by(|a, b| key(a).total_cmp(&key(b)));
        let mut values: Vec<f64> = modes
            .iter()
            .map(|(modes, index)| modes.values[*index])
            .collect();

        // How far each eigenvalue may be off: a rounding, or in the extended route a share of its size.
        let is_refined = slow.evidence.solver == Some(Solver::Extended);
        let doubt = |&mu: &f64| {
            if is_refined {
                ROUNDING.min(mu * slow.evidence.error_estimate)
            } else {
                ROUNDING
            }
        };
        let mut doubts: Vec<f64> = values.iter().map(doubt).collect();
        if let Some(top) = values.iter().position(|&mu| mu > 2.0 - ROUNDING)
            && is_bipartite(graph)
        {
            (values[top], doubts[top]) = (2.0, 0.0);
        }
        let powers: Vec<f64> = values[..dims]
            .iter()
            .map(|&mu| power(mu, self.time))
            .collect();
        // Eigenvectors on light nodes are far taller than the rest, and magnify the doubt in their powers.
        let heights: Vec<f64> = modes[..dims]
            .iter()
            .map(|(modes, index)| modes.vectors.column(*index).amax())
            .collect();
        let largest = worst(
            powers
                .iter()
                .zip(&heights)
                .map(|(power, height)| power.abs() * height),
        );
        let spread = |dimension: usize| {
            let (gap, doubt) = (gap(values[dimension]), doubts[dimension]);
            let range = power(gap - doubt, self.time) - power((gap + doubt).min(1.0), self.time);
            // An eigenvalue of P that is 0 but for rounding has no digits of its own to lose.
            let floor = if gap + doubt >= 1.0 {
                1.0
            } else {
                f64::MIN_POSITIVE
            };
            range / 2.0 * heights[dimension] / largest.max(floor)
        };
        let mut evidence = slow.evidence.clone();
        let estimate = worst((0..dims).map(spread).chain([evidence.error_estimate]));
        evidence.error_estimate =
            Evidence::vouch(evidence.solver.unwrap_or_default(), estimate)?.error_estimate;
        if let Some(&next) = values.get(dims) {
            let (kept, dropped) = (gap(values[dims - 1]), gap(next));
            if slow.are_repeated(kept, dropped)
                || (next.max(values[dims - 1]) > 1.0 && dropped - kept < REPEATED)
            {
                evidence.note(repeated_note(dims));
            }
        }

        let points = if modes[..dims]
            .iter()
            .all(|&(modes, _)| std::ptr::eq(modes, &slow))
        {
            let columns: Vec<(usize, f64)> =
                modes.iter().map(|&(_, index)| index).zip(powers).collect();
            slow.embed(&columns, &settings.progress)?
        } else {
            let coordinate = |node, dimension: usize| {
                let (modes, index) = modes[dimension];
                powers[dimension] * modes.vectors[(node, index)]
            };
            Embedding::from_fn(n, dims, &settings.progress, coordinate)?
        };
        Ok(points.with_evidence(evidence))
    }
}

/// Whether the walk alternates between two sides for ever, so that -1 is exactly an eigenvalue of `P`.
fn is_bipartite(graph: &ConnectedGraph) -> bool {
    let (mut sides, mut pending) = (vec![None; graph.node_count()], vec![(0, false)]);
    while let Some((node, side)) = pending.pop() {
        match sides[node].replace(side) {
            None => pending.extend(graph.neighbors(node).iter().map(|&other| (other, !side))),
            Some(earlier) if earlier != side => return false,
            Some(_) => {}
        }
    }
    true
}

/// `1 - abs(1 - mu)`.
fn gap(mu: f64) -> f64 {
    mu.min(2.0 - mu).max(0.0)
}

/// `(1 - mu)^time`, keeping the digits of a tiny `mu`.
fn power(mu: f64, time: u64) -> f64 {
    if time == 0 {
        return 1.0;
    }
    let modulus = (time as f64 * (-gap(mu)).ln_1p()).exp();
    if mu > 1.0 && time % 2 == 1 {
        -modulus
    } else {
        modulus
    }
}
