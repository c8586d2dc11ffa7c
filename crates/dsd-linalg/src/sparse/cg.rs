//! Flexible conjugate gradients on eight right-hand sides, each with its own coefficients.

use super::edges::Edges;
use crate::LinalgError;
use crate::memory::zeroed;
use crate::octet::{Octet, on_widest_path};

/// The vectors of the iteration, under their textbook names.
#[derive(Debug)]
pub(super) struct Iteration {
    /// The solution so far.
    pub(super) x: Vec<Octet>,
    /// Its residual.
    pub(super) r: Vec<Octet>,
    /// The preconditioned residual.
    pub(super) z: Vec<Octet>,
    /// The search direction.
    pub(super) p: Vec<Octet>,
    /// `L p`.
    q: Vec<Octet>,
    /// `p^T L p`, once a step has been taken.
    curvature: Option<Octet>,
}

impl Iteration {
    pub(super) fn new(n: usize) -> Result<Self, LinalgError> {
        let [x, r, z, p, q] = std::array::from_fn(|_| zeroed(n));
        Ok(Self {
            x: x?,
            r: r?,
            z: z?,
            p: p?,
            q: q?,
            curvature: None,
        })
    }

    /// Makes the next step start from `x = 0`, with `r` as the right-hand side.
    pub(super) fn restart(&mut self) {
        self.curvature = None;
    }

    /// Moves along `z`, made conjugate to the last direction, in the lanes where `active` is 1.
    ///
    /// Conjugating explicitly allows a preconditioner that is not quite the same linear map each time.
    pub(super) fn step(&mut self, edges: &Edges, active: Octet) {
        let Self {
            x,
            r,
            z,
            p,
            q,
            curvature,
        } = self;
        let (x, r, z, p, q) = (&mut x[..], &mut r[..], &z[..], &mut p[..], &mut q[..]);
        on_widest_path(
            #[inline(always)]
            || {
                // Holding the first node at 0 keeps a constant in `z`, times the rounding in the sum of
                // `r`, from passing for a slope.
                let (previous, origin) = (*curvature, z[0]);
                if let Some(previous) = previous {
                    let mut overlap = Octet::ZERO;
                    for (&z, &q) in z.iter().zip(&*q) {
                        overlap += (z - origin) * q;
                    }
                    let beta = overlap.over(previous);
                    for (p, &z) in p.iter_mut().zip(z) {
                        *p = z - origin - *p * beta;
                    }
                } else {
                    for (p, &z) in p.iter_mut().zip(z) {
                        *p = z - origin;
                    }
                }
                let (mut slope, mut bend) = (Octet::ZERO, Octet::ZERO);
                for (node, (q, &r)) in q.iter_mut().zip(&*r).enumerate() {
                    *q = edges.outflow(node, p);
                    slope += p[node] * r;
                    bend += p[node] * *q;
                }
                let alpha = (slope * active).over(bend);
                for ((x, r), (&p, &q)) in x.iter_mut().zip(r).zip(p.iter().zip(&*q)) {
                    *x = if previous.is_some() {
                        *x + p * alpha
                    } else {
                        p * alpha
                    };
                    *r -= q * alpha;
                }
                *curvature = Some(bend);
            },
        );
    }
}
