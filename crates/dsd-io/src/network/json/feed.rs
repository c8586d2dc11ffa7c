//! Text for the JSON parser, within the limits.

use std::cell::Cell;
use std::io::{self, Read};

use crate::error::Parsed;
use crate::limits;
use crate::text::Text;

/// What Python writes for numbers that JSON lacks, and what stands in for each.
const PYTHON: [(&str, &str); 3] = [
    ("NaN", "null"),
    ("Infinity", "\"inf\""),
    ("-Infinity", "\"-inf\""),
];

/// How far the parser has come.
#[derive(Default)]
pub(super) struct Position {
    line: Cell<usize>,
    /// The bytes of the item that is being held in memory, if one is.
    held: Cell<Option<usize>>,
}

impl Position {
    pub(super) fn line(&self) -> usize {
        self.line.get().max(1)
    }

    /// Lets `parse` read no more than one token may hold.
    pub(super) fn holding<T>(&self, parse: impl FnOnce() -> T) -> T {
        self.held.set(Some(0));
        let item = parse();
        self.held.set(None);
        item
    }
}

/// Hands over a byte at a time, as the parser takes them, so that the line is always known.
pub(super) struct Feed<'t, 'a> {
    text: &'t mut Text<'a>,
    position: &'t Position,
    /// What is left of a stand-in.
    waiting: &'static [u8],
    in_string: bool,
    escaped: bool,
    depth: usize,
    token_bytes: usize,
}

impl<'t, 'a> Feed<'t, 'a> {
    pub(super) fn new(text: &'t mut Text<'a>, position: &'t Position) -> Self {
        Self {
            text,
            position,
            waiting: &[],
            in_string: false,
            escaped: false,
            depth: 0,
            token_bytes: 0,
        }
    }

    fn next_byte(&mut self) -> Parsed<Option<u8>> {
        if let Some((&byte, rest)) = self.waiting.split_first() {
            self.waiting = rest;
            return Ok(Some(byte));
        }
        // The buffer can only be refilled between characters.
        let is_inside = |rest: &[u8]| rest.first().is_some_and(|byte| byte & 0xc0 == 0x80);
        while self.text.rest_bytes().len() < "-Infinity".len()
            && !is_inside(self.text.rest_bytes())
            && self.text.fill()?
        {}
        let rest = self.text.rest_bytes();
        let Some(&byte) = rest.first() else {
            return Ok(None);
        };
        if !self.in_string
            && matches!(byte, b'N' | b'I' | b'-')
            && let Some((word, stand_in)) = PYTHON
                .iter()
                .find(|(word, _)| rest.starts_with(word.as_bytes()))
        {
            self.text.consume(word.len());
            self.waiting = stand_in.as_bytes();
            return self.next_byte();
        }
        self.position.line.set(self.text.line());
        self.text.consume(1);
        self.check_limits(byte)?;
        Ok(Some(byte))
    }

    fn check_limits(&mut self, byte: u8) -> Parsed<()> {
        self.token_bytes += 1;
        match (self.in_string, byte) {
            _ if self.escaped => self.escaped = false,
            (true, b'\\') => self.escaped = true,
            (_, b'"') => self.in_string = !self.in_string,
            (false, b'[' | b'{') => {
                self.depth += 1;
                limits::check_depth(self.depth, self.position.line())?;
            }
            (false, b']' | b'}') => self.depth = self.depth.saturating_sub(1),
            (false, b',') => self.token_bytes = 0,
            _ => {}
        }
        let held = self.position.held.get().map(|bytes| bytes + 1);
        self.position.held.set(held);
        if held.unwrap_or(self.token_bytes) > limits::LINE_BYTES {
            return Err(limits::line_too_long(self.position.line()));
        }
        Ok(())
    }
}

impl Read for Feed<'_, '_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Some(first) = buffer.first_mut() else {
            return Ok(0);
        };
        Ok(self.next_byte()?.map_or(0, |byte| {
            *first = byte;
            1
        }))
    }
}
