//! Tells a table, whose nodes stand in one column, from sets, whose members fill a row or a column.

use std::collections::HashSet;

use dsd_progress::Parameter;

use super::cells::Kind;
use super::headings::Heading;
use super::nodes::Nodes;
use super::survey::{Column, Survey};
use crate::error::{Fault, Parsed};
use crate::table::{Dialect, Row, sample};
use crate::text::Head;

/// Fewer rows than this can be alike by chance.
const TELLING_ROWS: usize = 5;

pub(super) enum Shape {
    Table,
    /// GMT, whose second column is a description or else a member like those after it.
    Sets {
        described: bool,
    },
}

/// Whether each column is a set, as in GMX: below a row of ids, and perhaps one of descriptions.
pub(super) fn has_sets_in_columns(head: Head<'_>, dialect: Dialect, nodes: &Nodes<'_>) -> bool {
    let rows = sample(head, dialect, 50);
    let [ids, second, rest @ ..] = &rows[..] else {
        return false;
    };
    let has_node = |column| rest.iter().any(|row| nodes.find(row.get(column)).is_some());
    let is_id = |cell: &str| nodes.find(cell).is_none() && Kind::of(cell).is_term();
    let is_placeholder = |cell: &str| cell.eq_ignore_ascii_case("na");
    let is_number = |row: &Row| row.filled().all(|cell| ["0", "1"].contains(&cell));
    (ids.cells().all(is_id) || second.cells().all(is_placeholder))
        && has_node(0)
        && has_node(1)
        && !rest.iter().all(is_number)
        && rest.iter().all(|row| row.len() <= ids.len())
}

/// The shape of a file. It is `hinted` if its name says GMT.
pub(super) fn detect(survey: &Survey<'_>, hinted: bool) -> Parsed<Shape> {
    let [first, second, behind @ ..] = &survey.columns[..] else {
        return Ok(Shape::Table);
    };
    let judge = Judge {
        survey,
        first,
        second,
        behind,
        members: behind.iter().filter(|column| column.hits > 0).collect(),
    };
    let sets = Shape::Sets {
        described: !judge.second_holds_members(),
    };
    let long = survey.rows.iter().filter(|row| row.len() >= 3).count();
    let has_terms = behind
        .iter()
        .any(|column| judge.is_typed(column) && column.kind.is_term());
    if hinted && 2 * long > survey.rows.len() && !judge.is_headed_as_table() && !has_terms {
        return Ok(sets);
    }
    let is_sets = if judge.members.is_empty() {
        // No reading finds a node, and the message should show the names that are likeliest meant.
        first.hits + second.hits == 0
            && 2 * long > survey.rows.len()
            && !survey.is_headed()
            && !behind.iter().any(|column| judge.is_typed(column))
    } else if judge.has_other_columns() {
        false
    } else {
        match (judge.is_like_members(first), judge.second_holds_members()) {
            (true, true) if judge.is_all_members() => return Err(judge.no_ids()),
            (true, true) => false,
            (true, false) => judge.has_sets_named_after_nodes(),
            (false, true) => judge.has_sets_without_description(),
            (false, false) => judge.has_described_sets(),
        }
    };
    Ok(if is_sets { sets } else { Shape::Table })
}

/// Whether the second column of a file that is known to be GMT looks like members.
pub(super) fn lacks_descriptions(survey: &Survey<'_>) -> bool {
    matches!(detect(survey, true), Ok(Shape::Sets { described: false }))
}

struct Judge<'a> {
    survey: &'a Survey<'a>,
    first: &'a Column,
    second: &'a Column,
    behind: &'a [Column],
    /// The columns from the third on that name a node.
    members: Vec<&'a Column>,
}

impl Judge<'_> {
    /// Whether `column` holds what no member looks like.
    fn is_typed(&self, column: &Column) -> bool {
        let rows = self.survey.rows.len();
        let typed = column.kind.is_term() || column.kind.is_remark() || column.kind == Kind::Phrase;
        matches!(column.kind, Kind::Go | Kind::Qualifier)
            || (typed && 2 * column.filled >= rows)
            || (column.is_constant() && column.hits == 0 && rows >= TELLING_ROWS)
    }

    fn is_headed_as_table(&self) -> bool {
        let is_other =
            |column: &Column| !matches!(column.heading, Heading::Node | Heading::Unknown);
        let names_nodes = |column: &Column| column.heading == Heading::Node && column.hits > 0;
        self.survey.is_headed()
            && (self.behind.iter().any(is_other)
                || names_nodes(self.first)
                || names_nodes(self.second)
                || self.survey.is_index(self.first))
    }

    /// Members run to the end of their row, so nothing else may stand among them.
    fn has_other_columns(&self) -> bool {
        let start = self.members[0].index;
        let is_foreign =
            |column: &Column| self.is_typed(column) && (column.index >= start || self.spread() < 3);
        let has_lists = |column: &&Column| column.lists && column.several > 0;
        self.is_headed_as_table()
            || self.behind.iter().any(is_foreign)
            || (self.behind.len() > 1 && self.members.iter().any(has_lists))
    }

    /// How many of the columns from the third on name nodes of their own.
    fn spread(&self) -> usize {
        let others = self.members.iter().skip(1);
        1 + others
            .filter(|other| !other.agrees_with(self.members[0]))
            .count()
    }

    /// Whether `column` names nodes at least half as often as those from the third on.
    fn is_like_members(&self, column: &Column) -> bool {
        let (hits, filled) = self.hits_behind();
        column.hits > 0
            && 2 * column.hits * filled >= hits * column.filled.max(self.survey.rows.len())
    }

    fn hits_behind(&self) -> (usize, usize) {
        let sum = |count: fn(&Column) -> usize| self.behind.iter().map(count).sum();
        (sum(|column| column.hits), sum(|column| column.filled))
    }

    /// A description may be a node's name too: the id again, one of the members, their number, or a score.
    fn second_holds_members(&self) -> bool {
        let (second, rows) = (self.second, &self.survey.rows);
        let describes = |row: &&Row| {
            let cell = row.get(1);
            cell == row.get(0)
                || cell.parse() == Ok(row.len().saturating_sub(2))
                || row.cells().skip(2).any(|member| member == cell)
        };
        let repeats = 2 * rows.iter().filter(describes).count() > rows.len();
        let is_description = match second.numeric {
            true => rows.len() >= TELLING_ROWS && (repeats || second.is_constant()),
            false => repeats,
        };
        // In a few rows, the first members may be outside the network by chance.
        let is_word = |row: &Row| !row.get(1).is_empty() && !row.get(1).contains(' ');
        let may_be = second.hits > 0 && rows.len() < 2 * TELLING_ROWS && rows.iter().all(is_word);
        (self.is_like_members(second) || may_be)
            && 2 * second.whole > second.hits
            && !is_description
    }

    /// Whether the nodes from the third column on are too many to be chance.
    fn has_members_like(&self, column: &Column) -> bool {
        let (hits, filled) = self.hits_behind();
        2 * hits * column.filled >= column.hits * filled && !self.members[0].agrees_with(column)
    }

    fn reach_from(&self, start: usize) -> usize {
        let columns = self.survey.columns[start..].iter();
        let reached: HashSet<_> = columns.flat_map(|column| &column.reached).collect();
        reached.len()
    }

    /// Numbered labels look like numbered nodes, but are fewer than the nodes that they label.
    fn is_all_members(&self) -> bool {
        self.has_members_like(self.first)
            && (!self.first.numeric
                || (self.survey.is_ragged() && 2 * self.reach_from(1) > self.first.reach()))
    }

    /// As the targets of transcription factors are, or numbered modules of numbered nodes.
    fn has_sets_named_after_nodes(&self) -> bool {
        let lists = self.members.iter().any(|column| column.several > 0);
        let is_wide = self.spread() > 1 && (self.survey.is_ragged() || !self.first.numeric);
        let more_often = self.members[0].hits > self.first.hits.max(self.second.hits);
        !self.second.kind.is_term()
            && !self.survey.is_size_of(self.first, self.members[0])
            && (!self.first.numeric
                || (self.second.is_constant() && self.spread() > 1)
                || self.reach_from(2) > self.first.reach())
            && !self.members[0].agrees_with(self.first)
            && (((lists || is_wide) && self.first.is_key() && self.has_members_like(self.first))
                || (more_often && self.has_described_sets()))
    }

    fn has_sets_without_description(&self) -> bool {
        !self.survey.is_headed()
            && self.first.is_key()
            && (!self.first.kind.is_remark() || self.starts_with_url())
            && !self
                .members
                .iter()
                .any(|column| column.lists && column.several > 0)
            && self.has_members_like(self.second)
            && (self.survey.is_ragged() || !self.second.numeric)
    }

    fn has_described_sets(&self) -> bool {
        let (survey, spread) = (self.survey, self.spread());
        let is_ragged = survey.is_ragged() && !survey.is_headed();
        if spread > 2 && (is_ragged || !self.members[0].numeric) {
            return true;
        }
        let is_even = survey.rows.len() > 2 && !is_ragged;
        let is_one_of_several =
            spread == 1 && self.behind.len() > 1 && (is_even || survey.is_headed());
        !is_one_of_several && !self.second.kind.is_filter() && self.first_holds_ids()
    }

    /// False if the first column is about the node or the row, or if the second has the better claim.
    fn first_holds_ids(&self) -> bool {
        let (first, second, nodes) = (self.first, self.second, self.members[0]);
        let is_label = |column: &Column| column.kind.is_term() || column.heading == Heading::Label;
        let has_sets = self.spread() > 1 || nodes.several > 0 || self.survey.rows.len() == 1;
        if !matches!(first.heading, Heading::Label | Heading::Unknown)
            || first.is_constant()
            || self.survey.is_size_of(first, nodes)
        {
            false
        } else if has_sets {
            let is_outranked = is_label(second) && (first.numeric || !first.determines(second));
            (first.is_key()
                || self.spread() == 1 && first.determines(second)
                || first.kind.is_term() && second.filled == 0)
                && !is_outranked
                && (!first.kind.is_remark() || self.starts_with_url() && !is_label(second))
        } else {
            // One member to a row is a table, unless only the order of GMT tells the label from its class.
            !first.kind.is_remark()
                && !first.lists
                && !is_label(second)
                && !second.lists
                && !nodes.is_key()
                && !nodes.determines(first)
                && first.determines(second)
        }
    }

    /// Pathway Commons names its sets by their addresses.
    fn starts_with_url(&self) -> bool {
        self.survey
            .rows
            .iter()
            .all(|row| row.get(0).contains("://"))
    }

    fn no_ids(&self) -> Fault {
        let row = self.survey.rows.first();
        advice!(
            row.map(|row| row.line),
            format!(
                "every column names nodes, as in {}, so none holds a label; if each row is a set, pass ",
                row.map(Row::shown).unwrap_or_default()
            ),
            Parameter::LabelFormat.to("lines"),
            ", if each column is one below its name, ",
            Parameter::LabelFormat.to("gmx"),
            ", and if each row starts with an id and a description, ",
            Parameter::LabelFormat.to("gmt")
        )
    }
}
