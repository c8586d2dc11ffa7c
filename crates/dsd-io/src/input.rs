use std::convert::identity;
use std::fmt;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use dsd_progress::{Parameter, Progress};

use crate::error::Parsed;
use crate::text::{Content, SheetChoice, Text, unpack};
use crate::{Decimal, IoError, Report, terminal_safe};

/// Where a reader takes its bytes from. Any path converts into one, and the path `-` is standard input.
///
/// It takes any reader, and so is not `Send`: make it on the thread that reads.
pub struct Input<'a> {
    name: String,
    origin: Origin<'a>,
    sheet: SheetChoice,
    /// The option that plays each part for this file: a label file has its own header, sheet and so on.
    pub(crate) own_option: fn(Parameter) -> Parameter,
}

enum Origin<'a> {
    Path(PathBuf),
    Stream(Box<dyn Read + 'a>),
}

impl<'a> Input<'a> {
    /// The bytes of `reader`. `name` stands in messages, and its extension hints at the format.
    pub fn reader(name: &str, reader: impl Read + 'a) -> Self {
        Self {
            name: terminal_safe(name).into_owned(),
            origin: Origin::Stream(Box::new(reader)),
            sheet: SheetChoice::default(),
            own_option: identity,
        }
    }

    /// Picks the sheet of an `.xlsx` workbook, by name or by number from 1. The default is the first
    /// visible one that is not empty and, for a network, has two columns.
    #[must_use]
    pub fn sheet(mut self, sheet: impl Into<String>) -> Self {
        self.sheet.name = Some(sheet.into());
        self
    }

    /// Says how many columns the table has at least, and which decimal mark the user gave.
    pub(crate) fn of_table(mut self, columns: u32, decimal: Option<Decimal>) -> Self {
        (self.sheet.columns, self.sheet.decimal) = (columns, decimal);
        self
    }

    /// Decodes the input and hands its text to `parse`.
    pub(crate) fn parse<T>(
        self,
        progress: &Progress,
        parse: impl FnOnce(&mut Text<'_>, &mut Report) -> Parsed<T>,
    ) -> Result<(T, Report), IoError> {
        self.unpack(progress, |content, report| content.with_text(report, parse))
    }

    /// Hands what is inside the input's containers to `parse`.
    pub(crate) fn unpack<T>(
        self,
        progress: &Progress,
        parse: impl FnOnce(Content<'_>, &mut Report) -> Parsed<T>,
    ) -> Result<(T, Report), IoError> {
        let mut report = Report {
            file: self.name,
            ..Report::default()
        };
        let read = || {
            let (reader, size) = self.origin.open()?;
            let content = unpack(reader, size, &self.sheet, progress, &mut report)?;
            // The note on which sheet was read is lost with a fault, and may be its cause.
            let sheet_note = report.typed_notes.first().map(|note| note.message.clone());
            parse(content, &mut report).map_err(|fault| match sheet_note {
                Some(note) => fault.or_else_try(note),
                None => fault,
            })
        };
        let value = read().map_err(|fault| fault.in_file(&report.file, self.own_option))?;
        report.notes.clear();
        for mut note in std::mem::take(&mut report.typed_notes) {
            note.message = note.message.map_parameters(self.own_option);
            report.add_note(note);
        }
        Ok((value, report))
    }
}

impl<'a> Origin<'a> {
    /// The bytes and their number, or 0 if that is unknown.
    fn open(self) -> io::Result<(Box<dyn Read + 'a>, u64)> {
        match self {
            Self::Stream(reader) => Ok((reader, 0)),
            Self::Path(path) => {
                let file = File::open(path)?;
                let size = file.metadata()?.len();
                Ok((Box::new(file), size))
            }
        }
    }
}

impl<P: AsRef<Path>> From<P> for Input<'_> {
    fn from(path: P) -> Self {
        let path = path.as_ref();
        if path == Path::new("-") {
            return Self::reader("standard input", io::stdin());
        }
        let name = terminal_safe(&path.to_string_lossy()).into_owned();
        Self {
            name,
            origin: Origin::Path(path.to_owned()),
            sheet: SheetChoice::default(),
            own_option: identity,
        }
    }
}

impl fmt::Debug for Input<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter
            .debug_struct("Input")
            .field("name", &self.name)
            .finish_non_exhaustive()
    }
}
