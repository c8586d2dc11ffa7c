//! How fast a chain forgets its start: `|P^t - 1 pi| <= kappa lambda*^t`.

use dsd_linalg::dense::{multiply, symmetric_eigen};
use dsd_linalg::nalgebra::DMatrix;
use dsd_linalg::stochastic::general_eigen;

use crate::elimination::normalized;
use crate::modes::{Modes, deflated, spectral_radius};
use crate::{MarkovChain, MarkovError};

/// The smallest gap that is read off the eigenvalues, whose error is absolute and about 1e-15.
const PLAIN_GAP: f64 = 1e-5;
/// Squaring aims for this gap, from an estimate that may be all rounding below [`NOISE_GAP`].
const TARGET_GAP: f64 = 1e-2;
const NOISE_GAP: f64 = 1e-11;
/// Square matrices held at the peak of an eigendecomposition, the chain's own included.
pub(crate) const MIXING_MATRICES: usize = 8;

/// The constants in `|S^t - S^inf| <= kappa lambda*^t`, for a chain or for all blocks of a partition.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Mixing {
    /// `lambda*`: the largest modulus among the eigenvalues, leaving out the unit one of each block. It
    /// rounds to 1 when the gap is below 1e-16.
    pub lambda_star: f64,
    /// `1 - lambda*`, to full relative accuracy however small. It is 0 just when `periodic` holds.
    pub gap: f64,
    /// `kappa`: the condition number of the eigenvectors in the infinity norm. `None` if there is no
    /// basis of them, as far as 64-bit arithmetic can tell; `lambda*` is then itself ill-conditioned.
    pub kappa: Option<f64>,
    /// Whether some block is periodic, so that its powers never converge.
    pub periodic: bool,
}

impl Mixing {
    /// `ln(1 / lambda*)`, from whichever of `lambda*` and the gap holds more digits.
    pub(crate) fn rate(&self) -> f64 {
        if self.gap < 0.5 {
            -(-self.gap).ln_1p()
        } else {
            -self.lambda_star.ln()
        }
    }

    /// `lambda*^time`.
    pub(crate) fn decay(&self, time: u128) -> f64 {
        if time == 0 {
            1.0
        } else {
            (-self.rate() * time as f64).exp()
        }
    }

    /// The constants of two blocks side by side.
    pub(crate) fn worst(self, other: Self) -> Self {
        Self {
            lambda_star: self.lambda_star.max(other.lambda_star),
            gap: self.gap.min(other.gap),
            kappa: self.kappa.zip(other.kappa).map(|(a, b)| a.max(b)),
            periodic: self.periodic || other.periodic,
        }
    }

    /// Those of a single state.
    pub(crate) const INSTANT: Self = Self {
        lambda_star: 0.0,
        gap: 1.0,
        kappa: Some(1.0),
        periodic: false,
    };
}

impl MarkovChain {
    /// The chain's `lambda*`, gap and `kappa`. Takes O(n^3) time and 8 n^2 doubles.
    ///
    /// The eigenvectors in `kappa` are scaled to length 1 in l2(pi), and are orthogonal there if the
    /// chain is reversible.
    ///
    /// # Errors
    /// [`MarkovError::OutOfRange`], [`MarkovError::OutOfMemory`], [`MarkovError::Linalg`] or
    /// [`MarkovError::Cancelled`].
    ///
    /// # Examples
    /// ```
    /// use dsd_markov::{MarkovChain, nalgebra::DMatrix};
    ///
    /// // The eigenvalues are 1 and 1 - 3e-21.
    /// let chain = MarkovChain::new(DMatrix::from_row_slice(2, 2, &[1.0, 1e-21, 2e-21, 1.0]))?;
    /// assert!((chain.mixing()?.gap / 3e-21 - 1.0).abs() < 1e-12);
    /// # Ok::<(), dsd_markov::MarkovError>(())
    /// ```
    pub fn mixing(&self) -> Result<Mixing, MarkovError> {
        if self.state_count() == 1 {
            return Ok(Mixing::INSTANT);
        }
        self.resources
            .require(self.state_count(), MIXING_MATRICES)?;
        let stage = self.resources.progress.stage("eigenvalues of the walk", 2);
        let (modulus, kappa) =
            Modes::of(self).map(|modes| (modes.largest_modulus(), modes.kappa()))?;
        stage.advance(1)?;
        let periodic = self.period() > 1;
        let gap = match 1.0 - modulus {
            _ if periodic => 0.0,
            gap if gap >= PLAIN_GAP => gap,
            _ if self.is_reversible() => self.gap_by_green_function()?,
            estimate => self.gap_by_squaring(estimate)?,
        };
        stage.advance(1)?;
        Ok(Mixing {
            lambda_star: if gap < PLAIN_GAP { 1.0 - gap } else { modulus },
            gap,
            kappa,
            periodic,
        })
    }

    /// The largest eigenvalue of the Green's function of `P^2` is `1 / (1 - lambda*^2)`, whether
    /// `lambda*` comes from an eigenvalue near 1 or near -1. A largest eigenvalue keeps its digits.
    fn gap_by_green_function(&self) -> Result<f64, MarkovError> {
        let (n, law) = (self.state_count(), self.stationary());
        let states: Vec<usize> = (0..n).collect();
        let two_steps = multiply(self.transition(), self.transition());
        let green = self.derived(two_steps, &states)?.green_function()?;
        let scale = green.diagonal().max();
        // Of two mirror entries, the one whose error the scaling shrinks.
        let symmetric = DMatrix::from_fn(n, n, |a, b| {
            let a_is_lighter = (law[a], a) < (law[b], b);
            let (light, heavy) = if a_is_lighter { (a, b) } else { (b, a) };
            green[(light, heavy)] / scale * (law[light] / law[heavy]).sqrt()
        });
        drop(green);
        let squared_gap = 1.0 / symmetric_eigen(&symmetric)?.0[n - 1] / scale;
        Ok(squared_gap / (1.0 + (1.0 - squared_gap).sqrt()))
    }

    /// Without reversibility the slowest eigenvalue may lie near any root of unity. Squaring doubles
    /// its distance from the unit circle and loses no digits, so go on until the distance can be read.
    fn gap_by_squaring(&self, mut estimate: f64) -> Result<f64, MarkovError> {
        let mut power = self.transition().clone();
        let mut squarings = 0;
        while squarings < -f64::MIN_EXP {
            for _ in 0..(TARGET_GAP / estimate.max(NOISE_GAP)).log2() as i32 {
                self.resources.progress.check()?;
                power = normalized(multiply(&power, &power));
                squarings += 1;
            }
            let (values, _) = general_eigen(&deflated(&power, self.stationary(), 0.0))?;
            let modulus = spectral_radius(&values);
            estimate = 1.0 - modulus;
            if estimate >= PLAIN_GAP {
                let gap = -(modulus.ln() * 0.5f64.powi(squarings)).exp_m1();
                let in_range = gap.is_normal();
                return in_range.then_some(gap).ok_or(MarkovError::OutOfRange);
            }
        }
        Err(MarkovError::OutOfRange)
    }
}
