//! What the lines of a pasted list hold: names alone, a table of them, or several sets.

use std::collections::HashSet;

use dsd_graph::Graph;
use dsd_progress::{Parameter, message};

use super::Line;
use crate::Report;
use crate::names::find_node;
use crate::table::words;

/// Parts of the heading of a column that names sets.
const SET_WORDS: &str = "set label term goid cluster module pathway disease group class complex";
/// Headings of numbers that are large where the evidence is strong. R calls a bare vector `x`, and pandas `0`.
const SCORES: &str =
    "score weight z zscore stat logfc log2fc log2foldchange avglog2fc foldchange value x 0";
const NAMES: &str = "x genes seed seeds proteins nodes names";
/// Numbers up to 1 that span more than this factor are taken for p-values.
const P_VALUE_SPAN: f64 = 1e3;
/// Whole numbers beyond this are taken for identifiers.
const LARGEST_COUNT: f64 = 1e3;

pub(super) enum Shape {
    /// Every cell is a name.
    Names,
    Table {
        node: usize,
        score: Option<usize>,
    },
    Sets,
}

fn is_among(cell: &str, headings: &str) -> bool {
    let folded = words::fold(cell);
    headings.split(' ').any(|heading| heading == folded)
}

pub(super) fn has_header(lines: &[Line], graph: &Graph) -> bool {
    let [first, second, ..] = lines else {
        return false;
    };
    let is_number = |cell: &str| cell.parse::<f64>().is_ok();
    let is_heading = |(column, cell): (usize, &String)| {
        let tops_numbers =
            column > 0 && !cell.is_empty() && !is_number(cell) && is_number(second.get(column));
        tops_numbers
            || words::is_column_word(cell)
            || is_among(cell, NAMES)
            || words::fold(cell).ends_with("symbol")
    };
    let has_corner = first.get(0).is_empty() && !second.get(0).is_empty();
    let has_node = first
        .cells
        .iter()
        .any(|cell| find_node(graph, cell).is_some());
    has_corner || (!has_node && first.cells.iter().enumerate().any(is_heading))
}

/// The columns of some lines.
struct Survey<'a> {
    lines: &'a [Line],
    /// Lined up with the columns, though R writes no heading over its row names.
    header: Option<Vec<&'a str>>,
    /// Those that most lines have, apart from row numbers.
    columns: Vec<usize>,
}

impl<'a> Survey<'a> {
    fn new(lines: &'a [Line], header: Option<&'a [String]>) -> Self {
        let mut survey = Self {
            lines,
            header: None,
            columns: Vec::new(),
        };
        survey.columns = (0..)
            .take_while(|&column| survey.most(|line| line.cells.len() > column))
            .collect();
        let width = survey.columns.len();
        survey.header = header.map(|header| {
            let corner = (header.len() + 1 == width).then_some("");
            corner
                .into_iter()
                .chain(header.iter().map(String::as_str))
                .collect()
        });
        let counts_from = |first: usize| {
            (first..)
                .zip(survey.cells(0))
                .all(|(number, cell)| cell.parse() == Ok(number))
        };
        let is_untitled = survey.heading(0).is_some_and(str::is_empty);
        if width > 1 && is_untitled && (counts_from(0) || counts_from(1)) {
            survey.columns.remove(0);
        }
        survey
    }

    fn most(&self, test: impl Fn(&Line) -> bool) -> bool {
        2 * self.lines.iter().filter(|line| test(line)).count() > self.lines.len()
    }

    fn cells(&self, column: usize) -> impl Iterator<Item = &'a str> {
        self.lines.iter().map(move |line| line.get(column))
    }

    fn heading(&self, column: usize) -> Option<&str> {
        self.header.as_ref()?.get(column).copied()
    }

    fn names_sets(&self, column: usize) -> bool {
        let heading = words::fold(self.heading(column).unwrap_or_default());
        heading == "go" || SET_WORDS.split(' ').any(|word| heading.contains(word))
    }

    fn is_numeric(&self, column: usize) -> bool {
        self.most(|line| line.get(column).parse::<f64>().is_ok())
    }

    fn repeats(&self, column: usize) -> bool {
        HashSet::<_>::from_iter(self.cells(column)).len() < self.lines.len()
    }

    /// Under a heading, only a known one. With none, any numbers that are not p-values or identifiers.
    fn holds_scores(&self, column: usize) -> bool {
        let values = Vec::from_iter(
            self.cells(column)
                .filter_map(|cell| cell.parse::<f64>().ok()),
        );
        let (least, most) = (
            values.iter().copied().fold(f64::INFINITY, f64::min),
            values.iter().copied().fold(0.0, f64::max),
        );
        let like_p_values = least >= 0.0
            && most <= 1.0
            && (most <= 0.05 || (least > 0.0 && most > P_VALUE_SPAN * least));
        let like_ids = most > LARGEST_COUNT && values.iter().all(|value| value.fract() == 0.0);
        self.is_numeric(column)
            && match self.heading(column) {
                Some(heading) if is_among(heading, "score weight") => true,
                Some(heading) if !is_among(heading, SCORES) => false,
                _ => !like_p_values && !like_ids,
            }
    }
}

pub(super) fn shape(
    lines: &[Line],
    header: Option<&[String]>,
    graph: &Graph,
    report: &mut Report,
) -> Shape {
    let (survey, is_node) = (Survey::new(lines, header), |cell: &&str| {
        find_node(graph, cell).is_some()
    });
    let columns = || survey.columns.iter().copied();
    // Where nodes are numbers, scores and cluster numbers may look like them.
    let hits = |column: usize| match survey.names_sets(column)
        || survey
            .heading(column)
            .is_some_and(|heading| is_among(heading, "score weight"))
    {
        true => 0,
        false => HashSet::<_>::from_iter(survey.cells(column).filter(is_node)).len(),
    };
    let is_scored_list =
        survey.columns == [0, 1] && lines.len() > 2 && survey.is_numeric(1) && hits(0) > 0;
    let node = if is_scored_list {
        Some(0)
    } else {
        columns().rev().max_by_key(|&column| hits(column))
    }
    .unwrap_or(0);
    let others = || columns().filter(|&column| column != node);
    let is_table = header.is_some()
        || is_scored_list
        || (lines.len() > 1 && others().all(|column| 2 * hits(column) < hits(node)));
    if !is_table || (header.is_none() && survey.columns.len() < 2) {
        let is_set = |line: &Line| {
            line.has_tabs
                && line.cells.len() > 2
                && !is_node(&line.get(0))
                && !is_node(&line.get(1))
        };
        // A first line of strangers over full columns names the set in each column.
        let is_titled = survey.columns.len() > 1
            && lines.len() > 2
            && !lines[0].cells.iter().any(|cell| is_node(&cell.as_str()))
            && hits(node) > 0;
        return if survey.most(is_set) || is_titled || report.file.contains(".gmt") {
            Shape::Sets
        } else {
            Shape::Names
        };
    }
    // One heading may also stand over names that run on between commas.
    if header.is_some_and(|header| header.len() == 1)
        && others().any(|column| 2 * hits(column) >= hits(node))
        && !is_scored_list
    {
        return Shape::Names;
    }
    let groups = others().any(|column| !survey.is_numeric(column) && survey.repeats(column));
    let is_gmt = node > 1
        && header.is_none()
        && lines
            .iter()
            .any(|line| line.cells.len() != survey.columns.len());
    let has_lists = others().next().is_some()
        && hits(node) == 0
        && others().any(|column| !survey.is_numeric(column));
    if others().any(|column| survey.names_sets(column))
        || is_gmt
        || has_lists
        || (groups && (header.is_none() || survey.repeats(node)))
    {
        return Shape::Sets;
    }
    let headed = |column: &usize| {
        survey
            .heading(*column)
            .is_some_and(|heading| is_among(heading, "score weight"))
    };
    let only = others()
        .next()
        .filter(|&column| survey.columns.len() == 2 && column > node);
    let score = others()
        .find(headed)
        .or(only)
        .filter(|&column| survey.holds_scores(column));
    if others().any(|column| Some(column) != score) {
        let advice = "other columns are not used; head one \"score\" to weigh the nodes, or name one of sets with ";
        report.warn(message!(advice, Parameter::LabelColumns.to("NODE,SET")));
    }
    Shape::Table { node, score }
}
