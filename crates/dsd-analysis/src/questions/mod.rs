//! The questions, a file for each. A file has the options, the answer and a method of `Network`.

mod annotate;
mod classic;
mod cluster;
mod distances;
mod embed;
mod evaluate;
mod generate;
mod info;
mod link_methods;
mod links;
mod matrix;
mod neighbors;
mod pairs;
mod reordered;
mod spectrum;
mod timescales;
mod voting;

pub use annotate::{AnnotateOptions, Annotation, Annotations};
pub use classic::{Classic, ClassicLayout, ClassicOptions};
pub use cluster::{ClusterOptions, Clusters};
pub use distances::Distances;
pub use embed::Coordinates;
pub use evaluate::clusters::{ClusterScores, ClusterTest, PartitionScores};
pub use evaluate::function::{FunctionScores, FunctionTest, MethodScores};
pub use evaluate::links::{LinkScores, LinkTest, SamplingKind};
pub use generate::{CloudOptions, Generated, Model};
pub use info::Info;
pub use links::{LinkOptions, Links};
pub use neighbors::{NeighborOptions, Neighbors};
pub use pairs::{PairSolver, Pairs};
pub use spectrum::Eigenvalues;
pub use timescales::{TimescaleOptions, Timescales};
