//! What the two eigensolvers share. Both work on `A = M^-1/2 L M^-1/2`, whose vectors are `M^1/2 x`.

mod lobpcg;

use super::{Inverse, LaplacianSolver, Workspace, share};
use crate::LinalgError;
use crate::eigen::Eigenpairs;
use crate::eigen::basis::{Basis, stride};
use crate::eigen::lanczos::{self, Lanczos};
use crate::error::ensure;
use crate::kernels::{F64s, F64x8, LANES_8, on_widest_path};

/// A narrow block of Lanczos needs the fewest vectors; a wide one makes fewer passes over them.
fn lanczos_width(count: usize) -> usize {
    LANES_8 * (count / 48).clamp(1, 4)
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
        let is_exact = matches!(*self.inverse, Inverse::Cholesky(_));
        ensure!(is_exact, "shift-invert Lanczos needs a Cholesky factor");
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

struct Problem<'a> {
    solver: &'a LaplacianSolver<'a>,
    count: usize,
    /// The diagonal of `M^1/2`, which is also the null vector.
    roots: Vec<f64>,
    inverse_roots: Vec<f64>,
}

/// Converged eigenvectors, in the columns of `basis` from 1 on.
struct Found {
    basis: Basis,
    workspaces: Vec<Workspace>,
    iterations: usize,
}

impl<'a> Problem<'a> {
    fn new(solver: &'a LaplacianSolver<'a>, count: usize) -> Result<Self, LinalgError> {
        let most = solver.system.size() - 1;
        ensure!(
            (1..=most).contains(&count),
            "{count} eigenpairs were asked for, and 1 to {most} are possible"
        );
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
        let (solver, count, roots) = (self.solver, self.count, &self.roots);
        let (options, width, stride) = (&solver.options, lanczos_width(count), stride(roots.len()));
        let mut workspaces = solver.workspaces(width)?;
        let inverse = |source: &[f64], target: &mut [f64]| {
            let step = stride * LANES_8;
            let panels = source.chunks(step).zip(target.chunks_mut(step));
            let solve = |workspace: &mut Workspace, (source, target): (&[f64], &mut [f64])| {
                load(source.chunks(stride), roots, &mut workspace.top.r);
                solver.approximate(workspace, 1);
                self.store_solution(workspace, target);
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

    /// Sets `top.x` to `M^-1/2` times up to eight columns.
    fn load_vectors<'c>(
        &self,
        workspace: &mut Workspace,
        columns: impl Iterator<Item = &'c [f64]>,
    ) {
        load(columns, &self.inverse_roots, &mut workspace.top.x);
    }

    /// Writes `M^1/2` times the centred `top.x` to padded columns.
    fn store_solution(&self, Workspace { top, .. }: &Workspace, target: &mut [f64]) {
        store(&top.x, self.solver.system.mean(&top.x), &self.roots, target);
    }

    /// Sets `top.r` to `(L - mu M) x` for the `x` in `top.x`, with one `mu` for each lane.
    fn residual(&self, Workspace { top, .. }: &mut Workspace, values: F64x8) {
        let system = &*self.solver.system;
        let (x, r) = (&top.x[..], &mut top.r[..]);
        on_widest_path!({
            for (node, (entry, &mass)) in r.iter_mut().zip(&*system.masses).enumerate() {
                *entry = system.edges.outflow(node, x) - x[node] * values * mass;
            }
        });
    }

    /// The length of `A u - mu u`, from the residual that [`Self::residual`] has left.
    fn residual_norms(&self, workspace: &Workspace) -> F64x8 {
        on_widest_path!({
            let mut sum = F64x8::ZERO;
            for (&entry, &scale) in workspace.top.r.iter().zip(&self.inverse_roots) {
                sum += (entry * scale) * (entry * scale);
            }
            sum.map(f64::sqrt)
        })
    }

    /// Takes each eigenvalue afresh as a sum of squares over the edges, which keeps a tiny one accurate.
    fn finish(&self, mut found: Found) -> Result<Eigenpairs, LinalgError> {
        let system = &*self.solver.system;
        let (n, stride) = (system.size(), stride(system.size()));
        let vectors = &*found.basis.split(1..1 + self.count).1;
        let panels = vectors.chunks(stride * LANES_8);
        let measured = share(&mut found.workspaces, panels, |workspace, columns| {
            self.load_vectors(workspace, columns.chunks(stride));
            let values = system.edges.energy(&workspace.top.x);
            self.residual(workspace, values);
            Ok((values.0, self.residual_norms(workspace).0))
        })?;
        drop(found.workspaces);
        let residual = measured.iter().flat_map(|m| m.1).fold(0.0, f64::max);
        let values = measured.iter().flat_map(|m| m.0);
        let pairs = values.zip(vectors.chunks(stride)).collect();
        let position = |row: usize| system.position[row] as usize;
        Eigenpairs::sorted(pairs, n, position, residual, found.iterations)
    }
}

/// Fills the lanes of `panel` with up to eight columns, each row times its scale, and the rest with 0.
fn load<'a>(columns: impl Iterator<Item = &'a [f64]>, scales: &[f64], panel: &mut [F64x8]) {
    let (mut sources, mut used) = ([scales; LANES_8], F64x8::ZERO);
    for (lane, column) in columns.enumerate() {
        (sources[lane], used.0[lane]) = (&column[..scales.len()], 1.0);
    }
    for (row, (entry, &scale)) in panel.iter_mut().zip(scales).enumerate() {
        *entry = F64s(std::array::from_fn(|lane| sources[lane][row])) * used * scale;
    }
}

/// Writes the lanes of `panel`, less `shift` and each row times its scale, to padded columns.
fn store(panel: &[F64x8], shift: F64x8, scales: &[f64], columns: &mut [f64]) {
    const TILE: usize = 256;
    for start in (0..panel.len()).step_by(TILE) {
        let rows = start..panel.len().min(start + TILE);
        for (lane, column) in (0..LANES_8).zip(columns.chunks_mut(stride(panel.len()))) {
            let sources = panel[rows.clone()].iter().zip(&scales[rows.clone()]);
            for (entry, (source, scale)) in column[rows.clone()].iter_mut().zip(sources) {
                *entry = (source.0[lane] - shift.0[lane]) * scale;
            }
        }
    }
}
