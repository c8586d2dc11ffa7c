//! Headers that are made of no familiar words.

use super::JUDGED;
use crate::table::{Layout, Row, is_number};

/// Whether `row` is `0,1,2`, as pandas heads columns that have no names.
pub(in crate::network) fn counts_columns(row: &Row) -> bool {
    row.len() >= 2
        && row
            .cells()
            .enumerate()
            .all(|(column, cell)| cell == column.to_string())
}

/// Whether the first row is pandas' `0,1,2` and unlike the rows below it, and so no edge.
pub(super) fn is_default_header(layout: &Layout) -> bool {
    let Some((first, below)) = layout.sample.split_first() else {
        return false;
    };
    if below.len() < 2 || !counts_columns(first) {
        return false;
    }
    let all = |column, test: &dyn Fn(&str) -> bool| below.iter().all(|row| test(row.get(column)));
    // pandas writes each real number with a point or an exponent.
    let holds_no_integer = |column| all(column, &|cell| cell.parse::<i64>().is_err());
    // Where nodes are numbered from 0, the first rows have other small numbers too.
    let is_far = |cell: &str| {
        cell.parse::<usize>()
            .is_ok_and(|id| id > 10 * below.len().max(5))
    };
    let has_sparse_ids = |column| {
        all(column, &|cell| cell != "0" && cell != "1")
            && 2 * below.iter().filter(|row| is_far(row.get(column))).count() > below.len()
    };
    let columns = 0..first.len().min(JUDGED);
    columns.clone().any(holds_no_integer)
        || columns.filter(|&column| has_sparse_ids(column)).count() >= 2
}

/// Whether the first row has words in lower case, found nowhere else, above two columns of symbols or numbers.
pub(super) fn has_headings(layout: &Layout) -> bool {
    let Some((first, below)) = layout.sample.split_first() else {
        return false;
    };
    // C1orf112 is a symbol.
    let is_word = |cell: &str| cell.contains(char::is_lowercase) && !cell.contains("orf");
    let is_over_symbols = |&column: &usize| {
        let mut cells = below.iter().map(|row| row.get(column));
        is_word(first.get(column)) && cells.all(|cell| !cell.is_empty() && !is_word(cell))
    };
    let recurs = |cell: &str| {
        below
            .iter()
            .any(|row| row.cells().take(JUDGED).any(|other| other == cell))
    };
    below.len() >= 4
        && first.len() == layout.width
        && (0..first.len().min(JUDGED)).filter(is_over_symbols).count() >= 2
        && !first
            .cells()
            .take(JUDGED)
            .any(|cell| is_number(cell) || recurs(cell))
}
