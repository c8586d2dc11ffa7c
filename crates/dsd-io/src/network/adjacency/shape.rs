//! Whether a table is a matrix, and where its names are.

use std::collections::HashSet;

use crate::table::{Dialect, Layout, Row, is_missing, is_number, sample, words};
use crate::text::Head;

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

/// Whether the table is a matrix.
pub(in crate::network) fn fits(head: Head<'_>, plain: &Layout, header: Option<bool>) -> bool {
    (header != Some(false) && is_labelled(head, plain))
        || find_square(&sample(head, plain.dialect, SAMPLE_ROWS), header).is_some()
}

/// Whether the table is a labelled matrix of numbers, if not a square one.
fn is_labelled(head: Head<'_>, plain: &Layout) -> bool {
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
        has_two_names(second)
            || has_two_names(third)
            || [first, third].iter().any(|row| row.get(0) == second.get(0))
    } else {
        has_two_names(second) && has_two_names(third)
    }
}

/// Whether R made the column name `label` out of `name`: `HLA.A` of `HLA-A`, `X7` or `V7` of `7`.
pub(super) fn is_mangled(label: &str, name: &str) -> bool {
    let (label, name) = (words::fold(label), words::fold(name));
    !name.is_empty() && (label == name || label.strip_prefix(['x', 'v']) == Some(&name))
}

/// Where a row has its name.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum RowNames {
    None,
    First,
    Last,
}

/// A matrix that lacks names above it or to its left.
#[derive(Clone, Copy)]
struct Square {
    titles: usize,
    has_header: bool,
    row_names: RowNames,
}

fn are_distinct<'a>(mut names: impl Iterator<Item = &'a str>) -> bool {
    let mut seen = HashSet::new();
    names.all(|name| !name.is_empty() && seen.insert(name))
}

impl Square {
    fn body(self, rows: &[Row]) -> &[Row] {
        rows.get(self.titles + usize::from(self.has_header)..)
            .unwrap_or_default()
    }

    fn size(self, rows: &[Row]) -> usize {
        let counted = match self.row_names {
            RowNames::None => rows.get(self.titles..).unwrap_or_default(),
            _ => self.body(rows),
        };
        let width = counted.iter().map(Row::len).max().unwrap_or(0);
        width.saturating_sub(usize::from(self.row_names != RowNames::None))
    }

    /// The entries that `rows` show of the top left corner, if they have this shape.
    fn corner(self, rows: &[Row]) -> Option<Vec<Vec<&str>>> {
        let (body, size) = (self.body(rows), self.size(rows));
        let is_square = body.len() == size || (rows.len() == SAMPLE_ROWS && body.len() < size);
        if size < 3
            || !is_square
            || rows[..self.titles].iter().any(|title| {
                title.len() >= size && (title.len() <= size + 1 || title.cells().any(is_number))
            })
        {
            return None;
        }
        let header = self.has_header.then(|| &rows[self.titles]);
        let named = header
            .is_none_or(|header| header.len() >= size && are_distinct(header.cells().take(size)))
            && match (self.row_names, header) {
                (RowNames::None, _) => true,
                (RowNames::First, None) => are_distinct(body.iter().map(|row| row.get(0))),
                (RowNames::First, Some(_)) => false,
                (RowNames::Last, _) => are_distinct(body.iter().map(|row| row.get(size))),
            };
        let first = usize::from(self.row_names == RowNames::First);
        let corner: Vec<Vec<&str>> = body
            .iter()
            .map(|row| {
                (first..first + body.len())
                    .map(|column| row.get(column))
                    .collect()
            })
            .collect();
        (named && corner.iter().flatten().all(|cell| is_entry(cell))).then_some(corner)
    }
}

/// With no names to match, a matrix shows itself by its symmetry or its diagonal.
fn find_square(rows: &[Row], header: Option<bool>) -> Option<Square> {
    let value = |cell: &str| {
        if is_missing(cell) {
            Some(0.0)
        } else {
            cell.replace(',', ".").parse::<f64>().ok()
        }
    };
    let fits = |square: Square, must_mirror: bool| {
        let Some(corner) = square.corner(rows) else {
            return false;
        };
        let size = corner.len();
        if square.has_header && square.row_names == RowNames::Last {
            let (labels, last) = (&rows[square.titles], square.size(rows));
            let is_label = |row: &Row| {
                labels
                    .cells()
                    .take(last)
                    .any(|label| label == row.get(last))
            };
            if size > 3
                && square
                    .body(rows)
                    .iter()
                    .all(|row| is_label(row) && !is_number(row.get(last)))
            {
                return true;
            }
        }
        let mirrors = (0..size).all(|a| (0..a).all(|b| value(corner[a][b]) == value(corner[b][a])));
        let diagonal_is = |wanted| (0..size).all(|a| value(corner[a][a]) == Some(wanted));
        let heads_ends = rows[..square.titles + usize::from(square.has_header)]
            .iter()
            .any(|row| {
                words::find_ends(&row.cells().map(words::fold).collect::<Vec<_>>()).is_some()
            });
        if size == 3 && square.row_names == RowNames::None {
            // Three edges have this shape too.
            let is_correlation =
                diagonal_is(1.0) && value(corner[0][1]).is_some_and(|value| value.fract() != 0.0);
            let heads_weights = heads_ends && !rows[square.titles].get(2).ends_with('3');
            mirrors && !heads_weights && (diagonal_is(0.0) || is_correlation)
        } else {
            mirrors || (!must_mirror && !heads_ends && (diagonal_is(0.0) || diagonal_is(1.0)))
        }
    };
    let squares = (0..3).flat_map(|titles| {
        [true, false].into_iter().flat_map(move |has_header| {
            [RowNames::None, RowNames::First, RowNames::Last].map(|row_names| Square {
                titles,
                has_header,
                row_names,
            })
        })
    });
    let squares = squares.filter(|square| header.is_none_or(|header| header == square.has_header));
    [true, false]
        .into_iter()
        .find_map(|must_mirror| squares.clone().find(|&square| fits(square, must_mirror)))
}

/// A table that is to be read as a matrix.
pub(super) struct Shape {
    pub(super) layout: Layout,
    /// The names of the columns, or their numbers from 1 if there is no header.
    pub(super) labels: Vec<String>,
    pub(super) row_names: RowNames,
}

impl Shape {
    pub(super) fn new(head: Head<'_>, dialect: Dialect, header: Option<bool>) -> Self {
        let rows = sample(head, dialect, SAMPLE_ROWS);
        let (square, columns) = Self::find(&rows, head, dialect, header);
        let label = |column: usize| match square.has_header {
            true => rows[square.titles].get(column).to_owned(),
            false => (column + 1).to_string(),
        };
        Self {
            labels: columns.map(label).collect(),
            row_names: square.row_names,
            layout: Layout::at(dialect, rows, square.titles, square.has_header),
        }
    }

    /// The parts of the table, and the cells of its first row that stand for the nodes.
    fn find(
        rows: &[Row],
        head: Head<'_>,
        dialect: Dialect,
        header: Option<bool>,
    ) -> (Square, std::ops::Range<usize>) {
        let square = |titles, has_header, row_names| Square {
            titles,
            has_header,
            row_names,
        };
        let unlabelled = find_square(rows, header);
        // A symmetric matrix with a blank diagonal has its first row in its first column too, like names.
        let are_entries = |labels: &Labels| {
            let cells = || rows[labels.titles].cells().skip(1);
            let is_real = |cell: &str| is_number(cell) && cell.contains(['.', ',']);
            unlabelled.is_some() && (cells().any(is_real) || !are_distinct(cells()))
        };
        let labels = find_labels(head, dialect)
            .filter(|labels| header != Some(false) && !are_entries(labels));
        if let Some(Labels { titles, corner }) = labels {
            return (
                square(titles, true, RowNames::First),
                usize::from(corner)..rows[titles].len(),
            );
        }
        if let Some(found) = unlabelled {
            return (found, 0..found.size(rows));
        }
        let has_header = header.unwrap_or_else(|| {
            rows.first().is_some_and(|row| {
                !row.cells().last().is_some_and(is_number) || row.get(0).is_empty()
            })
        });
        let Some(top) = rows.first().filter(|_| has_header) else {
            return (
                square(0, false, RowNames::None),
                0..rows.first().map_or(0, Row::len),
            );
        };
        let width = rows.get(1).map_or(0, Row::len);
        if top.get(0).is_empty()
            || width > top.len()
            || rows.get(1).is_some_and(|row| !is_number(row.get(0)))
        {
            (
                square(0, true, RowNames::First),
                usize::from(width <= top.len())..top.len(),
            )
        } else {
            (square(0, true, RowNames::None), 0..top.len())
        }
    }
}
