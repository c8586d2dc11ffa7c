//! The eigenvectors behind `kappa`.
//!
//! They are those of `A = diag(pi)^1/2 P diag(pi)^-1/2`, which is symmetric for a reversible chain and
//! has `sqrt(pi)` as a left and right eigenvector for any.

use dsd_linalg::dense::{multiply, transpose_multiply};
use dsd_linalg::nalgebra::{Complex, DMatrix, DVector};

use crate::basis::Basis;
use crate::{MarkovChain, MarkovError};

/// Where the unit eigenvalue is moved, well clear of all the others.
const DEFLATED_TO: f64 = -2.0;
/// An eigenvalue with a larger condition number cannot be told from a defective one: rounding splits a
/// Jordan block into eigenvectors about 1e-8 apart.
const DEFECTIVE: f64 = 1e6;
/// Eigenvalues within this of 1 or -1 are separated again, on their own scale.
const NEAR_UNIT: f64 = 1e-6;
/// Differences within an eigenvector carry errors of 1e-16, whose squares hide anything smaller.
const SMALLEST_GAP: f64 = 1e-26;
/// Enough to go from [`NEAR_UNIT`] down to [`SMALLEST_GAP`].
const MAX_ROUNDS: usize = 8;

pub(crate) struct Modes<'a> {
    chain: &'a MarkovChain,
    roots: DVector<f64>,
    basis: Basis,
    largest_modulus: f64,
}

impl<'a> Modes<'a> {
    pub(crate) fn of(chain: &'a MarkovChain) -> Result<Self, MarkovError> {
        let matrix = deflated(chain.transition(), chain.stationary(), DEFLATED_TO);
        let basis = Basis::of(matrix, chain.is_reversible())?;
        let values = basis.values.iter();
        let others = values.filter(|value| value.re > DEFLATED_TO + 0.5);
        let largest_modulus = spectral_radius(others).min(1.0);
        let mut modes = Self {
            chain,
            roots: chain.stationary().map(f64::sqrt),
            basis,
            largest_modulus,
        };
        modes.separate_near(1.0)?;
        modes.separate_near(-1.0)?;
        Ok(modes)
    }

    pub(crate) fn largest_modulus(&self) -> f64 {
        self.largest_modulus
    }

    /// Rounding mixes the eigenvectors of 1 - 1e-17 and 1 - 1e-21, though it keeps their span. Within
    /// the span, `I - sign P` can be formed from differences and diagonalised on its own scale.
    fn separate_near(&mut self, sign: f64) -> Result<(), MarkovError> {
        let near = |value: Complex<f64>| value.re.hypot(value.im) < NEAR_UNIT;
        let values = &self.basis.values;
        let mut slow: Vec<usize> = (0..values.len())
            .filter(|&mode| near(values[mode] - sign))
            .collect();
        // Each round that goes on shrinks the scale by about NEAR_UNIT.
        for _ in 0..MAX_ROUNDS {
            if slow.len() < 2 || (!self.chain.is_reversible() && self.basis.left.is_none()) {
                break;
            }
            slow = self.basis.move_to_front(&slow);
            let right = self.basis.right.select_columns(&slow);
            let all_left = self.basis.left.as_ref();
            let left = all_left.map(|left| left.select_columns(&slow));
            let dual = left.as_ref().unwrap_or(&right);
            let projected = transpose_multiply(dual, &self.apply_laplacian(&right, sign)?);
            let scale = projected.amax();
            if scale < SMALLEST_GAP {
                break;
            }
            let inner = Basis::of(projected / scale, self.chain.is_reversible())?;
            let right = multiply(&right, &inner.right);
            let left = left
                .zip(inner.left)
                .map(|(left, inner)| multiply(&left, &inner));
            for (place, &mode) in slow.iter().enumerate() {
                self.basis.values[mode] = (1.0 - inner.values[place] * scale) * sign;
                self.basis.right.set_column(mode, &right.column(place));
                match (&mut self.basis.left, &left) {
                    (Some(all), Some(left)) => all.set_column(mode, &left.column(place)),
                    (all, _) => *all = None,
                }
            }
            let still_slow = (0..slow.len()).filter(|&place| near(inner.values[place]));
            slow = still_slow.map(|place| slow[place]).collect();
        }
        Ok(())
    }

    /// `(I - sign A) vectors`, as sums of `P_ij (psi_i - sign psi_j)`.
    fn apply_laplacian(
        &self,
        vectors: &DMatrix<f64>,
        sign: f64,
    ) -> Result<DMatrix<f64>, MarkovError> {
        let n = self.roots.len();
        let mut result = DMatrix::zeros(n, vectors.ncols());
        let outputs = result.as_mut_slice().chunks_exact_mut(n);
        for (vector, sums) in vectors.column_iter().zip(outputs) {
            self.chain.resources.progress.check()?;
            let psi = vector.component_div(&self.roots);
            for (column, there) in self.chain.transition().as_slice().chunks_exact(n).zip(&psi) {
                for ((sum, probability), here) in sums.iter_mut().zip(column).zip(psi.as_slice()) {
                    *sum += probability * (here - sign * there);
                }
            }
            sums.iter_mut()
                .zip(&self.roots)
                .for_each(|(sum, root)| *sum *= root);
        }
        Ok(result)
    }

    /// `|Z| |Z^-1|` in the infinity norm, for `Z = diag(pi)^-1/2 V` with unit eigenvectors `V` of `A`.
    pub(crate) fn kappa(&self) -> Option<f64> {
        let Basis { right, left, .. } = &self.basis;
        let left = if self.chain.is_reversible() {
            right
        } else {
            left.as_ref()?
        };
        let mut row_sums = DVector::zeros(self.roots.len());
        let mut inverse_norm: f64 = 0.0;
        for (first, width) in self.basis.places() {
            let moduli = |basis: &DMatrix<f64>| {
                let parts = basis.columns(first, width);
                DVector::from_iterator(parts.nrows(), parts.row_iter().map(|row| row.norm()))
            };
            // With u +- iv as columns of V, the rows of its inverse are (y -+ iz) / 2.
            let (vector, dual) = (moduli(right), moduli(left) / width as f64);
            let length = vector.norm();
            if length * dual.norm() > DEFECTIVE {
                return None;
            }
            row_sums += vector * (width as f64 / length);
            inverse_norm = inverse_norm.max(length * dual.dot(&self.roots));
        }
        Some(row_sums.component_div(&self.roots).max() * inverse_norm)
            .filter(|kappa| kappa.is_finite())
    }
}

pub(crate) fn spectral_radius<'a>(values: impl IntoIterator<Item = &'a Complex<f64>>) -> f64 {
    let moduli = values.into_iter().map(|value| value.re.hypot(value.im));
    moduli.fold(0.0, f64::max)
}

/// `A`, with its unit eigenvalue moved to `target`.
pub(crate) fn deflated(transition: &DMatrix<f64>, law: &DVector<f64>, target: f64) -> DMatrix<f64> {
    let roots = law.map(f64::sqrt);
    transition.map_with_location(|from, to, probability| {
        roots[from] * (probability / roots[to] + (target - 1.0) * roots[to])
    })
}
