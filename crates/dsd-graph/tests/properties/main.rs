//! Laws of graphs, kernels, partitions and label sets.

mod graphs;
mod kernels;
mod partitions;
