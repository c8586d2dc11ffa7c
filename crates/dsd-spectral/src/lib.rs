//! Exact, truncated and sketched diffusion state distance, and related metrics.
