//! Which missing edges are most likely, and how well each method finds edges that were hidden from it.
//!
//! [`predict`] ranks the non-edges of a graph by a [`Method`]. [`evaluate`] hides edges with
//! [`Split`], optionally in [`Sampling`]s of the nodes, and summarises each method's [`Ranking`].
//!
//! ```
//! use dsd_eval::links::{self, Method};
//! use dsd_eval::dsd_graph::Graph;
//! use dsd_eval::dsd_spectral::Settings;
//!
//! // A square with one diagonal, and a tail: the other diagonal is the best guess.
//! let edges = [(0, 1), (1, 2), (2, 3), (0, 3), (0, 2), (2, 4)];
//! let graph = Graph::from_edges(5, edges.map(|(a, b)| (a, b, 1.0)))?.largest_component()?;
//! let best = links::predict(&graph, &Method::Jaccard, 1, &Settings::default())?.links[0];
//! assert_eq!((best.a, best.b, best.score), (1, 3, 1.0));
//! # Ok::<(), dsd_eval::EvalError>(())
//! ```

mod best;
mod blend;
mod evaluation;
mod holdout;
mod method;
mod scan;
mod scores;

pub use best::Predictions;
pub use blend::Blend;
pub use evaluation::{CurvePoint, Evaluation, Experiment, Performance, Sampling, Spread, evaluate};
pub use holdout::{Cutoff, Ranking, Split};
pub use method::{Method, predict};
pub use scan::Link;
pub use scores::glide::{Glide, GlideLocal};
