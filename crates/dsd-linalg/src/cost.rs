//! Rates behind the choice of route. Only their ratios matter; these are for two AVX-512 cores.

/// Operations a second in a dense matrix product.
pub const DENSE_FLOPS: f64 = 170e9;
/// Operations a second in a sparse matrix times a panel.
pub const PANEL_FLOPS: f64 = 60e9;
/// Scattered additions a second.
pub const SCATTER_UPDATES: f64 = 1.2e9;

/// A rough time for the whole eigendecomposition of a dense symmetric matrix.
pub fn symmetric_eigen_seconds(n: usize) -> f64 {
    let n = n as f64;
    // The reduction to tridiagonal form slows once the matrix has left the cache.
    (3.0 + n / 600.0).min(13.0) * n.powi(3) / DENSE_FLOPS + 6e-8 * n * n
}
