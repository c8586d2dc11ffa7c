//! Ways to judge a partition.

pub(super) mod agreement;
pub(super) mod contrast;
pub(super) mod enrichment;
pub(super) mod quality;
