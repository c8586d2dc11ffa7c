//! Tables with an edge in each row, STRING's among them.

use dsd_graph::Graph;
use dsd_progress::{Parameter, message};

use super::sink::{Sink, offer_weights};
use crate::error::Parsed;
use crate::names::{listed, shortened};
use crate::table::{Dialect, Layout, Row, Separator, is_number, words};
use crate::text::Text;
use crate::{Columns, NetworkOptions, Report};

/// The columns that make an edge.
pub(super) struct Roles {
    pub(super) ends: [usize; 2],
    pub(super) weight: Option<usize>,
}

impl Roles {
    /// The ends that the user named, if any.
    pub(super) fn given_ends(
        layout: &Layout,
        options: &NetworkOptions,
    ) -> Parsed<Option<[usize; 2]>> {
        let ends = options
            .columns
            .as_ref()
            .map(|columns| Columns::new(columns.as_slice().iter().take(2)));
        ends.map(|ends| layout.two_positions(&ends, "the ends of an edge"))
            .transpose()
    }

    /// The column of the weight: the user's, or else `usual`, unless weights are ignored.
    pub(super) fn weight(
        layout: &Layout,
        options: &NetworkOptions,
        sink: &Sink<'_>,
        usual: Option<usize>,
    ) -> Parsed<Option<usize>> {
        let given = options
            .wanted_weight()
            .map(|wanted| layout.position(wanted))
            .transpose()?;
        Ok(given.or(usual).filter(|_| sink.wants_weights()))
    }

    /// What the user named, and for the rest what `detect` finds.
    pub(super) fn settle(
        layout: &Layout,
        options: &NetworkOptions,
        sink: &Sink<'_>,
        detect: impl FnOnce() -> Parsed<Self>,
    ) -> Parsed<Self> {
        let usual = Self::given_ends(layout, options)?
            .map_or_else(detect, |ends| Ok(Self { ends, weight: None }))?;
        match Self::weight(layout, options, sink, usual.weight)? {
            Some(weight) if usual.ends.contains(&weight) => Err(advice!(
                None,
                format!(
                    "{} cannot hold both an end and the weight; name three columns with ",
                    layout.column_name(weight)
                ),
                Parameter::Columns.to("A,B,W")
            )),
            weight => Ok(Self { weight, ..usual }),
        }
    }

    fn detect(layout: &Layout) -> Parsed<Self> {
        let columns = layout.data_columns();
        let named_weight = layout.headed(words::WEIGHTS).next();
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
                return Err(invalid!(
                    line,
                    "an edge list needs two columns of names, but {}; {advice}",
                    layout.listing()
                ));
            }
            _ => {
                return Err(advice!(
                    None,
                    format!(
                        "{}; say which hold the ends and the weight with ",
                        layout.listing()
                    ),
                    Parameter::Columns.to("A,B[,W]")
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
        report.columns = self.ends.map(|column| layout.column_name(column)).into();
        report.weight = self.weight.map(|column| layout.column_name(column));
    }
}

/// `score` is the column of STRING's combined score, if the table is STRING's.
pub(super) fn read(
    text: &mut Text<'_>,
    layout: &Layout,
    score: Option<usize>,
    options: &NetworkOptions,
    report: &mut Report,
) -> Parsed<Graph> {
    let mut sink = Sink::new(options, layout.dialect.separator);
    let roles = Roles::settle(layout, options, &sink, || match score {
        Some(score) if layout.header.is_none() => Ok(Roles {
            ends: [0, 1],
            weight: Some(score),
        }),
        _ => Roles::detect(layout).map(|roles| Roles {
            weight: roles.weight.or(score),
            ..roles
        }),
    })?;
    if sink.wants_weights() && roles.weight.is_none() {
        note_numeric_columns(layout, &roles.ends, report);
    }
    roles.describe(layout, report);

    let [a, b] = roles.ends;
    layout.for_each_row(text, report, |row, _| {
        let respaced = typed_with_spaces(row, layout, roles.weight);
        let row = respaced.as_ref().unwrap_or(row);
        if options.columns.is_none() {
            layout.check_width(row)?;
        }
        let ends = [layout.name(row, a)?, layout.name(row, b)?];
        sink.named_edge(ends, roles.weight.map(|column| row.get(column)), row.line)
    })?;
    let graph = sink.finish(report)?;
    layout.confirm_header(roles.ends, |name| graph.index_of(name).is_some())?;
    let header_unseen =
        layout.header.is_none() && roles.weight.is_none() && options.header.is_none();
    if let Some(first) = layout.sample.first().filter(|_| header_unseen) {
        let is_apart = |column| {
            graph
                .index_of(first.get(column))
                .is_some_and(|node| graph.neighbors(node).len() == 1)
        };
        if is_apart(a) && is_apart(b) && graph.edge_count() > graph.node_count() / 2 {
            report.warn(message!(format!("line {} ({}) was read as an edge, but touches no other; if it is a header, pass ", first.line, first.shown()), Parameter::Header.to("yes")));
        }
    }
    Ok(graph)
}

/// A row typed with spaces into a table of tabs. Only its weight can tell it from a remark.
#[inline]
fn typed_with_spaces(row: &Row, layout: &Layout, weight: Option<usize>) -> Option<Row> {
    let weight = weight.filter(|_| row.len() == 1 && layout.dialect.separator == Separator::Tab)?;
    let row = Row::parse(row.line, row.raw(), Dialect::quoting(Separator::Space));
    (row.len() == layout.width && is_number(row.get(weight))).then_some(row)
}

/// Tells a user who may have expected weights which columns could give them.
pub(super) fn note_numeric_columns(layout: &Layout, used: &[usize], report: &mut Report) {
    let numeric = layout
        .data_columns()
        .filter(|column| !used.contains(column) && layout.is_numeric(*column));
    let name = |column: usize| match &layout.header {
        Some(header) => shortened(header.get(column)),
        None => (column + 1).to_string(),
    };
    let names = listed(numeric.take(20).map(name));
    if !names.is_empty() {
        offer_weights(&format!("a numeric column ({names})"), "NAME", report);
    }
}
