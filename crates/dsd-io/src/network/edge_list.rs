//! Tables with an edge in each row, STRING's among them.

use dsd_graph::Graph;

use super::Sink;
use crate::error::{Fault, Parsed};
use crate::names::shortened;
use crate::table::{Layout, words};
use crate::text::Text;
use crate::{NetworkOptions, Report};

/// The columns that make an edge.
pub(super) struct Roles {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
}

impl Roles {
    /// The columns that the user named, if any.
    pub(super) fn given(layout: &Layout, options: &NetworkOptions) -> Parsed<Option<Self>> {
        let Some(columns) = &options.columns else {
            return Ok(None);
        };
        match layout.positions(columns)?[..] {
            [a, b] => Ok(Some(Self {
                ends: [a, b],
                weight: None,
            })),
            [a, b, weight] => Ok(Some(Self {
                ends: [a, b],
                weight: Some(weight),
            })),
            _ => Err(Fault::invalid(
                None,
                "--columns takes the two ends of an edge and perhaps its weight, as in 1,2 or 1,2,3",
            )),
        }
    }

    fn detect(layout: &Layout) -> Parsed<Self> {
        let columns = layout.data_columns();
        let named_weight = words::find_any(&layout.names, words::WEIGHTS);
        let named_ends = words::find_ends(&layout.names);
        let others: Vec<usize> = columns
            .clone()
            .filter(|&column| Some(column) != named_weight)
            .collect();
        let ends = match (named_ends, &others[..]) {
            (Some(ends), _) => ends,
            (None, &[a, b]) => [a, b],
            (None, &[a, b, c])
                if named_weight.is_none()
                    && layout.is_numeric(a)
                    && !layout.is_numeric(b)
                    && !layout.is_numeric(c)
                    && layout.header.is_some() =>
            {
                [b, c]
            }
            (None, &[a, b, _]) if named_weight.is_none() => [a, b],
            (None, [] | [_]) if layout.sample.is_empty() => [0, 1],
            (None, [] | [_]) => {
                let line = layout.sample.first().map(|row| row.line);
                let advice =
                    "separate the two ends of each edge by a tab, comma, semicolon or space";
                return Err(Fault::invalid(
                    line,
                    format!(
                        "an edge list needs two columns of names, but {}; {advice}",
                        layout.listing()
                    ),
                ));
            }
            _ => {
                return Err(Fault::invalid(
                    None,
                    format!(
                        "{}; say which hold the ends and the weight with --columns A,B[,W]",
                        layout.listing()
                    ),
                ));
            }
        };
        let rest: Vec<usize> = columns.filter(|column| !ends.contains(column)).collect();
        let weight = match rest[..] {
            [only] if layout.header.is_none() || layout.is_numeric(only) => {
                named_weight.or(Some(only))
            }
            _ => named_weight,
        };
        Ok(Self { ends, weight })
    }

    pub(super) fn describe(&self, layout: &Layout, report: &mut Report) {
        report.columns = self
            .ends
            .iter()
            .map(|&column| layout.column_name(column))
            .collect();
        report.weight = self.weight.map(|column| layout.column_name(column));
    }
}

pub(super) fn read(
    text: &mut Text<'_>,
    layout: &Layout,
    options: &NetworkOptions,
    report: &mut Report,
) -> Parsed<Graph> {
    let mut sink = Sink::new(options, layout.dialect.separator);
    let mut roles = Roles::given(layout, options)?.map_or_else(|| Roles::detect(layout), Ok)?;
    if !sink.wants_weights() {
        roles.weight = None;
    } else if roles.weight.is_none() {
        note_numeric_columns(layout, &roles.ends, report);
    }
    roles.describe(layout, report);

    let [a, b] = roles.ends;
    layout.for_each_row(text, report, |row, _| {
        if options.columns.is_none() {
            layout.check_width(row)?;
        }
        let ends = [layout.name(row, a)?, layout.name(row, b)?];
        sink.named_edge(ends, roles.weight.map(|column| row.get(column)), row.line)
    })?;
    let graph = sink.finish(report)?;
    layout.confirm_header(roles.ends, |name| graph.index_of(name).is_some())?;
    Ok(graph)
}

/// Tells a user who may have expected weights which columns could give them.
pub(super) fn note_numeric_columns(layout: &Layout, used: &[usize], report: &mut Report) {
    let numeric = layout
        .data_columns()
        .filter(|column| !used.contains(column) && layout.is_numeric(*column));
    let name = |column: usize| {
        layout
            .header
            .as_ref()
            .map_or((column + 1).to_string(), |header| {
                shortened(header.get(column))
            })
    };
    let names: Vec<String> = numeric.take(20).map(name).collect();
    if !names.is_empty() {
        report.note(format!(
            "every edge has weight 1; to use a numeric column ({}) pass --columns A,B,W",
            names.join(", ")
        ));
    }
}
