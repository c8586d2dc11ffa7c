//! What the models that draw points share.

use anyhow::Result;
use dsd_graph::nalgebra::DMatrix;
use dsd_graph::{Graph, Kernel};
use dsd_synth::{PointCloud, SynthError};

use super::{Made, require_room};
use crate::context::Context;
use crate::flags::{kernel_width, positive};
use crate::usage::usage;

#[derive(Debug, clap::Args)]
pub(super) struct CloudFlags {
    /// Write the coordinates of the points, not their kernel graph
    #[arg(long, conflicts_with_all = ["sigma", "knn"])]
    points: bool,

    /// The width in the edge weight exp(-|x - y|^2 / sigma^2) [default: 0.16 for ring-blob-bar, else 1]
    #[arg(long, value_name = "X", value_parser = kernel_width)]
    sigma: Option<f64>,

    /// Join each point only to its K nearest [default: to all]
    #[arg(long, value_name = "K", value_parser = positive)]
    knn: Option<usize>,
}

impl CloudFlags {
    /// Draws `count` points of `dims` coordinates, if they and their graph fit in memory.
    pub(super) fn make(
        &self,
        (count, dims): (usize, usize),
        context: &Context,
        draw: impl FnOnce() -> Result<PointCloud, SynthError>,
    ) -> Result<Made> {
        let count = count as f64;
        require_room(count * (1.0 + dims as f64 / 6.0), 0.0, context)?;
        if !self.points && self.knn.is_none() {
            let remedy =
                "join only near points, as with --knn 10, or write the --points themselves";
            context.require_memory(16.0 * count * count, "a graph of all pairs", remedy)?;
        }
        let cloud = draw()?;
        if self.points {
            context.note(format!("read these with --points --sigma {}", cloud.sigma));
            return Ok(Made::Points(cloud.points, cloud.levels));
        }
        let kernel = Kernel::default()
            .sigma(self.sigma.unwrap_or(cloud.sigma))
            .neighbors(self.knn)
            .max_memory(context.settings().max_memory)
            .progress(context.progress());
        Ok(Made::Graph(
            Graph::from_points(&cloud.points, &kernel)?,
            cloud.levels,
        ))
    }
}

/// One row for each `--mean`.
pub(super) fn parse_means(means: &[String]) -> Result<DMatrix<f64>> {
    let parse = |mean: &String| {
        let numbers = mean
            .split(',')
            .map(|number| number.trim().parse())
            .collect::<Result<Vec<f64>, _>>();
        numbers.map_err(|_| {
            usage(format!(
                "--mean {mean:?} is not a point; give numbers such as 0,6.5"
            ))
        })
    };
    let rows = means.iter().map(parse).collect::<Result<Vec<_>>>()?;
    let dims = rows.first().map_or(0, Vec::len);
    if rows.iter().any(|row| row.len() != dims) {
        return Err(usage("give each --mean the same number of coordinates"));
    }
    Ok(DMatrix::from_row_slice(rows.len(), dims, &rows.concat()))
}
