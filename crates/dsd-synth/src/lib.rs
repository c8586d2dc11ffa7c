//! Seeded graph and point-cloud generators with their true partitions.

#[cfg(feature = "proptest")]
pub mod strategies;

/// ChaCha gives the same stream on every platform and in every release.
type Random = rand_chacha::ChaCha8Rng;

fn seeded(seed: u64) -> Random {
    rand::SeedableRng::seed_from_u64(seed)
}
