//! Markov chains, fundamental matrices and the multitemporal theory of diffusion state distance.
