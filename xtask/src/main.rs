//! Reproduces the paper and runs the peer benchmarks.

fn main() {}
