//! The flags that choose a distance, and the combinations of them that make sense.

use anyhow::Result;
use clap::ValueEnum;
use dsd_spectral::{Diffusion, Dims, Exact, Metric, Norm, Sketched, Truncated, Weight};

use super::positive;
use crate::usage::usage;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Distance options")]
pub(crate) struct MetricFlags {
    /// The kind of distance [default: dsd]
    #[arg(long, value_name = "NAME")]
    metric: Option<Family>,

    /// How exact DSD adds up the differences between two walks [default: l2]
    #[arg(long, value_name = "NAME")]
    norm: Option<NormName>,

    /// How much each node counts in exact or sketched DSD [default: uniform]
    #[arg(long, value_name = "NAME")]
    weight: Option<WeightName>,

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum Family {
    /// Diffusion state distance: exact, truncated by --dims, or estimated by --sketch
    Dsd,
    /// Diffusion distance after --time steps; with --dims, in the diffusion map
    Diffusion,
    /// Distance in the Laplacian eigenmap; needs --dims
    Eigenmap,
    /// The mean number of steps from one node to the other and back
    Commute,
    /// The difference of the reciprocal degrees: a baseline
    Degree,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum NormName {
    /// The sum of their sizes, as in the original DSD
    L1,
    /// The root of the sum of their squares; faster
    L2,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum WeightName {
    /// All nodes count the same
    Uniform,
    /// Nodes that walks seldom visit count more; the nearest nodes then tend to be hubs
    Stationary,
}

pub(crate) fn parse_dims(text: &str) -> Result<Dims, &'static str> {
    match text {
        "auto" => Ok(Dims::Auto),
        _ => positive(text)
            .map(Dims::Count)
            .map_err(|_| "give a whole number from 1 up, or auto"),
    }
}

impl MetricFlags {
    /// The metric that the flags describe, or a usage error.
    pub(crate) fn metric(&self) -> Result<Metric> {
        match self.metric.unwrap_or(Family::Dsd) {
            Family::Dsd => self.dsd(),
            Family::Diffusion => {
                self.allow_only(&["--time", "--dims"], "--metric diffusion")?;
                let diffusion = Diffusion::at(self.time.unwrap_or(1));
                Ok(Metric::Diffusion(match self.counted_dims()? {
                    Some(dims) => diffusion.dims(dims),
                    None => diffusion,
                }))
            }
            Family::Eigenmap => {
                self.allow_only(&["--dims"], "--metric eigenmap")?;
                let missing =
                    || usage("--metric eigenmap needs a number of coordinates; add --dims D");
                Ok(Metric::Eigenmap {
                    dims: self.counted_dims()?.ok_or_else(missing)?,
                })
            }
            Family::Commute => self
                .allow_only(&[], "--metric commute")
                .map(|()| Metric::Commute),
            Family::Degree => self
                .allow_only(&[], "--metric degree")
                .map(|()| Metric::Degree),
        }
    }

    /// The flags that were typed: for refusing them where a method uses no distance.
    pub(crate) fn given(&self) -> impl Iterator<Item = &'static str> {
        [
            ("--metric", self.metric.is_some()),
            ("--norm", self.norm.is_some()),
            ("--weight", self.weight.is_some()),
            ("--steps", self.steps.is_some()),
            ("--dims", self.dims.is_some()),
            ("--sketch", self.sketch.is_some()),
            ("--time", self.time.is_some()),
        ]
        .into_iter()
        .filter_map(|(flag, is_given)| is_given.then_some(flag))
    }

    fn dsd(&self) -> Result<Metric> {
        if self.time.is_some() {
            return Err(usage(
                "--time belongs to --metric diffusion; to stop the walks of DSD early, use --steps",
            ));
        }
        if let Some(dims) = self.sketch {
            self.allow_only(&["--sketch", "--norm", "--weight"], "--sketch")?;
            if self.norm == Some(NormName::L1) {
                return Err(usage(
                    "--sketch implies --norm l2; leave out either --sketch or --norm l1",
                ));
            }
            return Ok(Metric::Sketched(Sketched::dims(dims).weight(self.weight())));
        }
        let Some(dims) = self.dims else {
            return Ok(Metric::Exact(self.exact()));
        };
        self.allow_only(&["--dims", "--norm", "--weight"], "--dims")?;
        if self.norm == Some(NormName::L1) || self.weight == Some(WeightName::Uniform) {
            let other = if self.norm == Some(NormName::L1) {
                "--norm l1"
            } else {
                "--weight uniform"
            };
            return Err(usage(format!(
                "--dims implies --norm l2 and --weight stationary; leave out either --dims or {other}"
            )));
        }
        Ok(Metric::Truncated(match dims {
            Dims::Count(count) => Truncated::dims(count),
            _ => Truncated::auto(),
        }))
    }

    fn exact(&self) -> Exact {
        let mut exact = Exact::default().weight(self.weight());
        exact.norm = if self.norm == Some(NormName::L1) {
            Norm::L1
        } else {
            Norm::L2
        };
        exact.steps = self.steps;
        exact
    }

    fn weight(&self) -> Weight {
        match self.weight {
            Some(WeightName::Stationary) => Weight::Stationary,
            Some(WeightName::Uniform) | None => Weight::Uniform,
        }
    }

    fn counted_dims(&self) -> Result<Option<usize>> {
        match self.dims {
            None => Ok(None),
            Some(Dims::Count(count)) => Ok(Some(count)),
            Some(_) => Err(usage(
                "--dims auto works only with --metric dsd; give a number",
            )),
        }
    }

    fn allow_only(&self, allowed: &[&str], choice: &str) -> Result<()> {
        match self
            .given()
            .find(|flag| *flag != "--metric" && !allowed.contains(flag))
        {
            Some(flag) => Err(usage(format!(
                "{flag} has no meaning with {choice}; leave out one of them"
            ))),
            None => Ok(()),
        }
    }
}
