//! Flexible conjugate gradients on eight right-hand sides, each with its own coefficients.

use crate::LinalgError;
use crate::kernels::{F64x8, on_widest_path};
use crate::laplacian::edges::Edges;
use crate::memory::zeroed;

/// The vectors of the iteration, under their textbook names.
#[derive(Debug)]
pub(crate) struct Iteration {
    /// The solution so far.
    pub(crate) x: Vec<F64x8>,
    /// Its residual.
    pub(crate) r: Vec<F64x8>,
    /// The preconditioned residual.
    pub(crate) z: Vec<F64x8>,
    /// The search direction.
    pub(crate) p: Vec<F64x8>,
    /// `L p`.
    q: Vec<F64x8>,
    /// `p^T L p`, once a step has been taken.
    curvature: Option<F64x8>,
}

impl Iteration {
    pub(crate) fn new(n: usize) -> Result<Self, LinalgError> {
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
    pub(crate) fn restart(&mut self) {
        self.curvature = None;
    }

    /// Moves along `z`, made conjugate to the last direction, in the lanes where `active` is 1.
    ///
    /// Conjugating explicitly allows a preconditioner that is not quite the same linear map each time.
    pub(in crate::laplacian) fn step(&mut self, edges: &Edges, active: F64x8) {
        let (x, r, z) = (&mut self.x[..], &mut self.r[..], &self.z[..]);
        let (p, q, curvature) = (&mut self.p[..], &mut self.q[..], &mut self.curvature);
        on_widest_path!({
            // `r` sums to 0 only up to rounding, so a constant in `z` would bias `p^T r`. Subtracting the
            // first entry removes it.
            let (previous, origin) = (*curvature, z[0]);
            if let Some(previous) = previous {
                let mut overlap = F64x8::ZERO;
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
            let (mut slope, mut bend) = (F64x8::ZERO, F64x8::ZERO);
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
        });
    }
}
