//! The flags that choose a distance.

use dsd_analysis::{Family, MetricOptions};
use dsd_spectral::{Dims, Norm, Weight};

use super::values::{choice, parse_dims, positive};

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Distance options")]
pub(crate) struct MetricFlags {
    /// The kind of distance [default: dsd]
    #[arg(long, value_name = "NAME", value_parser = choice::<Family>(FAMILIES))]
    metric: Option<Family>,

    /// How exact DSD adds up the differences between two walks [default: l2]
    #[arg(long, value_name = "NAME", value_parser = choice::<Norm>(NORMS))]
    norm: Option<Norm>,

    /// How much each node counts in exact or sketched DSD [default: uniform]
    #[arg(long, value_name = "NAME", value_parser = choice::<Weight>(WEIGHTS))]
    weight: Option<Weight>,

    /// Stop the walks of exact DSD after T steps, as the classic tools do [default: never]
    #[arg(long, value_name = "T")]
    steps: Option<u64>,

    /// Keep only the D coarsest coordinates, or let `auto` choose D
    ///
    /// This removes noise and fits large networks. Truncated DSD is always l2 with the stationary
    /// weight.
    #[arg(long, value_name = "D|auto", value_parser = parse_dims)]
    dims: Option<Dims>,

    /// Estimate l2 DSD from D random projections, for networks too large for exact DSD
    ///
    /// Distances are off by about 1/sqrt(2 D): 4% at D = 300. --weight applies, and --seed picks the
    /// projections.
    #[arg(long, value_name = "D", value_parser = positive)]
    sketch: Option<usize>,

    /// The number of steps in the walks of --metric diffusion [default: 1]
    #[arg(long, value_name = "T")]
    time: Option<u64>,
}

const FAMILIES: &[&str] = &[
    "dsd: Diffusion state distance: exact, truncated by --dims, or estimated by --sketch",
    "diffusion: Diffusion distance after --time steps; with --dims, in the diffusion map",
    "eigenmap: Distance in the Laplacian eigenmap; needs --dims",
    "commute: The mean number of steps from one node to the other and back",
    "degree: The difference of the reciprocal degrees: a baseline",
];

const NORMS: &[&str] = &[
    "l1: The sum of their sizes, as in the original DSD",
    "l2: The root of the sum of their squares; faster",
];

const WEIGHTS: &[&str] = &[
    "uniform: All nodes count the same",
    "stationary: Nodes that walks seldom visit count more; the nearest nodes then tend to be hubs",
];

impl MetricFlags {
    pub(crate) fn options(&self) -> MetricOptions {
        MetricOptions::default()
            .metric(self.metric)
            .norm(self.norm)
            .weight(self.weight.clone())
            .steps(self.steps)
            .dims(self.dims)
            .sketch(self.sketch)
            .time(self.time)
    }
}
