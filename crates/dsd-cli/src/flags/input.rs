//! The flags that say how a network file is read.

use std::path::Path;

use anyhow::Result;
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use dsd_graph::{Duplicates, Graph};
use dsd_io::{Columns, NetworkFormat, NetworkOptions, Report, TableOptions};

use super::points::PointFlags;
use crate::context::Context;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Input options")]
pub(crate) struct InputFlags {
    /// The network's format [default: decided by the content]
    #[arg(long, value_name = "NAME")]
    format: Option<NetworkFormat>,

    /// The columns with the two nodes and, if there is one, the weight: by name or by number from 1
    #[arg(long, value_name = "A,B[,W]")]
    columns: Option<Columns>,

    /// Whether the first row names the columns [default: decided by the content]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,

    /// Drop edges whose weight, in the file's own units, is below this
    #[arg(long, value_name = "X")]
    min_weight: Option<f64>,

    /// Give every edge weight 1
    #[arg(long)]
    unweighted: bool,

    /// The weight of a pair that is listed more than once
    #[arg(long, value_name = "RULE", default_value = "max", value_parser = duplicates())]
    duplicates: Duplicates,

    /// Keep edges from a node to itself
    #[arg(long)]
    keep_self_loops: bool,

    /// Drop genetic interactions from a BioGRID or PSI-MITAB file
    #[arg(long)]
    physical: bool,

    #[command(flatten)]
    points: PointFlags,
}

fn duplicates() -> impl TypedValueParser<Value = Duplicates> {
    PossibleValuesParser::new(["max", "sum", "mean"]).map(|rule| match rule.as_str() {
        "sum" => Duplicates::Sum,
        "mean" => Duplicates::Mean,
        _ => Duplicates::Max,
    })
}

impl InputFlags {
    pub(crate) fn read(&self, path: &Path, context: &Context) -> Result<(Graph, Report)> {
        if self.points.points {
            let mut table = self.table_options(context);
            (table.header, table.columns) = (self.header, self.columns.clone());
            return self.points.read(path, &table, context);
        }
        let mut options = NetworkOptions::default();
        options.format = self.format;
        options.columns = self.columns.clone();
        options.header = self.header;
        options.min_weight = self.min_weight;
        options.unweighted = self.unweighted;
        options.duplicates = self.duplicates;
        options.keep_self_loops = self.keep_self_loops;
        options.physical = self.physical;
        options.progress = context.progress();
        Ok(options.read(path)?)
    }

    /// How to read a table that comes with the network: pairs, a partition.
    pub(crate) fn table_options(&self, context: &Context) -> TableOptions {
        TableOptions::default().progress(context.progress())
    }
}
