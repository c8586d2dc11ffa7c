//! Ways to group and arrange nodes by their distances.

mod consensus;
mod directions;
pub(super) mod hierarchy;
mod kernel;
pub(super) mod layout;
pub(super) mod levels;
mod louvain;
pub(super) mod modules;
mod resolution;
pub(super) mod ward;
