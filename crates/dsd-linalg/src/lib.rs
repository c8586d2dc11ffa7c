//! Dense and sparse linear algebra behind diffusion state distance, on plain matrices.

mod error;

pub use error::LinalgError;
pub use {nalgebra, nalgebra_sparse};
