//! Gene Ontology annotations: GAF 1.0 to 2.2, and NCBI's gene2go.

use std::collections::{BTreeSet, HashMap};

use dsd_graph::Graph;

use super::Collector;
use crate::error::Parsed;
use crate::names::quoted;
use crate::table::{Dialect, Hints, Layout, Row, Separator};
use crate::text::{Head, Text};
use crate::{Aspect, LabelFormat, LabelOptions, Report, Tally};

/// Where a format keeps each thing, from column 0.
pub(super) struct Schema {
    pub(super) format: LabelFormat,
    id: usize,
    term: usize,
    qualifier: usize,
    evidence: usize,
    aspect: usize,
    term_name: Option<usize>,
    symbol: Option<usize>,
    synonyms: Option<usize>,
}

pub(super) const GAF: Schema = Schema {
    format: LabelFormat::Gaf,
    id: 1,
    symbol: Some(2),
    qualifier: 3,
    term: 4,
    evidence: 6,
    aspect: 8,
    synonyms: Some(10),
    term_name: None,
};
pub(super) const GENE2GO: Schema = Schema {
    format: LabelFormat::Gene2Go,
    id: 1,
    term: 2,
    evidence: 3,
    qualifier: 4,
    term_name: Some(5),
    aspect: 7,
    symbol: None,
    synonyms: None,
};

impl Schema {
    fn is_record(&self, row: &Row) -> bool {
        row.get(self.term).contains(':') && self.aspect_of(row).is_some()
    }

    fn aspect_of(&self, row: &Row) -> Option<Aspect> {
        match row.get(self.aspect) {
            "P" | "Process" => Some(Aspect::Process),
            "F" | "Function" => Some(Aspect::Function),
            "C" | "Component" => Some(Aspect::Component),
            _ => None,
        }
    }

    /// How the file is split, if it is in this format.
    pub(super) fn dialect(&self, head: Head<'_>) -> Option<Dialect> {
        let declared =
            self.format == LabelFormat::Gaf && head.text().trim_start().starts_with("!gaf-version");
        Dialect::showing(head, |row| self.is_record(row))
            .or(declared.then(|| Dialect::literal(Separator::Tab)))
    }

    /// Why `row` is dropped, if it is.
    fn objection(&self, row: &Row, options: &LabelOptions) -> Option<Tally> {
        let evidence = row.get(self.evidence);
        if row
            .get(self.qualifier)
            .split(['|', ' ', '_'])
            .any(|word| word.eq_ignore_ascii_case("NOT"))
        {
            Some(Tally::Negated)
        } else if evidence == "ND" {
            Some(Tally::NoData)
        } else if options.aspect.is_some() && options.aspect != self.aspect_of(row) {
            Some(Tally::OtherAspect)
        } else {
            options
                .exclude_evidence
                .iter()
                .any(|code| code.eq_ignore_ascii_case(evidence))
                .then_some(Tally::ExcludedEvidence)
        }
    }
}

/// A gene that some name of its own ties to the graph.
struct Gene {
    name: String,
    by_id: Option<usize>,
    by_symbol: Option<usize>,
    by_synonym: Vec<usize>,
    labels: Vec<usize>,
}

pub(super) fn read(
    text: &mut Text<'_>,
    schema: &Schema,
    options: &LabelOptions,
    collector: &mut Collector<'_>,
    report: &mut Report,
) -> Parsed<()> {
    let found = schema.dialect(text.head());
    let dialect = found
        .unwrap_or(Dialect::literal(Separator::Tab))
        .with_bang_comments();
    let hints = Hints {
        is_record: &|row| schema.is_record(row),
        ..Hints::new(options.header, None)
    };
    let layout = Layout::in_dialect(text.head(), dialect, hints);
    let nodes = Nodes::new(collector.graph);
    let (mut genes, mut numbers) = (Vec::<Gene>::new(), HashMap::new());
    let mut unused_codes: BTreeSet<String> = options
        .exclude_evidence
        .iter()
        .map(|code| code.to_uppercase())
        .collect();

    layout.for_each_row(text, report, |row, report| {
        row.require(schema.aspect + 1, schema.format.name())?;
        if !row.get(schema.term).contains(':') {
            let (column, cell) = (schema.term + 1, quoted(row.get(schema.term)));
            return Err(invalid!(
                row.line,
                "column {column} holds {cell}, not a term such as GO:0006915; check the row's tabs"
            ));
        }
        unused_codes.remove(row.get(schema.evidence));
        if let Some(objection) = schema.objection(row, options) {
            report.add(objection, 1);
            return Ok(());
        }
        let id = layout.name(row, schema.id)?;
        let number = match numbers.get(id) {
            Some(&number) => number,
            None => {
                let gene = nodes.gene(row, schema);
                if gene.by_id.or(gene.by_symbol).is_none() && gene.by_synonym.is_empty() {
                    collector.add_unmatched(&gene.name);
                    return Ok(());
                }
                numbers.insert(id.to_owned(), genes.len());
                genes.push(gene);
                genes.len() - 1
            }
        };
        let name = schema.term_name.map_or("", |column| row.get(column));
        genes[number]
            .labels
            .push(collector.label(row.get(schema.term), name));
        Ok(())
    })?;

    for code in unused_codes {
        report.warn(format!(
            "no annotation has the evidence code {}, so excluding it changed nothing",
            quoted(&code)
        ));
    }
    assign(&genes, schema, collector, report);
    Ok(())
}

/// Finds nodes by their names, or by those without a prefix such as `uniprotkb:` or STRING's `4932.`.
struct Nodes<'a> {
    graph: &'a Graph,
    bare: HashMap<&'a str, usize>,
}

impl<'a> Nodes<'a> {
    fn new(graph: &'a Graph) -> Self {
        let strip = |name: &'a str| {
            name.split_once(':').or_else(|| {
                name.split_once('.')
                    .filter(|(taxon, _)| taxon.parse::<u32>().is_ok())
            })
        };
        let bare = graph
            .names()
            .iter()
            .enumerate()
            .rev()
            .filter_map(|(node, name)| Some((strip(name)?.1, node)))
            .collect();
        Self { graph, bare }
    }

    fn find(&self, name: &str) -> Option<usize> {
        self.graph
            .index_of(name)
            .or_else(|| self.bare.get(name).copied())
    }

    fn gene(&self, row: &Row, schema: &Schema) -> Gene {
        let (id, symbol) = (
            row.get(schema.id),
            schema.symbol.map(|column| row.get(column)),
        );
        let synonyms = schema
            .synonyms
            .map_or("", |column| row.get(column))
            .split('|');
        Gene {
            name: symbol.map_or_else(|| id.to_owned(), |symbol| format!("{symbol} ({id})")),
            by_id: self.find(id),
            by_symbol: symbol.and_then(|symbol| self.find(symbol)),
            by_synonym: synonyms
                .filter_map(|synonym| self.find(synonym.trim()))
                .collect(),
            labels: Vec::new(),
        }
    }
}

/// Gives each gene's labels to its node, under the kind of name that fits the most nodes.
fn assign(genes: &[Gene], schema: &Schema, collector: &mut Collector<'_>, report: &mut Report) {
    let by_id: Vec<_> = genes.iter().map(|gene| gene.by_id).collect();
    let by_symbol: Vec<_> = genes.iter().map(|gene| gene.by_symbol).collect();
    let by_synonym = match_synonyms(genes, collector.graph.node_count());
    let reach = |nodes: &[Option<usize>]| nodes.iter().flatten().collect::<BTreeSet<_>>().len();

    let mut best = ("id", Some(schema.id), &by_id);
    if reach(&by_symbol) > reach(&by_id) {
        best = ("symbol", schema.symbol, &by_symbol);
    }
    // Old symbols are now other genes' synonyms, so synonyms must fit clearly better.
    if 10 * reach(&by_synonym) > 11 * reach(best.2) {
        best = (
            if reach(&by_symbol) > 0 {
                "symbol or synonym"
            } else {
                "synonym"
            },
            schema.synonyms,
            &by_synonym,
        );
    }
    let (kind, column, nodes) = best;
    report.columns = vec![format!(
        "column {} ({kind})",
        column.map_or(0, |column| column + 1)
    )];
    report.inform(format!(
        "annotations were matched to {} of {} nodes by {kind}",
        reach(nodes),
        collector.graph.node_count()
    ));
    for (gene, node) in genes.iter().zip(nodes) {
        match node {
            Some(node) => gene
                .labels
                .iter()
                .for_each(|&label| collector.labels[label].members.push(*node)),
            None => collector.add_unmatched(&gene.name),
        }
    }
}

/// Each gene's node by its symbol, or else by its first synonym that no other gene has a claim on.
fn match_synonyms(genes: &[Gene], node_count: usize) -> Vec<Option<usize>> {
    let mut claims = vec![0_usize; node_count];
    for gene in genes {
        let claimed: BTreeSet<_> = gene.by_symbol.iter().chain(&gene.by_synonym).collect();
        claimed.into_iter().for_each(|&node| claims[node] += 1);
    }
    let sole = |gene: &Gene| {
        gene.by_synonym
            .iter()
            .copied()
            .find(|&node| claims[node] == 1)
    };
    genes
        .iter()
        .map(|gene| gene.by_symbol.or_else(|| sole(gene)))
        .collect()
}
