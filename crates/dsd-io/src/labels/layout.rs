//! The separator and the header of a label file, where knowing the nodes and the terms helps to tell them.

use dsd_progress::{Message, Parameter, message};

use super::cells::{Kind, go_ids, is_blank};
use super::headings::Heading;
use super::nodes::Nodes;
use crate::LabelOptions;
use crate::table::{Dialect, Hints, Layout, Row, Separator, sample};
use crate::text::Head;

/// Rows that vote on the separator.
const VOTERS: usize = 60;

/// Lists inside cells can split the rows more evenly than the separator does, so the nodes have a say.
pub(super) fn dialect(
    head: Head<'_>,
    nodes: &Nodes<'_>,
    dialect: fn(Separator) -> Dialect,
) -> Dialect {
    let commented = |mut dialect: Dialect| {
        dialect.bang_comments = head.text().trim_start().starts_with('!');
        dialect
    };
    let rows = |separator| sample(head, commented(dialect(separator)), VOTERS);
    let even = Separator::detect(head, dialect).separator;
    if even == Separator::Tab {
        return commented(dialect(even));
    }
    let tabbed = rows(Separator::Tab);
    let has_tabs =
        |row: &&Row| row.len() > 1 && !row.stray_quote && !row.get(0).ends_with([',', ';']);
    if even != Separator::Space && 10 * tabbed.iter().filter(has_tabs).count() >= 8 * tabbed.len() {
        return commented(dialect(Separator::Tab));
    }

    let plain = rows(even);
    let other = match even {
        Separator::Comma => Separator::Semicolon,
        _ => Separator::Comma,
    };
    let is_quoted = plain.iter().any(|row| row.raw().contains('"'));
    if even != Separator::Space && !is_quoted {
        let (own, rival) = (
            fitness(&plain, even, nodes),
            fitness(&rows(other), other, nodes),
        );
        if rival > own {
            return commented(dialect(other));
        }
    }
    let is_node = |cell: &str| nodes.find(cell).is_some();
    let starts_with_node = |row: &Row| row.len() > 1 && is_node(row.get(0));
    let fits = |&separator: &Separator| {
        let rows = rows(separator);
        // A space may also part the names of one gene, but not a name and a term.
        (separator != Separator::Space || plain.iter().any(|row| go_ids(row.get(0)).count() > 0))
            && rows.iter().any(starts_with_node)
            && !rows
                .iter()
                .flat_map(|row| row.cells().skip(1))
                .any(|cell| cell.split([',', ';', '|', ' ']).any(is_node))
    };
    let others = [Separator::Comma, Separator::Semicolon, Separator::Space];
    let unproven = !plain
        .iter()
        .any(|row| row.len() > 1 && row.cells().any(is_node));
    let better = others.into_iter().filter(|_| unproven).find(fits);
    commented(dialect(better.unwrap_or(even)))
}

/// How well a comma or a semicolon makes a table of `rows`: if it is in each row equally often, whether
/// no cell mixes a node with a term or a remark, and whether a column is left for the labels.
fn fitness(rows: &[Row], separator: Separator, nodes: &Nodes<'_>) -> Option<(bool, bool)> {
    let mark = if separator == Separator::Comma {
        ','
    } else {
        ';'
    };
    let count = |row: &Row| row.raw().matches(mark).count();
    let marks = count(rows.first()?);
    if marks == 0 || rows.len() < 2 || rows.iter().any(|row| count(row) != marks) {
        return None;
    }
    let is_node = |piece: &str| {
        nodes
            .find(piece.trim_matches([' ', '[', ']', '\'']))
            .is_some()
    };
    let has_node = |cell: &str| cell.split([',', ';', '|']).any(is_node);
    let is_foreign = |piece: &str| {
        let kind = Kind::of(piece.trim());
        !is_node(piece) && (kind.is_term() || kind.is_remark() || kind == Kind::Phrase)
    };
    let is_mixed = |cell: &str| has_node(cell) && cell.split([',', ';']).any(is_foreign);
    let is_free = |column| !rows.iter().any(|row| has_node(row.get(column)));
    Some((
        !rows.iter().flat_map(Row::cells).any(is_mixed),
        (0..=marks).any(is_free),
    ))
}

/// The table at the start of `head`, and a guess about it that the user should hear of.
pub(super) fn detect(
    head: Head<'_>,
    dialect: Dialect,
    nodes: &Nodes<'_>,
    options: &LabelOptions,
) -> (Layout, Option<Message>) {
    let is_name = |cell: &str| {
        nodes.find(cell).is_some()
            || (Heading::of(cell) == Heading::Unknown && !nodes.named_in(cell).is_empty())
    };
    let hints = Hints {
        is_name: &is_name,
        ragged: true,
        ..Hints::new(options.header, options.columns.as_ref())
    };
    let layout = Layout::in_dialect(head, dialect, hints);
    let (first, below) = match (&layout.header, &layout.sample[..]) {
        (Some(header), below) => (header, below),
        (None, [first, below @ ..]) => (first, below),
        (None, []) => return (layout, None),
    };
    let is_data = |cell: &str| is_name(cell) || Kind::of(cell).is_term();
    if options.header.is_some() || below.is_empty() || first.cells().any(is_data) {
        return (layout, None);
    }
    let is_heading = |&(column, cell): &(usize, &str)| {
        Heading::of(cell) != Heading::Unknown && below.iter().all(|row| row.get(column) != cell)
    };
    let known = first.cells().enumerate().filter(is_heading).count();
    let familiar = known >= 2 && 3 * known >= first.len();
    let heads_terms = |column: usize| {
        let cells = below.iter().map(|row| row.get(column));
        let terms = cells.filter(|cell| Kind::of(cell).is_term()).count();
        !is_blank(first.get(column)) && 2 * terms > below.len()
    };
    if !familiar && (layout.header.is_some() || !(0..first.len()).any(heads_terms)) {
        return (layout, None);
    }
    let (line, shown, header) = (first.line, first.shown(), Some(true));
    let doubt = message!(
        format!("line {line} ({shown}) was taken for a header; if it is data, pass "),
        Parameter::LabelHeader.to("no")
    );
    let layout = Layout::in_dialect(head, dialect, Hints { header, ..hints });
    (layout, (!familiar).then_some(doubt))
}
