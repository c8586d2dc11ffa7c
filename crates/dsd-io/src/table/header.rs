//! Where the titles end, whether there is a header, and where the data starts.

use dsd_progress::{Message, Parameter, message};

use super::layout::{JUDGED_CELLS, Layout, mostly_numbers};
use super::row::{is_comment, starts_with_error};
use super::sniff::{sample, usual_width};
use super::words::{find_ends, fold, is_column_word};
use super::{Columns, Dialect, Row, Separator, is_missing, is_number};
use crate::text::Head;

/// Rows that the guesses rest on.
const SAMPLE_ROWS: usize = 200;
/// Rows that may stand above the data.
const PREAMBLE_ROWS: usize = 20;
/// A row of this many cells is no title, even if the records below it have more.
const MANY_CELLS: usize = 8;

/// The headers that this crate writes, which no name further down can put in doubt.
const OWN_HEADERS: [&[&str]; 2] = [&["node", "cluster"], &["node_a", "node_b", "weight"]];

/// What the caller knows about a table.
#[derive(Clone, Copy)]
pub(crate) struct Hints<'a> {
    pub(crate) header: Option<bool>,
    pub(crate) columns: Option<&'a Columns>,
    /// Whether a cell is known to name a node, so that its row is data.
    pub(crate) is_name: &'a dyn Fn(&str) -> bool,
    /// Whether a row has the unmistakable form of the format's data.
    pub(crate) is_record: &'a dyn Fn(&Row) -> bool,
    /// Rows differ in length, so an odd length does not make a title.
    pub(crate) ragged: bool,
}

impl<'a> Hints<'a> {
    /// Only what the user said.
    pub(crate) fn new(header: Option<bool>, columns: Option<&'a Columns>) -> Self {
        Self {
            header,
            columns,
            is_name: &|_| false,
            is_record: &|_| false,
            ragged: false,
        }
    }
}

impl Layout {
    pub(crate) fn detect(head: Head<'_>, hints: Hints<'_>) -> Self {
        Self::in_dialect(head, Separator::detect(head, Dialect::quoting), hints)
    }

    pub(crate) fn in_dialect(head: Head<'_>, dialect: Dialect, hints: Hints<'_>) -> Self {
        let rows = sample(head, dialect, SAMPLE_ROWS);
        let judge = Judge {
            rows: &rows,
            width: usual_width(&rows),
            separator: dialect.separator,
            hints,
        };
        let first_record = rows.iter().take(PREAMBLE_ROWS).position(hints.is_record);
        let titles = (0..first_record.unwrap_or(rows.len().saturating_sub(1).min(PREAMBLE_ROWS)))
            .take_while(|&row| judge.is_title(row))
            .count();
        let commented = judge
            .commented_header(head, dialect, titles)
            .filter(|_| hints.header != Some(false));
        let above_records = first_record
            .and_then(|first| first.checked_sub(1))
            .filter(|&row| judge.fits(row) || rows[row].len() >= MANY_CELLS)
            .filter(|&row| !has_number(&rows[row]));
        let found = match hints.header {
            Some(false) => None,
            Some(true) if commented.is_none() && !rows.is_empty() => above_records
                .or_else(|| judge.find_header())
                .or(Some(titles)),
            _ if first_record.is_some() => above_records,
            _ => judge.find_header(),
        };
        let settled = hints.header.is_some() || first_record.is_some();
        let certain = found.is_none_or(|row| settled || judge.is_certain(row));
        let doubt = judge
            .doubt(found, titles)
            .filter(|_| !settled && commented.is_none());

        let mut layout = Self::at(dialect, rows, found.unwrap_or(titles), found.is_some());
        if let (None, Some(header)) = (found, commented) {
            layout.commented_header = true;
            layout.set_header(header);
        }
        Self {
            certain,
            doubt,
            ..layout
        }
    }

    /// The same table with its first row as the header, and a warning. A header `of_words` is refuted by
    /// a node of the same name.
    pub(crate) fn with_guessed_header(mut self, of_words: bool) -> Self {
        let header = self.sample.remove(0);
        (self.first_line, self.certain) = (header.line + 1, !of_words);
        self.doubt = Some(doubt(&header, true));
        self.set_header(header);
        self
    }
}

/// Says how `row` was read, and how to have it read the other way.
fn doubt(row: &Row, as_header: bool) -> Message {
    let (reading, other, answer) = match as_header {
        true => ("taken for a header", "data", "no"),
        false => ("read as data", "a header", "yes"),
    };
    let (line, shown) = (row.line, row.shown());
    let doubt = format!("line {line} ({shown}) was {reading}; if it is {other}, pass ");
    message!(doubt, Parameter::Header.to(answer))
}

fn has_number(row: &Row) -> bool {
    row.cells().any(is_number)
}

/// SRC, DST, ID1 and ID2 are genes too.
fn is_like_symbols(row: &Row) -> bool {
    row.cells()
        .all(|cell| cell.len() == 1 || (cell.len() <= 4 && !cell.contains(char::is_lowercase)))
}

fn known_words(row: &Row) -> usize {
    if has_number(row) {
        0
    } else {
        row.cells()
            .take(JUDGED_CELLS)
            .filter(|cell| is_column_word(cell))
            .count()
    }
}

/// Weighs the evidence on each of the first rows.
struct Judge<'a> {
    rows: &'a [Row],
    width: usize,
    separator: Separator,
    hints: Hints<'a>,
}

impl Judge<'_> {
    /// The last row that can be a header before the first that must be data.
    fn find_header(&self) -> Option<usize> {
        let mut found: Option<usize> = None;
        for row in 0..self.rows.len().min(PREAMBLE_ROWS) {
            let words = known_words(&self.rows[row]);
            let repeats =
                found.is_some_and(|earlier| self.rows[earlier].same_cells(&self.rows[row]));
            if repeats {
                break;
            } else if self.is_certain(row) {
                // Below a full header, a row of words is a row of units or a mistake, not another header.
                let outranked =
                    found.is_some_and(|earlier| words < 2 && known_words(&self.rows[earlier]) >= 2);
                found = if outranked { found } else { Some(row) };
            } else if self.is_data(row) || (found.is_none() && self.continues_symbols(row)) {
                break;
            } else if self.is_sentence(row) {
                continue;
            } else if words >= 2
                || (found.is_none() && self.fits(row) && self.has_word_over_numbers(row))
            {
                found = Some(row);
            } else if found.is_some_and(|earlier| {
                self.rows[earlier].len() == self.width && !self.rows[earlier + 1].after_blank
            }) {
                break;
            }
        }
        found
    }

    /// Whether `row` holds gene symbols right below a row as wide as itself.
    fn continues_symbols(&self, row: usize) -> bool {
        let this = &self.rows[row];
        row > 0
            && !this.after_blank
            && self.rows[row - 1].len() == this.len()
            && is_like_symbols(this)
    }

    fn is_certain(&self, row: usize) -> bool {
        let cells = &self.rows[row];
        let heads_numbers = |column| {
            is_column_word(cells.get(column)) && mostly_numbers(&self.rows[row + 1..], column)
        };
        self.is_named_by_user(cells)
            || (row == 0
                && OWN_HEADERS
                    .iter()
                    .any(|own| cells.cells().eq(own.iter().copied())))
            || self.is_numbered_by_pandas(row)
            || (self.fits(row)
                && !self.is_sentence(row)
                && !self.lists_members(row)
                && !has_number(cells)
                && (0..cells.len().min(JUDGED_CELLS)).any(heads_numbers))
    }

    /// pandas heads unnamed columns `0,1,2`. An index column, or names below, tell that from data.
    fn is_numbered_by_pandas(&self, row: usize) -> bool {
        let (this, below) = (&self.rows[row], &self.rows[row + 1..]);
        let indexed = this.get(0).is_empty() && mostly_numbers(below, 0);
        let counts = || {
            this.cells()
                .skip(usize::from(indexed))
                .enumerate()
                .all(|(column, cell)| cell.parse() == Ok(column))
        };
        let over_names =
            || below.len() > 1 && !below.iter().any(|row| row.cells().take(2).any(is_number));
        row == 0 && this.len() == self.width && counts() && (indexed || over_names())
    }

    /// Between spaces no cell is empty, so a row with more words than there are columns heads none.
    fn is_sentence(&self, row: usize) -> bool {
        self.separator == Separator::Space
            && !self.hints.ragged
            && self.rows[row].len() > self.width
            && find_ends(&self.rows[row].cells().map(fold).collect::<Vec<_>>()).is_none()
    }

    fn lists_members(&self, row: usize) -> bool {
        let mut members = self.rows[row].cells().take(JUDGED_CELLS).skip(2);
        self.hints.ragged && members.any(self.hints.is_name)
    }

    fn fits(&self, row: usize) -> bool {
        self.rows[row].len() >= 2.min(self.width) && self.rows[row].len() + 1 >= self.width
    }

    fn has_word_over_numbers(&self, row: usize) -> bool {
        let is_word = |cell: &str| !is_missing(cell) && cell.starts_with(char::is_alphabetic);
        let mut cells = self.rows[row].cells().take(JUDGED_CELLS).enumerate();
        !has_number(&self.rows[row])
            && cells.any(|(column, cell)| {
                is_word(cell) && mostly_numbers(&self.rows[row + 1..], column)
            })
    }

    fn is_data(&self, row: usize) -> bool {
        let (this, below) = (&self.rows[row], &self.rows[row + 1..]);
        let recurs = |cell: &str| {
            let holds = |other: &&Row| other.cells().take(2).any(|other| other == cell);
            below
                .iter()
                .filter(holds)
                .any(|other| !other.same_cells(this) && known_words(other) < 2)
        };
        let full = this.len() == self.width && !this.get(0).ends_with(':');
        let mut names = this
            .filled()
            .take(2)
            .filter(|cell| full || !is_number(cell));
        let mut cells = this.cells().take(JUDGED_CELLS).enumerate();
        names.any(|cell| (self.hints.is_name)(cell) || recurs(cell))
            || self.lists_members(row)
            || (full
                && cells.any(|(column, cell)| is_number(cell) && mostly_numbers(below, column)))
    }

    fn is_title(&self, row: usize) -> bool {
        let this = &self.rows[row];
        let set_apart = self.rows[row + 1..]
            .iter()
            .take(PREAMBLE_ROWS / 2)
            .any(|later| later.after_blank);
        let odd = !self.hints.ragged
            && this.len() != self.width
            && (set_apart || (this.len() > self.width && !has_number(this)));
        let alone = this.len() == 1 && self.width > 1;
        this.raw().starts_with("% ")
            || ((alone || odd || this.get(0).ends_with(':')) && !self.is_data(row))
    }

    /// The last comment above the data that has a word for each column.
    fn commented_header(&self, head: Head<'_>, dialect: Dialect, titles: usize) -> Option<Row> {
        let above = head
            .take(self.rows.get(titles)?.line - 1)
            .enumerate()
            .filter(|(_, line)| is_comment(line) && !starts_with_error(line));
        let comments: Vec<(usize, &str)> = above.collect();
        let as_header = |&(index, line): &(usize, &str)| {
            let text = line.trim_start_matches(['#', ' ']);
            [dialect.separator, Separator::Space]
                .into_iter()
                .find_map(|separator| {
                    let dialect = Dialect {
                        separator,
                        ..dialect
                    };
                    let row = Row::parse(index + 1, text, dialect);
                    (self.is_named_by_user(&row) || self.heads_table(&row, separator))
                        .then_some(row)
                })
        };
        comments
            .iter()
            .rev()
            .take(PREAMBLE_ROWS)
            .find_map(as_header)
    }

    /// Whether a comment, split at `separator`, is convincing as a header.
    fn heads_table(&self, comment: &Row, separator: Separator) -> bool {
        let (familiar, fits) = (known_words(comment) >= 2, comment.len() == self.width);
        match separator {
            Separator::Space => familiar && fits,
            _ => !has_number(comment) && (fits || (familiar && comment.len() > self.width)),
        }
    }

    fn is_named_by_user(&self, row: &Row) -> bool {
        let columns = self.hints.columns;
        columns.is_some_and(|columns| columns.are_named_in(row))
    }

    fn doubt(&self, header: Option<usize>, titles: usize) -> Option<Message> {
        let row = self.rows.get(header.unwrap_or(titles))?;
        let familiar = known_words(row) >= 2;
        let doubtful = match header {
            Some(header) => !self.is_certain(header) && (!familiar || is_like_symbols(row)),
            None => familiar,
        };
        doubtful.then(|| doubt(row, header.is_some()))
    }
}
