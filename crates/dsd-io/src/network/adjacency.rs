//! A square matrix as a table, with names above it and to its left as R and pandas write them.

use std::cmp::Ordering;
use std::collections::HashSet;

use dsd_graph::Graph;

use super::Sink;
use crate::error::{Fault, Parsed};
use crate::names::quoted;
use crate::table::{Dialect, Layout, Row, is_missing, is_number, sample, words};
use crate::text::{Head, Text};
use crate::{NetworkOptions, Report};

/// Rows that detection looks at.
const SAMPLE_ROWS: usize = 24;

/// Where the column names are.
#[derive(Clone, Copy)]
struct Labels {
    /// The rows above theirs.
    titles: usize,
    /// Whether a corner cell precedes them; `write.table` has none.
    corner: bool,
}

/// Whether the table is a labelled matrix of numbers, if not a square one.
pub(super) fn fits(head: Head<'_>, plain: &Layout) -> bool {
    if plain.width <= 3 && words::find_ends(&plain.names) == Some([0, 1]) {
        return false;
    }
    let has_corner = plain
        .header
        .as_ref()
        .or(plain
            .sample
            .first()
            .filter(|row| !row.cells().any(is_number)))
        .is_some_and(|header| header.get(0).is_empty());
    let only_numbers =
        || !plain.is_numeric(0) && (1..plain.width.min(8)).all(|column| plain.is_numeric(column));
    (has_corner && plain.width > 3 && words::find_ends(&plain.names).is_none() && only_numbers())
        || find_labels(head, plain.dialect).is_some()
}

/// The row whose cells are the names that the rows below it start with.
fn find_labels(head: Head<'_>, dialect: Dialect) -> Option<Labels> {
    let rows = sample(head, dialect, SAMPLE_ROWS);
    let mut candidates =
        (0..rows.len()).flat_map(|titles| [true, false].map(|corner| Labels { titles, corner }));
    candidates.find(|&Labels { titles, corner }| {
        let (header, below) = (&rows[titles], &rows[titles + 1..]);
        let size = header.len() - usize::from(corner);
        let shaped = size >= 2
            && (2..=size).contains(&below.len())
            && !starts_edges(header, corner, below)
            && (corner || below.iter().all(|row| row.len() == size + 1))
            && rows[..titles]
                .iter()
                .all(|title| title.len() < header.len() || !title.cells().any(is_number))
            && below.iter().all(|row| {
                row.cells()
                    .skip(1)
                    .take(3)
                    .filter(|cell| !is_entry(cell))
                    .count()
                    <= 1
            });
        let labels = header.cells().skip(usize::from(corner));
        shaped && {
            let all: HashSet<&str> = labels.clone().collect();
            below.iter().zip(labels).all(|(row, label)| {
                all.contains(row.get(0))
                    || (size > 3 || !label.starts_with('V')) && is_mangled(label, row.get(0))
            })
        }
    })
}

fn is_entry(cell: &str) -> bool {
    is_number(cell) || is_missing(cell)
}

/// Whether `first` is better read as an edge than as the labels of a matrix.
fn starts_edges(first: &Row, corner: bool, below: &[Row]) -> bool {
    // No corner holds a number, and two cells may be an edge that lacks its weight.
    if is_number(first.get(0)) && (corner || first.len() <= 2) {
        return true;
    }
    // Only three edges have the shape of a matrix, that of two nodes.
    let [second, third] = below else {
        return false;
    };
    if first.get(0).is_empty() || [first, second, third].iter().any(|row| row.len() > 3) {
        return false;
    }
    let has_two_names = |row: &Row| !is_entry(row.get(1));
    if is_number(first.get(2)) {
        has_two_names(second) || has_two_names(third) || second.get(0) == third.get(0)
    } else {
        has_two_names(second) && has_two_names(third)
    }
}

/// Whether R made the column name `label` out of `name`: `HLA.A` of `HLA-A`, `X7` or `V7` of `7`.
fn is_mangled(label: &str, name: &str) -> bool {
    let (label, name) = (words::fold(label), words::fold(name));
    !name.is_empty() && (label == name || label.strip_prefix(['x', 'v']) == Some(&name))
}

pub(super) fn read(
    text: &mut Text<'_>,
    plain: &Layout,
    options: &NetworkOptions,
    report: &mut Report,
) -> Parsed<Graph> {
    let (layout, labels, row_names) = lay_out(text.head(), plain, options);
    let size = labels.len();
    let mut sink = Sink::new(options, layout.dialect.separator);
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
    let first = usize::from(row_names);
    layout.for_each_row(text, report, |row, report| {
        let position = report.rows - 1;
        if position >= size || row.len() > first + size {
            return Err(not_square(Some(row.line), size, if position >= size { "more rows" } else { "a row with more entries" }));
        }
        let name = if row_names { layout.name(row, 0)? } else { &labels[position] };
        let node = if labels[position] == name { Some(position) } else { labels.iter().position(|label| label == name) };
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
    blanks.finish()?;
    Ok(sink
        .finish(report)?
        .with_names(names.into_iter().flatten())?)
}

/// The table, the names of its columns, and whether its rows start with names too.
fn lay_out(
    head: Head<'_>,
    plain: &Layout,
    options: &NetworkOptions,
) -> (Layout, Vec<String>, bool) {
    let rows = sample(head, plain.dialect, SAMPLE_ROWS);
    let found = find_labels(head, plain.dialect).filter(|_| options.header != Some(false));
    if let Some(Labels { titles, corner }) = found {
        let labels = rows[titles]
            .cells()
            .skip(usize::from(corner))
            .map(str::to_owned)
            .collect();
        return (Layout::at(plain.dialect, rows, titles, true), labels, true);
    }
    let has_header = options.header.unwrap_or_else(|| {
        rows.first()
            .is_some_and(|row| !row.cells().last().is_some_and(is_number) || row.get(0).is_empty())
    });
    let Some(header) = rows.first().filter(|_| has_header) else {
        let labels = (1..=rows.first().map_or(0, Row::len))
            .map(|number| number.to_string())
            .collect();
        return (Layout::at(plain.dialect, rows, 0, false), labels, false);
    };
    let width = rows.get(1).map_or(0, Row::len);
    let row_names = header.get(0).is_empty()
        || width > header.len()
        || rows.get(1).is_some_and(|row| !is_number(row.get(0)));
    let labels = header
        .cells()
        .skip(usize::from(row_names && width <= header.len()))
        .map(str::to_owned)
        .collect();
    (Layout::at(plain.dialect, rows, 0, true), labels, row_names)
}

fn not_square(line: Option<usize>, size: usize, found: &str) -> Fault {
    invalid!(
        line,
        "the matrix has {size} columns but {found}; an adjacency matrix must be square, so check that the file is whole"
    )
}

/// Entries with no value. The diagonal may have them, and so may all of one triangle.
#[derive(Default)]
struct Blanks {
    /// For each triangle, the line and column of its first blank.
    first: [Option<(usize, usize)>; 2],
    has_values: [bool; 2],
}

impl Blanks {
    #[inline]
    fn skips(&mut self, cell: &str, node: usize, column: usize, row: &Row) -> bool {
        let blank = matches!(cell, "" | "NA" | "-");
        let triangle = match node.cmp(&column) {
            Ordering::Equal => return blank,
            side => usize::from(side.is_lt()),
        };
        if blank {
            self.first[triangle].get_or_insert((row.line, column));
        } else {
            self.has_values[triangle] = true;
        }
        blank
    }

    fn finish(self) -> Parsed<()> {
        match (0..2).find_map(|triangle| self.first[triangle].filter(|_| self.has_values[triangle]))
        {
            None => Ok(()),
            Some((line, column)) => Err(invalid!(
                line,
                "entry {} of this row is missing; write 0 where there is no edge",
                column + 1
            )),
        }
    }
}
