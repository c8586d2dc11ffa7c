//! Ways to group and arrange nodes by their distances.

mod directions;
pub(super) mod hierarchy;
mod kernel;
pub(super) mod layout;
pub(super) mod levels;
pub(super) mod modules;
mod refine;
mod spectral;
pub(super) mod ward;
