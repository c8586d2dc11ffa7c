//! Keeps the species of a database's file apart: a gene symbol is unique only within one.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};

use dsd_graph::Graph;
use dsd_progress::message;

use crate::error::Parsed;
use crate::names::examples;
use crate::taxon::Census;
use crate::{NetworkOptions, Report, Tally};

/// The species of the two ends of a row, where the file gives them.
type Pair = [Option<usize>; 2];

pub(super) struct Species {
    census: Census,
    /// False if the names are accessions, each of which is one molecule whatever its row says.
    by_symbol: bool,
    /// The species in which each symbol first appeared.
    first: HashMap<String, usize>,
    /// The further species of the symbols that have several.
    shared: BTreeMap<String, Vec<usize>>,
}

impl Species {
    pub(super) fn new(options: &NetworkOptions, by_symbol: bool) -> Self {
        Self {
            census: Census::new(options.taxon.as_ref()),
            by_symbol,
            first: HashMap::new(),
            shared: BTreeMap::new(),
        }
    }

    /// The species in `cells`, or `None` if the row is dropped for one of them.
    pub(super) fn admit(&mut self, cells: [&str; 2], report: &mut Report) -> Option<Pair> {
        let pair = cells.map(|cell| self.census.count(cell));
        let excluded = pair.iter().any(|&end| self.census.excludes(end));
        report.add(Tally::OtherSpecies, usize::from(excluded));
        (!excluded).then_some(pair)
    }

    /// Names for the ends of a row that is kept, which no gene of another species has.
    pub(super) fn names<'n>(
        &mut self,
        names: [&'n str; 2],
        [a, b]: Pair,
        report: &mut Report,
    ) -> [Cow<'n, str>; 2] {
        let crosses = a.zip(b).is_some_and(|(a, b)| a != b);
        report.add(Tally::CrossSpecies, usize::from(crosses));
        [self.name(names[0], a), self.name(names[1], b)]
    }

    fn name<'n>(&mut self, name: &'n str, species: Option<usize>) -> Cow<'n, str> {
        let is_symbol = self.by_symbol && !name.bytes().all(|byte| byte.is_ascii_digit());
        let Some(species) = species.filter(|_| is_symbol) else {
            return name.into();
        };
        match self.first.get(name) {
            None => drop(self.first.insert(name.to_owned(), species)),
            Some(&first) if first == species => {}
            Some(_) => {
                let others = self.shared.entry(name.to_owned()).or_default();
                if !others.contains(&species) {
                    others.push(species);
                }
                return self.qualified(name, species).into();
            }
        }
        name.into()
    }

    fn qualified(&self, name: &str, species: usize) -> String {
        format!("{name}@{}", self.census.taxon(species))
    }

    /// Leaves each shared symbol to the commonest of its species, and says which species there are.
    pub(super) fn finish(self, graph: Graph, report: &mut Report) -> Parsed<Graph> {
        self.census.check_wanted(report)?;
        if self.census.counts.len() < 2 || report.count(Tally::OtherSpecies) > 0 {
            return Ok(graph);
        }
        let (found, remedy) = self.census.ranking(&self.census.counts);
        let mixture = message!(
            format!("the network holds several species: {found}; "),
            remedy,
            " keeps one"
        );
        if self.shared.is_empty() {
            report.inform(mixture);
            return Ok(graph);
        }
        let (mut names, mut changed) = (graph.names().to_vec(), Vec::new());
        for (symbol, others) in &self.shared {
            let first = self.first[symbol];
            let all = || others.iter().copied().chain([first]);
            let commonest = all().max_by_key(|&species| self.census.counts[species]);
            for species in all() {
                let qualified = self.qualified(symbol, species);
                let node = graph.index_of(if species == first { symbol } else { &qualified });
                match node {
                    Some(node) if Some(species) == commonest => names[node].clone_from(symbol),
                    Some(node) => {
                        changed.push(qualified.clone());
                        names[node] = qualified;
                    }
                    None => {}
                }
            }
        }
        report.warn(message!(
            mixture,
            format!(
                ". Genes whose symbol a commoner species has too were kept apart ({} in all: {})",
                changed.len(),
                examples(&changed)
            )
        ));
        Ok(graph.with_names(names)?)
    }
}
