//! What the first rows show of one column.

use std::collections::HashSet;

use crate::network::headings::{Heading, Meaning, is_relation};
use crate::table::{Layout, is_missing, is_number};

/// Counts and ratings are seldom this large, and database identifiers nearly always.
const LARGE: f64 = 100.0;

pub(super) struct Column<'a> {
    pub(super) index: usize,
    pub(super) heading: Heading,
    pub(super) meaning: Option<Meaning>,
    pub(super) numeric: bool,
    /// The cells that hold a value.
    cells: Vec<&'a str>,
    distinct: HashSet<&'a str>,
    numbers: Vec<f64>,
}

fn number(cell: &str) -> Option<f64> {
    is_number(cell).then(|| cell.replace(',', ".").replace('\u{2212}', "-").parse().ok())?
}

impl<'a> Column<'a> {
    pub(super) fn new(layout: &'a Layout, index: usize) -> Self {
        let heading = Heading::new(layout.heading(index));
        let cells = layout.sample.iter().map(|row| row.get(index));
        let cells: Vec<&str> = cells.filter(|cell| !is_missing(cell)).collect();
        Self {
            index,
            meaning: heading.meaning(),
            heading,
            numeric: layout.is_numeric(index),
            distinct: cells.iter().copied().collect(),
            numbers: cells.iter().copied().filter_map(number).collect(),
            cells,
        }
    }

    pub(super) fn rows(&self) -> usize {
        self.cells.len()
    }

    pub(super) fn distinct(&self) -> usize {
        self.distinct.len()
    }

    pub(super) fn is(&self, meaning: Meaning) -> bool {
        self.meaning == Some(meaning)
    }

    /// Whether it is headed as a quantity, and holds one.
    pub(super) fn is_measure(&self) -> bool {
        use Meaning::{Length, Significance, Strength};
        self.numeric && matches!(self.meaning, Some(Strength | Significance | Length))
    }

    /// The values that `other` has too. The two ends of an edge list have many.
    pub(super) fn shared(&self, other: &Self) -> usize {
        self.distinct.intersection(&other.distinct).count()
    }

    /// Whether it shares more numbers with `other` than two unrelated columns would. Small ones do not count.
    pub(super) fn shares_ids(&self, other: &Self) -> bool {
        let both = self.distinct.intersection(&other.distinct);
        let shared = both
            .filter(|cell| number(cell).is_some_and(|value| value >= LARGE))
            .count();
        let range = self
            .numbers
            .iter()
            .chain(&other.numbers)
            .copied()
            .fold(1.0, f64::max);
        let by_chance = (self.distinct() * other.distinct()) as f64 / range;
        shared > 0
            && (by_chance < 0.05
                || (5 * shared >= self.distinct() && shared as f64 > 5.0 * by_chance))
    }

    pub(super) fn has_few_values(&self) -> bool {
        2 * self.distinct() <= self.rows()
    }

    pub(super) fn has_large_numbers(&self) -> bool {
        self.numbers.iter().any(|&value| value >= LARGE)
    }

    pub(super) fn is_whole(&self) -> bool {
        self.numeric && self.numbers.iter().all(|value| value.fract() == 0.0)
    }

    /// Whether it holds whole numbers that all pass `test`.
    pub(super) fn is_whole_and(&self, test: impl Fn(f64) -> bool) -> bool {
        self.is_whole() && self.numbers.iter().all(|&value| test(value))
    }

    /// Whether a good part of it is numbers with a fraction.
    pub(super) fn has_fractions(&self) -> bool {
        let fractions = self.numbers.iter().filter(|value| value.fract() != 0.0);
        self.numeric && 3 * fractions.count() >= self.rows()
    }

    /// Whether it has a number that is not written as an integer, if only `1.0`.
    pub(super) fn has_reals(&self) -> bool {
        let is_real = |cell: &&str| is_number(cell) && cell.contains(['.', ',', 'e', 'E']);
        self.numeric && self.cells.iter().any(is_real)
    }

    pub(super) fn holds_signs(&self) -> bool {
        self.is_whole_and(|value| value.abs() <= 1.0) && self.numbers.contains(&-1.0)
    }

    pub(super) fn holds_relations(&self) -> bool {
        2 * self.cells.iter().filter(|cell| is_relation(cell)).count() > self.rows()
    }

    /// Whether it holds whole numbers that rise from row to row, as an index does after filtering.
    pub(super) fn rises(&self) -> bool {
        self.is_whole() && self.rows() >= 3 && self.numbers.is_sorted_by(|a, b| a < b)
    }

    /// Whether it numbers the rows.
    pub(super) fn counts(&self) -> bool {
        self.rises()
            && self.numbers.is_sorted_by(|a, b| a + 1.0 == *b)
            && self
                .numbers
                .first()
                .is_some_and(|&first| first == 0.0 || first == 1.0)
    }
}
