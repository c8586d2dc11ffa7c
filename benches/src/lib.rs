//! Criterion benchmarks of the kernels and routes.
