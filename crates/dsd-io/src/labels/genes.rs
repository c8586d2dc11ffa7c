//! Genes that go by several names, and the kind of name that ties them to the network.

use std::collections::{BTreeSet, HashMap};
use std::fmt::Write;

use super::collector::Collector;
use super::nodes::Origin;
use crate::Report;
use crate::names::quoted;

/// Fewer nodes than this may match a synonym by chance.
const LEAST_GAIN: usize = 3;

/// What one row calls a gene. Any of it may be empty.
#[derive(Clone, Copy)]
pub(super) struct Names<'r> {
    pub(super) database: &'r str,
    pub(super) id: &'r str,
    pub(super) symbol: &'r str,
    /// With bars or spaces between them, as `synonym_mark` says.
    pub(super) synonyms: &'r str,
    pub(super) synonym_mark: char,
    pub(super) species: Option<usize>,
}

impl Names<'_> {
    fn shown(&self) -> String {
        match (self.symbol, self.id) {
            ("", name) | (name, "") => name.to_owned(),
            (symbol, id) => format!("{symbol} ({id})"),
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Match {
    Id,
    Symbol,
    Synonym,
}

/// A gene that some name of its own ties to the graph.
struct Gene {
    name: String,
    species: Option<usize>,
    by_id: Option<usize>,
    by_symbol: Option<usize>,
    by_synonym: Vec<usize>,
    labels: Vec<usize>,
}

#[derive(Default)]
pub(super) struct Genes {
    genes: Vec<Gene>,
    numbers: HashMap<String, usize>,
    key: String,
}

impl Genes {
    /// Records a gene and gives it `labels`. Pass a gene whose row is dropped too, with none: its names
    /// are still not free for another's synonyms.
    pub(super) fn add(
        &mut self,
        names: Names<'_>,
        labels: &[usize],
        collector: &mut Collector<'_>,
    ) {
        self.key.clear();
        let species = names.species.map_or(0, |species| species + 1);
        let _ = match names.id {
            "" => write!(
                self.key,
                "{species}\t\t{}\t{}",
                names.symbol, names.synonyms
            ),
            id => write!(self.key, "{species}\t{id}"),
        };
        if let Some(&number) = self.numbers.get(&self.key) {
            return self.genes[number].labels.extend(labels);
        }
        let taxon = names.species.map(|species| collector.census.taxon(species));
        let find = |name: &str, database| {
            let origin = Origin { database, taxon };
            collector.nodes.find_from(name.trim(), origin)
        };
        let synonyms = names.synonyms.split(names.synonym_mark);
        let gene = Gene {
            name: names.shown(),
            species: names.species,
            by_id: find(names.id, Some(names.database)),
            by_symbol: find(names.symbol, None),
            by_synonym: synonyms.filter_map(|name| find(name, None)).collect(),
            labels: labels.to_vec(),
        };
        if gene.by_id.or(gene.by_symbol).is_some() || !gene.by_synonym.is_empty() {
            self.numbers.insert(self.key.clone(), self.genes.len());
            self.genes.push(gene);
        } else if !labels.is_empty() {
            collector.add_unmatched(&gene.name);
        }
    }

    /// Gives each gene's labels to its node, under the kind of name that fits the most nodes.
    /// Returns that kind, and the words for it.
    pub(super) fn assign(
        self,
        collector: &mut Collector<'_>,
        report: &mut Report,
    ) -> (Match, &'static str) {
        let (genes, node_count) = (&self.genes, collector.nodes.graph.node_count());
        let by_id: Vec<_> = genes.iter().map(|gene| gene.by_id).collect();
        let by_symbol: Vec<_> = genes.iter().map(|gene| gene.by_symbol).collect();
        let by_synonym = self.match_synonyms(node_count);
        let reach = |nodes: &[Option<usize>]| nodes.iter().flatten().collect::<BTreeSet<_>>().len();

        let mut best = (Match::Id, "id", &by_id);
        if reach(&by_symbol) > reach(&by_id) {
            best = (Match::Symbol, "symbol", &by_symbol);
        }
        // Old symbols are now other genes' synonyms, so synonyms must fit clearly better.
        let gain = reach(&by_synonym).saturating_sub(reach(best.2));
        if 10 * gain > reach(best.2) && gain >= reach(best.2).min(LEAST_GAIN) {
            let alone = reach(&by_symbol) == 0;
            let words = if alone {
                "synonym"
            } else {
                "symbol or synonym"
            };
            best = (Match::Synonym, words, &by_synonym);
        }
        let (kind, words, nodes) = best;
        let (mut labeled, mut borrowed) = (BTreeSet::new(), Vec::new());
        for (gene, &node) in genes.iter().zip(nodes) {
            match node {
                _ if gene.labels.is_empty() => {}
                Some(node) => {
                    labeled.insert(node);
                    if kind == Match::Synonym && gene.by_symbol.is_none() {
                        borrowed.push((node, &gene.name));
                    }
                    for &label in &gene.labels {
                        collector.add_node(label, node, gene.species);
                    }
                }
                None => collector.add_unmatched(&gene.name),
            }
        }
        let count = labeled.len();
        report.inform(format!(
            "annotations were matched to {count} of {node_count} nodes by {words}"
        ));
        // In a network of symbols, a synonym may be the symbol of a gene that the file lacks.
        if let Some(&(node, gene)) = borrowed.first().filter(|_| 2 * borrowed.len() <= count) {
            report.warn(format!(
                "some nodes were matched by a synonym alone ({} in all), such as {} to {}; check that they are the same genes",
                borrowed.len(),
                quoted(collector.nodes.graph.name(node)),
                quoted(gene)
            ));
        }
        (kind, words)
    }

    /// Each gene's node by its symbol, or else by its first synonym that no other gene has a claim on.
    fn match_synonyms(&self, node_count: usize) -> Vec<Option<usize>> {
        let mut claims = vec![0_usize; node_count];
        for gene in &self.genes {
            let own = gene.by_id.iter().chain(&gene.by_symbol);
            let claimed: BTreeSet<_> = own.chain(&gene.by_synonym).collect();
            claimed.into_iter().for_each(|&node| claims[node] += 1);
        }
        let node = |gene: &Gene| {
            let mut synonyms = gene.by_synonym.iter().copied();
            gene.by_symbol.or(synonyms.find(|&node| claims[node] == 1))
        };
        self.genes.iter().map(node).collect()
    }
}
