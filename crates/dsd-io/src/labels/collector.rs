//! Gathers labels on the nodes of a graph, and tells how well the names matched.

use std::collections::{BTreeSet, HashMap, HashSet};

use dsd_graph::{Label, LabelSets};
use dsd_progress::{Parameter, message};

use super::nodes::Nodes;
use crate::error::Parsed;
use crate::names::{examples, quoted};
use crate::table::Row;
use crate::taxon::Census;
use crate::{Report, Tally, Taxon};

pub(super) struct Collector<'a> {
    pub(super) nodes: &'a Nodes<'a>,
    pub(super) labels: Vec<Label>,
    pub(super) census: Census,
    numbers: HashMap<String, usize>,
    unmatched: HashSet<String>,
    first_unmatched: Vec<String>,
    /// Each node with each species that gave it a label.
    species: BTreeSet<(usize, usize)>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(nodes: &'a Nodes<'a>, taxon: Option<&Taxon>) -> Self {
        Self {
            nodes,
            labels: Vec::new(),
            census: Census::new(taxon),
            numbers: HashMap::new(),
            unmatched: HashSet::new(),
            first_unmatched: Vec::new(),
            species: BTreeSet::new(),
        }
    }

    /// The species in `column` of `row`, if it has one; `None` if the row is dropped for it.
    pub(super) fn admit(
        &mut self,
        row: &Row,
        column: Option<usize>,
        report: &mut Report,
    ) -> Option<Option<usize>> {
        let species = column.and_then(|column| self.census.count(row.get(column)));
        let excluded = self.census.excludes(species);
        report.add(Tally::OtherSpecies, usize::from(excluded));
        (!excluded).then_some(species)
    }

    /// The number of the label `id`, which is added if it is new.
    pub(super) fn label(&mut self, id: &str, name: &str) -> usize {
        self.numbers.get(id).copied().unwrap_or_else(|| {
            self.numbers.insert(id.to_owned(), self.labels.len());
            self.labels.push(Label::new(id, name, Vec::new()));
            self.labels.len() - 1
        })
    }

    pub(super) fn add(&mut self, label: usize, member: &str, species: Option<usize>) {
        let member = self.nodes.unweighted(member);
        match self.nodes.find(member) {
            Some(node) => self.add_node(label, node, species),
            None => self.add_unmatched(member),
        }
    }

    /// Adds the members in `cell`, unless all of it is the name of one.
    pub(super) fn add_list(&mut self, label: usize, cell: &str, species: Option<usize>) {
        let nodes = self.nodes;
        nodes.each_member(cell, &mut |name, node| match node {
            Some(node) => self.add_node(label, node, species),
            None => self.add_unmatched(name),
        });
    }

    pub(super) fn add_node(&mut self, label: usize, node: usize, species: Option<usize>) {
        self.labels[label].members.push(node);
        self.species.extend(species.map(|species| (node, species)));
    }

    /// Records a name that is not in the graph.
    pub(super) fn add_unmatched(&mut self, name: &str) {
        if !self.unmatched.contains(name) {
            self.unmatched.insert(name.to_owned());
            if self.first_unmatched.len() < 3 {
                self.first_unmatched.push(name.to_owned());
            }
        }
    }

    /// Refuses to give one node the labels of two species' genes, and warns of any other mixture.
    pub(super) fn check_species(&self, report: &mut Report) -> Parsed<()> {
        self.census.check_wanted(report)?;
        let mut reach = vec![0; self.census.counts.len()];
        self.species.iter().for_each(|pair| reach[pair.1] += 1);
        if reach.iter().filter(|&&nodes| nodes > 0).count() < 2 {
            return Ok(());
        }
        let (found, remedy) = self.census.ranking(&reach);
        let mixture = format!("genes of several species match the network: {found}");
        let mut neighbors = self.species.iter().zip(self.species.iter().skip(1));
        if let Some((&(node, _), _)) = neighbors.find(|(a, b)| a.0 == b.0) {
            let name = quoted(self.nodes.graph.name(node));
            let clash =
                format!(", and {name} is a gene of more than one; pick the network's, as in ");
            return Err(advice!(None, mixture, clash, remedy));
        }
        report.warn(message!(mixture, "; ", remedy, " keeps one"));
        Ok(())
    }

    pub(super) fn finish(self, report: &mut Report) -> Parsed<LabelSets> {
        let graph = self.nodes.graph;
        let sets = LabelSets::new(graph.node_count(), self.labels)?;
        report.add(Tally::OutsideNetwork, self.unmatched.len());
        let (matched, nodes) = (sets.labeled_nodes().len(), graph.node_count());
        let unlabeled = (0..nodes)
            .filter(|&node| sets.labels_of(node).is_empty())
            .map(|node| graph.name(node));
        let both_sides = format!(
            "the labels have names like {} and the network like {}; use the same kind of identifier, in the same letter case, in both",
            examples(&self.first_unmatched),
            examples(unlabeled)
        );
        if matched == 0 && self.unmatched.is_empty() {
            return Err(advice!(
                None,
                "no label with a member is left; check the file, ",
                Parameter::Aspect,
                " and ",
                Parameter::ExcludeEvidence
            ));
        } else if matched == 0 {
            return Err(invalid!(None, "no name matches the network: {both_sides}"));
        } else if 4 * matched < nodes && matched < self.unmatched.len() {
            report.warn(format!(
                "only {matched} of {nodes} nodes have a label: {both_sides}"
            ));
        }
        warn_of_case(&sets, report);
        warn_of_empty_meaning(&sets, report);
        Ok(sets)
    }
}

/// Signs that the column read is not that of the labels, or not the whole truth about them.
fn warn_of_empty_meaning(sets: &LabelSets, report: &mut Report) {
    let (labels, nodes) = (sets.labels(), sets.labeled_nodes().len());
    // Codes such as 01.02 start with a zero that a number would not have.
    let is_number = |id: &str| {
        id.parse::<f64>().is_ok() && (!id.starts_with('0') || id == "0" || id.starts_with("0."))
    };
    let ids = || labels.iter().map(|label| label.id.as_str());
    if ids().all(is_number)
        && ids().any(|id| id.parse::<f64>().is_ok_and(|number| number.fract() > 0.0))
    {
        let cause = format!(
            "the labels look like scores ({}); if they are, name the right columns with ",
            examples(ids())
        );
        report.warn(message!(cause, Parameter::Columns));
    }
    if labels.len() > 1 && nodes > 2 && labels.iter().all(|label| label.members.len() == nodes) {
        report.warn("every node in the file has every label; if a column says which of the rows hold, delete the other rows");
    }
}

fn warn_of_case(sets: &LabelSets, report: &mut Report) {
    let mut seen = HashMap::new();
    // Classes may well be called "a" and "A".
    let mut words = sets.labels().iter().filter(|label| label.id.len() > 2);
    let twins =
        words.find_map(|label| Some((seen.insert(label.id.to_lowercase(), &label.id)?, &label.id)));
    if let Some((a, b)) = twins {
        report.warn(format!(
            "labels that differ only in letter case, such as {} and {}, were kept apart; spell them alike if they are one",
            quoted(a),
            quoted(b)
        ));
    }
}
