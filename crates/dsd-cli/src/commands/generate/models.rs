//! The models and their options.

use anyhow::Result;
use dsd_graph::nalgebra::DMatrix;
use dsd_synth::HeavyTailed;

use super::clouds::{CloudFlags, parse_means};
use super::{Made, cluster_size, require_room};
use crate::context::Context;
use crate::flags::positive;

#[derive(Debug, clap::Subcommand)]
pub(super) enum Model {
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
        #[arg(
            long,
            value_name = "X,...",
            required = true,
            allow_hyphen_values = true
        )]
        mean: Vec<String>,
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

fn probability(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|value| (0.0..=1.0).contains(value))
        .ok_or("give a number from 0 to 1")
}

impl Model {
    /// The number of true partitions.
    pub(super) fn level_count(&self) -> usize {
        match self {
            Self::Uniform { .. } | Self::Geometric { .. } | Self::Grid { .. } => 0,
            Self::Blocks { .. } | Self::Gaussians { .. } | Self::HeavyTailed { .. } => 1,
            Self::TwoLevel { .. }
            | Self::Hierarchical { .. }
            | Self::LowRank { .. }
            | Self::ThreeGaussians { .. }
            | Self::RingBlobBar { .. } => 2,
            Self::FourGaussians { .. } => 3,
        }
    }

    pub(super) fn make(&self, context: &Context) -> Result<Made> {
        let seed = context.flags.seed;
        let room = |nodes: usize, density: f64| {
            require_room(
                nodes as f64,
                density * (nodes as f64).powi(2) / 2.0,
                context,
            )
        };
        Ok(match *self {
            Self::Blocks {
                ref sizes,
                within,
                between,
            } => {
                let nodes = sizes
                    .iter()
                    .fold(0, |sum: usize, &size| sum.saturating_add(size));
                let inside: f64 = sizes
                    .iter()
                    .map(|&size| (size as f64 / nodes as f64).powi(2))
                    .sum();
                room(nodes, within * inside + between)?;
                let probabilities = DMatrix::from_fn(sizes.len(), sizes.len(), |k, l| {
                    if k == l { within } else { between }
                });
                dsd_synth::block_model(sizes, &probabilities, seed)?.into()
            }
            Self::TwoLevel {
                nodes,
                groups,
                blocks,
                within,
                between,
                across,
            } => {
                let size = cluster_size(nodes, groups.saturating_mul(blocks))?;
                room(
                    nodes,
                    (within / blocks as f64 + between) / groups as f64 + across,
                )?;
                dsd_synth::two_level_blocks(
                    &vec![vec![size; blocks]; groups],
                    [within, between, across],
                    seed,
                )?
                .into()
            }
            Self::Hierarchical { nodes } => {
                room(nodes, 0.26)?;
                dsd_synth::hierarchical_blocks(cluster_size(nodes, 3)?, seed)?.into()
            }
            Self::LowRank { nodes } => {
                room(nodes, 1.0)?;
                dsd_synth::low_rank_blocks(cluster_size(nodes, 3)?)?.into()
            }
            Self::Gaussians {
                ref mean,
                nodes,
                deviation,
                ref cloud,
            } => {
                let (means, nodes) = (parse_means(mean)?, nodes.unwrap_or(100 * mean.len()));
                let sizes = vec![cluster_size(nodes, mean.len())?; mean.len()];
                cloud.make((nodes, means.ncols()), context, || {
                    dsd_synth::gaussian_mixture(&means, &sizes, deviation, seed)
                })?
            }
            Self::ThreeGaussians { nodes, ref cloud } => {
                let size = cluster_size(nodes, 3)?;
                cloud.make((nodes, 2), context, || {
                    dsd_synth::three_gaussians(size, seed)
                })?
            }
            Self::FourGaussians { nodes, ref cloud } => {
                let size = cluster_size(nodes, 4)?;
                cloud.make((nodes, 2), context, || {
                    dsd_synth::four_gaussians(size, seed)
                })?
            }
            Self::RingBlobBar { nodes, ref cloud } => cloud.make((nodes, 2), context, || {
                dsd_synth::ring_blob_bar(nodes, seed)
            })?,
            Self::Uniform {
                nodes,
                dims,
                ref cloud,
            } => cloud.make((nodes, dims), context, || {
                dsd_synth::uniform_points(nodes, dims, seed)
            })?,
            Self::HeavyTailed {
                nodes,
                edges,
                exponent,
                mixing,
            } => {
                let edges = edges.unwrap_or(nodes.saturating_mul(5));
                require_room(nodes as f64, edges as f64, context)?;
                let options = HeavyTailed::default()
                    .nodes(nodes)
                    .edges(edges)
                    .exponent(exponent)
                    .mixing(mixing);
                dsd_synth::heavy_tailed(&options, seed)?.into()
            }
            Self::Geometric { nodes, degree } => {
                room(nodes, (degree / nodes as f64).min(1.0))?;
                Made::Graph(
                    dsd_synth::random_geometric(nodes, degree, seed)?,
                    Vec::new(),
                )
            }
            Self::Grid { rows, columns } => {
                let columns = columns.unwrap_or(rows);
                let nodes = rows as f64 * columns as f64;
                require_room(nodes, 2.0 * nodes, context)?;
                Made::Graph(dsd_synth::grid(rows, columns)?, Vec::new())
            }
        })
    }
}
