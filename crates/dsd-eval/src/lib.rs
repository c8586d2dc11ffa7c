//! Link prediction, function prediction and clustering by diffusion state distance.

mod error;

pub use error::EvalError;
