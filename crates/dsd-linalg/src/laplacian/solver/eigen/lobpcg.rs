//! The locally optimal block preconditioned conjugate gradient eigensolver (Knyazev 2001).
//!
//! The basis is `[X P W]`: the Ritz vectors, their last moves, and their preconditioned residuals. It
//! is kept orthonormal, so only `W` has to be multiplied by the matrix. A converged vector is locked:
//! it stays in `X`, but has no column in `P` or `W`.

use std::ops::Range;

use nalgebra::DMatrix;

use super::{Found, Problem, store};
use crate::LinalgError;
use crate::dense::{multiply, symmetric_eigen, transpose_multiply};
use crate::eigen::basis::{Basis, stride};
use crate::eigen::lanczos::ROUNDING_ALLOWANCE;
use crate::kernels::{F64s, F64x8, LANES_8, view};
use crate::laplacian::solver::{Workspace, share};

/// Conjugate gradient steps in one application of the preconditioner. They cost less than the dense
/// work that they save.
const INNER_STEPS: usize = 2;
/// The iteration has stalled after this many steps that do not halve the residual.
const PATIENCE: usize = 12;

/// Spare vectors keep the gap after the last wanted eigenvalue from setting the pace.
fn block_width(count: usize) -> usize {
    (count + (count / 5).max(6)).next_multiple_of(LANES_8)
}

/// The columns of the basis: the null vector, `X`, `P`, `W` and `A W`.
pub(super) fn capacity(count: usize) -> usize {
    1 + 4 * block_width(count)
}

struct State<'a> {
    problem: &'a Problem<'a>,
    basis: Basis,
    workspaces: Vec<Workspace>,
    /// The width of `X`.
    width: usize,
    /// The Ritz values, and so the diagonal of `X^T A X`.
    values: Vec<f64>,
    /// `P^T A P`. `P^T A X` is 0.
    moves: DMatrix<f64>,
}

pub(super) fn iterate(problem: &Problem) -> Result<Found, LinalgError> {
    let Problem { solver, count, .. } = *problem;
    let (n, options) = (solver.system.size(), &solver.options);
    let stage = options.progress.stage("finding eigenvectors", 100);
    let width = block_width(count).min(n - 1);
    let mut state = State {
        problem,
        basis: Basis::new(n, Some(&problem.roots), 1 + 4 * width, options.seed)?,
        workspaces: solver.workspaces(width)?,
        width,
        values: Vec::new(),
        moves: DMatrix::zeros(0, 0),
    };
    state.basis.randomize(1..1 + width);
    state.improve(1..1 + width, &[])?;

    let everything: Vec<usize> = (0..width).collect();
    let mut active = everything.clone();
    let (mut worst, mut best, mut best_step, mut reported) = (f64::INFINITY, f64::INFINITY, 0, 0);
    let (mut tolerance, mut iterations) = (options.tolerance, 0);
    while iterations < options.max_iterations {
        iterations += 1;
        let start = 1 + width + state.moves.nrows();
        let sizes = state.precondition_residuals(&active, start)?;
        let wanted = active.partition_point(|&column| column < count);
        let errors = sizes[..wanted].iter().map(|size| size.abs());
        worst = errors.max_by(f64::total_cmp).unwrap_or(0.0);
        let percent = (100.0 * worst.min(1.0).ln() / tolerance.ln()) as usize;
        stage.advance(percent.saturating_sub(reported))?;
        reported = reported.max(percent);
        if worst < 0.5 * best {
            (best, best_step) = (worst, iterations);
        } else if iterations >= best_step + PATIENCE
            && worst <= ROUNDING_ALLOWANCE * options.tolerance
        {
            tolerance = ROUNDING_ALLOWANCE * options.tolerance;
        }
        if worst <= tolerance && active == everything {
            return Ok(Found {
                basis: state.basis,
                workspaces: state.workspaces,
                iterations,
            });
        } else if worst <= tolerance {
            // Locked vectors have gone on turning with the rest, so all are tested once more.
            active.clone_from(&everything);
            continue;
        } else if !worst.is_finite() || iterations >= best_step + 5 * PATIENCE {
            break;
        }
        let residuals = start..n.min(start + active.len());
        let unlocked = active
            .iter()
            .zip(&sizes)
            .filter(|&(&column, &size)| column >= count || size > 0.5 * tolerance);
        active = unlocked.map(|(&column, _)| column).collect();
        if residuals.is_empty() {
            tolerance = ROUNDING_ALLOWANCE * options.tolerance;
            if worst > tolerance {
                break;
            }
        } else {
            state.improve(residuals, &active)?;
        }
    }
    Err(LinalgError::NoConvergence {
        method: "LOBPCG",
        residual: worst,
        tolerance: options.tolerance,
        iterations,
    })
}

impl State<'_> {
    /// Writes `W` for the `active` columns of `X` from column `start` on, and estimates their errors.
    fn precondition_residuals(
        &mut self,
        active: &[usize],
        start: usize,
    ) -> Result<Vec<f64>, LinalgError> {
        let (problem, solver) = (self.problem, self.problem.solver);
        let stride = stride(solver.system.size());
        let (known, targets) = self.basis.split(start..start + active.len());
        let panels = active
            .chunks(LANES_8)
            .zip(targets.chunks_mut(stride * LANES_8));
        let last = self.values[problem.count - 1];
        let sizes = share(
            &mut self.workspaces,
            panels,
            |workspace, (columns, target)| {
                solver.options.progress.check()?;
                let vectors = columns.iter().map(|column| &known[(1 + column) * stride..]);
                problem.load_vectors(workspace, vectors);
                let value = |lane: usize| columns.get(lane).map_or(0.0, |&k| self.values[k]);
                problem.residual(workspace, F64s(std::array::from_fn(value)));
                let residuals = problem.residual_norms(workspace);
                solver.approximate(workspace, INNER_STEPS);
                problem.store_solution(workspace, target);
                // The error outside X counts for more where the eigenvalue is small. Both the residual and its
                // preconditioned form bound that part.
                let error = |(lane, column): (usize, &[f64])| {
                    let size = faer::ColRef::from_slice(column).norm_l2();
                    let outside = (residuals.0[lane].min(size * last) / value(lane)).abs();
                    if outside > size { outside } else { size }
                };
                Ok(Vec::from_iter(target.chunks(stride).enumerate().map(error)))
            },
        )?;
        Ok(sizes.concat())
    }

    /// Takes the columns in `new` as `W`, and replaces `X` by the best vectors in the span of the
    /// basis, and `P` by the moves of the `active` ones.
    fn improve(&mut self, new: Range<usize>, active: &[usize]) -> Result<(), LinalgError> {
        let (problem, width) = (self.problem, self.width);
        let stride = stride(problem.solver.system.size());
        self.basis.orthonormalize(new.clone())?;
        problem.solver.options.progress.check()?;
        let images = new.end..new.end + new.len();
        let (known, targets) = self.basis.split(images.clone());
        let panels = known[new.start * stride..]
            .chunks(stride * LANES_8)
            .zip(targets.chunks_mut(stride * LANES_8));
        share(
            &mut self.workspaces,
            panels,
            |workspace, (source, target)| {
                problem.load_vectors(workspace, source.chunks(stride));
                problem.residual(workspace, F64x8::ZERO);
                let scales = &problem.inverse_roots;
                store(&workspace.top.r, F64x8::ZERO, scales, target);
                Ok(())
            },
        )?;

        let size = new.end - 1;
        let mut projected = DMatrix::zeros(size, size);
        projected.set_partial_diagonal(self.values.iter().copied());
        projected
            .view_mut((width, width), self.moves.shape())
            .copy_from(&self.moves);
        projected
            .rows_mut(new.start - 1, new.len())
            .tr_copy_from(&self.basis.products(1..new.end, images));
        let (mut values, rotation) = symmetric_eigen(&projected)?;

        // P spans what the old active vectors have outside the new X, in the basis of the other Ritz
        // vectors. Found this way it is orthogonal to X with no cancellation.
        let others = rotation.columns(width, size - width).into_owned();
        let outside = others.select_rows(active).transpose();
        let mut weights = rotation.columns(0, width).into_owned();
        self.moves = DMatrix::zeros(0, 0);
        if !outside.is_empty() {
            let q = view(&outside).qr().compute_thin_Q();
            let moves = DMatrix::from_fn(q.nrows(), q.ncols(), |i, j| q[(i, j)]);
            let scaled =
                DMatrix::from_fn(q.nrows(), q.ncols(), |i, j| values[width + i] * q[(i, j)]);
            self.moves = transpose_multiply(&moves, &scaled);
            weights.extend(multiply(&others, &moves).iter().copied());
        }
        self.basis.combine(1, &weights, 1);
        values.truncate(width);
        self.values = values;
        Ok(())
    }
}
