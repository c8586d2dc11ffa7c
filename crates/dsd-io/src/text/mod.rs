//! The decoding layer under every reader: containers, then characters, then lines.

mod archive;
mod container;
mod decoder;
mod workbook;

use std::io::Read;

use dsd_progress::Progress;
use memchr::{memchr2, memchr2_iter, memrchr2};

use crate::error::Parsed;
use crate::{Report, limits};
pub(crate) use archive::Archive;
use decoder::Decoder;
pub(crate) use workbook::SheetChoice;

/// The least that [`Text::head`] shows of a file that is long enough.
const HEAD_BYTES: usize = 1 << 16;
const HEAD_LINES: usize = 40;
/// The most that [`Text::has_tab_ahead`] holds in memory.
const LOOKAHEAD_BYTES: usize = 64 << 20;

/// What a file holds inside its containers.
pub(crate) enum Content<'a> {
    Text(Box<dyn Read + 'a>),
    /// NumPy's `.npy`.
    Array(Box<dyn Read + 'a>),
    /// NumPy's `.npz`, with more than one array.
    Arrays(Archive),
}

/// Unpacks `reader`, which holds `size` bytes (0 if unknown).
pub(crate) fn unpack<'a>(
    reader: Box<dyn Read + 'a>,
    size: u64,
    sheet: &SheetChoice,
    progress: &'a Progress,
    report: &mut Report,
) -> Parsed<Content<'a>> {
    let stage = progress.stage("reading", usize::try_from(size).unwrap_or(0));
    container::unpack(
        Box::new(container::Watched { reader, stage }),
        sheet,
        report,
    )
}

impl Content<'_> {
    /// Decodes the content for `parse`.
    pub(crate) fn with_text<T>(
        self,
        report: &mut Report,
        parse: impl FnOnce(&mut Text<'_>, &mut Report) -> Parsed<T>,
    ) -> Parsed<T> {
        match self {
            Self::Text(bytes) => with_text(bytes, report, parse),
            Self::Array(_) | Self::Arrays(_) => Err(invalid!(
                None,
                "the file is a NumPy array, which is read only as an adjacency matrix; export it as text, with numpy.savetxt"
            )),
        }
    }
}

fn with_text<T>(
    bytes: Box<dyn Read + '_>,
    report: &mut Report,
    parse: impl FnOnce(&mut Text<'_>, &mut Report) -> Parsed<T>,
) -> Parsed<T> {
    let mut text = Text {
        decoder: Decoder::new(bytes)?,
        buffer: String::new(),
        start: 0,
        line: 0,
        ending: "",
        has_cells: false,
    };
    text.fill_head()?;
    text.has_cells = report.compression.contains(&"xlsx") && text.rest().contains('\t');
    if text.rest().trim().is_empty() && text.decoder.is_finished() {
        return Err(invalid!(
            None,
            "the file is empty; check the download or export that made it"
        ));
    }
    let start = text.rest().trim_start();
    let start = start[..start.floor_char_boundary(16)].to_lowercase();
    if start.starts_with("<!doctype html") || start.starts_with("<html") {
        return Err(invalid!(
            None,
            "the file is a web page; download the data itself, by its \"raw\" or \"download\" link"
        ));
    }
    let value = parse(&mut text, report)?;
    // A checksum comes last, so a parser that stopped early has not seen damage yet.
    while text.fill()? {
        text.start = text.buffer.len();
    }
    text.decoder.describe(report);
    Ok(value)
}

/// A source of lines.
pub(crate) trait Lines {
    /// The next line without its ending, and its number from 1.
    fn next_line(&mut self) -> Parsed<Option<(usize, &str)>>;

    /// The characters that ended the last line.
    fn ending(&self) -> &'static str;
}

/// A stream of decoded text.
pub(crate) struct Text<'a> {
    decoder: Decoder<'a>,
    buffer: String,
    start: usize,
    /// Lines that have been consumed.
    line: usize,
    ending: &'static str,
    has_cells: bool,
}

impl Text<'_> {
    /// The text that is decoded and not yet consumed.
    pub(crate) fn rest(&self) -> &str {
        &self.buffer[self.start..]
    }

    /// [`Text::rest`], for a parser that may stop inside a character.
    pub(crate) fn rest_bytes(&self) -> &[u8] {
        &self.buffer.as_bytes()[self.start..]
    }

    /// Passes `length` bytes of the rest, for formats that are not read by lines.
    pub(crate) fn consume(&mut self, length: usize) {
        for &byte in &self.buffer.as_bytes()[self.start..self.start + length] {
            self.line += usize::from(byte == b'\r' || (byte == b'\n' && self.ending != "\r"));
            self.ending = if byte == b'\r' { "\r" } else { "" };
        }
        self.start += length;
    }

    /// The number of the line in which the rest starts.
    pub(crate) fn line(&self) -> usize {
        self.line + 1
    }

    /// Whether a tab is still to come.
    pub(crate) fn has_tab_ahead(&mut self) -> Parsed<bool> {
        let mut scanned = 0;
        while !self.rest_bytes()[scanned..].contains(&b'\t') {
            scanned = self.rest_bytes().len();
            if scanned > LOOKAHEAD_BYTES || !self.fill()? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The whole lines at the start of what is left, to look at without consuming them.
    pub(crate) fn head(&self) -> Head<'_> {
        let rest = self.rest();
        let whole = match memrchr2(b'\n', b'\r', rest.as_bytes()) {
            // GraphML may be one long line after its declaration, and must still show its first tags.
            Some(last)
                if !self.decoder.is_finished() && rest.len() - last < limits::LINE_BYTES / 2 =>
            {
                &rest[..=last]
            }
            _ => rest,
        };
        Head {
            rest: whole,
            line: self.line,
            ending: "",
            has_cells: self.has_cells,
        }
    }

    /// Decodes until the head shows enough lines that are not comments to tell the format by.
    fn fill_head(&mut self) -> Parsed<()> {
        let (mut scanned, mut lines) = (0, 0);
        while (self.buffer.len() < HEAD_BYTES || lines < HEAD_LINES)
            && self.buffer.len() <= limits::LINE_BYTES
            && self.fill()?
        {
            let bytes = self.buffer.as_bytes();
            let starts_data = |end: &usize| {
                !matches!(
                    bytes.get(scanned + end + 1),
                    None | Some(b'#' | b'!' | b'\n' | b'\r')
                )
            };
            lines += memchr2_iter(b'\n', b'\r', &bytes[scanned..])
                .filter(starts_data)
                .take(HEAD_LINES)
                .count();
            scanned = bytes.len();
        }
        Ok(())
    }

    /// Decodes some more. False at the end of the file.
    pub(crate) fn fill(&mut self) -> Parsed<bool> {
        self.buffer.drain(..self.start);
        self.start = 0;
        self.decoder.decode_into(&mut self.buffer)
    }

    /// The length of the next line, once it is in the buffer with all of its ending.
    fn find_line(&mut self) -> Parsed<usize> {
        let mut scanned = 0;
        loop {
            let rest = &self.buffer.as_bytes()[self.start..];
            let end =
                memchr2(b'\n', b'\r', &rest[scanned..]).map_or(rest.len(), |end| scanned + end);
            if end > limits::LINE_BYTES {
                return Err(limits::line_too_long(self.line + 1));
            }
            if end + 1 < rest.len() || !self.fill()? {
                return Ok(end);
            }
            scanned = end;
        }
    }
}

impl Lines for Text<'_> {
    #[inline]
    fn next_line(&mut self) -> Parsed<Option<(usize, &str)>> {
        let length = self.find_line()?;
        let rest = &self.buffer[self.start..];
        if rest.is_empty() {
            return Ok(None);
        }
        self.ending = ending_at(rest, length);
        self.start += length + self.ending.len();
        self.line += 1;
        Ok(Some((self.line, &rest[..length])))
    }

    fn ending(&self) -> &'static str {
        self.ending
    }
}

/// The first lines of a [`Text`].
#[derive(Clone, Copy)]
pub(crate) struct Head<'a> {
    rest: &'a str,
    line: usize,
    ending: &'static str,
    has_cells: bool,
}

impl<'a> Head<'a> {
    /// Whether this is a sheet of several columns. Only a single one may be text that is still to be split.
    pub(crate) fn has_cells(self) -> bool {
        self.has_cells
    }

    pub(crate) fn text(self) -> &'a str {
        self.rest
    }
}

impl<'a> Iterator for Head<'a> {
    type Item = &'a str;

    fn next(&mut self) -> Option<&'a str> {
        if self.rest.is_empty() {
            return None;
        }
        let length = memchr2(b'\n', b'\r', self.rest.as_bytes()).unwrap_or(self.rest.len());
        let line = &self.rest[..length];
        self.ending = ending_at(self.rest, length);
        self.rest = &self.rest[length + self.ending.len()..];
        self.line += 1;
        Some(line)
    }
}

impl Lines for Head<'_> {
    fn next_line(&mut self) -> Parsed<Option<(usize, &str)>> {
        match self.next() {
            Some(line) if line.len() > limits::LINE_BYTES => Err(limits::line_too_long(self.line)),
            line => Ok(line.map(|line| (self.line, line))),
        }
    }

    fn ending(&self) -> &'static str {
        self.ending
    }
}

fn ending_at(text: &str, position: usize) -> &'static str {
    match text.as_bytes()[position..] {
        [] => "",
        [b'\r', b'\n', ..] => "\r\n",
        [b'\r', ..] => "\r",
        _ => "\n",
    }
}
