//! Numbers with a decimal point or a decimal comma.

use dsd_progress::{Parameter, message};

use super::Separator;
use crate::Report;
use crate::error::Parsed;
use crate::names::quoted;

keyword_enum! {
    /// The decimal mark of a file. The other mark, or a space, may then group thousands.
    Decimal {
        /// `1,234.5`
        Point = "point",
        /// `1.234,5`
        Comma = "comma",
    }
}

/// Whether `cell` is one of the ways in which programs say that a value is absent or undefined.
pub(crate) fn is_missing(cell: &str) -> bool {
    const WORDS: &[&str] = &[
        "", "-", ".", "?", "na", "n/a", "nan", "null", "none", "inf", "infinity",
    ];
    WORDS.iter().any(|word| cell.eq_ignore_ascii_case(word))
        || (cell.starts_with('#') && cell.ends_with(['!', '?', 'A']))
}

/// Whether `cell` is a finite number under either decimal mark.
pub(crate) fn is_number(cell: &str) -> bool {
    cell.starts_with(|c: char| c.is_ascii_digit() || "+-.\u{2212} ".contains(c))
        && Decimal::ALL
            .iter()
            .any(|&mark| parse_with(cell, mark).is_some_and(f64::is_finite))
}

fn parse_with(cell: &str, mark: Decimal) -> Option<f64> {
    let (decimal, thousands) = if mark == Decimal::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let is_grouping = |c: char| c == thousands || matches!(c, ' ' | '\u{a0}' | '\u{202f}' | '\'');
    let cell = cell.trim();
    let (sign, digits) = cell
        .strip_prefix(['-', '\u{2212}'])
        .map_or((1.0, cell), |digits| (-1.0, digits));
    let (whole, rest) = digits.split_at(digits.find([decimal, 'e', 'E']).unwrap_or(digits.len()));
    if !digits.starts_with(|c: char| c.is_ascii_digit() || c == '+' || c == '.')
        || rest.contains(is_grouping)
        || rest == ","
    {
        return None;
    }
    if let Some((first, groups)) = whole.split_once(is_grouping) {
        let grouped = (1..=3).contains(&first.len())
            && !first.starts_with('0')
            && groups.split(is_grouping).all(|group| group.len() == 3);
        if !grouped {
            return None;
        }
    }
    let plain = whole.replace(is_grouping, "") + &rest.replace(',', ".");
    fast_float2::parse::<f64, _>(plain)
        .ok()
        .map(|value| sign * value)
}

/// Reads the numbers of one file, and sees to it that they all use one decimal mark.
#[derive(Debug)]
pub(crate) struct Numbers {
    given: Option<Decimal>,
    /// Semicolons separate the fields where commas are decimal marks.
    semicolons: bool,
    /// The first cell, with its line, that was read with a decimal point.
    point: Option<(usize, String)>,
    /// The first that can only have a decimal comma.
    comma: Option<(usize, String)>,
    /// The first like `1,234`, which was read with a decimal comma.
    either: Option<(usize, String)>,
}

impl Numbers {
    pub(crate) fn new(given: Option<Decimal>, separator: Separator) -> Self {
        Self {
            given,
            semicolons: separator == Separator::Semicolon,
            point: None,
            comma: None,
            either: None,
        }
    }

    /// The number in `cell`, which may be infinite or NaN.
    #[inline]
    pub(crate) fn parse(&mut self, cell: &str, line: usize) -> Option<f64> {
        if self.given != Some(Decimal::Comma)
            && let Ok(value) = fast_float2::parse(cell)
        {
            if self.point.is_none() && cell.as_bytes().contains(&b'.') {
                self.point = Some((line, cell.to_owned()));
            }
            return Some(value);
        }
        self.parse_unusual(cell, line)
    }

    fn parse_unusual(&mut self, cell: &str, line: usize) -> Option<f64> {
        if let Some(mark) = self.given {
            return parse_with(cell, mark);
        }
        let (evidence, value) = match (
            parse_with(cell, Decimal::Point),
            parse_with(cell, Decimal::Comma),
        ) {
            (Some(value), Some(other)) if value == other => return Some(value),
            (Some(_), Some(value)) if cell.contains(',') => (&mut self.either, value),
            (Some(value), _) => (&mut self.point, value),
            (None, value) => (&mut self.comma, value?),
        };
        evidence.get_or_insert_with(|| (line, cell.to_owned()));
        Some(value)
    }

    /// Fails if the numbers read leave the decimal mark in doubt.
    pub(crate) fn finish(self, report: &mut Report) -> Parsed<()> {
        let Some((line, cell)) = self.comma.as_ref().or(self.either.as_ref()) else {
            return Ok(());
        };
        let cell = quoted(cell);
        let cause = if let Some((point_line, point)) = &self.point {
            let point = quoted(point);
            format!(
                "{cell} has a comma where {point} on line {point_line} has a point; write them alike, or"
            )
        } else if self.comma.is_none() && !self.semicolons {
            format!("the comma in {cell} may mark decimals or thousands;")
        } else {
            let note = format!("commas in numbers such as {cell} were read as decimal marks");
            match self.comma {
                Some(_) => report.inform(note),
                None => report.warn(note),
            }
            return Ok(());
        };
        let [point, comma] =
            [Decimal::Point, Decimal::Comma].map(|mark| Parameter::Decimal.to(mark));
        let remedy = message!(" say which is the decimal mark with ", point, " or ", comma);
        Err(advice!(*line, cause, remedy))
    }
}
