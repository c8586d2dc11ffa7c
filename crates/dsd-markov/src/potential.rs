//! Hitting times, and the matrices that follow from them.

use dsd_linalg::nalgebra::{DMatrix, DVector};

use crate::{MarkovChain, MarkovError, elimination};

impl MarkovChain {
    /// Entry (i, j) is the expected number of steps from i until the walk first stands on j. The
    /// diagonal is 0.
    ///
    /// No subtraction is made, so a time of 3 steps is as accurate as one of 1e20 beside it. Takes
    /// O(n^3) time and 4 n^2 doubles.
    ///
    /// # Errors
    /// [`MarkovError::OutOfRange`], [`MarkovError::OutOfMemory`] or [`MarkovError::Cancelled`].
    pub fn hitting_times(&self) -> Result<DMatrix<f64>, MarkovError> {
        let (n, progress) = (self.state_count(), &self.resources.progress);
        self.resources.require(n, 4)?;
        let stage = progress.stage("hitting times", 1);
        let times =
            elimination::hitting_times(self.transition(), &DVector::repeat(n, 1.0), progress)?;
        stage.advance(1)?;
        // Half the range, so that sums of two times are finite too.
        let in_range = times.iter().all(|&time| time < f64::MAX / 2.0);
        in_range.then_some(times).ok_or(MarkovError::OutOfRange)
    }

    /// Entry (i, j) is the expected number of steps from i to j and back. On a graph that is the volume
    /// times the effective resistance. As accurate and as costly as [`MarkovChain::hitting_times`].
    ///
    /// # Errors
    /// Those of [`MarkovChain::hitting_times`].
    pub fn commute_times(&self) -> Result<DMatrix<f64>, MarkovError> {
        let times = self.hitting_times()?;
        Ok(times.transpose() + times)
    }

    /// The Green's function `G`, with `G (I - P) = I - 1 pi`, `G 1 = 0` and `pi G = 0`: the sum over all
    /// t >= 0 of `P^t - 1 pi`, where that converges.
    ///
    /// It comes from the hitting times `H`, as `G_ij = pi_j ((pi H)_j - H_ij)`. So each entry is right to
    /// about 15 digits of the largest in its column, however badly `I - P` is conditioned. Two rows of
    /// one cluster may agree in all those digits: for distances between rows, use dsd-spectral.
    ///
    /// # Errors
    /// Those of [`MarkovChain::hitting_times`].
    pub fn green_function(&self) -> Result<DMatrix<f64>, MarkovError> {
        let mut green = self.hitting_times()?;
        for (mut column, probability) in green.column_iter_mut().zip(self.stationary()) {
            let from_equilibrium = column.dot(self.stationary());
            column.apply(|entry| *entry = probability * (from_equilibrium - *entry));
        }
        Ok(green)
    }

    /// The fundamental matrix `Z = (I - P + 1 pi)^-1 = G + 1 pi`, which periodic chains have too. See
    /// [`MarkovChain::green_function`] for its accuracy.
    ///
    /// # Errors
    /// Those of [`MarkovChain::hitting_times`].
    pub fn fundamental_matrix(&self) -> Result<DMatrix<f64>, MarkovError> {
        let mut fundamental = self.green_function()?;
        for (mut column, &probability) in fundamental.column_iter_mut().zip(self.stationary()) {
            column.add_scalar_mut(probability);
        }
        Ok(fundamental)
    }
}
