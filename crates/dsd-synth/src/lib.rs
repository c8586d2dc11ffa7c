//! Seeded graph and point-cloud generators with their true partitions.
//!
//! The same arguments and seed give the same output. A graph comes as a [`Planted`], points as a
//! [`PointCloud`], and each carries its true partitions, finest first.
//!
//! ```
//! let model = dsd_synth::hierarchical_blocks(100, 7)?;
//! assert_eq!(model.graph.node_count(), 300);
//! let clusters: Vec<_> = model.levels.iter().map(|level| level.cluster_count()).collect();
//! assert_eq!(clusters, [3, 2]);
//!
//! let cloud = dsd_synth::four_gaussians(25, 7)?;
//! assert_eq!(cloud.points.shape(), (100, 2));
//! assert_eq!(cloud.kernel_graph()?.graph.self_loop_count(), 100);
//! # Ok::<(), dsd_synth::SynthError>(())
//! ```
//!
//! | For | Generators |
//! | --- | --- |
//! | Blocks | [`block_model`], [`two_level_blocks`], [`hierarchical_blocks`], [`low_rank_blocks`] |
//! | Points | [`gaussian_mixture`], [`three_gaussians`], [`four_gaussians`], [`ring_blob_bar`], [`uniform_points`] |
//! | Benchmarks | [`heavy_tailed`], [`random_geometric`], [`grid`] |
//!
//! "The paper" is Cowen, Devkota, Hu, Murphy and Wu, *Diffusion State Distances: Multitemporal
//! Analysis, Fast Algorithms, and Applications to Biological Networks*. The feature `proptest` adds
//! the module `strategies`.

mod blocks;
mod clouds;
mod error;
mod heavy_tailed;
mod spatial;
#[cfg(feature = "proptest")]
pub mod strategies;

pub use blocks::{block_model, hierarchical_blocks, low_rank_blocks, two_level_blocks};
pub use clouds::{
    PointCloud, four_gaussians, gaussian_mixture, ring_blob_bar, three_gaussians, uniform_points,
};
pub use dsd_graph::{self, nalgebra};
use dsd_graph::{Graph, Partition};
pub use error::SynthError;
pub use heavy_tailed::{HeavyTailed, heavy_tailed};
#[cfg(feature = "proptest")]
pub use proptest;
pub use spatial::{grid, random_geometric};

/// A graph with the partitions that were planted in it.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Planted {
    /// The graph, on nodes named `0`, `1`, ...
    pub graph: Graph,
    /// Its true partitions, finest first. Each refines the next.
    pub levels: Vec<Partition>,
}

/// ChaCha gives the same stream on every platform and in every release.
type Random = rand_chacha::ChaCha8Rng;

fn seeded(seed: u64) -> Random {
    rand::SeedableRng::seed_from_u64(seed)
}

/// The partition of consecutive runs of `sizes` nodes, where run i is in cluster `cluster(i)`.
fn runs(sizes: &[usize], cluster: impl Fn(usize) -> usize) -> Partition {
    let labels = sizes.iter().enumerate();
    Partition::new(labels.flat_map(|(run, &size)| std::iter::repeat_n(cluster(run), size)))
}

/// `count` levels over such runs. At each, one more run joins the first.
fn merging_runs(sizes: &[usize], count: usize) -> Vec<Partition> {
    let level = |merged: usize| runs(sizes, |run| run.max(merged));
    (0..count).map(level).collect()
}
