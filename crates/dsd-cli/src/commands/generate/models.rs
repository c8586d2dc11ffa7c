//! The models and their options.

use dsd_analysis::{CloudOptions, Model};
use dsd_synth::HeavyTailed;

use crate::flags::{above_zero, number, positive};

#[derive(Clone, Debug, clap::Subcommand)]
pub(super) enum ModelFlags {
    /// A stochastic block model
    #[command(alias = "sbm")]
    Blocks {
        /// The number of nodes in each block
        #[arg(long, value_name = "N,...", value_delimiter = ',', default_value = "100,100,100", value_parser = positive)]
        sizes: Vec<usize>,
        /// The probability of an edge inside a block
        #[arg(long, value_name = "P", default_value_t = 0.35, value_parser = probability)]
        within: f64,
        /// The probability of an edge between blocks
        #[arg(long, value_name = "P", default_value_t = 0.01, value_parser = probability)]
        between: f64,
    },
    /// A block model whose blocks come in groups
    TwoLevel {
        /// The number of nodes
        #[arg(long, value_name = "N", default_value_t = 900, value_parser = positive)]
        nodes: usize,
        /// The number of groups
        #[arg(long, value_name = "N", default_value_t = 3, value_parser = positive)]
        groups: usize,
        /// The number of blocks in each group
        #[arg(long, value_name = "N", default_value_t = 3, value_parser = positive)]
        blocks: usize,
        /// The probability of an edge inside a block
        #[arg(long, value_name = "P", default_value_t = 0.35, value_parser = probability)]
        within: f64,
        /// The probability of an edge between two blocks of one group
        #[arg(long, value_name = "P", default_value_t = 0.01, value_parser = probability)]
        between: f64,
        /// The probability of an edge between groups
        #[arg(long, value_name = "P", default_value_t = 0.0005, value_parser = probability)]
        across: f64,
    },
    /// The paper's hierarchical block model: three blocks, two of them closer
    #[command(alias = "hsbm")]
    Hierarchical {
        /// The number of nodes, a multiple of 3
        #[arg(long, value_name = "N", default_value_t = 300, value_parser = positive)]
        nodes: usize,
    },
    /// The paper's low-rank block graph: the same, with the probabilities as weights
    LowRank {
        /// The number of nodes, a multiple of 3
        #[arg(long, value_name = "N", default_value_t = 300, value_parser = positive)]
        nodes: usize,
    },
    /// Points from a mixture of Gaussians
    Gaussians {
        /// The centre of one Gaussian, such as 0,6.5; repeat it for each
        #[arg(long, value_name = "X,...", required = true, allow_hyphen_values = true, value_parser = point)]
        mean: Vec<Point>,
        /// The number of points [default: 100 for each Gaussian]
        #[arg(long, value_name = "N", value_parser = positive)]
        nodes: Option<usize>,
        /// The standard deviation on every axis
        #[arg(long, value_name = "X", default_value_t = 1.0)]
        deviation: f64,
        #[command(flatten)]
        cloud: CloudFlags,
    },
    /// The paper's three Gaussians, two of them closer
    ThreeGaussians {
        /// The number of points, a multiple of 3
        #[arg(long, value_name = "N", default_value_t = 300, value_parser = positive)]
        nodes: usize,
        #[command(flatten)]
        cloud: CloudFlags,
    },
    /// The paper's four Gaussians, which merge one by one
    FourGaussians {
        /// The number of points, a multiple of 4
        #[arg(long, value_name = "N", default_value_t = 400, value_parser = positive)]
        nodes: usize,
        #[command(flatten)]
        cloud: CloudFlags,
    },
    /// A ring around a blob, and a bar beside them, after the paper
    RingBlobBar {
        /// The number of points
        #[arg(long, value_name = "N", default_value_t = 600, value_parser = positive)]
        nodes: usize,
        #[command(flatten)]
        cloud: CloudFlags,
    },
    /// Points spread evenly over the unit square or cube
    Uniform {
        /// The number of points
        #[arg(long, value_name = "N", default_value_t = 1000, value_parser = positive)]
        nodes: usize,
        /// The number of coordinates
        #[arg(long, value_name = "D", default_value_t = 2, value_parser = positive)]
        dims: usize,
        #[command(flatten)]
        cloud: CloudFlags,
    },
    /// A connected network with hubs, modules and weights, like one of proteins
    HeavyTailed {
        /// The number of nodes
        #[arg(long, value_name = "N", default_value_t = HeavyTailed::default().nodes, value_parser = positive)]
        nodes: usize,
        /// The number of edges [default: 5 for each node]
        #[arg(long, value_name = "N", value_parser = positive)]
        edges: Option<usize>,
        /// The share of nodes of degree k falls like k to minus this power
        #[arg(long, value_name = "X", default_value_t = HeavyTailed::default().exponent)]
        exponent: f64,
        /// The share of edges that join different modules
        #[arg(long, value_name = "P", default_value_t = HeavyTailed::default().mixing, value_parser = probability)]
        mixing: f64,
    },
    /// Random points of a square, joined if they are close
    Geometric {
        /// The number of nodes
        #[arg(long, value_name = "N", default_value_t = 10_000, value_parser = positive)]
        nodes: usize,
        /// The mean number of neighbours
        #[arg(long, value_name = "X", default_value_t = 15.0)]
        degree: f64,
    },
    /// A square lattice
    Grid {
        /// The number of rows
        #[arg(long, value_name = "N", default_value_t = 100, value_parser = positive)]
        rows: usize,
        /// The number of columns [default: as many as rows]
        #[arg(long, value_name = "N", value_parser = positive)]
        columns: Option<usize>,
    },
}

#[derive(Clone, Debug, clap::Args)]
pub(super) struct CloudFlags {
    /// Write the coordinates of the points, not their kernel graph
    #[arg(long, conflicts_with_all = ["sigma", "knn"])]
    points: bool,

    /// The width in the edge weight exp(-|x - y|^2 / sigma^2) [default: 0.16 for ring-blob-bar, else 1]
    #[arg(long, value_name = "X", value_parser = above_zero)]
    sigma: Option<f64>,

    /// Join each point only to its K nearest [default: to all]
    #[arg(long, value_name = "K", value_parser = positive)]
    knn: Option<usize>,
}

impl From<CloudFlags> for CloudOptions {
    fn from(CloudFlags { points, sigma, knn }: CloudFlags) -> Self {
        Self::default().points(points).sigma(sigma).knn(knn)
    }
}

/// One value of `--mean`. Under its own name, clap does not take it for a list of values.
type Point = Vec<f64>;

fn point(text: &str) -> Result<Point, &'static str> {
    let numbers = text.split(',').map(|number| number.trim().parse().ok());
    numbers
        .collect::<Option<_>>()
        .ok_or("it is not a point; give numbers such as 0,6.5")
}

fn probability(text: &str) -> Result<f64, &'static str> {
    number(text, |value| (0.0..=1.0).contains(&value)).ok_or("give a number from 0 to 1")
}

macro_rules! same_fields {
    ($($model:ident: $($field:ident)+;)+) => {
        impl From<ModelFlags> for Model {
            fn from(flags: ModelFlags) -> Self {
                match flags {
                    $(ModelFlags::$model { $($field),+ } => Self::$model { $($field: $field.into()),+ },)+
                }
            }
        }
    };
}

same_fields! {
    Blocks: sizes within between;
    TwoLevel: nodes groups blocks within between across;
    Hierarchical: nodes;
    LowRank: nodes;
    Gaussians: mean nodes deviation cloud;
    ThreeGaussians: nodes cloud;
    FourGaussians: nodes cloud;
    RingBlobBar: nodes cloud;
    Uniform: nodes dims cloud;
    HeavyTailed: nodes edges exponent mixing;
    Geometric: nodes degree;
    Grid: rows columns;
}
