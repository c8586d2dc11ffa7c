//! A list of nodes as people paste it: on lines or between commas, perhaps under a header or with scores.

mod shape;

use std::collections::HashSet;

use dsd_graph::Graph;

use crate::error::Parsed;
use crate::names::{find_node, quoted};
use crate::table::{Dialect, Row, Separator, is_missing};
use crate::{Input, IoError, Report, TableOptions};
use shape::{Shape, has_header, shape};

/// This many rows decide what a file holds.
const SAMPLE_ROWS: usize = 2000;

/// The names in a list.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct NodeList {
    /// Those that the graph has, each once and in order, with its score or else 1.
    pub nodes: Vec<(usize, f64)>,
    /// The others.
    pub missing: Vec<String>,
}

impl TableOptions {
    /// Reads a list of nodes of `graph`, or gives `None` if the file holds several sets, as a label file does.
    ///
    /// # Errors
    /// [`IoError`] if the file cannot be read, has no name, or has a score that is no number.
    pub fn read_node_list<'a>(
        &self,
        input: impl Into<Input<'a>>,
        graph: &Graph,
    ) -> Result<(Option<NodeList>, Report), IoError> {
        input.into().parse(&self.progress, |text, report| {
            let (mut row, dialect) = (
                Row::default(),
                Dialect::literal(Separator::Tab).with_bang_comments(),
            );
            let mut next =
                || -> Parsed<_> { Ok(row.read(text, dialect)?.then(|| Line::new(&row, graph))) };
            let sample = std::iter::from_fn(|| next().transpose()).take(SAMPLE_ROWS);
            let mut lines = sample.collect::<Parsed<Vec<Line>>>()?;
            lines.retain(|line| line.cells.iter().any(|cell| !cell.is_empty()));
            let header = has_header(&lines, graph).then(|| lines.remove(0).cells);
            (report.format, report.header) = ("list", Some(header.is_some()));
            let (column, score) = match shape(&lines, header.as_deref(), graph, report) {
                Shape::Sets => return Ok(None),
                Shape::Names => (None, None),
                Shape::Table { node, score } => (Some(node), score),
            };
            while let Some(line) = next()? {
                lines.push(line);
            }
            report.rows = lines.len();
            report
                .columns
                .extend(column.map(|column| format!("column {}", column + 1)));
            report.weight = score.map(|column| format!("column {}", column + 1));
            collect(&lines, column, score, graph).map(Some)
        })
    }
}

struct Line {
    number: usize,
    cells: Vec<String>,
    has_tabs: bool,
}

impl Line {
    /// Without tabs, commas or semicolons separate, or else spaces. The brackets and quotes of a list
    /// from Python or R are dropped.
    fn new(row: &Row, graph: &Graph) -> Self {
        let (whole, has_tabs) = (row.get(0), row.len() > 1);
        let bare = |cell: &str| match find_node(graph, cell.trim()) {
            Some(_) => cell.trim().to_owned(),
            None => cell
                .trim()
                .trim_start_matches("c(")
                .trim_matches(['[', ']', '(', ')', '"', '\'', ' '])
                .to_owned(),
        };
        let cells = if has_tabs || find_node(graph, whole).is_some() {
            row.cells().map(str::to_owned).collect()
        } else if whole.contains([',', ';']) {
            whole.split([',', ';']).map(bare).collect()
        } else {
            whole.split_whitespace().map(bare).collect()
        };
        Self {
            number: row.line,
            cells,
            has_tabs,
        }
    }

    fn get(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }
}

fn collect(
    lines: &[Line],
    column: Option<usize>,
    score: Option<usize>,
    graph: &Graph,
) -> Parsed<NodeList> {
    let (mut list, mut seen) = (NodeList::default(), HashSet::new());
    for line in lines {
        let cells = line
            .cells
            .iter()
            .enumerate()
            .filter(|(at, _)| column.is_none_or(|column| column == *at));
        for name in cells
            .map(|(_, name)| name)
            .filter(|name| !name.is_empty() && seen.insert(*name))
        {
            let Some(node) = find_node(graph, name) else {
                list.missing
                    .extend((!is_missing(name)).then(|| name.clone()));
                continue;
            };
            let cell = score.map_or("1", |column| line.get(column));
            let Some(score) = cell.parse().ok().filter(|score: &f64| score.is_finite()) else {
                return Err(invalid!(
                    line.number,
                    "the score {} is not a number; correct it, or leave out the column",
                    quoted(cell)
                ));
            };
            list.nodes.push((node, score));
        }
    }
    if seen.is_empty() {
        return Err(invalid!(
            None,
            "the file lists no name; give one on each line, or separate them by commas"
        ));
    }
    Ok(list)
}
