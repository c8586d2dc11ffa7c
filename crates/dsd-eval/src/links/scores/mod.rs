//! One file for each score. To add one, write its `scorer` here and list it in `method.rs`.

pub(super) mod adamic_adar;
pub(super) mod common_neighbors;
pub(super) mod distance;
pub(super) mod glide;
pub(super) mod jaccard;
pub(super) mod l3;
pub(super) mod local;
pub(super) mod resource_allocation;
mod tune;
