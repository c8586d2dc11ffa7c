//! A list of nodes as people paste it: on lines or between commas, perhaps under a header or with scores.

use std::collections::HashSet;

use dsd_graph::Graph;
use dsd_progress::{Parameter, message};

use crate::error::Parsed;
use crate::names::{find_node, quoted};
use crate::table::{Dialect, Row, Separator, is_missing, words};
use crate::{Input, IoError, Report, TableOptions};

/// This many rows decide what a file holds.
const SAMPLE_ROWS: usize = 2000;
const SET_HEADINGS: &str =
    "set geneset label term go goid cluster module pathway disease group class complex";
const SCORE_HEADINGS: &str = "score weight";
/// Numbers that are small where the evidence is strong, or that are no evidence at all.
const NOT_SCORES: &str =
    "p pval pvalue padj adjpval fdr q qval qvalue rank index entrez entrezid id";

/// The names in a list.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct NodeList {
    /// Those that the graph has, each once and in order, with its score or else 1.
    pub nodes: Vec<(usize, f64)>,
    /// The others.
    pub missing: Vec<String>,
}

enum Shape {
    /// Every cell is a name.
    Names,
    Table {
        node: usize,
        score: Option<usize>,
    },
    Sets,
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

fn is_among(cell: &str, headings: &str) -> bool {
    headings
        .split(' ')
        .any(|heading| heading == words::fold(cell))
}

fn has_header(lines: &[Line], graph: &Graph) -> bool {
    let is_heading = |cell: &String| {
        let folded = words::fold(cell);
        words::is_column_word(cell)
            || is_among(cell, "x genes seed seeds proteins nodes names")
            || folded.ends_with("symbol")
    };
    let [first, _, ..] = lines else { return false };
    first.cells.iter().any(is_heading)
        && first
            .cells
            .iter()
            .all(|cell| find_node(graph, cell).is_none())
}

fn shape(lines: &[Line], header: Option<&[String]>, graph: &Graph, report: &mut Report) -> Shape {
    let is_node = |cell: &str| find_node(graph, cell).is_some();
    let most = |test: &dyn Fn(&Line) -> bool| {
        2 * lines.iter().filter(|line| test(line)).count() > lines.len()
    };
    let filled = (0..).take_while(|&column| most(&|line| line.cells.len() > column));
    let headed = |headings| header?.iter().position(|cell| is_among(cell, headings));
    // Where nodes are numbers, scores and cluster numbers may look like them.
    let count = |column: usize| match [SCORE_HEADINGS, SET_HEADINGS]
        .map(headed)
        .contains(&Some(column))
    {
        true => 0,
        false => HashSet::<_>::from_iter(
            lines
                .iter()
                .map(|line| line.get(column))
                .filter(|cell| is_node(cell)),
        )
        .len(),
    };
    let hits: Vec<usize> = filled.map(count).collect();
    let best = hits.iter().copied().max().unwrap_or(0);
    let node = hits.iter().position(|&count| count == best).unwrap_or(0);
    let others = || (0..hits.len()).filter(|&column| column != node);
    let is_table = header.is_some_and(|header| header.len() == hits.len())
        || (lines.len() > 1 && others().all(|column| 2 * hits[column] < best));
    if hits.len() < 2 || !is_table {
        let is_set = |line: &Line| {
            line.has_tabs && line.cells.len() > 2 && !is_node(line.get(0)) && !is_node(line.get(1))
        };
        return if most(&is_set) || report.file.contains(".gmt") {
            Shape::Sets
        } else {
            Shape::Names
        };
    }
    let is_numeric = |&column: &usize| most(&|line| line.get(column).parse::<f64>().is_ok());
    let repeats = |column: usize| {
        let mut seen = HashSet::new();
        lines.iter().any(|line| !seen.insert(line.get(column)))
    };
    let groups = others().any(|column| !is_numeric(&column) && repeats(column));
    let is_gmt =
        node > 1 && lines.iter().any(|line| line.cells.len() != hits.len()) && header.is_none();
    if headed(SET_HEADINGS).is_some() || is_gmt || (groups && (header.is_none() || repeats(node))) {
        return Shape::Sets;
    }
    let only = others()
        .next()
        .filter(|column| hits.len() == 2 && *column > node && is_numeric(column));
    let score = headed(SCORE_HEADINGS).or(only.filter(|_| headed(NOT_SCORES) != only));
    if hits.len() > 1 + usize::from(score.is_some()) {
        let sets = Parameter::LabelColumns.to("NODE,SET");
        report.inform(message!(
            "other columns are not used; head one \"score\" to weigh the nodes, or pass ",
            sets
        ));
    }
    Shape::Table { node, score }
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
