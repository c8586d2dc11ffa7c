//! Named weighted graphs, partitions and label sets for diffusion state distance.
