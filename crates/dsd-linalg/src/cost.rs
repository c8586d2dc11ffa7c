//! Rates behind the choice of route. Only their ratios matter; these are for two AVX-512 cores.

/// Operations a second in a dense matrix product.
pub const DENSE_FLOPS: f64 = 200e9;
/// Operations a second in a sparse matrix times a panel.
pub const PANEL_FLOPS: f64 = 60e9;
/// Scattered additions a second.
pub const SCATTER_UPDATES: f64 = 2e9;

/// A rough time for the whole eigendecomposition of a dense symmetric matrix.
pub fn symmetric_eigen_seconds(n: usize) -> f64 {
    let n = n as f64;
    12.0 * n.powi(3) / DENSE_FLOPS + 6e-8 * n * n
}
