//! Labels as sets: one to a row as in GMT and FuncAssociate, one to a column as in GMX, or bare lists.

use super::collector::Collector;
use crate::error::Parsed;
use crate::table::{Dialect, Layout, sample};
use crate::text::Text;
use crate::{Report, Tally};

/// Rows of an id, a description if they are `described`, and members.
pub(super) fn read_gmt(
    text: &mut Text<'_>,
    layout: &Layout,
    described: bool,
    collector: &mut Collector<'_>,
    report: &mut Report,
) -> Parsed<()> {
    let start = 1 + usize::from(described);
    layout.for_each_row(text, report, |row, report| {
        // FuncAssociate ends with the genes that have no label, in a row with no id and no description.
        if row.get(0).is_empty() && row.get(1).is_empty() {
            report.add(Tally::Unlabeled, 1);
            return Ok(());
        }
        let description = if described { row.get(1) } else { "" };
        let label = collector.label(layout.name(row, 0)?, description);
        if row.len() == start + 1 {
            collector.add_list(label, row.get(start), None);
            return Ok(());
        }
        for member in row.cells().skip(start).filter(|cell| !cell.is_empty()) {
            collector.add(label, member, None);
        }
        Ok(())
    })
}

/// Rows of nothing but members, as MCL and lists of complexes have them.
pub(super) fn read_lines(
    text: &mut Text<'_>,
    dialect: Dialect,
    header: Option<bool>,
    collector: &mut Collector<'_>,
    report: &mut Report,
) -> Parsed<()> {
    let layout = plain_layout(text, dialect, header == Some(true));
    layout.for_each_row(text, report, |row, _| {
        let label = collector.label(&row.line.to_string(), "");
        row.filled()
            .for_each(|cell| collector.add_list(label, cell, None));
        Ok(())
    })
}

/// Columns of an id, a description unless that row names a node, and members.
pub(super) fn read_columns(
    text: &mut Text<'_>,
    dialect: Dialect,
    collector: &mut Collector<'_>,
    report: &mut Report,
) -> Parsed<()> {
    let layout = plain_layout(text, dialect, true);
    let nodes = collector.nodes;
    let descriptions = layout.sample.first();
    let descriptions =
        descriptions.filter(|row| row.cells().all(|cell| nodes.find(cell).is_none()));
    layout.for_each_row(text, report, |row, _| {
        if descriptions.is_some_and(|descriptions| descriptions.line == row.line) {
            return Ok(());
        }
        let members = row.cells().enumerate().filter(|(_, cell)| !cell.is_empty());
        for (column, member) in members {
            let id = layout.name(layout.header.as_ref().unwrap_or(row), column)?;
            let description = descriptions.map_or("", |row| row.get(column));
            let description = Some(description).filter(|text| !text.eq_ignore_ascii_case("na"));
            let label = collector.label(id, description.unwrap_or_default());
            collector.add(label, member, None);
        }
        Ok(())
    })
}

/// A table that starts in the first row.
fn plain_layout(text: &Text<'_>, dialect: Dialect, has_header: bool) -> Layout {
    let rows = sample(text.head(), dialect, 2);
    let has_header = has_header && !rows.is_empty();
    Layout::at(dialect, rows, 0, has_header)
}
