//! The flags that say how a network file is read.

use std::path::Path;
use std::str::FromStr;

use anyhow::Result;
use clap::builder::{BoolishValueParser, PossibleValuesParser, TypedValueParser};
use dsd_graph::{Duplicates, Graph};
use dsd_io::{
    Columns, Decimal, Input, NetworkFormat, NetworkOptions, ParseOptionError, Report, TableOptions,
};

use super::points::PointFlags;
use crate::context::Context;
use crate::memory;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Input options")]
pub(crate) struct InputFlags {
    /// The network's format [default: decided by the content]
    #[arg(long, value_name = "NAME", ignore_case = true, value_parser = one_of(NetworkFormat::ALL, NetworkFormat::name))]
    format: Option<NetworkFormat>,

    /// The columns with the two nodes and, if there is one, the weight: by name or by number from 1
    #[arg(long, value_name = "A,B[,W]")]
    columns: Option<Columns>,

    /// The column or edge attribute with the weight [default: `weight`, or STRING's combined score]
    #[arg(long, value_name = "W")]
    weight_column: Option<String>,

    /// The sheet of an .xlsx workbook, by name or number [default: the first]
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,

    /// The decimal mark, for numbers such as 1,234 [default: decided by the content]
    #[arg(long, value_name = "MARK", value_parser = one_of(Decimal::ALL, Decimal::name))]
    decimal: Option<Decimal>,

    /// Whether the first row names the columns [default: decided by the content]
    #[arg(long, value_name = "yes|no", value_parser = BoolishValueParser::new(), hide_possible_values = true)]
    header: Option<bool>,

    /// Drop edges whose weight, in the file's own units, is below this
    #[arg(long, value_name = "X", allow_negative_numbers = true, value_parser = finite)]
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

/// The value parser for `choices`, which the help lists.
pub(super) fn one_of<T>(
    choices: &'static [T],
    keyword: fn(T) -> &'static str,
) -> impl TypedValueParser<Value = T>
where
    T: Copy + FromStr<Err = ParseOptionError> + Send + Sync,
{
    PossibleValuesParser::new(choices.iter().copied().map(keyword)).try_map(|word| word.parse())
}

pub(super) fn input(path: &Path, sheet: Option<&str>) -> Input<'static> {
    sheet.into_iter().fold(Input::from(path), Input::sheet)
}

fn finite(text: &str) -> Result<f64, &'static str> {
    text.parse()
        .ok()
        .filter(|number: &f64| number.is_finite())
        .ok_or("give a number, such as 0.7 or 700")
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
        let input = input(path, self.sheet.as_deref());
        if self.points.points {
            let table = self
                .table_options(context)
                .header(self.header)
                .columns(self.columns.clone())
                .decimal(self.decimal);
            return self.points.read(input, &table, context);
        }
        let mut options = NetworkOptions::default()
            .format(self.format)
            .columns(self.columns.clone())
            .header(self.header)
            .decimal(self.decimal)
            .min_weight(self.min_weight)
            .unweighted(self.unweighted)
            .duplicates(self.duplicates)
            .keep_self_loops(self.keep_self_loops)
            .physical(self.physical)
            // --max-memory is a budget for the numerical work, which gives better advice when it is too small.
            .max_memory(memory::budget(None))
            .progress(context.progress());
        options.weight_column.clone_from(&self.weight_column);
        Ok(options.read(input)?)
    }

    /// How to read a table that comes with the network: pairs, a partition.
    pub(crate) fn table_options(&self, context: &Context) -> TableOptions {
        TableOptions::default().progress(context.progress())
    }
}
