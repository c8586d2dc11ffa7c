//! Bytes to characters.

use std::io::Read;

use encoding_rs::{DecoderResult, Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::error::Parsed;
use crate::names::quoted;
use crate::{Report, limits};

const CHUNK: usize = 1 << 16;

/// Reads UTF-16, or UTF-8 in which any byte that is not UTF-8 counts as Windows-1252.
pub(super) struct Decoder<'a> {
    reader: Box<dyn Read + 'a>,
    bytes: Vec<u8>,
    utf16: Option<encoding_rs::Decoder>,
    total: u64,
    at_end: bool,
    /// The first word that held a byte which is not UTF-8.
    legacy_word: Option<String>,
}

impl<'a> Decoder<'a> {
    pub(super) fn new(reader: Box<dyn Read + 'a>) -> Parsed<Self> {
        let bytes = Vec::with_capacity(CHUNK + 4);
        let mut decoder = Self {
            reader,
            bytes,
            utf16: None,
            total: 0,
            at_end: false,
            legacy_word: None,
        };
        decoder.read_chunk()?;
        if decoder.bytes.starts_with(b"\xff\xfe\0\0") || decoder.bytes.starts_with(b"\0\0\xfe\xff")
        {
            return Err(invalid!(
                None,
                "the file is encoded as UTF-32; save it as UTF-8"
            ));
        }
        let marked = Encoding::for_bom(&decoder.bytes);
        decoder
            .bytes
            .drain(..marked.map_or(0, |(_, length)| length));
        let encoding = marked
            .map(|(encoding, _)| encoding)
            .or_else(|| unmarked_utf16(&decoder.bytes));
        let utf16 = encoding.filter(|&encoding| encoding == UTF_16LE || encoding == UTF_16BE);
        decoder.utf16 = utf16.map(Encoding::new_decoder_without_bom_handling);
        Ok(decoder)
    }

    pub(super) fn is_finished(&self) -> bool {
        self.at_end && self.bytes.is_empty()
    }

    /// Appends a chunk to `text`. False if there was none left.
    pub(super) fn decode_into(&mut self, text: &mut String) -> Parsed<bool> {
        if self.is_finished() {
            return Ok(false);
        }
        let before = text.len();
        if let Some(utf16) = &mut self.utf16 {
            text.reserve(2 * self.bytes.len() + 16);
            let (result, _) =
                utf16.decode_to_string_without_replacement(&self.bytes, text, self.at_end);
            if result != DecoderResult::InputEmpty {
                return Err(invalid!(
                    None,
                    "the UTF-16 text is damaged or cut short; save the file again, as UTF-8"
                ));
            }
            self.bytes.clear();
        } else {
            self.decode_utf8(text);
        }
        if let Some(position) = memchr::memchr(0, &text.as_bytes()[before..]) {
            let line = text[..before + position]
                .rsplit(['\n', '\r'])
                .next()
                .unwrap_or_default();
            let place = if line.is_empty() {
                String::new()
            } else {
                format!(" after {}", quoted(line))
            };
            return Err(invalid!(
                None,
                "there is a NUL byte{place}, so the file is binary or damaged; export it as plain text"
            ));
        }
        self.read_chunk()?;
        Ok(true)
    }

    fn decode_utf8(&mut self, text: &mut String) {
        let cut_off = if self.at_end {
            0
        } else {
            unfinished_tail(&self.bytes)
        };
        let whole = &self.bytes[..self.bytes.len() - cut_off];
        if let Ok(valid) = str::from_utf8(whole) {
            text.push_str(valid);
        } else {
            let mut first = None;
            for chunk in whole.utf8_chunks() {
                text.push_str(chunk.valid());
                first.get_or_insert(text.len());
                text.push_str(&WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0);
            }
            self.legacy_word
                .get_or_insert_with(|| word_around(text, first.unwrap_or(0)));
        }
        self.bytes.drain(..self.bytes.len() - cut_off);
    }

    fn read_chunk(&mut self) -> Parsed<()> {
        if self.at_end {
            return Ok(());
        }
        let count = self
            .reader
            .by_ref()
            .take(CHUNK as u64)
            .read_to_end(&mut self.bytes)?;
        self.at_end = count < CHUNK;
        self.total += count as u64;
        let remedy = "keep only the rows that you need";
        limits::check_size(self.total, limits::TEXT_BYTES, "the text", remedy)
    }

    pub(super) fn describe(&self, report: &mut Report) {
        report.encoding = self
            .utf16
            .as_ref()
            .map_or("UTF-8", |utf16| utf16.encoding().name());
        if let Some(word) = &self.legacy_word {
            report.encoding = "Windows-1252";
            report.warn(format!("bytes that are not UTF-8 were read as Windows-1252, as in {word}; if that looks wrong, save the file as UTF-8"));
        }
    }
}

/// Mostly ASCII text in UTF-16 has a zero in every second byte.
fn unmarked_utf16(bytes: &[u8]) -> Option<&'static Encoding> {
    let units = &bytes.as_chunks::<2>().0[..(bytes.len() / 2).min(256)];
    let mostly = |high: usize| {
        2 * units
            .iter()
            .filter(|unit| unit[high] == 0 && unit[1 - high] != 0)
            .count()
            > units.len()
    };
    [(1, UTF_16LE), (0, UTF_16BE)]
        .into_iter()
        .find(|&(high, _)| mostly(high))
        .map(|(_, encoding)| encoding)
}

/// The number of bytes at the end that may begin a character which the next chunk finishes.
fn unfinished_tail(bytes: &[u8]) -> usize {
    bytes
        .iter()
        .rev()
        .take(3)
        .position(|&byte| byte >= 0xc0)
        .map_or(0, |position| position + 1)
}

fn word_around(text: &str, position: usize) -> String {
    let breaks = ['\t', '\n', '\r', ',', ';', ' ', '"'];
    let start = text[..position].rfind(breaks).map_or(0, |start| start + 1);
    quoted(text[start..].split(breaks).next().unwrap_or_default())
}
