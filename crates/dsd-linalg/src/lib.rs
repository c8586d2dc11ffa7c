//! Dense and sparse linear algebra behind diffusion state distance, on plain matrices.
//!
//! It knows nothing of graphs or files, needs no system BLAS, and picks its vector instructions at run
//! time. Most users want `dsd-spectral`, which is built on it. Items that these pages do not show serve
//! the other crates of the workspace, and may change in any release.
//!
//! ```
//! use dsd_linalg::laplacian::{Elimination, Goal};
//! use dsd_linalg::{nalgebra::DMatrix, nalgebra_sparse::CsrMatrix};
//!
//! // Two resistors of conductance 2 and 4 in a row.
//! let weights = CsrMatrix::from(&DMatrix::from_row_slice(3, 3, &[0., 2., 0., 2., 0., 4., 0., 4., 0.]));
//! let progress = Default::default();
//! let green = Elimination::plan(&weights, Goal::Green, &progress)?.green(&progress)?;
//!
//! let position = dsd_linalg::inverse_permutation(&green.order);
//! let (g, a, b) = (&green.matrix, position[0], position[2]);
//! assert!((g[(a, a)] + g[(b, b)] - 2.0 * g[(a, b)] - 0.75).abs() < 1e-12);
//! # Ok::<(), dsd_linalg::LinalgError>(())
//! ```

#![allow(unsafe_code, reason = "the one crate of the workspace that may")]

#[doc(hidden)]
pub mod cost;
pub mod dense;
pub mod eigen;
mod error;
#[cfg(target_arch = "x86_64")]
mod gemm;
#[doc(hidden)]
pub mod kernels;
pub mod laplacian;
mod memory;
mod nearest;
mod octet;
mod panel;
mod powers;
#[doc(hidden)]
pub mod reduction;
mod simd;
pub mod sparse;
#[doc(hidden)]
pub mod stochastic;
mod view;

pub use dsd_progress;
pub use error::LinalgError;
#[doc(hidden)]
pub use memory::limit_allocator_arenas;
pub use nearest::nearest_points;
#[doc(hidden)]
pub use panel::SparseRows;
#[doc(hidden)]
pub use powers::CenteredPowers;
#[doc(hidden)]
pub use simd::VectorPath;
pub use {nalgebra, nalgebra_sparse};

/// The position of each item, given the item at each position.
///
/// # Panics
/// If an item is not below the length.
pub fn inverse_permutation(order: &[usize]) -> Vec<usize> {
    let mut position = vec![0; order.len()];
    for (index, &item) in order.iter().enumerate() {
        position[item] = index;
    }
    position
}
