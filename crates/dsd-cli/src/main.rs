//! The dsd command: diffusion state distance on networks.

fn main() {}
