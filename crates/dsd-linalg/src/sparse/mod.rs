//! Linear systems and smallest eigenpairs of large sparse Laplacians.

mod aggregation;
mod cg;
mod cholesky;
mod edges;
mod eigen;
mod lobpcg;
mod multigrid;
mod ordering;
mod solve;
mod solver;
mod substitution;
mod system;

pub use ordering::CholeskyPlan;
pub use solve::{SolutionNorm, SolveReport};
pub use solver::{LaplacianOptions, LaplacianSolver};
pub use system::LaplacianSystem;
