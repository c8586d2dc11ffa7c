//! Cytoscape's simple interaction format: `source relation target...`, or a lone node.

use std::collections::HashSet;

use dsd_graph::Graph;
use dsd_progress::Parameter;

use super::Sink;
use crate::error::Parsed;
use crate::table::{Dialect, Hints, Layout, Row, Separator, is_number, words};
use crate::text::Text;
use crate::{NetworkOptions, Report};

/// The relations in Cytoscape's manual, and the commonest others.
const RELATIONS: &[&str] = &[
    "pp",
    "pd",
    "pr",
    "rc",
    "cr",
    "gl",
    "pm",
    "mp",
    "ppi",
    "interacts",
    "interactswith",
    "binds",
    "activates",
    "inhibits",
    "incomplexwith",
];

/// Whether the second column holds relations and not nodes.
pub(super) fn fits(layout: &Layout, file: &str) -> bool {
    let hinted = file
        .to_lowercase()
        .split('.')
        .skip(1)
        .any(|extension| extension == "sif");
    let rows: Vec<&Row> = layout.sample.iter().filter(|row| row.len() >= 2).collect();
    if layout.header.is_some()
        || rows.is_empty()
        || 2 * rows.iter().filter(|row| row.len() >= 3).count() < rows.len()
    {
        return hinted && rows.is_empty();
    }
    let known = |row: &&&Row| {
        !row.get(1).starts_with(char::is_uppercase)
            && RELATIONS.contains(&words::fold(row.get(1)).as_str())
    };
    if layout.is_numeric(2) && !hinted && (!layout.is_numeric(0) || layout.is_numeric(1)) {
        // Numbers after two names are weights, unless the names are plainly relations.
        return rows.iter().filter(known).count() == rows.len()
            && rows.iter().all(|row| row.get(2).parse::<u64>().is_ok());
    }
    let is_fraction = |row: &&Row| is_number(row.get(2)) && row.get(2).contains(['.', ',']);
    if !hinted && rows.iter().all(is_fraction) {
        return false;
    }
    let distinct = |column| {
        rows.iter()
            .map(|row| row.get(column))
            .collect::<HashSet<_>>()
    };
    let (sources, relations, targets) = (distinct(0), distinct(1), distinct(2));
    let apart = relations.is_disjoint(&sources) && !layout.is_numeric(1);
    let few = rows.len() >= 3
        && 2 * relations.len() <= targets.len().max(sources.len())
        && relations.len() <= targets.len();
    let by_shape = if layout.is_numeric(2) {
        hinted && layout.is_numeric(0)
    } else {
        hinted || few
    };
    2 * rows.iter().filter(known).count() > rows.len() || (apart && by_shape)
}

pub(super) fn read(
    text: &mut Text<'_>,
    plain: &Layout,
    options: &NetworkOptions,
    report: &mut Report,
) -> Parsed<Graph> {
    let separator = match plain.dialect.separator {
        _ if text.has_tab_ahead()? => Separator::Tab,
        Separator::Tab => Separator::Space,
        other => other,
    };
    // A lone node looks like a title, so only what is above a header is one.
    let hints = Hints {
        is_name: &|name| !words::is_column_word(name),
        ragged: true,
        ..options.hints()
    };
    let layout = Layout::in_dialect(text.head(), Dialect::literal(separator), hints);
    let mut sink = Sink::new(options, separator);
    let mut unsplit = None;
    layout.for_each_row(text, report, |row, _| {
        let source = layout.name(row, 0)?;
        match row.len() {
            1 if source.split(' ').count() >= 3 => {
                _ = unsplit.get_or_insert_with(|| (row.line, row.shown()))
            }
            2 => {
                return Err(advice!(
                    row.line,
                    format!(
                        "{} has a relation but no target; add one, or pass ",
                        row.shown()
                    ),
                    Parameter::Format.to("edges")
                ));
            }
            _ => {}
        }
        sink.node(source)?;
        row.cells()
            .skip(2)
            .filter(|target| !target.is_empty())
            .try_for_each(|target| sink.named_edge([source, target], None, row.line))
    })?;
    if let Some((line, shown)) = unsplit {
        report.warn(format!("line {line} ({shown}) was read as one lone node, because a {} separates the fields of this file", separator.name()));
    }
    sink.finish(report)
}
