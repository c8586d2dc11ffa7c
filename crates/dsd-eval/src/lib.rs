//! Link prediction, function prediction and clustering by diffusion state distance.
