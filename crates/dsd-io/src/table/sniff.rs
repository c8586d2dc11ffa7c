//! Tells the separator from the first rows.

use super::{Dialect, Row, Separator, is_number};
use crate::text::Head;

/// Rows that vote.
const VOTERS: usize = 60;
/// Rows in which a format's records are sought.
const RECORD_ROWS: usize = 24;
/// What each separator's votes are worth. The rarer a character is inside names, the more.
const TRUST: [(Separator, f64); 4] = [
    (Separator::Tab, 1.9),
    (Separator::Semicolon, 1.2),
    (Separator::Comma, 1.1),
    (Separator::Space, 1.0),
];
/// No separator but the tab can score above this, so the search may stop.
const DECISIVE_SCORE: f64 = 1.6;

impl Separator {
    /// The separator that splits the first rows most evenly, in the dialects that `dialect` makes.
    pub(crate) fn detect(head: Head<'_>, dialect: fn(Self) -> Dialect) -> Dialect {
        if head.has_cells() {
            return dialect(Self::Tab);
        }
        let mut best = (Self::Tab, 0.0);
        for (separator, trust) in TRUST {
            let rows = sample(head, dialect(separator), VOTERS);
            // A line or two above a blank one may be a title, which says nothing of the table.
            let is_one_edge =
                matches!(&rows[..], [_, edge] if edge.len() == 3 && is_number(edge.get(2)));
            let title = rows
                .iter()
                .take(rows.len().div_ceil(2).min(3) + usize::from(is_one_edge))
                .rposition(|row| row.after_blank);
            let rows = &rows[title.unwrap_or(0)..];
            let width = usual_width(rows);
            let votes: f64 = rows.iter().map(|row| separator.vote(row, width)).sum();
            let score = trust * votes / rows.len().max(1) as f64;
            if score > best.1 {
                best = (separator, score);
            }
            if best.1 > DECISIVE_SCORE {
                break;
            }
        }
        dialect(best.0)
    }

    fn vote(self, row: &Row, width: usize) -> f64 {
        let doubtful = match self {
            Self::Space => row
                .raw()
                .split_ascii_whitespace()
                .any(|word| word.ends_with([',', ';'])),
            Self::Comma => has_only_decimal_commas(row.raw()) || ends_in_spaced_weight(row),
            Self::Semicolon => ends_in_spaced_weight(row),
            Self::Tab => false,
        };
        // Names may end in a number after a space ("Patient 7"), but hardly after another separator.
        let ends_in_number = self != Self::Space && row.cells().last().is_some_and(is_number);
        match row.len() {
            0 | 1 => 0.0,
            _ if doubtful || row.stray_quote => 0.3,
            length if length != width => 0.6,
            _ if ends_in_number => 1.3,
            _ => 1.0,
        }
    }
}

impl Dialect {
    /// The dialect in which most of the first rows, from the first that does, pass `is_record`.
    pub(crate) fn showing(head: Head<'_>, is_record: impl Fn(&Row) -> bool) -> Option<Self> {
        [Separator::Tab, Separator::Comma, Separator::Semicolon]
            .map(Self::literal)
            .into_iter()
            .find(|&dialect| {
                let rows = sample(head, dialect.with_bang_comments(), RECORD_ROWS);
                let records = rows.iter().filter(|row| is_record(row)).count();
                rows.iter()
                    .position(&is_record)
                    .is_some_and(|first| 2 * records >= rows.len() - first)
            })
    }
}

/// As in `A B;C 0.5`, where the semicolon is part of a name.
fn ends_in_spaced_weight(row: &Row) -> bool {
    let spaced = row.cells().last().and_then(|cell| cell.rsplit_once(' '));
    spaced.is_some_and(|(before, word)| {
        !row.raw().contains('"')
            && !before.is_empty()
            && is_number(word)
            && (word.contains(['.', ',']) || before.ends_with(' '))
    })
}

/// As in `A B 0,5`.
fn has_only_decimal_commas(line: &str) -> bool {
    let mut words = line.split_ascii_whitespace();
    let count = words.clone().count();
    (count >= 3
        && words
            .clone()
            .all(|word| !word.contains(',') || is_number(word)))
        || (count == 2 && words.all(is_number))
}

/// The first rows, up to any that cannot be read: the real read reports that one.
pub(crate) fn sample(mut head: Head<'_>, dialect: Dialect, count: usize) -> Vec<Row> {
    let next = || {
        let mut row = Row::default();
        row.read(&mut head, dialect).ok()?.then_some(row)
    };
    std::iter::from_fn(next).take(count).collect()
}

/// The commonest number of cells. Among equals it is that of rows that end in a number, as titles seldom
/// do, and then the largest.
pub(super) fn usual_width(rows: &[Row]) -> usize {
    let shape = |row: &Row| {
        (
            row.len(),
            row.len() > 2 && is_number(row.get(row.len() - 1)),
        )
    };
    let mut shapes: Vec<_> = rows.iter().map(shape).collect();
    shapes.sort_unstable();
    shapes
        .chunk_by(|a, b| a.0 == b.0)
        .max_by_key(|run| (run.len(), run[run.len() - 1].1))
        .map_or(0, |run| run[0].0)
}
