//! Columns that the user picks.

use std::fmt;
use std::str::FromStr;

use super::Row;
use super::words::fold;
use crate::ParseOptionError;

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

pub(super) fn position_in(header: &Row, name: &str) -> Option<usize> {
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
