//! Solutions of `L x = b` that come with an estimate of their error.
//!
//! A small residual says little when `L` is ill conditioned. So each solution is refined: its true
//! residual is solved for again, and the size of that correction is the estimate. The residual is
//! first perturbed by as much as rounding could have changed it, so that luck cannot hide an error.

use dsd_progress::Stage;
use nalgebra::DMatrix;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::{Inverse, LaplacianSolver, LaplacianSystem, Workspace, share};
use crate::LinalgError;
use crate::error::{all_finite, ensure};
use crate::kernels::{F64x8, LANES_8, on_widest_path};
use crate::memory::zeroed;

const MAX_REFINEMENTS: usize = 4;
/// The relative accuracy to which an error is estimated.
const ESTIMATE_TOLERANCE: f64 = 0.1;
/// An iteration has stalled after this many steps without a new best.
const PATIENCE: usize = 40;

/// The norm in which a solution `x` and its error are measured.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum SolutionNorm<'a> {
    /// `sqrt(x^T L x)`.
    Energy,
    /// The sum of `|s_i x_i|`, for these scales `s`.
    Sum(&'a [f64]),
    /// The square root of the sum of `(s_i x_i)^2`, for these scales `s`.
    Euclidean(&'a [f64]),
}

/// How a set of solves went.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct SolveReport {
    /// The norm of each solution.
    pub norms: Vec<f64>,
    /// The estimated norm of each solution's error. It is above the tolerance only where rounding
    /// allows no better, and the caller must judge whether that will do.
    pub errors: Vec<f64>,
    /// The most conjugate gradient steps that a column took, refinement included.
    pub iterations: usize,
}

impl LaplacianSolver<'_> {
    /// Replaces each column `b` by the solution of `L x = b` with `1^T M x = 0`.
    ///
    /// A column that does not sum to zero first loses the multiple of the masses that makes it so.
    /// Each column has its own stopping test: a step `z` ends it if `|z| <= tolerance |x|`.
    ///
    /// # Errors
    /// [`LinalgError::InvalidInput`] for a wrong size or an entry that is not finite,
    /// [`LinalgError::NoConvergence`] and [`LinalgError::Cancelled`].
    pub fn solve(
        &self,
        columns: &mut DMatrix<f64>,
        norm: SolutionNorm,
    ) -> Result<SolveReport, LinalgError> {
        let (n, system) = (self.system.size(), &*self.system);
        let is_valid = columns.nrows() == n && all_finite(columns.as_slice());
        ensure!(is_valid, "a right-hand side needs {n} finite entries");
        let count = columns.ncols();
        let batch = Batch::new(self, norm, count)?;
        let panels = columns.as_mut_slice().chunks_mut(n * LANES_8);
        let reports = share(&mut self.workspaces(count)?, panels, |workspace, panel| {
            let mut rhs = zeroed::<F64x8>(n)?;
            for (row, &stored) in system.position.iter().enumerate() {
                for (lane, column) in panel.chunks_exact(n).enumerate() {
                    rhs[stored as usize].0[lane] = column[row];
                }
            }
            let excess =
                rhs.iter().fold(F64x8::ZERO, |sum, &row| sum + row) * batch.total_mass.recip();
            rhs.iter_mut()
                .zip(&*system.masses)
                .for_each(|(row, &mass)| *row -= excess * mass);
            let (solution, report) =
                batch.refine(workspace, panel.len() / n, |r| r.copy_from_slice(&rhs))?;
            for (row, &stored) in system.position.iter().enumerate() {
                for (lane, column) in panel.chunks_exact_mut(n).enumerate() {
                    column[row] = solution[stored as usize].0[lane];
                }
            }
            Ok(report)
        })?;
        Ok(joined(reports))
    }

    /// Solves `L x = e_a - e_b` for each pair `(a, b)` as [`solve`](Self::solve) does, and keeps only
    /// the norms. Memory does not grow with the number of pairs.
    ///
    /// # Errors
    /// Those of [`solve`](Self::solve).
    pub fn solve_dipoles(
        &self,
        pairs: &[(usize, usize)],
        norm: SolutionNorm,
    ) -> Result<SolveReport, LinalgError> {
        let position = &self.system.position;
        for &(a, b) in pairs {
            let is_inside = a.max(b) < position.len();
            ensure!(is_inside, "the pair ({a}, {b}) is outside the matrix");
        }
        let batch = Batch::new(self, norm, pairs.len())?;
        let mut workspaces = self.workspaces(pairs.len())?;
        let reports = share(
            &mut workspaces,
            pairs.chunks(LANES_8),
            |workspace, pairs| {
                let load = |rhs: &mut [F64x8]| {
                    rhs.fill(F64x8::ZERO);
                    for (lane, &(source, sink)) in pairs.iter().enumerate() {
                        rhs[position[source] as usize].0[lane] += 1.0;
                        rhs[position[sink] as usize].0[lane] -= 1.0;
                    }
                };
                Ok(batch.refine(workspace, pairs.len(), load)?.1)
            },
        )?;
        Ok(joined(reports))
    }
}

fn joined(reports: Vec<SolveReport>) -> SolveReport {
    let mut all = SolveReport::default();
    for report in reports {
        all.norms.extend(report.norms);
        all.errors.extend(report.errors);
        all.iterations = all.iterations.max(report.iterations);
    }
    all
}

/// What the panels of one call share.
struct Batch<'a> {
    solver: &'a LaplacianSolver<'a>,
    system: &'a LaplacianSystem,
    norm: SolutionNorm<'a>,
    /// The norm's scales, in stored order.
    scales: Vec<f64>,
    total_mass: f64,
    stage: Stage<'a>,
}

impl<'a> Batch<'a> {
    fn new(
        solver: &'a LaplacianSolver<'a>,
        norm: SolutionNorm<'a>,
        count: usize,
    ) -> Result<Self, LinalgError> {
        let system = &*solver.system;
        let scales = match norm {
            SolutionNorm::Energy => Vec::new(),
            SolutionNorm::Sum(scales) | SolutionNorm::Euclidean(scales) => {
                let is_valid = scales.len() == system.size() && all_finite(scales);
                ensure!(is_valid, "a norm needs one finite scale for each row");
                system.stored(scales)
            }
        };
        let stage = solver.options.progress.stage("solving", count);
        Ok(Self {
            solver,
            system,
            norm,
            scales,
            total_mass: system.masses.iter().sum(),
            stage,
        })
    }

    /// Solves for the `width` columns that `load` writes.
    fn refine(
        &self,
        workspace: &mut Workspace,
        width: usize,
        load: impl Fn(&mut [F64x8]),
    ) -> Result<(Vec<F64x8>, SolveReport), LinalgError> {
        let options = &self.solver.options;
        load(&mut workspace.top.r);
        let (mut iterations, mut shortfall) =
            self.iterate(workspace, options.tolerance, F64x8::ZERO)?;
        let mut solution = zeroed(self.system.size())?;
        self.add_centered(&mut solution, &workspace.top.x);
        let mut rng = ChaCha8Rng::seed_from_u64(options.seed);
        let (mut norms, mut errors) = (self.measure(&solution), F64x8::ZERO);
        let mut worst = f64::INFINITY;
        for round in 0..MAX_REFINEMENTS {
            load(&mut workspace.top.r);
            self.perturbed_residual(&solution, &mut workspace.top.r, &mut rng);
            let tolerance = if round == 0 {
                ESTIMATE_TOLERANCE
            } else {
                ESTIMATE_TOLERANCE.powi(4)
            };
            let (steps, reached) =
                self.iterate(workspace, tolerance, norms * (100.0 * f64::EPSILON))?;
            iterations += steps;
            self.add_centered(&mut solution, &workspace.top.x);
            (norms, errors) = (self.measure(&solution), self.measure(&workspace.top.x));
            let previous = std::mem::replace(&mut worst, largest_ratio(errors, norms));
            let unfinished = worst > options.tolerance && iterations >= options.max_iterations;
            if reached > ESTIMATE_TOLERANCE || !worst.is_finite() || unfinished {
                return Err(LinalgError::NoConvergence {
                    method: "the conjugate gradient method",
                    residual: worst.max(shortfall),
                    tolerance: options.tolerance,
                    iterations,
                });
            }
            shortfall = 0.0;
            if worst <= 3.0 * options.tolerance || worst > 0.5 * previous {
                break;
            }
        }
        self.stage.advance(width)?;
        let [norms, errors] = [norms, errors].map(|lanes| lanes.0[..width].to_vec());
        let report = SolveReport {
            norms,
            errors,
            iterations,
        };
        Ok((solution, report))
    }

    /// Sets `top.x` to a solution for `top.r`. Returns the steps taken and the tolerance reached,
    /// relative to the norm of `x` plus `floor`.
    fn iterate(
        &self,
        workspace: &mut Workspace,
        tolerance: f64,
        floor: F64x8,
    ) -> Result<(usize, f64), LinalgError> {
        let options = &self.solver.options;
        if let Inverse::Cholesky(_) = *self.solver.inverse {
            self.solver.approximate(workspace, 1);
            return Ok((0, 0.0));
        }
        workspace.top.restart();
        let (mut active, mut size) = (F64x8::ONE, F64x8::ZERO);
        let (mut steps, mut reached) = (0usize, f64::INFINITY);
        let (mut best, mut best_step) = (f64::INFINITY, 0);
        while reached > tolerance && steps < options.max_iterations && steps < best_step + PATIENCE
        {
            options.progress.check()?;
            self.solver.precondition(workspace);
            workspace.top.step(&self.system.edges, active);
            steps += 1;
            // The norm of the solution changes little after the first steps, so it is seldom measured.
            if steps.is_power_of_two() {
                size = self.measure(&workspace.top.x) + floor;
            }
            let change = self.measure(&workspace.top.z) * active;
            active = change.zip(size, |change, size| f64::from(change > tolerance * size));
            reached = largest_ratio(change, size);
            if !reached.is_finite() {
                break;
            } else if reached < best {
                (best, best_step) = (reached, steps);
            }
        }
        Ok((steps, reached))
    }

    /// Turns `rhs` into the residual of `x`, plus noise the size of the rounding in each entry.
    fn perturbed_residual(&self, x: &[F64x8], rhs: &mut [F64x8], rng: &mut ChaCha8Rng) {
        let edges = &self.system.edges;
        on_widest_path!({
            let mut total = F64x8::ZERO;
            for (node, entry) in rhs.iter_mut().enumerate() {
                let own = x[node];
                let traffic = edges.around(
                    node,
                    x,
                    #[inline(always)]
                    |other| (own - other).map(f64::abs),
                );
                let noise =
                    f64::from(rng.random::<i32>()) * (2.0 * f64::EPSILON / f64::from(i32::MAX));
                *entry = *entry - edges.outflow(node, x) + traffic * noise;
                total += *entry;
            }
            // The first node is the best connected, so what is left over does least harm there.
            rhs[0] -= total;
        });
    }

    fn add_centered(&self, solution: &mut [F64x8], change: &[F64x8]) {
        let mean = self.system.mean(change);
        solution
            .iter_mut()
            .zip(change)
            .for_each(|(entry, &change)| *entry += change - mean);
    }

    /// The norm of each column of `x`, once centred.
    fn measure(&self, x: &[F64x8]) -> F64x8 {
        if self.norm == SolutionNorm::Energy {
            return self.system.edges.energy(x).map(f64::sqrt);
        }
        let mean = self.system.mean(x);
        let squared = matches!(self.norm, SolutionNorm::Euclidean(_));
        let sum = on_widest_path!({
            let mut sum = F64x8::ZERO;
            for (&entry, &scale) in x.iter().zip(&self.scales) {
                let scaled = (entry - mean) * scale;
                sum += if squared {
                    scaled * scaled
                } else {
                    scaled.map(f64::abs)
                };
            }
            sum
        });
        if squared { sum.map(f64::sqrt) } else { sum }
    }
}

/// The largest quotient over the lanes, in which 0/0 counts as 0 and anything undefined as infinite.
fn largest_ratio(parts: F64x8, wholes: F64x8) -> f64 {
    let ratios = parts.zip(wholes, |part, whole| match part / whole {
        _ if !whole.is_finite() => f64::INFINITY,
        _ if part == 0.0 => 0.0,
        ratio if ratio.is_nan() => f64::INFINITY,
        ratio => ratio,
    });
    ratios.0.into_iter().fold(0.0, f64::max)
}
