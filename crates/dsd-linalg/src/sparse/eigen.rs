//! What the two eigensolvers share. Both work on `A = M^-1/2 L M^-1/2`, whose vectors are `M^1/2 x`.

use rayon::prelude::*;

use super::solver::{Inverse, Workspace, share};
use super::{LaplacianSolver, lobpcg};
use crate::LinalgError;
use crate::eigen::Eigenpairs;
use crate::eigen::basis::{Basis, stride};
use crate::eigen::lanczos::{self, Lanczos};
use crate::octet::{OCTET, Octet, on_widest_path};

/// A narrow block of Lanczos needs the fewest vectors; a wide one makes fewer passes over them.
fn lanczos_width(count: usize) -> usize {
    OCTET * (count / 48).clamp(1, 4)
}

impl LaplacianSolver<'_> {
    /// The `count` smallest non-zero eigenvalues of `M^-1/2 L M^-1/2`, with orthonormal eigenvectors.
    ///
    /// Multigrid preconditions block LOBPCG; a Cholesky factor drives block Lanczos on the inverse.
    /// A pair `(mu, u)` is done when `|u - mu A^-1 u| <= tolerance`, a test that tiny eigenvalues
    /// do not weaken, and `u / mu` is as accurate as the last one's. Repeated eigenvalues come with their full multiplicity.
    ///
    /// # Errors
    /// [`LinalgError::InvalidInput`] unless `0 < count < n`, [`LinalgError::NoConvergence`] (also when
    /// the eigenvalues span so many orders that rounding spoils them) and [`LinalgError::Cancelled`].
    pub fn smallest_eigenpairs(&self, count: usize) -> Result<Eigenpairs, LinalgError> {
        if let Inverse::Cholesky(_) = *self.inverse
            && let Some(pairs) = self.shift_invert_lanczos(count)?
        {
            return Ok(pairs);
        }
        self.lobpcg(count)
    }

    /// The smallest eigenpairs by block Lanczos on the inverse, which needs a Cholesky factor. `None` if
    /// an eigenvalue fills a block, so that copies of it may be missing.
    #[doc(hidden)]
    pub fn shift_invert_lanczos(&self, count: usize) -> Result<Option<Eigenpairs>, LinalgError> {
        if let Inverse::Multigrid(_) = *self.inverse {
            let problem = "shift-invert Lanczos needs a Cholesky factor";
            return Err(LinalgError::InvalidInput(problem.to_owned()));
        }
        let problem = Problem::new(self, count)?;
        let found = problem.shift_invert()?;
        found.map(|found| problem.finish(found)).transpose()
    }

    /// The smallest eigenpairs by LOBPCG, preconditioned by the factor or by multigrid.
    #[doc(hidden)]
    pub fn lobpcg(&self, count: usize) -> Result<Eigenpairs, LinalgError> {
        let problem = Problem::new(self, count)?;
        problem.finish(lobpcg::iterate(&problem)?)
    }

    /// About how many vectors of full length [`smallest_eigenpairs`](Self::smallest_eigenpairs) holds
    /// at its peak for `count` pairs, by either method, apart from the threads' scratch.
    #[doc(hidden)]
    pub fn eigen_vectors_held(count: usize) -> usize {
        lanczos::capacity(count, lanczos_width(count)).max(lobpcg::capacity(count)) + count
    }
}

pub(super) struct Problem<'a> {
    pub(super) solver: &'a LaplacianSolver<'a>,
    pub(super) count: usize,
    /// The diagonal of `M^1/2`, which is also the null vector.
    pub(super) roots: Vec<f64>,
    pub(super) inverse_roots: Vec<f64>,
}

/// Converged eigenvectors, in the columns of `basis` from 1 on.
pub(super) struct Found {
    pub(super) basis: Basis,
    pub(super) workspaces: Vec<Workspace>,
    pub(super) iterations: usize,
}

impl<'a> Problem<'a> {
    fn new(solver: &'a LaplacianSolver<'a>, count: usize) -> Result<Self, LinalgError> {
        let most = solver.system.size() - 1;
        if !(1..=most).contains(&count) {
            let message =
                format!("{count} eigenpairs were asked for, and 1 to {most} are possible");
            return Err(LinalgError::InvalidInput(message));
        }
        let roots: Vec<f64> = solver.system.masses.iter().map(|m| m.sqrt()).collect();
        let inverse_roots = roots.iter().map(|root| root.recip()).collect();
        Ok(Self {
            solver,
            count,
            roots,
            inverse_roots,
        })
    }

    /// `None` if Lanczos may have missed copies of a repeated eigenvalue.
    fn shift_invert(&self) -> Result<Option<Found>, LinalgError> {
        let Self {
            solver,
            count,
            ref roots,
            ..
        } = *self;
        let (options, width, stride) = (&solver.options, lanczos_width(count), stride(roots.len()));
        let mut workspaces = solver.workspaces(width)?;
        let inverse = |source: &[f64], target: &mut [f64]| {
            let panels = source
                .chunks(stride * OCTET)
                .zip(target.chunks_mut(stride * OCTET));
            let solve = |workspace: &mut Workspace, (source, target): (&[f64], &mut [f64])| {
                load(source.chunks(stride), roots, &mut workspace.top.r);
                solver.approximate(workspace, 1);
                store(
                    &workspace.top.x,
                    solver.system.mean(&workspace.top.x),
                    roots,
                    target,
                );
                Ok(())
            };
            share(&mut workspaces, panels, solve).map(drop)
        };
        let lanczos = Lanczos {
            rows: roots.len(),
            null_vector: Some(roots),
            count,
            width,
            floor: f64::NEG_INFINITY,
            tolerance: options.tolerance,
            max_iterations: options.max_iterations,
            seed: options.seed,
            progress: &options.progress,
        };
        Ok(lanczos.largest(inverse)?.map(|(basis, iterations)| Found {
            basis,
            workspaces,
            iterations,
        }))
    }

    /// Sets `top.r` to `(L - mu M) x` for the `x` in `top.x`, with one `mu` for each lane.
    pub(super) fn residual(&self, Workspace { top, .. }: &mut Workspace, values: Octet) {
        let system = &*self.solver.system;
        let (x, r) = (&top.x[..], &mut top.r[..]);
        on_widest_path(
            #[inline(always)]
            || {
                for (node, (entry, &mass)) in r.iter_mut().zip(&*system.masses).enumerate() {
                    *entry = system.edges.outflow(node, x) - x[node] * values * mass;
                }
            },
        );
    }

    /// The length of `A u - mu u`, from the residual that [`Self::residual`] has left.
    pub(super) fn residual_norms(&self, workspace: &Workspace) -> Octet {
        on_widest_path(
            #[inline(always)]
            || {
                let mut sum = Octet::ZERO;
                for (&entry, &scale) in workspace.top.r.iter().zip(&self.inverse_roots) {
                    sum += (entry * scale) * (entry * scale);
                }
                sum.map(f64::sqrt)
            },
        )
    }

    /// Takes each eigenvalue afresh as a sum of squares over the edges, which keeps a tiny one accurate.
    fn finish(
        &self,
        Found {
            mut basis,
            mut workspaces,
            iterations,
        }: Found,
    ) -> Result<Eigenpairs, LinalgError> {
        let system = &*self.solver.system;
        let (n, stride) = (system.size(), stride(system.size()));
        let found = &*basis.split(1..1 + self.count).1;
        let measured = share(
            &mut workspaces,
            found.chunks(stride * OCTET),
            |workspace, columns| {
                load(
                    columns.chunks(stride),
                    &self.inverse_roots,
                    &mut workspace.top.x,
                );
                let values = system.edges.energy(&workspace.top.x);
                self.residual(workspace, values);
                Ok((
                    values.0,
                    self.residual_norms(workspace)
                        .0
                        .into_iter()
                        .fold(0.0, f64::max),
                ))
            },
        )?;
        drop(workspaces);
        let residual = measured
            .iter()
            .map(|&(_, residual)| residual)
            .fold(0.0, f64::max);
        let mut pairs: Vec<_> = measured
            .iter()
            .flat_map(|&(values, _)| values)
            .zip(found.chunks(stride))
            .collect();
        pairs.sort_by(|a, b| a.0.total_cmp(&b.0));
        let mut vectors = crate::memory::zeros(n, self.count)?;
        vectors
            .as_mut_slice()
            .par_chunks_mut(n)
            .zip(&pairs)
            .for_each(|(vector, (_, stored))| {
                for (entry, &position) in vector.iter_mut().zip(&*system.position) {
                    *entry = stored[position as usize];
                }
            });
        let values = pairs.iter().map(|&(value, _)| value).collect();
        Ok(Eigenpairs {
            values,
            vectors,
            residual,
            iterations,
        })
    }
}

/// Fills the lanes of `panel` with up to eight columns, each row times its scale, and the rest with 0.
pub(super) fn load<'a>(
    columns: impl Iterator<Item = &'a [f64]>,
    scales: &[f64],
    panel: &mut [Octet],
) {
    let (mut sources, mut used) = ([scales; OCTET], Octet::ZERO);
    for (lane, column) in columns.enumerate() {
        (sources[lane], used.0[lane]) = (&column[..scales.len()], 1.0);
    }
    for (row, (entry, &scale)) in panel.iter_mut().zip(scales).enumerate() {
        *entry = Octet(std::array::from_fn(|lane| sources[lane][row])) * used * scale;
    }
}

/// Writes the lanes of `panel`, less `shift` and each row times its scale, to padded columns.
pub(super) fn store(panel: &[Octet], shift: Octet, scales: &[f64], columns: &mut [f64]) {
    const TILE: usize = 256;
    for start in (0..panel.len()).step_by(TILE) {
        let rows = start..panel.len().min(start + TILE);
        for (lane, column) in columns
            .chunks_mut(stride(panel.len()))
            .take(OCTET)
            .enumerate()
        {
            let sources = panel[rows.clone()].iter().zip(&scales[rows.clone()]);
            for (entry, (source, scale)) in column[rows.clone()].iter_mut().zip(sources) {
                *entry = (source.0[lane] - shift.0[lane]) * scale;
            }
        }
    }
}
