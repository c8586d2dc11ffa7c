//! The rules on weights, loops and repeats that all network formats share.

use dsd_graph::{Graph, GraphBuilder};
use dsd_progress::{Parameter, message};

use crate::error::{Fault, Parsed};
use crate::names::{examples, quoted};
use crate::table::{Numbers, Separator};
use crate::{NetworkOptions, Report, Tally};

/// Takes the nodes and edges that a reader finds.
pub(super) struct Sink<'a> {
    options: &'a NetworkOptions,
    builder: GraphBuilder,
    numbers: Numbers,
    edges: usize,
    below_minimum: usize,
    /// The names of the edges in `waiting`, end to end.
    waiting_names: String,
    /// Where each edge's two names end, and its weight.
    waiting: Vec<([usize; 2], f64)>,
}

/// Names are looked up this many edges at a time: with no parsing between them, their cache misses overlap.
const BATCH: usize = 256;

impl<'a> Sink<'a> {
    pub(super) fn new(options: &'a NetworkOptions, separator: Separator) -> Self {
        let builder = GraphBuilder::new()
            .duplicates(options.duplicates)
            .keep_self_loops(options.keep_self_loops);
        Self {
            options,
            builder,
            numbers: Numbers::new(options.decimal, separator),
            edges: 0,
            below_minimum: 0,
            waiting_names: String::new(),
            waiting: Vec::new(),
        }
    }

    /// Whether the file's weights matter at all.
    pub(super) fn wants_weights(&self) -> bool {
        !self.options.unweighted || self.options.min_weight.is_some()
    }

    /// The weight that `cell` gives an edge, or `None` if the edge is below the least weight.
    #[inline]
    pub(super) fn weight(&mut self, cell: &str, line: usize) -> Parsed<Option<f64>> {
        match self.numbers.parse(cell, line) {
            Some(weight)
                if weight.is_finite()
                    && self.options.min_weight.is_some_and(|least| weight < least) =>
            {
                self.below_minimum += 1;
                Ok(None)
            }
            Some(weight) if weight.is_finite() && self.options.unweighted => Ok(Some(1.0)),
            Some(weight) if weight.is_finite() && weight >= 0.0 => Ok(Some(weight)),
            weight => Err(bad_weight(cell, weight, line)),
        }
    }

    /// As [`Sink::weight`] for an entry of a matrix, where 0 is no edge even if weights are ignored.
    #[inline]
    pub(super) fn entry(&mut self, cell: &str, line: usize) -> Parsed<Option<f64>> {
        if cell == "0" {
            return Ok(None);
        }
        match self.numbers.parse(cell, line) {
            Some(0.0) => Ok(None),
            _ => self.weight(cell, line),
        }
    }

    /// Whether a row that may be a genetic interaction is kept.
    pub(super) fn admits(&self, genetic: bool, report: &mut Report) -> bool {
        let tally = if self.options.physical {
            Tally::GeneticDropped
        } else {
            Tally::GeneticKept
        };
        report.add(tally, usize::from(genetic));
        !(genetic && self.options.physical)
    }

    #[inline]
    pub(super) fn node(&mut self, name: &str) -> Parsed<usize> {
        // Nodes are numbered in the order of the file.
        self.add_waiting()?;
        Ok(self.builder.add_node(name))
    }

    #[inline]
    pub(super) fn edge(&mut self, a: usize, b: usize, weight: f64) -> Parsed<()> {
        self.edges += 1;
        self.options
            .check_memory(self.builder.names().len(), self.edges)?;
        Ok(self.builder.add_edge(a, b, weight)?)
    }

    /// Adds the edge of one row, whose weight is in `cell` if the file has weights.
    #[inline]
    pub(super) fn named_edge(
        &mut self,
        [a, b]: [&str; 2],
        cell: Option<&str>,
        line: usize,
    ) -> Parsed<()> {
        let Some(weight) = cell.map_or(Ok(Some(1.0)), |cell| self.weight(cell, line))? else {
            return Ok(());
        };
        let ends = [a, b].map(|name| {
            self.waiting_names.push_str(name);
            self.waiting_names.len()
        });
        self.waiting.push((ends, weight));
        if self.waiting.len() == BATCH || self.waiting_names.len() > 1 << 16 {
            self.add_waiting()?;
        }
        Ok(())
    }

    fn add_waiting(&mut self) -> Parsed<()> {
        self.edges += self.waiting.len();
        self.options
            .check_memory(self.builder.names().len(), self.edges)?;
        // Sorted files repeat the first end, which saves a look-up.
        let (mut start, mut last) = (0, None);
        for ([middle, end], weight) in self.waiting.drain(..) {
            let first = &self.waiting_names[start..middle];
            let a = match last {
                Some((name, node)) if name == first => node,
                _ => self.builder.add_node(first),
            };
            let b = self.builder.add_node(&self.waiting_names[middle..end]);
            self.builder.add_edge(a, b, weight)?;
            (start, last) = (end, Some((first, a)));
        }
        self.waiting_names.clear();
        Ok(())
    }

    pub(super) fn finish(mut self, report: &mut Report) -> Parsed<Graph> {
        self.add_waiting()?;
        self.numbers.finish(report)?;
        if self.options.min_weight.is_some() && report.weight.is_none() {
            return Err(advice!(
                None,
                Parameter::MinWeight,
                " needs weights, and none were read; name their column with ",
                Parameter::WeightColumn
            ));
        }
        let (graph, merged) = self.builder.build_with_counts()?;
        if self.options.unweighted
            && merged.duplicates > 0
            && self.options.duplicates == dsd_graph::Duplicates::Sum
        {
            report.inform(message!(
                "with ",
                Parameter::Unweighted,
                " and ",
                Parameter::Duplicates.to("sum"),
                ", an edge weighs as much as it has rows"
            ));
        }
        if let Some(least) = self.options.min_weight
            && graph.edge_count() == 0
            && self.below_minimum > 0
        {
            return Err(advice!(
                None,
                "no edge reaches ",
                Parameter::MinWeight.to(least),
                "; lower it, and give it in the file's own units"
            ));
        }
        report.add(Tally::Duplicates, merged.duplicates);
        report.add(Tally::SelfLoops, merged.self_loops);
        report.add(Tally::ZeroWeights, merged.zero_weights);
        report.add(Tally::BelowMinWeight, self.below_minimum);
        if report.count(Tally::GeneticKept) > 0 {
            report.inform(message!(
                "genetic interactions count as edges; ",
                Parameter::Physical,
                " drops them"
            ));
        }
        if let (Some(least), 0) = (self.options.min_weight, self.below_minimum) {
            let smallest = graph
                .adjacency()
                .values()
                .iter()
                .copied()
                .fold(f64::INFINITY, f64::min);
            if least > 0.0 && least <= 1.0 && smallest >= 10.0 && smallest.is_finite() {
                report.warn(message!(Parameter::MinWeight.to(least), format!(" dropped nothing: it is in the file's own units, and the weights start at {smallest}")));
            }
        }
        warn_of_dates(&graph, report);
        Ok(graph)
    }
}

/// Tells a user who may have expected weights that `source` could give them, if named as `column`.
pub(super) fn offer_weights(source: &str, column: &str, report: &mut Report) {
    let offer = format!("every edge has weight 1; to use {source} pass ");
    report.warn(message!(offer, Parameter::WeightColumn.to(column)));
}

#[cold]
fn bad_weight(cell: &str, value: Option<f64>, line: usize) -> Fault {
    let shown = quoted(cell);
    let cause = match value {
        _ if cell.is_empty() => message!("the weight is missing; fill it in"),
        Some(value) if value.is_finite() => {
            message!(
                format!("the weight {shown} is negative; drop such edges with "),
                Parameter::MinWeight.to(0)
            )
        }
        Some(value) if value.is_infinite() => {
            format!("the weight {shown} is infinite; correct it").into()
        }
        _ => message!(
            format!("the weight {shown} is not a number; correct it, pick another column with "),
            Parameter::Columns.to("A,B,W")
        ),
    };
    let mut message = message!(
        cause,
        ", or ignore all weights with ",
        Parameter::Unweighted
    );
    if line == 1 && value.is_none() {
        let header = Parameter::Header.to("yes");
        message = message!(message, " (if this line is a header, pass ", header, ")");
    }
    advice!(line, message)
}

fn warn_of_dates(graph: &Graph, report: &mut Report) {
    let dates: Vec<&String> = graph.names().iter().filter(|name| is_date(name)).collect();
    if !dates.is_empty() {
        report.warn(format!(
            "names that look like dates were kept as they are ({} in all: {}); a spreadsheet may have made them \
             out of gene symbols such as SEPT2 or MARCH1",
            dates.len(),
            examples(&dates)
        ));
    }
}

/// `2-Sep`, `Sep-02`, `02-Sep-24`, `2024-09-02` or `9/2/2024`.
fn is_date(name: &str) -> bool {
    const MONTHS: [&str; 12] = [
        "Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec",
    ];
    if name.len() > 11 || !name.contains(['-', '/']) {
        return false;
    }
    let digits = |part: &str, most: usize| {
        (1..=most).contains(&part.len()) && part.bytes().all(|byte| byte.is_ascii_digit())
    };
    let month = |part: &str| MONTHS.iter().any(|month| month.eq_ignore_ascii_case(part));
    match name.split(['-', '/']).collect::<Vec<_>>()[..] {
        [a, b] => (digits(a, 2) && month(b)) || (month(a) && b.len() == 2 && digits(b, 2)),
        [a, b, c] => {
            digits(a, 4)
                && digits(c, 4)
                && (month(b)
                    || (digits(b, 2) && a.len().max(c.len()) == 4 && a.len().min(c.len()) <= 2))
        }
        _ => false,
    }
}
