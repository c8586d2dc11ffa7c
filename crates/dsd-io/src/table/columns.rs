//! Columns that the user picks.

use std::fmt;
use std::str::FromStr;

use super::words::fold;
use super::{Layout, Row};
use crate::ParseOptionError;
use crate::error::{Fault, Parsed};
use crate::names::{quoted, shortened};

/// Columns that a message lists.
const LISTED: usize = 40;

/// Columns of a table, each by its name in the header or by its number from 1.
///
/// # Examples
/// ```
/// let columns: dsd_io::Columns = "protein1,2,combined_score".parse()?;
/// assert_eq!(columns, dsd_io::Columns::new(["protein1", "2", "combined_score"]));
/// # Ok::<(), dsd_io::ParseOptionError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Columns(Vec<String>);

impl Columns {
    /// The columns with these names or numbers.
    pub fn new(columns: impl IntoIterator<Item = impl ToString>) -> Self {
        Self(
            columns
                .into_iter()
                .map(|column| column.to_string())
                .collect(),
        )
    }

    /// Their names or numbers, as given.
    pub fn as_slice(&self) -> &[String] {
        &self.0
    }

    /// Whether some are given by name, and `row` holds all of those.
    pub(super) fn are_named_in(&self, row: &Row) -> bool {
        let mut names = self
            .0
            .iter()
            .filter(|column| column.parse::<usize>().is_err())
            .peekable();
        names.peek().is_some() && names.all(|name| position_in(row, name).is_some())
    }
}

impl FromStr for Columns {
    type Err = ParseOptionError;

    fn from_str(list: &str) -> Result<Self, Self::Err> {
        let columns = Self::new(list.split(',').map(str::trim));
        if columns
            .0
            .iter()
            .any(|column| column.is_empty() || column.parse() == Ok(0_usize))
        {
            return Err(ParseOptionError::new(
                list,
                "a list of column names or numbers from 1, such as 1,2,score",
            ));
        }
        Ok(columns)
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.0.join(","))
    }
}

fn position_in(header: &Row, name: &str) -> Option<usize> {
    let folded = fold(name);
    let loosely = || {
        header
            .cells()
            .position(|cell| !folded.is_empty() && fold(cell) == folded)
    };
    header
        .cells()
        .position(|cell| cell == name)
        .or_else(loosely)
}

impl Layout {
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
            Fault::invalid(
                None,
                format!("there is no column {}: {}", quoted(column), self.listing()),
            )
        })
    }

    /// The positions of `columns`, which must be distinct.
    pub(crate) fn positions(&self, columns: &Columns) -> Parsed<Vec<usize>> {
        let positions = columns
            .0
            .iter()
            .map(|column| self.position(column))
            .collect::<Parsed<Vec<_>>>()?;
        match (1..positions.len()).find(|&later| positions[..later].contains(&positions[later])) {
            Some(later) => Err(Fault::invalid(
                None,
                format!(
                    "--columns names {} twice; name different columns",
                    self.column_name(positions[later])
                ),
            )),
            None => Ok(positions),
        }
    }

    /// The positions of `columns`, which must be the two that `meaning` describes.
    pub(crate) fn two_positions(&self, columns: &Columns, meaning: &str) -> Parsed<[usize; 2]> {
        let positions = self.positions(columns)?;
        positions.try_into().map_err(|_| {
            Fault::invalid(
                None,
                format!(
                    "name two columns, {meaning}, not {}",
                    quoted(&columns.to_string())
                ),
            )
        })
    }

    /// What a message calls `column`.
    pub(crate) fn column_name(&self, column: usize) -> String {
        match self.header.as_ref().map_or("", |header| header.get(column)) {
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
        let listed = header
            .cells()
            .take(LISTED)
            .enumerate()
            .map(|(column, name)| format!("{} {}", column + 1, quoted(name)));
        let more = if header.len() > LISTED { ", ..." } else { "" };
        format!(
            "the columns are {}{more}",
            listed.collect::<Vec<_>>().join(", ")
        )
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
