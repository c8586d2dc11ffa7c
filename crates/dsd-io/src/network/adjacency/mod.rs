//! A square matrix as a table, with names above it and beside it, or without.

mod shape;

use std::cmp::Ordering;
use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};

use dsd_graph::Graph;

use super::Sink;
use crate::error::{Fault, Parsed};
use crate::names::quoted;
use crate::table::{Layout, Row};
use crate::text::Text;
use crate::{NetworkOptions, Report};
pub(super) use shape::fits;
use shape::{RowNames, Shape, is_mangled};

pub(super) fn read(
    text: &mut Text<'_>,
    plain: &Layout,
    options: &NetworkOptions,
    report: &mut Report,
) -> Parsed<Graph> {
    let Shape {
        layout,
        labels,
        row_names,
    } = Shape::new(text.head(), plain.dialect, options.header);
    let size = labels.len();
    let mut sink = Sink::new(options, layout.dialect.separator).without_columns();
    for (column, label) in labels.iter().enumerate() {
        if label.is_empty() || sink.node(label)? != column {
            let line = layout.header.as_ref().map(|header| header.line);
            return Err(invalid!(
                line,
                "the column name {} is empty or repeated; give each node its own name",
                quoted(label)
            ));
        }
    }
    report.weight = sink.wants_weights().then(|| "the entries".to_owned());

    let mut names: Vec<Option<String>> = vec![None; size];
    let mut blanks = Blanks::default();
    let first = usize::from(row_names == RowNames::First);
    let width = size + usize::from(row_names != RowNames::None);
    layout.for_each_row(text, report, |row, report| {
        let position = report.rows - 1;
        if position >= size || row.len() > width {
            return Err(not_square(Some(row.line), size, if position >= size { "more rows" } else { "a row with more entries" }));
        }
        let name = match row_names {
            RowNames::None => &labels[position],
            RowNames::First => layout.name(row, 0)?,
            RowNames::Last => layout.name(row, size)?,
        };
        let node = if layout.header.is_none() || labels[position] == name { Some(position) } else { labels.iter().position(|label| label == name) };
        let node = node.or(is_mangled(&labels[position], name).then_some(position)).filter(|&node| names[node].is_none());
        let node = node.ok_or_else(|| {
            invalid!(row.line, "the row name {} is repeated or heads no column; rows and columns must name the same nodes", quoted(name))
        })?;
        names[node] = Some(name.to_owned());
        for column in 0..size {
            let cell = row.get(first + column);
            if !blanks.skips(cell, node, column, row) && let Some(weight) = sink.entry(cell, row.line)? {
                sink.edge(node, column, weight)?;
            }
        }
        Ok(())
    })?;
    if report.rows < size {
        return Err(not_square(
            None,
            size,
            &format!("only {} rows", report.rows),
        ));
    }
    blanks.finish(report)?;
    if layout.header.is_none() && row_names == RowNames::None {
        report.columns = vec!["the row numbers, counted from 1".to_owned()];
    }
    Ok(sink
        .finish(report)?
        .with_names(names.into_iter().flatten())?)
}

fn not_square(line: Option<usize>, size: usize, found: &str) -> Fault {
    invalid!(
        line,
        "the matrix has {size} columns but {found}; an adjacency matrix must be square, so check that the file is whole"
    )
}

/// Entries with no value. The diagonal may have them, and so may all of one triangle. Elsewhere they are
/// no edge if they mirror one another, or if the matrix never writes a 0; otherwise a row was cut short.
#[derive(Default)]
struct Blanks {
    /// For each triangle, the line and column of its first blank.
    first: [Option<(usize, usize)>; 2],
    has_values: [bool; 2],
    /// For each triangle, the sum of the hashes of the pairs that are blank.
    pairs: [u64; 2],
    count: usize,
    has_zero: bool,
}

impl Blanks {
    #[inline]
    fn skips(&mut self, cell: &str, node: usize, column: usize, row: &Row) -> bool {
        let blank = matches!(cell, "" | "NA" | "NaN" | "nan" | "-");
        self.has_zero =
            self.has_zero || (!blank && cell.bytes().all(|byte| b"0.,e+".contains(&byte)));
        let triangle = match node.cmp(&column) {
            Ordering::Equal => return blank,
            side => usize::from(side.is_lt()),
        };
        if blank {
            self.first[triangle].get_or_insert((row.line, column));
            let pair = (node.min(column), node.max(column));
            let hash = BuildHasherDefault::<DefaultHasher>::default().hash_one(pair);
            self.pairs[triangle] = self.pairs[triangle].wrapping_add(hash);
            self.count += 1;
        } else {
            self.has_values[triangle] = true;
        }
        blank
    }

    fn finish(self, report: &mut Report) -> Parsed<()> {
        let gap = |triangle: usize| self.first[triangle].filter(|_| self.has_values[triangle]);
        let Some((line, column)) = (0..2).find_map(gap) else {
            return Ok(());
        };
        if self.has_zero && self.pairs[0] != self.pairs[1] {
            return Err(invalid!(
                line,
                "entry {} of this row is missing; write 0 where there is no edge",
                column + 1
            ));
        }
        report.warn(format!(
            "entries with no value ({} in all) were read as no edge",
            self.count
        ));
        Ok(())
    }
}
