//! The flags that build a network from a table of coordinates.

use anyhow::Result;
use dsd_graph::{Graph, Kernel};
use dsd_io::{Input, Report, TableOptions};

use super::positive;
use crate::context::Context;

/// The flags that only make sense for a file of edges.
const FOR_EDGES: [&str; 6] = [
    "format",
    "weight_column",
    "min_weight",
    "unweighted",
    "duplicates",
    "physical",
];

#[derive(Clone, Debug, clap::Args)]
pub(crate) struct PointFlags {
    /// NETWORK has a row of coordinates for each node; join the nodes by a Gaussian kernel
    ///
    /// Points x and y get an edge of weight exp(-|x - y|^2 / sigma^2), so each has a self-loop of
    /// weight 1.
    #[arg(long, conflicts_with_all = FOR_EDGES)]
    pub(super) points: bool,

    /// The width of the kernel, in the units of the coordinates [default: 1]
    #[arg(long, value_name = "X", requires = "points", value_parser = kernel_width)]
    sigma: Option<f64>,

    /// Join each point only to its K nearest [default: to all]
    #[arg(long, value_name = "K", requires = "points", value_parser = positive)]
    knn: Option<usize>,
}

pub(crate) fn kernel_width(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|&width: &f64| width > 0.0 && width.is_finite())
        .ok_or("give a number above 0")
}

impl PointFlags {
    pub(super) fn read(
        &self,
        input: Input<'_>,
        table: &TableOptions,
        context: &Context,
    ) -> Result<(Graph, Report)> {
        let (points, mut report) = table.read_points(input)?;
        let mut kernel = Kernel::default()
            .neighbors(self.knn)
            .progress(context.progress());
        kernel.max_memory = context.settings().max_memory;
        kernel.sigma = self.sigma.unwrap_or(kernel.sigma);
        let graph = Graph::from_points(&points.coordinates, &kernel)?.with_names(&points.names)?;
        if self.sigma.is_none() {
            report.notes.push(
                "the kernel has width 1; --sigma sets one that suits the spacing of the points"
                    .to_owned(),
            );
        }
        Ok((graph, report))
    }
}
