//! One row, split into cells.

use std::ops::Range;

use dsd_progress::Parameter;

use super::Separator;
use crate::error::Parsed;
use crate::limits;
use crate::names::quoted;
use crate::text::Lines;

/// Lines that one row may span through line breaks inside quotes.
const MAX_ROW_LINES: usize = 100;

/// How the lines of a table divide into cells.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Dialect {
    pub(crate) separator: Separator,
    /// The format has no quoting of CSV's kind, so a quote never hides a tab or a line end. Quotes
    /// around a whole cell still go: a spreadsheet put them there.
    pub(crate) literal: bool,
    /// Lines that start with `!` are comments too.
    pub(crate) bang_comments: bool,
}

impl Dialect {
    pub(crate) fn quoting(separator: Separator) -> Self {
        Self {
            separator,
            literal: false,
            bang_comments: false,
        }
    }

    pub(crate) fn literal(separator: Separator) -> Self {
        Self {
            literal: true,
            ..Self::quoting(separator)
        }
    }

    pub(crate) fn with_bang_comments(mut self) -> Self {
        self.bang_comments = true;
        self
    }
}

/// The cells of a row, trimmed and unquoted, without the empty ones at its end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Row {
    /// The row as it stands in the file, followed by the content of its quoted cells.
    text: String,
    raw_length: usize,
    cells: Vec<Range<usize>>,
    /// Where the row starts.
    pub(crate) line: usize,
    /// An empty row came before this one.
    pub(crate) after_blank: bool,
    /// A quote stands where CSV allows none.
    pub(crate) stray_quote: bool,
    /// Comment lines passed by all reads into this row.
    pub(crate) comments: usize,
    /// The first of them that starts with a spreadsheet's error.
    pub(crate) error_line: Option<usize>,
}

enum Quoted {
    /// The field's separator, or the end of the row, is at this offset.
    Closed(usize),
    Open,
    Malformed,
}

impl Row {
    /// Reads the next row that is neither empty nor a comment. False at the end.
    #[inline]
    pub(crate) fn read(&mut self, lines: &mut impl Lines, dialect: Dialect) -> Parsed<bool> {
        self.after_blank = false;
        while let Some((number, line)) = lines.next_line()? {
            if is_comment(line)
                || (dialect.bang_comments && (line.starts_with('!') || line.starts_with("\"!")))
            {
                self.comments += 1;
                if self.error_line.is_none() && starts_with_error(line) {
                    self.error_line = Some(number);
                }
                continue;
            }
            self.line = number;
            self.text.clear();
            self.text.push_str(line);
            if !self.split(dialect) {
                self.read_continuation(lines, dialect)?;
            }
            if !self.cells.is_empty() {
                return Ok(true);
            }
            self.after_blank = true;
        }
        Ok(false)
    }

    /// The row that `text` makes by itself.
    pub(crate) fn parse(line: usize, text: &str, dialect: Dialect) -> Self {
        let mut row = Self {
            text: text.to_owned(),
            line,
            ..Self::default()
        };
        row.split(dialect);
        row
    }

    #[cold]
    fn read_continuation(&mut self, lines: &mut impl Lines, dialect: Dialect) -> Parsed<()> {
        for _ in 1..MAX_ROW_LINES {
            self.text.truncate(self.raw_length);
            self.text.push_str(lines.ending());
            let Some((_, line)) = lines.next_line()? else {
                break;
            };
            self.text.push_str(line);
            if self.text.len() > limits::LINE_BYTES {
                return Err(limits::line_too_long(self.line));
            }
            match (self.split(dialect), self.stray_quote) {
                (true, false) => return Ok(()),
                (_, true) => break,
                (false, false) => {}
            }
        }
        let first = self.text.lines().next().unwrap_or_default();
        Err(invalid!(
            self.line,
            "a double quote in {} is never closed; close it or remove it",
            quoted(first)
        ))
    }

    /// False if a quote is still open at the end of the text.
    #[inline]
    fn split(&mut self, dialect: Dialect) -> bool {
        self.raw_length = self.text.len();
        self.cells.clear();
        self.stray_quote = false;
        let complete = self.split_plain(dialect.separator) || self.split_with_care(dialect);
        while self.cells.pop_if(|cell| cell.start == cell.end).is_some() {}
        complete
    }

    /// The usual row: printable ASCII, with no quote or padding. False for any other.
    #[inline]
    fn split_plain(&mut self, separator: Separator) -> bool {
        let (mark, mut start) = (separator.byte(), 0);
        for (position, &byte) in self.text.as_bytes().iter().enumerate() {
            if byte == mark {
                if position == start && separator == Separator::Space {
                    return false;
                }
                self.cells.push(start..position);
                start = position + 1;
            } else if byte as i8 <= b'"' as i8 {
                return false;
            }
        }
        self.cells.push(start..self.text.len());
        true
    }

    fn split_with_care(&mut self, dialect: Dialect) -> bool {
        self.cells.clear();
        let separator = dialect.separator;
        let mut start = 0;
        while start <= self.raw_length {
            let rest = &self.text[start..self.raw_length];
            let padding = |c: char| {
                is_padding(c)
                    && (separator == Separator::Space || c != char::from(separator.byte()))
            };
            let field = rest.trim_start_matches(padding);
            start += rest.len() - field.len();
            let plain = &field[..separator.find(field).unwrap_or(field.len())];
            let mut end = start + plain.len();
            let mut cell = start..start + plain.trim_end_matches(is_padding).len();

            let has_quote = plain.contains('"');
            let confined = dialect.literal && separator == Separator::Tab;
            let mut content = String::new();
            match field.starts_with('"').then(|| {
                unquote(
                    if confined { plain } else { field },
                    separator,
                    &mut content,
                )
            }) {
                Some(Quoted::Closed(length)) => {
                    end = start + length;
                    cell = self.text.len()..self.text.len() + content.len();
                    self.text.push_str(&content);
                }
                Some(Quoted::Open) if !dialect.literal => return false,
                _ => self.stray_quote |= has_quote,
            }
            self.cells.push(cell);
            start = end + 1;
        }
        true
    }

    pub(crate) fn len(&self) -> usize {
        self.cells.len()
    }

    /// The cell in `column`, which is empty if the row is shorter.
    #[inline]
    pub(crate) fn get(&self, column: usize) -> &str {
        self.cells
            .get(column)
            .map_or("", |cell| &self.text[cell.clone()])
    }

    pub(crate) fn cells(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(|cell| &self.text[cell.clone()])
    }

    /// The cells that are not empty.
    pub(crate) fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells().filter(|cell| !cell.is_empty())
    }

    #[inline]
    pub(crate) fn same_cells(&self, other: &Self) -> bool {
        self.cells().eq(other.cells())
    }

    /// Refuses a row with fewer than the `count` cells that `format` has.
    pub(crate) fn require(&self, count: usize, format: &str) -> Parsed<()> {
        if self.len() >= count {
            return Ok(());
        }
        Err(advice!(
            self.line,
            format!(
                "{} has {} fields where {format} has at least {count}; check that the file is whole, and its ",
                self.shown(),
                self.len()
            ),
            Parameter::Format
        ))
    }

    /// Puts an empty cell first, above the row names that R writes no header for.
    pub(crate) fn shift_right(&mut self) {
        self.cells.insert(0, 0..0);
    }

    pub(crate) fn raw(&self) -> &str {
        &self.text[..self.raw_length]
    }

    /// The row as a message shows it.
    pub(crate) fn shown(&self) -> String {
        quoted(self.raw().trim_end())
    }
}

/// A `#` line, or the code fence that comes along when a table is copied from a web page.
#[inline]
pub(super) fn is_comment(line: &str) -> bool {
    match line.as_bytes().first() {
        Some(b'#') => true,
        Some(b' ' | 0xef) => line.trim_start_matches([' ', '\u{feff}']).starts_with('#'),
        Some(b'`') => line.starts_with("```"),
        _ => false,
    }
}

/// Whether a spreadsheet failed to fill in the first cell of `line`, which then looks like a comment.
#[cold]
pub(super) fn starts_with_error(line: &str) -> bool {
    ["#N/A", "#REF!", "#VALUE!", "#NAME?"]
        .iter()
        .any(|error| line.starts_with(error))
}

/// Joined files leave byte-order marks in the middle, and DOS ends a file with Ctrl-Z.
fn is_padding(character: char) -> bool {
    character.is_whitespace() || matches!(character, '\u{feff}' | '\u{1a}')
}

/// Reads the quoted field at the start of `field`. A quote inside it is doubled or, by R, escaped.
fn unquote(field: &str, separator: Separator, content: &mut String) -> Quoted {
    let mut rest = &field[1..];
    while let Some((before, after)) = rest.split_once('"') {
        content.push_str(before);
        let next = if separator == Separator::Space {
            after
        } else {
            after.trim_start_matches(' ')
        };
        if let Some(after) = after.strip_prefix('"') {
            rest = after;
        } else if next
            .as_bytes()
            .first()
            .is_none_or(|&byte| separator.matches(byte))
        {
            return Quoted::Closed(field.len() - next.len());
        } else if before.ends_with('\\') {
            content.pop();
            rest = after;
        } else {
            return Quoted::Malformed;
        }
        content.push('"');
    }
    Quoted::Open
}
