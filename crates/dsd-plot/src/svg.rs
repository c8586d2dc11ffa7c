//! The few SVG elements that figures are made of, and the measuring of text.

use std::fmt::{self, Arguments, Write};

pub(crate) const INK: &str = "#222222";
pub(crate) const SMALL: f64 = 11.0;
pub(crate) const NORMAL: f64 = 12.0;
pub(crate) const LINE_HEIGHT: f64 = 16.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Area {
    pub(crate) left: f64,
    pub(crate) top: f64,
    pub(crate) width: f64,
    pub(crate) height: f64,
}

impl Area {
    pub(crate) fn new((left, top): (f64, f64), (width, height): (f64, f64)) -> Self {
        Self {
            left,
            top,
            width,
            height,
        }
    }

    pub(crate) fn right(&self) -> f64 {
        self.left + self.width
    }

    pub(crate) fn bottom(&self) -> f64 {
        self.top + self.height
    }
}

/// As the attributes of an element that covers it.
impl fmt::Display for Area {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (x, y, width, height) = (self.left, self.top, self.width, self.height);
        write!(
            out,
            r#"x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{height:.1}""#
        )
    }
}

/// How a text sits on its point.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Anchor {
    Start,
    Middle,
    End,
    Upwards,
    Bold,
}

#[derive(Debug, Default)]
pub(crate) struct Svg(pub(crate) String);

impl Svg {
    /// Lets `write!` add an element, on a line of its own.
    pub(crate) fn write_fmt(&mut self, markup: Arguments<'_>) {
        writeln!(self.0, "{markup}").expect("a string takes any text");
    }

    pub(crate) fn text(&mut self, at: (f64, f64), size: f64, anchor: Anchor, text: &str) {
        self.markup(at, size, anchor, &escape(text));
    }

    pub(crate) fn markup(&mut self, (x, y): (f64, f64), size: f64, anchor: Anchor, markup: &str) {
        let place = match anchor {
            Anchor::Start => String::new(),
            Anchor::Middle => r#" text-anchor="middle""#.to_owned(),
            Anchor::End => r#" text-anchor="end""#.to_owned(),
            Anchor::Upwards => {
                format!(r#" text-anchor="middle" transform="rotate(-90 {x:.1} {y:.1})""#)
            }
            Anchor::Bold => r#" font-weight="bold""#.to_owned(),
        };
        if !markup.is_empty() {
            write!(
                self,
                r#"<text x="{x:.1}" y="{y:.1}" font-size="{size}"{place}>{markup}</text>"#
            );
        }
    }

    pub(crate) fn rule(&mut self, from: (f64, f64), to: (f64, f64), color: &str) {
        let ((x1, y1), (x2, y2)) = (from, to);
        write!(
            self,
            r#"<path d="M{x1:.1} {y1:.1}L{x2:.1} {y2:.1}" stroke="{color}" stroke-width="0.8"/>"#
        );
    }

    pub(crate) fn fill(&mut self, area: Area, color: &str) {
        write!(self, r#"<rect {area} fill="{color}"/>"#);
    }

    pub(crate) fn outline(&mut self, area: Area) {
        let stroke = format_args!(r#"stroke="{INK}" stroke-width="0.8""#);
        write!(self, r#"<rect {area} fill="none" {stroke}/>"#);
    }

    /// An inner `svg` clips without an id, so that figures can share a page.
    pub(crate) fn clipped(&mut self, area: Area, draw: impl FnOnce(&mut Self)) {
        let view = [area.left, area.top, area.width, area.height].map(|at| format!("{at:.1}"));
        write!(self, r#"<svg {area} viewBox="{}">"#, view.join(" "));
        draw(self);
        write!(self, "</svg>");
    }
}

/// Safe as text or in a quoted attribute, of XML or HTML.
pub(crate) fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for character in text.chars() {
        match character {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            '\'' => escaped.push_str("&#39;"),
            '\t' | '\n' | '\r' => escaped.push(' '),
            // XML cannot hold these, even as references.
            '\0'..='\u{1f}' | '\u{fffe}' | '\u{ffff}' => escaped.push(char::REPLACEMENT_CHARACTER),
            _ => escaped.push(character),
        }
    }
    escaped
}

/// An estimate from the proportions of Helvetica, on the generous side.
pub(crate) fn text_width(text: &str, size: f64) -> f64 {
    let ems = |character| match character {
        'i' | 'j' | 'l' | '\'' | '|' => 0.26,
        ' ' | '.' | ',' | ':' | ';' | '!' | 'f' | 't' | 'I' | '/' => 0.3,
        'r' | '(' | ')' | '-' => 0.36,
        'm' | 'w' | 'M' | 'W' | '%' | '@' | '…' => 0.95,
        'A'..='Z' | '&' => 0.74,
        '\u{2e80}'.. => 1.1,
        '\u{80}'.. => 0.7,
        _ => 0.58,
    };
    size * text.chars().map(ems).sum::<f64>()
}

/// `text`, cut short with an ellipsis if it is wider than `width`.
pub(crate) fn shorten(text: &str, size: f64, width: f64) -> String {
    if text_width(text, size) <= width {
        return text.to_owned();
    }
    let mut room = width - text_width("…", size);
    let fits = |character: &char| {
        room -= text_width(character.encode_utf8(&mut [0; 4]), size);
        room >= 0.0
    };
    text.chars().take_while(fits).chain(['…']).collect()
}

/// `text` broken at spaces into lines of at most `width`.
pub(crate) fn wrap(text: &str, size: f64, width: f64) -> Vec<String> {
    let mut lines: Vec<String> = Vec::new();
    for word in text.split_whitespace() {
        match lines.last_mut() {
            Some(line) if text_width(&format!("{line} {word}"), size) <= width => {
                line.push(' ');
                line.push_str(word);
            }
            _ => lines.push(shorten(word, size, width)),
        }
    }
    lines
}
