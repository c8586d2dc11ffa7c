//! Chooses the column of the nodes and that of the labels, or refuses if two choices are plausible.

use std::cmp::Reverse;

use dsd_progress::{Message, Parameter, message};

use super::cells::{Kind, go_ids, is_blank};
use super::headings::{Heading, LABELS, VAGUE_LABELS, is_of_id};
use super::survey::{Column, Survey};
use crate::Report;
use crate::error::{Fault, Parsed};
use crate::names::{listed, quoted};

/// Columns that a message offers.
const OFFERED: usize = 6;

/// The columns of the node and of its label.
pub(super) fn choose(survey: &Survey<'_>, report: &mut Report) -> Parsed<[usize; 2]> {
    let Some(node) = node_column(survey, report)? else {
        return Ok([0, 1]);
    };
    let chooser = Chooser { survey, node };
    Ok([node.index, chooser.label_column(report)?])
}

fn node_column<'s>(survey: &'s Survey<'_>, report: &mut Report) -> Parsed<Option<&'s Column>> {
    let columns = || survey.columns.iter();
    let headed = columns().find(|column| column.heading == Heading::Node && !column.kind.is_term());
    // Any column of numbers matches some numbered nodes.
    let is_chance = |column: &Column| match column.heading {
        Heading::Node => false,
        Heading::Unknown => {
            headed.is_some() && (survey.is_index(column) || survey.is_serial(column))
        }
        _ => column.numeric,
    };
    let mut rivals: Vec<&Column> = columns()
        .filter(|column| column.hits > 0 && !is_chance(column))
        .collect();
    let most = rivals
        .iter()
        .map(|column| column.reach())
        .max()
        .unwrap_or(0);
    let prefer = |rivals: &mut Vec<&Column>, share: usize, test: &dyn Fn(&Column) -> bool| {
        if rivals
            .iter()
            .any(|&column| test(column) && share * column.reach() >= most)
        {
            rivals.retain(|column| test(column));
        }
    };
    prefer(&mut rivals, 10, &|column| {
        matches!(column.heading, Heading::Node | Heading::Unknown) && !survey.is_index(column)
    });
    prefer(&mut rivals, 4, &|column| column.heading == Heading::Node);
    rivals.sort_by_key(|column| Reverse(column.hits));

    let wins = |column: &&&Column| {
        let beats = |other: &&Column| other.index == column.index || beats(survey, column, other);
        rivals.iter().all(beats)
    };
    match (rivals.iter().find(wins), headed) {
        (Some(&node), Some(headed)) if node.numeric && node.heading != Heading::Node => {
            report.warn(format!(
                "the nodes were matched by the numbers in {}, not by {}; check that they are the network's ids",
                survey.layout.column_name(node.index),
                survey.layout.column_name(headed.index)
            ));
            Ok(Some(node))
        }
        (Some(&node), _) => Ok(Some(node)),
        // No reading finds a node here, but later rows may, and else the message shows these names.
        (None, _) if rivals.is_empty() => {
            let may_name = |column: &&Column| {
                matches!(column.kind, Kind::Name | Kind::Integer)
                    && column.heading == Heading::Unknown
                    && !column.is_constant()
                    && !survey.is_index(column)
            };
            Ok(headed.or(columns().find(may_name)).or(columns().next()))
        }
        (None, _) => Err(advice!(
            None,
            format!(
                "the nodes could be in {}; say which columns hold the node and the label with ",
                offer(survey, &rivals)
            ),
            Parameter::LabelColumns.to("NODE,LABEL")
        )),
    }
}

/// Whether `column` is a better choice for the nodes than `other`, or as good a one.
fn beats(survey: &Survey<'_>, column: &Column, other: &Column) -> bool {
    let (reach, rival) = (column.reach(), other.reach());
    let as_often = column.hits >= other.hits;
    // Labels that are numbers, or the names of exemplars, follow their nodes.
    let has_terms = survey.columns.iter().any(|column| column.kind.is_term());
    let follows = column.index == 0 && (other.index == 1) != has_terms;
    if column.agrees_with(other) {
        as_often && 2 * reach >= rival
    } else if survey.is_serial(column)
        && column.heading != Heading::Node
        && survey.columns.len() > 2
    {
        // A count of the rows reaches more nodes than the nodes' own column does.
        let is_first = column.index == 0 && !has_terms;
        (is_first && (reach >= 4 * rival || (follows && reach >= rival))) || rival == 1
    } else {
        reach >= 4 * rival || (as_often && (reach >= 2 * rival || (follows && reach >= rival)))
    }
}

/// `columns` for a message, each with its first value.
fn offer(survey: &Survey<'_>, columns: &[&Column]) -> String {
    let mut columns = columns.to_vec();
    columns.sort_by_key(|column| column.index);
    let shown = columns.iter().take(OFFERED).map(|column| {
        let mut cells = survey.rows.iter().map(|row| row.get(column.index));
        let example = quoted(cells.find(|cell| !is_blank(cell)).unwrap_or_default());
        let name = survey.layout.column_name(column.index);
        format!("{name} with {example}")
    });
    let mut shown: Vec<String> = shown.collect();
    match shown.pop() {
        Some(last) if !shown.is_empty() => format!("{} or {last}", listed(shown.into_iter())),
        last => last.unwrap_or_default(),
    }
}

struct Chooser<'a> {
    survey: &'a Survey<'a>,
    node: &'a Column,
}

impl<'a> Chooser<'a> {
    fn label_column(&self, report: &mut Report) -> Parsed<usize> {
        let is_other = |column: &&Column| {
            column.index != self.node.index && column.filled > 0 && !self.survey.is_index(column)
        };
        let others: Vec<&Column> = self.survey.columns.iter().filter(is_other).collect();
        let is_headed = |column: &&Column| column.heading == Heading::Label;
        let empty = self
            .survey
            .columns
            .iter()
            .filter(|column| column.filled == 0)
            .find(is_headed);
        match (&others[..], empty) {
            ([], _) => return Ok(empty.map_or(usize::from(self.node.index == 0), |c| c.index)),
            ([only], None) => return Ok(only.index),
            _ => {}
        }
        let mut plausible: Vec<&Column> = others.clone();
        plausible.retain(|column| self.is_plausible(column));
        let mut declared = plausible.clone();
        declared.retain(|column| column.kind.is_term() || column.heading == Heading::Label);
        if let ([], Some(empty)) = (&declared[..], empty) {
            return Ok(empty.index);
        }
        let label = match declared[..] {
            [] => self.by_elimination(&others, plausible, report)?,
            _ => self.among_declared(declared, report)?,
        };
        Ok(label.index)
    }

    fn is_plausible(&self, column: &Column) -> bool {
        match column.heading {
            Heading::Label => {
                !column.kind.is_filter() || self.rank(column).is_some() && !self.has_terms()
            }
            Heading::Unknown | Heading::Node if column.kind.is_term() => true,
            Heading::Unknown => {
                !column.kind.is_remark()
                    && (column.kind != Kind::Node
                        || column.numeric
                        || column.lists && self.node.numeric)
                    && !self.survey.is_size_of(column, self.node)
            }
            _ => false,
        }
    }

    fn has_terms(&self) -> bool {
        let mut columns = self.survey.columns.iter();
        columns.any(|column| column.kind.is_term())
    }

    /// The place of its heading among the usual ones.
    fn rank(&self, column: &Column) -> Option<usize> {
        let name = self.survey.layout.names.get(column.index)?;
        LABELS.iter().position(|label| label == name)
    }

    /// Whether the two give the same labels, under other names.
    fn is_alike(a: &Column, b: &Column) -> bool {
        a.index == b.index || (!(a.kind == b.kind && (a.lists || b.lists)) && a.mirrors(b))
    }

    /// Of columns that are alike, the one whose values make the best ids.
    fn best(&self, columns: impl Iterator<Item = &'a Column>) -> Option<&'a Column> {
        columns.min_by_key(|column| {
            (
                Reverse(column.kind == Kind::Go),
                Reverse(column.kind.is_term()),
                self.rank(column).unwrap_or(usize::MAX),
                Reverse(column.filled),
                Reverse(is_of_id(self.survey.heading(column))),
            )
        })
    }

    /// Chooses among the columns that hold terms or are headed as labels.
    fn among_declared(&self, mut all: Vec<&'a Column>, report: &mut Report) -> Parsed<&'a Column> {
        // A row that lists members is a set, and whatever else it says is about that set.
        let keys = all.iter().copied().filter(|column| column.is_key());
        if let Some(key) = self.best(keys).filter(|_| self.node.several > 0)
            && !all
                .iter()
                .any(|column| column.lists && column.index > self.node.index)
        {
            return Ok(key);
        }
        let before = all.clone();
        all.retain(|column| !before.iter().any(|other| self.supersedes(other, column)));
        let mut readings: Vec<&Column> = Vec::new();
        for &column in &all {
            if !readings.iter().any(|other| Self::is_alike(column, other)) {
                let alike = all
                    .iter()
                    .copied()
                    .filter(|other| Self::is_alike(column, other));
                readings.extend(self.best(alike));
            }
        }
        readings.dedup_by_key(|column| column.index);
        let usual = readings
            .iter()
            .filter_map(|&column| Some((self.rank(column)?, column)));
        let usual = usual.min_by_key(|(rank, _)| *rank);
        let go: Vec<_> = readings
            .iter()
            .filter(|column| column.kind == Kind::Go)
            .collect();
        let is_alone = |column: &Column| {
            let is_headed = |other: &&Column| other.heading == Heading::Label;
            column.heading == Heading::Label || !readings.iter().any(is_headed)
        };
        let label = match (&readings[..], usual, &go[..]) {
            (&[only], ..) => return Ok(only),
            // The first two headings are the word "label" itself.
            (_, Some((rank, usual)), _) if rank < 2 || usual.kind.is_term() || go.is_empty() => {
                usual
            }
            (_, None, &[&go]) if is_alone(go) => go,
            _ => {
                return Err(self.ambiguity(if readings.is_empty() {
                    &before
                } else {
                    &readings
                }));
            }
        };
        readings.retain(|column| column.index != label.index);
        report.warn(self.alternatives(label, &readings));
        Ok(label)
    }

    /// Whether `column` makes `other` needless as a choice.
    fn supersedes(&self, column: &Column, other: &Column) -> bool {
        let name = self.survey.layout.names.get(other.index);
        let is_vague = name.is_some_and(|name| VAGUE_LABELS.contains(&&**name));
        if column.index == other.index || column.is_constant() && !column.kind.is_term() {
            false
        } else if column.kind.is_term() && other.kind.is_term() {
            self.runs_on_into(column, other)
                || (self.has_terms_of(column, other)
                    && (!self.has_terms_of(other, column) || self.is_barer(column, other)))
        } else {
            let is_coarser = column.determines(other) && !other.determines(column);
            !other.kind.is_term()
                && (other.is_constant() || is_vague && (column.kind.is_term() || is_coarser))
        }
    }

    /// With no headings, a node's further terms may follow in further cells, and a sparse column of
    /// terms is about the annotations.
    fn runs_on_into(&self, column: &Column, other: &Column) -> bool {
        let is_unheaded = other.index >= self.survey.layout.names.len();
        let between = self.survey.columns.get(column.index..other.index);
        let follows = between.is_some_and(|between| {
            column.index == 1 || between.iter().all(|c| c.kind == column.kind)
        });
        let is_sparse = 2 * other.filled < column.filled;
        is_unheaded
            && column.kind == other.kind
            && (follows && self.node.index < column.index || is_sparse)
    }

    /// Whether every row has all the GO terms of `other` in `column` too.
    fn has_terms_of(&self, column: &Column, other: &Column) -> bool {
        other.kind == Kind::Go
            && self.survey.rows.iter().all(|row| {
                let own = row.get(column.index);
                go_ids(row.get(other.index)).all(|id| own.contains(id))
            })
    }

    fn is_barer(&self, column: &Column, other: &Column) -> bool {
        let length = |column: &Column| {
            let cells = self.survey.rows.iter().map(|row| row.get(column.index));
            (cells.map(str::len).sum::<usize>(), column.index)
        };
        length(column) < length(other)
    }

    /// Chooses where neither a heading nor a form marks the labels.
    fn by_elimination(
        &self,
        others: &[&'a Column],
        mut left: Vec<&'a Column>,
        report: &mut Report,
    ) -> Parsed<&'a Column> {
        let (survey, node) = (self.survey, self.node);
        let is_unheaded = |column: &&&Column| column.index >= survey.layout.names.len();
        // With no header, the label is first or second and the node is the other.
        let beside = others
            .first()
            .filter(|column| column.index + node.index == 1);
        let beside = beside.filter(|_| {
            survey.layout.header.is_none() || others[1..].iter().all(|c| is_unheaded(&c))
        });
        let beside = beside.copied();
        let is_node_fact = |column: &Column| {
            node.several == 0 && !column.lists && (column.mirrors(node) || column.is_key())
        };
        // Further labels may follow in further cells.
        let runs_on = beside.is_some_and(|label| survey.has_labels_after(node, label));
        let is_beside = |column: &Column| beside.is_some_and(|beside| beside.index == column.index);
        if let Some(&label) = left
            .iter()
            .find(|column| runs_on && is_beside(column) && !is_node_fact(column))
        {
            return Ok(label);
        }
        left.retain(|column| !column.is_constant() && !is_node_fact(column));
        let describes_node = |column: &Column| {
            !column.lists
                && node.determines(column)
                && 3 * column.distinct > node.distinct
                && column.kind == Kind::Phrase
        };
        let is_sparse = |column: &Column| left.iter().any(|other| other.filled > 2 * column.filled);
        let is_usual =
            |column: &&Column| is_beside(column) && !describes_node(column) && !is_sparse(column);
        let label = match left[..] {
            _ if left.iter().any(is_usual) => beside,
            [] => beside,
            [first, ..] if left.iter().all(|column| Self::is_alike(first, column)) => Some(first),
            _ => return Err(self.ambiguity(&left)),
        };
        let label = label.ok_or_else(|| self.ambiguity(others))?;
        if !(runs_on && is_beside(label)) {
            let mut rest = others.to_vec();
            rest.retain(|column| column.index != label.index);
            report.warn(self.alternatives(label, &rest));
        }
        Ok(label)
    }

    fn alternatives(&self, label: &Column, others: &[&Column]) -> Message {
        let label = self.survey.layout.column_name(label.index);
        let (ignored, remedy) = (offer(self.survey, others), self.remedy(others));
        message!(
            format!("the labels were taken from {label}, and not from {ignored}; "),
            remedy,
            " picks another column"
        )
    }

    fn ambiguity(&self, columns: &[&Column]) -> Fault {
        let node = self.survey.layout.column_name(self.node.index);
        let offered = offer(self.survey, columns);
        advice!(
            None,
            format!(
                "the nodes are in {node}, but the labels could be in {offered}; say which, as in "
            ),
            self.remedy(columns)
        )
    }

    fn remedy(&self, columns: &[&Column]) -> Message {
        let label = columns.iter().map(|column| column.index).min().unwrap_or(1);
        let columns = format!("{},{}", self.node.index + 1, label + 1);
        Parameter::LabelColumns.to(columns).into()
    }
}
