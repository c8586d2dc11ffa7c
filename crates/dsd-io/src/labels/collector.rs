//! Gathers labels on the nodes of a graph, and tells how well the names matched.

use std::collections::{HashMap, HashSet};

use dsd_graph::{Graph, Label, LabelSets};
use dsd_progress::Parameter;

use crate::error::Parsed;
use crate::names::{examples, find_node};
use crate::{Report, Tally};

pub(super) struct Collector<'a> {
    pub(super) graph: &'a Graph,
    pub(super) labels: Vec<Label>,
    numbers: HashMap<String, usize>,
    unmatched: HashSet<String>,
    first_unmatched: Vec<String>,
}

impl<'a> Collector<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        Self {
            graph,
            labels: Vec::new(),
            numbers: HashMap::new(),
            unmatched: HashSet::new(),
            first_unmatched: Vec::new(),
        }
    }

    /// The number of the label `id`, which is added if it is new.
    pub(super) fn label(&mut self, id: &str, name: &str) -> usize {
        self.numbers.get(id).copied().unwrap_or_else(|| {
            self.numbers.insert(id.to_owned(), self.labels.len());
            self.labels.push(Label::new(id, name, Vec::new()));
            self.labels.len() - 1
        })
    }

    pub(super) fn add(&mut self, label: usize, member: &str) {
        match find_node(self.graph, member) {
            Some(node) => self.labels[label].members.push(node),
            None => self.add_unmatched(member),
        }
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

    pub(super) fn finish(self, report: &mut Report) -> Parsed<LabelSets> {
        let sets = LabelSets::new(self.graph.node_count(), self.labels)?;
        report.add(Tally::OutsideNetwork, self.unmatched.len());
        let (matched, nodes) = (sets.labeled_nodes().len(), self.graph.node_count());
        let unlabeled = (0..nodes)
            .filter(|&node| sets.labels_of(node).is_empty())
            .map(|node| self.graph.name(node));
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
        Ok(sets)
    }
}
