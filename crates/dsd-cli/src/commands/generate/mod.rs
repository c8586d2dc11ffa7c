//! `dsd generate`.

mod clouds;
mod models;

use std::path::PathBuf;

use anyhow::Result;
use dsd_graph::nalgebra::DMatrix;
use dsd_graph::{Graph, Partition};
use dsd_io::{write_edge_list, write_partition};
use dsd_synth::{Planted, SynthError};

use crate::context::Context;
use crate::output::Output;
use crate::usage::usage;
use models::Model;

const EXAMPLES: &str = "\
Examples:
  The paper's hierarchical block model, with its two true partitions:
    dsd generate hierarchical -o blocks.tsv --partitions truth
    dsd neighbors blocks.tsv --node 0

  Points, and from them the kernel graph:
    dsd generate four-gaussians --nodes 200 --points -o points.tsv
    dsd spectrum points.tsv --points --sigma 1 --dims 5

  A network with hubs and modules, of any size:
    dsd generate heavy-tailed --nodes 2000 --edges 10000 --seed 7 -o modules.tsv.gz

Each model has its own options: dsd generate heavy-tailed --help";

/// Make a random network whose true clusters are known
///
/// The result is an edge list with the columns node_a, node_b and weight, on nodes named 0, 1, ...
/// The same options and --seed give the same network.
#[derive(Debug, clap::Args)]
#[command(
    after_help = EXAMPLES,
    subcommand_value_name = "MODEL",
    subcommand_help_heading = "Models",
    disable_help_subcommand = true
)]
pub(crate) struct Args {
    #[command(subcommand)]
    model: Model,

    /// Write to this file, not to the screen; a name that ends in .gz is compressed
    #[arg(short, long, global = true, value_name = "FILE", display_order = 100)]
    output: Option<PathBuf>,

    /// Write the true partitions, finest first, to PREFIX.1.tsv, PREFIX.2.tsv, ...
    #[arg(
        long,
        global = true,
        value_name = "PREFIX",
        alias = "partition",
        display_order = 101
    )]
    partitions: Option<PathBuf>,
}

/// What a model makes, with its true partitions.
#[derive(Debug)]
enum Made {
    Graph(Graph, Vec<Partition>),
    Points(DMatrix<f64>, Vec<Partition>),
}

impl From<Planted> for Made {
    fn from(planted: Planted) -> Self {
        Self::Graph(planted.graph, planted.levels)
    }
}

pub(crate) fn run(args: &Args, context: &Context) -> Result<()> {
    let paths = args.partition_paths()?;
    let output = Output::new(args.output.as_deref(), context)?;
    let outputs = paths
        .iter()
        .map(|path| Output::new(Some(path), context))
        .collect::<Result<Vec<_>>>()?;
    let made = args
        .model
        .make(context)
        .map_err(|error| match error.downcast_ref() {
            Some(cause @ SynthError::BadParameter { .. }) => usage(cause.to_string()),
            _ => error,
        })?;

    let (Made::Graph(_, levels) | Made::Points(_, levels)) = &made;
    for ((output, path), level) in outputs.into_iter().zip(&paths).zip(levels) {
        let names: Vec<_> = (0..level.node_count())
            .map(|node| node.to_string())
            .collect();
        output.write(|out, style| Ok(write_partition(out, &names, level, style)?))?;
        context.note(format!(
            "wrote {} clusters to {}",
            level.cluster_count(),
            path.display()
        ));
    }
    match &made {
        Made::Graph(graph, _) => {
            describe(graph, context);
            output.write(|out, style| Ok(write_edge_list(out, graph, style)?))
        }
        Made::Points(points, _) => write_points(output, points),
    }
}

impl Args {
    fn partition_paths(&self) -> Result<Vec<PathBuf>> {
        let Some(prefix) = &self.partitions else {
            return Ok(Vec::new());
        };
        if self.model.level_count() == 0 {
            return Err(usage(
                "this model has no clusters, so it has no --partitions to write",
            ));
        }
        let is_table = prefix
            .extension()
            .is_some_and(|extension| extension == "tsv");
        let stem = if is_table {
            prefix.with_extension("")
        } else {
            prefix.clone()
        };
        let path = |level| {
            let mut name = stem.clone().into_os_string();
            name.push(format!(".{level}.tsv"));
            PathBuf::from(name)
        };
        let paths: Vec<_> = (1..=self.model.level_count()).map(path).collect();
        if self
            .output
            .as_ref()
            .is_some_and(|output| paths.contains(output))
        {
            return Err(usage(
                "--partitions would overwrite the --output file; give them different names",
            ));
        }
        Ok(paths)
    }
}

fn describe(graph: &Graph, context: &Context) {
    context.note(format!(
        "made {} nodes and {} edges",
        graph.node_count(),
        graph.edge_count()
    ));
    let components = graph.components().cluster_count();
    if components > 1 {
        context.note(format!("they fall into {components} components"));
    }
    if graph.self_loop_count() > 0 {
        context.note("this model has self-loops; read it with --keep-self-loops to keep them");
    }
}

fn write_points(output: Output<'_>, points: &DMatrix<f64>) -> Result<()> {
    let axes = (1..=points.ncols()).map(|axis| format!("x_{axis}"));
    output.table(["node".to_owned()].into_iter().chain(axes), |table| {
        for (node, point) in points.row_iter().enumerate() {
            table.row(|row| {
                point
                    .iter()
                    .fold(row.value(node), |row, &value| row.exact_number(value))
            })?;
        }
        Ok(())
    })
}

/// Refuses a graph that would not fit while it is built.
fn require_room(nodes: f64, edges: f64, context: &Context) -> Result<()> {
    context.require_memory(
        160.0 * nodes + 80.0 * edges,
        "this model",
        "ask for fewer nodes or edges",
    )
}

/// The size of each of `clusters` equal clusters.
fn cluster_size(nodes: usize, clusters: usize) -> Result<usize> {
    if nodes.is_multiple_of(clusters) {
        return Ok(nodes / clusters);
    }
    let nearby = (nodes / clusters).max(1).saturating_mul(clusters);
    Err(usage(format!(
        "--nodes {nodes} does not divide into {clusters} equal clusters; give a multiple, such as {nearby}"
    )))
}
