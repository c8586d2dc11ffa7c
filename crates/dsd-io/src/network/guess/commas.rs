//! Rows such as `a,b c 0,5`, which are an edge between spaces and another between commas.

use dsd_progress::Parameter;

use crate::Decimal;
use crate::error::Parsed;
use crate::table::{Dialect, Hints, Layout, Row, Separator, is_number};
use crate::text::Head;

/// The table as `plain` has it, or else split at spaces if its last commas are decimal marks.
pub(super) fn settle(
    head: Head<'_>,
    plain: Layout,
    hints: Hints<'_>,
    decimal: Option<Decimal>,
) -> Parsed<Layout> {
    let has_comma_header = plain
        .header
        .as_ref()
        .is_some_and(|header| header.raw().contains(','));
    if plain.dialect.separator != Separator::Comma
        || has_comma_header
        || decimal == Some(Decimal::Point)
    {
        return Ok(plain);
    }
    let spaced = Layout::in_dialect(head, Dialect::quoting(Separator::Space), hints);
    let is_edge = |row: &Row| {
        row.len() == 3
            && row.get(2).contains(',')
            && is_number(row.get(2))
            && !row.raw().contains(", ")
    };
    let Some(first) = spaced
        .sample
        .first()
        .filter(|_| spaced.sample.iter().all(is_edge))
    else {
        return Ok(plain);
    };
    let as_csv = || {
        spaced
            .sample
            .iter()
            .map(|row| Row::parse(row.line, row.raw(), plain.dialect))
    };
    let is_csv = |row: Row| {
        let has_leading_zero = row.get(2).len() > 1 && row.get(2).starts_with('0');
        row.len() == 3 && !row.stray_quote && !row.raw().contains("  ") && !has_leading_zero
    };
    if decimal == Some(Decimal::Comma) || spaced.header.is_some() || !as_csv().all(is_csv) {
        return Ok(spaced);
    }
    // As in `Patient 1,Patient 2,5`, where it is the way of the names to end in a number.
    let ends_in_number = |name: &str| {
        name.rsplit_once(' ')
            .is_some_and(|(_, word)| is_number(word))
    };
    if as_csv().all(|row| ends_in_number(row.get(0))) {
        return Ok(plain);
    }
    Err(advice!(
        first.line,
        format!(
            "{} is an edge whether spaces or commas separate its fields; if the last comma is a decimal mark pass ",
            first.shown()
        ),
        Parameter::Decimal.to(Decimal::Comma),
        ", and if not, ",
        Parameter::Decimal.to(Decimal::Point)
    ))
}
