//! Dense and sparse linear algebra behind diffusion state distance.
