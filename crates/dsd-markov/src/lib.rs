//! Markov chains, and the multitemporal theory of diffusion state distance.
//!
//! A [`MarkovChain`] comes from any irreducible row-stochastic matrix, or from a graph. It gives its
//! stationary law, powers, hitting times and fundamental matrix. With a partition it gives a
//! [`Decomposition`]: the equilibria that the walk passes on its way to stationarity, and when it passes
//! them. [`Timescales`] compares several partitions over time, and a [`Schedule`] of them bounds DSD.
//!
//! Eliminations make no subtraction, so results keep their digits on nearly disconnected chains. All
//! work is dense: O(n^2) memory and O(n^3) time, nearly all of it in matrix products.
//!
//! ```
//! use dsd_markov::dsd_graph::{Graph, Partition};
//! use dsd_markov::{MarkovChain, Times};
//!
//! // Two triangles and a very weak bridge.
//! let triangles = [(0, 1), (1, 2), (0, 2), (3, 4), (4, 5), (3, 5)].map(|(a, b)| (a, b, 1.0));
//! let graph = Graph::from_edges(6, triangles.into_iter().chain([(2, 3, 1e-20)]))?;
//! let chain = MarkovChain::random_walk(&graph.largest_component()?)?;
//!
//! let partitions = [Partition::new([0, 0, 0, 1, 1, 1]), Partition::trivial(6)];
//! let scales = chain.timescales(&partitions, &Times::Listed(vec![100, 1 << 80]))?;
//! assert_eq!(scales.best(), [0, 1]);
//! assert!(scales.decompositions()[0].window(0.1)?.is_some_and(|window| window.contains(100)));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! The theory is section 3 of Cowen, Devkota, Hu, Murphy and Wu, *Diffusion State Distances:
//! Multitemporal Analysis, Fast Algorithms, and Applications to Biological Networks*. `docs/theory.md`
//! lists where this crate departs from the printed text.

mod basis;
mod chain;
mod decomposition;
mod elimination;
mod error;
mod mixing;
mod modes;
mod potential;
mod powers;
mod resources;
mod schedule;
mod structure;
mod timescales;

pub use chain::MarkovChain;
pub use decomposition::{Decomposition, Fit, Separation, Window};
pub use dsd_graph::{self, nalgebra};
pub use dsd_linalg::LinalgError;
pub use dsd_progress;
pub use error::MarkovError;
pub use mixing::Mixing;
pub use powers::MAX_TIME;
pub use resources::Resources;
pub use schedule::{DistanceBounds, Phase, Schedule};
pub use timescales::{Times, Timescales};
