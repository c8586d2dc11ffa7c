//! Seeded graph and point-cloud generators with their true partitions.
