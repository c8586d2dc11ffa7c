//! How well each method does on the user's own network.

pub(super) mod clusters;
pub(super) mod function;
pub(super) mod links;
pub(super) mod rank;
