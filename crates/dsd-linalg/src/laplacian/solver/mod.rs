//! A Laplacian with an exact or an approximate inverse, and the threads that apply it.

mod eigen;
mod solve;

use std::borrow::Cow;
use std::sync::{Arc, Mutex, PoisonError};

use dsd_progress::Progress;
use rayon::prelude::*;
pub use solve::{SolutionNorm, SolveReport};

use super::cholesky::{CholeskyPlan, Factor};
use super::multigrid::{Iteration, Multigrid};
use super::system::LaplacianSystem;
use crate::LinalgError;
use crate::error::ensure;
use crate::kernels::{F64x8, LANES_8};

/// What one thread holds for each row: six panels, and five for the coarse levels' third as many rows.
const THREAD_BYTES_PER_ROW: usize = 8 * size_of::<F64x8>();

/// How far a [`LaplacianSolver`] iterates, and with what means.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct LaplacianOptions {
    /// The relative error at which a solution or an eigenvector is done. The default is 1e-8.
    pub tolerance: f64,
    /// The most steps that any one iteration may take. The default is 500.
    pub max_iterations: usize,
    /// Bytes for the threads' scratch vectors, of which each needs about 512 for each row. Fewer
    /// threads run if theirs would not fit, but always one. The default is 1.5 GiB.
    pub scratch_bytes: u64,
    /// Seeds the starting vectors and the probe of rounding errors.
    pub seed: u64,
    /// Hears of progress, and may cancel.
    pub progress: Progress,
}

impl Default for LaplacianOptions {
    fn default() -> Self {
        Self {
            tolerance: 1e-8,
            max_iterations: 500,
            scratch_bytes: 3 << 29,
            seed: 0,
            progress: Progress::default(),
        }
    }
}

impl LaplacianOptions {
    /// Sets the relative error to reach.
    #[must_use]
    pub fn tolerance(self, tolerance: f64) -> Self {
        Self { tolerance, ..self }
    }

    /// Sets the cap on steps.
    #[must_use]
    pub fn max_iterations(mut self, max_iterations: usize) -> Self {
        self.max_iterations = max_iterations;
        self
    }

    /// Sets the bytes for scratch vectors.
    #[must_use]
    pub fn scratch_bytes(mut self, scratch_bytes: u64) -> Self {
        self.scratch_bytes = scratch_bytes;
        self
    }

    /// Sets the seed.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the observer.
    #[must_use]
    pub fn progress(self, progress: Progress) -> Self {
        Self { progress, ..self }
    }
}

#[derive(Clone, Debug)]
enum Inverse {
    Multigrid(Multigrid),
    Cholesky(Factor),
}

/// Solves with a [`LaplacianSystem`]: set up once, use many times.
///
/// Vectors go through in panels of eight, one panel to a thread.
///
/// # Examples
/// Three unit resistors in a ring put 2/3 ohm between any two corners.
/// ```
/// use dsd_linalg::nalgebra::DMatrix;
/// use dsd_linalg::sparse::{LaplacianOptions, LaplacianSolver, LaplacianSystem, SolutionNorm};
///
/// let ring = DMatrix::from_fn(3, 3, |i, j| if i == j { 2.0 } else { -1.0 });
/// let system = LaplacianSystem::new(&(&ring).into(), &[1.0; 3])?;
/// let solver = LaplacianSolver::multigrid(&system, &LaplacianOptions::default())?;
/// let report = solver.solve_dipoles(&[(0, 2)], SolutionNorm::Energy)?;
/// assert!((report.norms[0].powi(2) - 2.0 / 3.0).abs() < 1e-12);
/// # Ok::<(), dsd_linalg::LinalgError>(())
/// ```
#[derive(Clone, Debug)]
pub struct LaplacianSolver<'a> {
    system: Cow<'a, LaplacianSystem>,
    inverse: Arc<Inverse>,
    options: LaplacianOptions,
}

/// The scratch vectors of one thread.
struct Workspace {
    top: Iteration,
    below: Vec<Iteration>,
}

impl<'a> LaplacianSolver<'a> {
    /// Conjugate gradients and LOBPCG, preconditioned by aggregation multigrid.
    ///
    /// The setup and each iteration take time and memory linear in the entries, on any graph.
    ///
    /// # Errors
    /// [`LinalgError::Cancelled`].
    pub fn multigrid(
        system: &'a LaplacianSystem,
        options: &LaplacianOptions,
    ) -> Result<Self, LinalgError> {
        let inverse = Inverse::Multigrid(Multigrid::new(&system.edges, &options.progress)?);
        Ok(Self::new(system, inverse, options))
    }

    /// Substitution and shift-invert Lanczos with a sparse Cholesky factor, at the cost in `plan`.
    ///
    /// # Errors
    /// [`LinalgError::InvalidInput`] if `plan` is for another size of system or the factor has over
    /// 2^31 entries, and [`LinalgError::Cancelled`].
    pub fn cholesky(
        system: &'a LaplacianSystem,
        plan: &CholeskyPlan,
        options: &LaplacianOptions,
    ) -> Result<Self, LinalgError> {
        let fits = plan.order.len() == system.size();
        ensure!(fits, "the Cholesky plan is for another system");
        let inverse = Inverse::Cholesky(Factor::new(&system.edges, plan, &options.progress)?);
        Ok(Self::new(system, inverse, options))
    }

    fn new(system: &'a LaplacianSystem, inverse: Inverse, options: &LaplacianOptions) -> Self {
        Self {
            system: Cow::Borrowed(system),
            inverse: Arc::new(inverse),
            options: options.clone(),
        }
    }

    /// A solver that borrows nothing and runs under `options`. It shares the system and the factor or
    /// hierarchy with this one, so the call takes constant time.
    pub fn with_options(&self, options: &LaplacianOptions) -> LaplacianSolver<'static> {
        LaplacianSolver {
            system: Cow::Owned(LaplacianSystem::clone(&self.system)),
            inverse: Arc::clone(&self.inverse),
            options: options.clone(),
        }
    }

    /// The same solver, free of the borrow, to keep or to send to another thread. Copies no data.
    pub fn into_owned(self) -> LaplacianSolver<'static> {
        self.with_options(&self.options)
    }

    /// Scratch for as many threads as `columns` can keep busy.
    fn workspaces(&self, columns: usize) -> Result<Vec<Workspace>, LinalgError> {
        let n = self.system.size();
        let fitting = self.options.scratch_bytes / (n * THREAD_BYTES_PER_ROW) as u64;
        let threads = rayon::current_num_threads().min(columns.div_ceil(LANES_8));
        let workspace = |_| {
            Ok(Workspace {
                top: Iteration::new(n)?,
                below: match &*self.inverse {
                    Inverse::Multigrid(multigrid) => multigrid.workspace()?,
                    Inverse::Cholesky(_) => Vec::new(),
                },
            })
        };
        (0..fitting.min(threads as u64).max(1))
            .into_par_iter()
            .map(workspace)
            .collect()
    }

    /// Sets `top.z` to the inverse, exact or not, times `top.r`.
    fn precondition(&self, Workspace { top, below }: &mut Workspace) {
        match &*self.inverse {
            Inverse::Multigrid(multigrid) => multigrid.cycle(&self.system.edges, top, below),
            Inverse::Cholesky(factor) => factor.solve(&top.r, &mut top.z, &mut top.p),
        }
    }

    /// Sets `top.x` to what `steps` of conjugate gradients make of `L x = top.r`.
    fn approximate(&self, workspace: &mut Workspace, steps: usize) {
        if let Inverse::Cholesky(_) = *self.inverse {
            self.precondition(workspace);
            return std::mem::swap(&mut workspace.top.x, &mut workspace.top.z);
        }
        workspace.top.restart();
        for _ in 0..steps {
            self.precondition(workspace);
            workspace.top.step(&self.system.edges, F64x8::ONE);
        }
    }
}

/// Does each job in whichever workspace is free, and returns the results in the order of the jobs.
fn share<Job, Done: Send>(
    workspaces: &mut [Workspace],
    jobs: impl Iterator<Item = Job> + Send,
    work: impl Fn(&mut Workspace, Job) -> Result<Done, LinalgError> + Sync,
) -> Result<Vec<Done>, LinalgError> {
    let queue = Mutex::new(jobs.enumerate());
    let next = || queue.lock().unwrap_or_else(PoisonError::into_inner).next();
    let drain = |workspace: &mut Workspace| {
        let mut results = Vec::new();
        while let Some((index, job)) = next() {
            let result = work(workspace, job);
            if result.is_err() {
                while next().is_some() {}
            }
            results.push((index, result));
        }
        results
    };
    let mut results: Vec<_> = workspaces.par_iter_mut().flat_map_iter(drain).collect();
    results.sort_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
