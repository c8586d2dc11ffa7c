//! The table layer: separators, quotes, titles, headers and numbers, for every format made of rows.

mod columns;
mod header;
mod layout;
mod number;
mod row;
mod separator;
mod sniff;
pub(crate) mod words;

use dsd_graph::Graph;
use dsd_progress::{Parameter, Progress};

pub use columns::Columns;
pub(crate) use header::Hints;
pub(crate) use layout::Layout;
pub use number::Decimal;
pub(crate) use number::{Numbers, is_missing, is_number};
pub(crate) use row::{Dialect, Row};
pub(crate) use separator::Separator;
pub(crate) use sniff::sample;

use crate::error::{Fault, Parsed};
use crate::names::{find_node, quoted, unknown_node_message};
use crate::text::Text;
use crate::{Report, Tally};

/// How to read pairs, a partition or points. The defaults take everything from the file.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct TableOptions {
    /// Whether the first row is a header.
    pub header: Option<bool>,
    /// The columns to use: the two nodes of a pair, a node and its cluster, or coordinates (after a
    /// column of names, if there is one).
    pub columns: Option<Columns>,
    /// The decimal mark.
    pub decimal: Option<Decimal>,
    /// Hears of the bytes read, and may cancel.
    pub progress: Progress,
}

impl TableOptions {
    setters!(header: Option<bool>, columns: Option<Columns>, decimal: Option<Decimal>, progress: Progress);

    /// The table at the start of `text`, in which a cell that names a node of `graph` is no heading.
    pub(crate) fn layout(&self, text: &Text<'_>, graph: Option<&Graph>, ragged: bool) -> Layout {
        let hints = Hints {
            is_name: &|name| graph.is_some_and(|graph| find_node(graph, name).is_some()),
            ragged,
            ..Hints::new(self.header, self.columns.as_ref())
        };
        Layout::detect(text.head(), hints)
    }
}

impl Layout {
    /// Calls `visit` on each data row, and records in `report` how the table was read.
    pub(crate) fn for_each_row(
        &self,
        text: &mut Text<'_>,
        report: &mut Report,
        visit: impl FnMut(&Row, &mut Report) -> Parsed<()>,
    ) -> Parsed<()> {
        self.for_each_row_until(text, report, |_| false, visit)
            .map(drop)
    }

    /// As [`Layout::for_each_row`], up to the first row that passes `is_end`, which it returns.
    pub(crate) fn for_each_row_until(
        &self,
        text: &mut Text<'_>,
        report: &mut Report,
        is_end: impl Fn(&Row) -> bool,
        mut visit: impl FnMut(&Row, &mut Report) -> Parsed<()>,
    ) -> Parsed<Option<Row>> {
        self.describe(report);
        let (mut row, mut ended) = (Row::default(), false);
        while row.read(text, self.dialect)? {
            if row.line < self.first_line {
                continue;
            }
            if self
                .header
                .as_ref()
                .is_some_and(|header| header.same_cells(&row))
            {
                report.add(Tally::RepeatedHeaders, 1);
                continue;
            }
            if is_end(&row) {
                ended = true;
                break;
            }
            report.rows += 1;
            visit(&row, report)?;
        }
        if let Some(line) = row.error_line {
            report.warn(format!("rows that start with a spreadsheet's error, such as #N/A, were skipped as comments; the first is line {line}"));
        }
        report.add(
            Tally::CommentLines,
            row.comments
                .saturating_sub(usize::from(self.commented_header)),
        );
        if report.rows == 0 {
            return Err(invalid!(
                None,
                "the file has no data rows, only a header or comments; check the export that made it"
            ));
        }
        Ok(ended.then_some(row))
    }

    fn describe(&self, report: &mut Report) {
        report.separator = Some(self.dialect.separator.name());
        report.header = Some(self.header.is_some());
        report.add(Tally::TitleLines, self.titles.len());
        if let Some(title) = self.titles.first() {
            report.warn(format!(
                "line {} ({}) was skipped as a title above the table",
                title.line,
                title.shown()
            ));
        }
        if let Some(doubt) = &self.doubt {
            report.warn(doubt.clone());
        }
    }

    /// The cell of `row` that names a node or a label.
    #[inline]
    pub(crate) fn name<'r>(&self, row: &'r Row, column: usize) -> Parsed<&'r str> {
        match row.get(column) {
            "" => Err(self.no_name(row, column)),
            name => Ok(name),
        }
    }

    /// The node of `graph` that a cell of `row` names.
    pub(crate) fn node(&self, row: &Row, column: usize, graph: &Graph) -> Parsed<usize> {
        let name = self.name(row, column)?;
        find_node(graph, name).ok_or_else(|| advice!(row.line, unknown_node_message(name, graph)))
    }

    #[cold]
    fn no_name(&self, row: &Row, column: usize) -> Fault {
        let (column, separator) = (self.column_name(column), self.dialect.separator.name());
        invalid!(
            row.line,
            "{column} is empty in {}; fill it in or delete the row, and check that a {separator} separates the fields",
            row.shown()
        )
    }

    /// Refuses a row wider than the table: a separator inside a name has shifted its cells.
    #[inline]
    pub(crate) fn check_width(&self, row: &Row) -> Parsed<()> {
        if row.len() <= self.width {
            return Ok(());
        }
        let (fields, width, separator) = (row.len(), self.width, self.dialect.separator.name());
        Err(advice!(
            row.line,
            format!(
                "{} has {fields} fields where the table has {width}; put a name or number that holds a {separator} in double quotes, or pick the columns with ",
                row.shown()
            ),
            Parameter::Columns
        ))
    }

    /// Refuses a header that only its words gave away, if the whole file shows one of them to be a name.
    pub(crate) fn confirm_header(
        &self,
        columns: [usize; 2],
        is_name: impl Fn(&str) -> bool,
    ) -> Parsed<()> {
        let Some(header) = self.header.as_ref().filter(|_| !self.certain) else {
            return Ok(());
        };
        match columns
            .into_iter()
            .map(|column| header.get(column))
            .find(|cell| is_name(cell))
        {
            None => Ok(()),
            Some(cell) => Err(advice!(
                header.line,
                format!(
                    "{} looks like a header, but {} is also a node further down; settle it with ",
                    header.shown(),
                    quoted(cell)
                ),
                Parameter::Header.to("yes"),
                " or ",
                Parameter::Header.to("no")
            )),
        }
    }
}
