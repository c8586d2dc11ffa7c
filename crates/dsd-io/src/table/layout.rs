//! The shape of a table, and how its columns are found and named.

use dsd_progress::{Message, Parameter};

use super::columns::position_in;
use super::sniff::usual_width;
use super::words::fold;
use super::{Columns, Dialect, Row, Separator, is_missing, is_number};
use crate::error::Parsed;
use crate::names::{listed, quoted, shortened};

/// Cells of a row that the guesses look at.
pub(super) const JUDGED_CELLS: usize = 64;
/// Columns that a message lists.
const LISTED: usize = 40;

/// The shape of a table, as its first rows show it.
#[derive(Clone, Debug)]
pub(crate) struct Layout {
    pub(crate) dialect: Dialect,
    pub(crate) header: Option<Row>,
    /// The header's cells, folded; empty if there is no header.
    pub(crate) names: Vec<String>,
    /// The first data rows.
    pub(crate) sample: Vec<Row>,
    pub(crate) width: usize,
    pub(super) first_line: usize,
    pub(super) titles: Vec<Row>,
    pub(super) commented_header: bool,
    /// The header cannot be a data row.
    pub(super) certain: bool,
    /// A guess that the user should hear of.
    pub(super) doubt: Option<Message>,
}

impl Layout {
    /// The table that starts, with a header or without, after the first `titles` of `rows`.
    pub(crate) fn at(
        dialect: Dialect,
        mut rows: Vec<Row>,
        titles: usize,
        has_header: bool,
    ) -> Self {
        let titles: Vec<Row> = rows.drain(..titles).collect();
        let header = has_header.then(|| rows.remove(0));
        let mut layout = Self {
            dialect,
            header: None,
            names: Vec::new(),
            width: usual_width(&rows),
            first_line: header
                .as_ref()
                .or(titles.last())
                .map_or(0, |row| row.line + 1),
            sample: rows,
            titles,
            commented_header: false,
            certain: true,
            doubt: None,
        };
        if let Some(header) = header {
            layout.set_header(header);
        }
        layout
    }

    pub(super) fn set_header(&mut self, mut header: Row) {
        let has_row_names = || {
            // Between commas, the extra cell may be half of a number.
            self.dialect.separator != Separator::Comma
                && (0..self.width.min(JUDGED_CELLS))
                    .all(|column| self.is_numeric(column) == (column > 0))
        };
        if header.len() + 1 == self.width && (self.has_row_numbers() || has_row_names()) {
            header.shift_right();
        }
        self.width = header.len();
        self.names = header.cells().map(fold).collect();
        self.header = Some(header);
    }

    /// The columns under any of the folded `headings`, in the order of those.
    pub(crate) fn headed(&self, headings: &[&str]) -> impl Iterator<Item = usize> {
        let position = |heading| self.names.iter().position(|name| name == heading);
        headings.iter().filter_map(position)
    }

    /// Whether the first column counts upward, as the row names of R and pandas do.
    pub(crate) fn has_row_numbers(&self) -> bool {
        let numbers: Option<Vec<u64>> = self
            .sample
            .iter()
            .map(|row| row.get(0).parse().ok())
            .collect();
        numbers.is_some_and(|numbers| numbers.is_sorted_by(|a, b| a < b))
    }

    /// Whether most of the first rows hold a number in `column`.
    pub(crate) fn is_numeric(&self, column: usize) -> bool {
        mostly_numbers(&self.sample, column)
    }

    /// The position of the column that the user calls `column`.
    pub(crate) fn position(&self, column: &str) -> Parsed<usize> {
        let widest = self
            .sample
            .iter()
            .map(Row::len)
            .fold(self.width, usize::max);
        let found = match column.parse::<usize>() {
            Ok(number) if (1..=widest).contains(&number) => Some(number - 1),
            _ => self
                .header
                .as_ref()
                .and_then(|header| position_in(header, column)),
        };
        found.ok_or_else(|| {
            invalid!(
                None,
                "there is no column {}: {}",
                quoted(column),
                self.listing()
            )
        })
    }

    /// The positions of `columns`, which must be distinct.
    pub(crate) fn positions(&self, columns: &Columns) -> Parsed<Vec<usize>> {
        let positions = columns
            .as_slice()
            .iter()
            .map(|column| self.position(column))
            .collect::<Parsed<Vec<_>>>()?;
        match (1..positions.len()).find(|&later| positions[..later].contains(&positions[later])) {
            Some(later) => Err(advice!(
                None,
                Parameter::Columns,
                format!(
                    " names {} twice; name different columns",
                    self.column_name(positions[later])
                )
            )),
            None => Ok(positions),
        }
    }

    /// The positions of `columns`, which must be the two that `meaning` describes.
    pub(crate) fn two_positions(&self, columns: &Columns, meaning: &str) -> Parsed<[usize; 2]> {
        let positions = self.positions(columns)?;
        positions.try_into().map_err(|_| {
            invalid!(
                None,
                "name two columns, {meaning}, not {}",
                quoted(&columns.to_string())
            )
        })
    }

    /// What the header has above `column`, which is empty if there is none.
    pub(crate) fn heading(&self, column: usize) -> &str {
        self.header.as_ref().map_or("", |header| header.get(column))
    }

    /// What a message calls `column`.
    pub(crate) fn column_name(&self, column: usize) -> String {
        match self.heading(column) {
            "" => format!("column {}", column + 1),
            name => format!("column {} ({})", column + 1, shortened(name)),
        }
    }

    /// Tells the user which columns there are.
    pub(crate) fn listing(&self) -> String {
        let Some(header) = &self.header else {
            let first = self
                .sample
                .first()
                .map_or(String::new(), |row| format!(", and starts {}", row.shown()));
            return format!(
                "the table has {} column{} and no header{first}",
                self.width,
                if self.width == 1 { "" } else { "s" }
            );
        };
        let numbered = (1..=LISTED).zip(header.cells());
        let names = listed(numbered.map(|(number, name)| format!("{number} {}", quoted(name))));
        let more = if header.len() > LISTED { ", ..." } else { "" };
        format!("the columns are {names}{more}")
    }

    /// The columns other than a first one of row numbers under an empty heading.
    pub(crate) fn data_columns(&self) -> std::ops::Range<usize> {
        let unheaded = self
            .names
            .first()
            .is_some_and(|name| name.is_empty() || name == "unnamed0");
        let blank = |column: &usize| {
            self.names.get(*column).is_none_or(String::is_empty)
                && self.sample.iter().all(|row| row.get(*column).is_empty())
        };
        let margin = (0..self.width).take_while(blank).count();
        margin.max(usize::from(
            unheaded && self.width > 2 && self.is_numeric(0),
        ))..self.width
    }
}

pub(super) fn mostly_numbers(rows: &[Row], column: usize) -> bool {
    let cells = rows
        .iter()
        .take(40)
        .map(|row| row.get(column))
        .filter(|cell| !is_missing(cell));
    let numbers = cells.clone().filter(|cell| is_number(cell)).count();
    numbers > 0 && 2 * numbers >= cells.count()
}
