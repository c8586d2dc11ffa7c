//! Which columns hold the ends of an edge.

use super::column::Column;
use crate::network::headings::Meaning::{Code, Effect, Identifier};
use crate::table::{Layout, words};

/// The ends that the header names.
pub(super) fn by_headings(layout: &Layout, columns: &[Column<'_>]) -> Option<[usize; 2]> {
    let at = |index| columns.iter().find(|column| column.index == index);
    let leading: Vec<usize> = columns
        .iter()
        .filter(|column| !column.is_measure() && !column.counts())
        .map(|column| column.index)
        .take(2)
        .collect();
    let is_pair = |[a, b]: &[&Column<'_>; 2]| {
        a.heading.pairs_with(&b.heading)
            && !(a.heading.is_property() || a.has_fractions() || a.is_measure())
            // Without a word for a node, `rep1` and `rep2` may head anything.
            && (a.heading.names_nodes() || !a.heading.is_numbered() || leading == [a.index, b.index])
    };
    let mut pairs = columns
        .iter()
        .flat_map(|a| columns.iter().map(move |b| [a, b]))
        .filter(is_pair);
    let familiar = words::find_ends(&layout.names);
    let rival = match familiar.and_then(|[a, b]| at(a).zip(at(b))) {
        None => pairs.next(),
        Some((a, _)) if a.heading.is_property() => pairs.next(),
        // Beside `tf` and `target`, `source` is where the edge was found.
        Some((a, b)) if layout.names[a.index] == "source" && a.shared(b) == 0 => pairs
            .find(|[other, same]| same.index == b.index && other.index != a.index)
            .filter(|[other, _]| other.shared(b) > 0 || other.distinct() >= a.distinct()),
        Some(_) => None,
    };
    rival
        .map(|pair| pair.map(|column| column.index))
        .or(familiar)
}

/// Which of three columns is no end: 0, 1 or 2, or `None` if the rows allow two answers.
///
/// The third is the rule. Another is chosen only by its heading, by values that name no node, or because
/// the other two hold the same names.
pub(super) fn odd_one_out(columns: [&Column<'_>; 3], has_header: bool) -> Option<usize> {
    let [a, b, c] = columns;
    let others = |odd: usize| [[b, c], [a, c], [a, b]][odd];
    let only = |test: &dyn Fn(&Column<'_>) -> bool| {
        let mut passing = (0..3).filter(|&place| test(columns[place]));
        passing.next().filter(|_| passing.next().is_none())
    };
    let between_alike = |&odd: &usize| others(odd)[0].numeric == others(odd)[1].numeric;
    if c.has_fractions() || (c.has_reals() && !c.is(Identifier)) {
        return Some(2);
    }
    if let Some(odd) = only(&|column| column.is_measure()) {
        return Some(odd);
    }
    if a.shared(b) > 0 && !(a.numeric && b.numeric) {
        return Some(2);
    }
    let kind = only(&|column| column.is(Code) || column.is(Effect))
        .filter(|odd| *odd == 2 || between_alike(odd))
        .or_else(|| {
            only(&|column| column.holds_signs() || column.holds_relations()).filter(between_alike)
        });
    if kind.is_some() {
        return kind;
    }
    let linked = |odd: usize| others(odd)[0].shared(others(odd)[1]) > 0;
    match [a.numeric, b.numeric, c.numeric] {
        [false, false, true] | [true, true, false] => Some(2),
        [false, false, false] => match (0..2).find(|&odd| linked(odd)) {
            Some(odd) => {
                (columns[odd].has_few_values() || columns[odd].is(Identifier)).then_some(odd)
            }
            None => Some(2),
        },
        [true, false, false] if has_header || linked(0) || a.has_fractions() => Some(0),
        [true, false, false] => (!a.rises()).then_some(2),
        [false, true, false] if linked(1) || b.has_fractions() => Some(1),
        [false, true, false] if has_header => {
            (b.is(Identifier) || b.heading.names_nodes()).then_some(2)
        }
        [false, true, false] => (!b.has_few_values()).then_some(2),
        [true, true, true] => among_numbers(columns),
        [true, false, true] => {
            let same_small = b.has_few_values()
                && b.distinct() < c.distinct()
                && 2 * a.shared(c) >= c.distinct();
            (!same_small && !c.shares_ids(a)).then_some(2)
        }
        [false, true, true] => (!c.shares_ids(b)).then_some(2),
    }
}

/// As [`odd_one_out`], where the third column holds integers and the others numbers.
fn among_numbers([a, b, c]: [&Column<'_>; 3]) -> Option<usize> {
    if a.shared(b) == 0 && a.has_fractions() != b.has_fractions() {
        let (odd, other) = if a.has_fractions() { (0, b) } else { (1, a) };
        return (other.shared(c) > 0).then_some(odd);
    }
    if a.counts() && a.is(Identifier) && (c.is(Identifier) || b.shared(c) > a.shared(b)) {
        return Some(0);
    }
    let indexed = a.counts()
        && b.has_large_numbers()
        && c.has_large_numbers()
        && (a.shared(b) == 0 || b.shared(c) > 2 * a.shared(b));
    let is_linked = |end: &Column<'_>| c.shares_ids(end) && c.shared(end) > 2 * a.shared(b);
    (!indexed && !is_linked(a) && !is_linked(b)).then_some(2)
}
