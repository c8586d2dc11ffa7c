//! Chebyshev-filtered subspace iteration (Zhou, Saad, Tiago and Chelikowsky 2006).

use std::cmp::Reverse;

use dsd_progress::Progress;
use nalgebra::DMatrix;
use nalgebra_sparse::CsrMatrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::density::Density;
use super::filter::Filter;
use super::subspace::{orthonormalize, rayleigh_ritz, rayleigh_ritz_after, residuals};
use super::{Eigenpairs, krylov, lanczos};
use crate::cost::{DENSE_FLOPS, PANEL_FLOPS, symmetric_eigen_seconds};
use crate::memory::zeros;
use crate::panel::{LANES, SparseRows};
use crate::view::view_mut;
use crate::{LinalgError, inverse_permutation};

/// With this many rows for each wanted pair, the products outweigh the dense work of Lanczos.
const LANCZOS_ROWS_PER_PAIR: usize = 150;
const MAX_ROUNDS: usize = 60;
const MAX_DEGREE: f64 = 3000.0;
/// A residual is small enough at this share of the gap to the damped eigenvalues, which bounds the angle
/// by which its vector is off.
const ANGLE: f64 = 2e-7;
/// The logarithms of how far one filter may stretch the basis and leave it of full rank. The limit rises
/// as the later columns are cleared of the fastest-growing eigenvectors.
const STRETCH: [f64; 3] = [16.0, 24.0, 32.0];

/// A block eigensolver that needs only products with the matrix, and finds repeated eigenvalues.
///
/// It is at its best when the wanted eigenvalues reach well above 0, as on protein networks. The matrix
/// is symmetric, with its spectrum between 0 and a known bound of order 1.
///
/// # Examples
/// ```
/// use dsd_linalg::{eigen::Chebyshev, nalgebra::DMatrix, nalgebra_sparse::CsrMatrix};
///
/// let matrix = CsrMatrix::from(&DMatrix::from_fn(99, 99, |i, j| if i == j { (i / 2) as f64 / 50.0 } else { 0.0 }));
/// let pairs = Chebyshev::plan(&matrix, 1.0, 4, 0)?.solve(&Default::default())?;
/// assert!(pairs.values[1].abs() < 1e-12 && (pairs.values[3] - 0.02).abs() < 1e-12);
/// # Ok::<(), dsd_linalg::LinalgError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Chebyshev {
    /// Longest rows first, so that the rows of a panel that are read most lie together.
    matrix: SparseRows,
    position: Vec<usize>,
    density: Density,
    bound: f64,
    count: usize,
    size: usize,
    seed: u64,
    tries_lanczos: bool,
    angle: f64,
}

impl Chebyshev {
    /// Prepares to find the `count` smallest eigenpairs of `matrix`, none of whose eigenvalues is above
    /// `bound`. Costs about 30 products with a panel.
    ///
    /// # Errors
    /// [`LinalgError::InvalidInput`] unless the matrix is square and `count` is from 1 to its size.
    pub fn plan(
        matrix: &CsrMatrix<f64>,
        bound: f64,
        count: usize,
        seed: u64,
    ) -> Result<Self, LinalgError> {
        let n = matrix.nrows();
        if matrix.ncols() != n || !(1..=n).contains(&count) {
            let columns = matrix.ncols();
            return Err(LinalgError::InvalidInput(format!(
                "a {n} by {columns} matrix has no {count} eigenpairs"
            )));
        }
        let mut order: Vec<usize> = (0..n).collect();
        order.sort_by_key(|&row| Reverse(matrix.row(row).nnz()));
        let position = inverse_permutation(&order);
        let mut rows = SparseRows::with_width(n);
        for row in order.iter().map(|&row| matrix.row(row)) {
            rows.push_row(
                row.col_indices()
                    .iter()
                    .zip(row.values())
                    .map(|(&column, &value)| (position[column], value)),
            );
        }
        let density = Density::estimate(&rows, &mut ChaCha8Rng::seed_from_u64(seed))?;
        let mut plan = Self {
            matrix: rows,
            position,
            density,
            bound,
            count,
            size: n,
            tries_lanczos: false,
            seed,
            angle: ANGLE,
        };
        plan.tries_lanczos = plan.lanczos_is_faster();
        let sizes = [1.12, 1.2, 1.3, 1.45, 1.6, 2.0].map(|factor| {
            ((count as f64 * factor) as usize + 8)
                .next_multiple_of(LANES)
                .min(n)
        });
        plan.size = sizes
            .into_iter()
            .min_by(|&a, &b| plan.seconds_at(a).total_cmp(&plan.seconds_at(b)))
            .unwrap_or(n);
        Ok(plan)
    }

    /// Whether to try block Lanczos on the filter before subspace iteration. It takes fewer products but
    /// about three times the memory, and is the default for few pairs of a large matrix.
    #[must_use]
    #[doc(hidden)]
    pub fn lanczos(self, tries_lanczos: bool) -> Self {
        Self {
            tries_lanczos,
            ..self
        }
    }

    /// Lets subspace iteration try for two more digits in the vectors, at a quarter more time.
    #[must_use]
    #[doc(hidden)]
    pub fn refined(self) -> Self {
        Self {
            angle: ANGLE / 200.0,
            ..self
        }
    }

    /// A point likely to be above the wanted eigenvalues. It is never far below a thousandth of the bound.
    #[doc(hidden)]
    pub fn ceiling(&self) -> f64 {
        self.density.ceiling(2 * self.count + LANES)
    }

    /// Above the largest eigenvalue, all but surely.
    #[doc(hidden)]
    pub fn top(&self) -> f64 {
        self.density.top
    }

    /// A rough time for [`Chebyshev::solve`], to compare with other routes' estimates.
    #[doc(hidden)]
    pub fn seconds(&self) -> f64 {
        self.seconds_at(self.size)
    }

    /// About how much memory [`Chebyshev::solve`] takes.
    #[doc(hidden)]
    pub fn bytes(&self) -> u64 {
        if self.tries_lanczos {
            self.lanczos_bytes()
        } else {
            self.subspace_bytes()
        }
    }

    /// About how much memory [`Chebyshev::subspace_iteration`] takes.
    #[doc(hidden)]
    pub fn subspace_bytes(&self) -> u64 {
        self.bytes_with(self.size + self.size.min(256) + 2 * LANES * rayon::current_num_threads())
    }

    /// Memory enough for [`Chebyshev::block_lanczos`], and for subspace iteration after it.
    #[doc(hidden)]
    pub fn lanczos_bytes(&self) -> u64 {
        let columns = lanczos::capacity(self.count, LANES) + self.count.max(2 * LANES);
        self.bytes_with(columns).max(self.subspace_bytes())
    }

    fn bytes_with(&self, columns: usize) -> u64 {
        8 * (self.position.len() as u64 * columns as u64 + 6 * (self.size as u64).pow(2))
    }

    /// Whether block Lanczos is expected to be faster than subspace iteration.
    #[doc(hidden)]
    pub fn lanczos_is_faster(&self) -> bool {
        self.position.len() >= LANCZOS_ROWS_PER_PAIR * (self.count + 2 * LANES)
    }

    /// About where the largest wanted eigenvalue lies. Below a hundredth of the bound it may be far too high.
    #[doc(hidden)]
    pub fn largest_wanted(&self) -> f64 {
        self.density.eigenvalue(self.count)
    }

    fn first_filter(&self, size: usize) -> Filter {
        self.filter(
            self.largest_wanted(),
            self.density.eigenvalue(size),
            self.density.top.min(self.bound),
        )
    }

    /// A repeated eigenvalue may fill the spare columns, so the cut keeps clear of the wanted ones.
    fn filter(&self, wanted: f64, spare: f64, top: f64) -> Filter {
        let cut = spare
            .max(wanted + 0.01 * wanted.min(top - wanted).max(0.1 * wanted))
            .max(1e-10 * self.bound);
        Filter {
            cut,
            top: top.max(1.02 * cut),
        }
    }

    /// The logarithm of the growth that takes a random start to convergence.
    fn growth_needed(&self) -> f64 {
        (self.position.len() as f64 / self.size.min(2 * self.count) as f64)
            .sqrt()
            .ln()
            + (20.0 / self.angle).ln()
            + 1.5
    }

    /// Columns settle in the order of their eigenvalues, and the early ones converge sooner. They are taken
    /// further all the same, since their errors pass to the columns that are cleared of them.
    fn first_degrees(&self, filter: Filter) -> Vec<f64> {
        let (growth, slowest) = (self.growth_needed(), filter.rate(self.largest_wanted()));
        let degree = |panel: usize| {
            let rate = filter
                .rate(self.density.eigenvalue((panel + 2) * LANES))
                .max(slowest);
            ((growth + 10.0 * (1.0 - slowest / rate)) / rate).min(growth / slowest)
        };
        (0..self.size.div_ceil(LANES)).map(degree).collect()
    }

    fn degree_seconds(&self, size: usize) -> f64 {
        2.0 * (self.matrix.entry_count() + 4 * self.position.len()) as f64 * size as f64
            / PANEL_FLOPS
    }

    fn projection_seconds(&self, size: usize) -> f64 {
        let columns = size as f64;
        (4.0 * self.position.len() as f64 + 5.0 * columns) * columns * columns / DENSE_FLOPS
            + symmetric_eigen_seconds(size)
    }

    fn seconds_at(&self, size: usize) -> f64 {
        let filter = self.first_filter(size);
        let degree = self.growth_needed() / filter.rate(self.largest_wanted());
        let rounds = (degree * filter.rate(0.0) - STRETCH[0]) / STRETCH[2];
        let clearing = 2.0 * self.position.len() as f64 * (size as f64).powi(2) / DENSE_FLOPS;
        degree * self.degree_seconds(size)
            + rounds.max(1.0) * clearing
            + 1.3 * self.projection_seconds(size)
    }

    /// Finds the eigenpairs.
    ///
    /// # Errors
    /// [`LinalgError::NoConvergence`] if the wanted eigenvalues are too close to the rest for a polynomial to
    /// part them.
    pub fn solve(self, progress: &Progress) -> Result<Eigenpairs, LinalgError> {
        if self.tries_lanczos
            && let Some(pairs) = self.block_lanczos(progress)?
        {
            return Ok(pairs);
        }
        self.subspace_iteration(progress)
    }

    /// The eigenpairs by block Lanczos on the filter. `None` if the filter's cut proves too low, or an
    /// eigenvalue fills a block, so that copies of it may be missing.
    #[doc(hidden)]
    pub fn block_lanczos(&self, progress: &Progress) -> Result<Option<Eigenpairs>, LinalgError> {
        let filter = self.filter(0.0, self.ceiling(), self.density.top.min(self.bound));
        let found = krylov::smallest(&self.matrix, filter, self.count, self.seed, progress)?;
        Ok(found.map(|(values, vectors, iterations)| {
            let residuals = residuals(&self.matrix, &vectors, &values);
            Eigenpairs {
                values,
                vectors: self.in_given_order(vectors),
                residual: residuals.into_iter().fold(0.0, f64::max),
                iterations,
            }
        }))
    }

    /// The eigenpairs by subspace iteration, which finds any multiplicity.
    #[doc(hidden)]
    pub fn subspace_iteration(&self, progress: &Progress) -> Result<Eigenpairs, LinalgError> {
        let (n, count) = (self.position.len(), self.count);
        let mut basis = zeros(n, self.size)?;
        self.randomize(&mut basis, 0);
        let mut filter = self.first_filter(self.size);
        // For each panel, the degree that it is thought still to need.
        let mut needed = self.first_degrees(filter);
        let (mut fresh_rounds, mut unchecked_seconds, mut projections) = (0, 0.0, 0);
        let mut worst = (f64::INFINITY, ANGLE);
        let mut passes = 0;
        // The values of the first columns, if they have converged and nothing has touched them since.
        let mut locked = Vec::new();
        for round in 1..=MAX_ROUNDS {
            let size = basis.ncols();
            if size < n {
                let limit =
                    (STRETCH[fresh_rounds.min(2)] / filter.rate(0.0)).clamp(1.0, MAX_DEGREE);
                let degrees: Vec<usize> = needed
                    .iter()
                    .map(|need| need.ceil().min(limit) as usize)
                    .collect();
                filter.apply(&self.matrix, view_mut(&mut basis), &degrees, progress)?;
                needed
                    .iter_mut()
                    .zip(&degrees)
                    .for_each(|(need, &done)| *need -= done as f64);
                fresh_rounds += 1;
                unchecked_seconds += limit * self.degree_seconds(size);
                let unfinished = needed.iter().any(|&need| need > 0.0) && round < MAX_ROUNDS;
                let is_early = fresh_rounds < STRETCH.len() && limit < 100.0;
                if unfinished
                    && (is_early || unchecked_seconds < 5.0 * self.projection_seconds(size))
                {
                    orthonormalize(&mut basis)?;
                    locked.clear();
                    continue;
                }
            }
            progress
                .stage("projecting on the eigenvectors", 0)
                .advance(1)?;
            let partial = match locked.len() {
                0 => None,
                _ => rayleigh_ritz_after(&self.matrix, &mut basis, &locked, count)?,
            };
            let was_partial = partial.is_some();
            let values =
                partial.map_or_else(|| rayleigh_ritz(&self.matrix, &mut basis, count), Ok)?;
            let residuals = residuals(&self.matrix, &basis, &values[..count]);
            (unchecked_seconds, projections) = (0.0, projections + 1);
            let top = if projections > 4 {
                self.bound
            } else {
                filter.top
            };
            // The very last Ritz values lag far behind their eigenvalues.
            let spare = if size < n {
                values[size - 1 - (size - count) / 8]
            } else {
                self.bound
            };
            // Spare columns stay random if the cut is too low to feed them, so it rises only by steps.
            let (wanted, old_cut) = (values[count - 1], filter.cut);
            let highest = if wanted < old_cut {
                wanted + 1.5 * (old_cut - wanted)
            } else {
                self.bound
            };
            filter = self.filter(wanted, spare.min(highest), top);

            let rounding =
                1e-14 * self.bound * (self.matrix.entry_count() as f64 / n as f64 / 32.0).max(1.0);
            let tolerance = |index: usize| {
                // Callers divide a vector by its eigenvalue, and so magnify the noise in it.
                let is_tiny = index > 0 && values[index] < 1e-3 * self.bound;
                let magnified = if is_tiny {
                    ANGLE * values[index]
                } else {
                    f64::INFINITY
                };
                (self.angle * (filter.cut - values[index]))
                    .min(magnified)
                    .max(rounding)
            };
            let excess = |index: usize| residuals[index] / tolerance(index);
            let furthest = (0..count)
                .max_by(|&a, &b| excess(a).total_cmp(&excess(b)))
                .unwrap_or(0);
            worst = (residuals[furthest], tolerance(furthest));
            // A filter of high degree leaves more noise than that, so the last digits get only two more tries.
            let is_passable = (0..count).all(|index| {
                residuals[index] <= (ANGLE * (filter.cut - values[index])).max(50.0 * rounding)
            });
            passes += usize::from(is_passable);
            if excess(furthest) <= 1.0 || (is_passable && passes > 2) {
                let residual = residuals.iter().copied().fold(0.0, f64::max);
                let vectors = self.in_given_order(basis);
                return Ok(Eigenpairs {
                    values: values[..count].to_vec(),
                    vectors,
                    residual,
                    iterations: round,
                });
            }

            let degree =
                |index: usize| (8.0 * excess(index)).ln().max(0.0) / filter.rate(values[index]);
            let most = (0..count).map(degree).fold(0.0, f64::max);
            // Spare columns only have to keep the nearest unwanted eigenvectors out of the wanted ones.
            let of_panel = |first: usize| {
                if first + LANES < count {
                    (first..first + LANES).map(degree).fold(0.0, f64::max)
                } else {
                    most
                }
            };
            needed = (0..size).step_by(LANES).map(of_panel).collect();
            // A near miss is mended on the last columns alone, but only once: locked errors put a floor under theirs.
            let converged = LANES * needed.iter().take_while(|&&need| need == 0.0).count();
            let is_near_miss =
                !was_partial && excess(furthest) < 1e3 && (size / 3..count).contains(&converged);
            locked = values[..if is_near_miss { converged } else { 0 }].to_vec();
            let crowded = spare < filter.cut && projections % 3 == 0;
            if crowded && size < n.min(3 * self.size) {
                let larger = (size + size / 2).next_multiple_of(LANES).min(n);
                basis = basis.resize_horizontally(larger, 0.0);
                self.randomize(&mut basis, size);
                needed = vec![
                    self.growth_needed() / filter.rate(values[count - 1]);
                    larger.div_ceil(LANES)
                ];
                fresh_rounds = 0;
                locked.clear();
            }
        }
        let (residual, tolerance) = worst;
        Err(LinalgError::NoConvergence {
            method: "the Chebyshev eigensolver",
            residual,
            tolerance,
            iterations: MAX_ROUNDS,
        })
    }

    /// Each column has a stream of its own, so the start does not depend on the threads.
    fn randomize(&self, basis: &mut DMatrix<f64>, first: usize) {
        let n = basis.nrows();
        basis
            .as_mut_slice()
            .par_chunks_mut(n)
            .enumerate()
            .skip(first)
            .for_each(|(index, column)| {
                let mut rng = ChaCha8Rng::seed_from_u64(self.seed);
                rng.set_stream(index as u64 + 1);
                column.fill_with(|| f64::from(rng.random::<i32>()) / f64::from(i32::MAX));
            });
    }

    fn in_given_order(&self, basis: DMatrix<f64>) -> DMatrix<f64> {
        let n = basis.nrows();
        let mut entries: Vec<f64> = basis.data.into();
        entries.truncate(n * self.count);
        entries
            .par_chunks_mut(n)
            .for_each_init(Vec::new, |copy, column| {
                column.clone_into(copy);
                column
                    .iter_mut()
                    .zip(&self.position)
                    .for_each(|(entry, &position)| *entry = copy[position]);
            });
        DMatrix::from_vec(n, self.count, entries)
    }
}
