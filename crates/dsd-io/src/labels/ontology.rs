//! Carries labels up an ontology.

use std::collections::HashMap;

use dsd_graph::Label;
use dsd_progress::{Parameter, Progress};

use crate::error::Parsed;
use crate::names::examples;
use crate::{Aspect, Report, Tally};

#[derive(Default)]
pub(super) struct Term {
    pub(super) id: String,
    pub(super) name: String,
    pub(super) aspect: Option<Aspect>,
    pub(super) obsolete: bool,
    pub(super) alternatives: Vec<String>,
    /// By `is_a` and `part_of`.
    pub(super) parents: Vec<String>,
    pub(super) replacements: Vec<String>,
}

pub(super) struct Ontology {
    terms: Vec<Term>,
    numbers: HashMap<String, usize>,
    /// Where each term passes its nodes on to: its parents or, if it is obsolete, its replacements.
    heirs: Vec<Vec<usize>>,
    /// The terms from this number on are only mentioned in the file, not defined.
    defined: usize,
}

impl Ontology {
    pub(super) fn new(stanzas: Vec<Term>) -> Self {
        let (mut terms, mut numbers) = (Vec::<Term>::new(), HashMap::<String, usize>::new());
        for mut term in stanzas {
            match numbers.get(&term.id) {
                // Stanzas with one id describe one term.
                Some(&number) => {
                    terms[number].parents.append(&mut term.parents);
                    terms[number].alternatives.append(&mut term.alternatives);
                    terms[number].replacements.append(&mut term.replacements);
                    terms[number].obsolete |= term.obsolete;
                }
                None => {
                    numbers.insert(term.id.clone(), terms.len());
                    terms.push(term);
                }
            }
        }
        for (number, term) in terms.iter().enumerate() {
            for id in &term.alternatives {
                let is_dead_end =
                    |&own: &usize| terms[own].obsolete && terms[own].replacements.is_empty();
                if numbers.get(id).is_none_or(is_dead_end) {
                    numbers.insert(id.clone(), number);
                }
            }
        }

        let defined = terms.len();
        let mut heirs = Vec::new();
        for number in 0..defined {
            let term = &mut terms[number];
            let ids = std::mem::take(if term.obsolete {
                &mut term.replacements
            } else {
                &mut term.parents
            });
            let number_of = |id| {
                *numbers.entry(id).or_insert_with_key(|id| {
                    terms.push(Term {
                        id: id.clone(),
                        ..Term::default()
                    });
                    terms.len() - 1
                })
            };
            heirs.push(ids.into_iter().map(number_of).collect());
        }
        heirs.resize(terms.len(), Vec::new());
        Self {
            terms,
            numbers,
            heirs,
            defined,
        }
    }

    /// The term that a label stands for: by its id, or by one in brackets at its end, as Enrichr and
    /// UniProt have it.
    fn find(&self, label: &str) -> Option<usize> {
        let bracketed = || {
            self.numbers
                .get(label.strip_suffix([')', ']'])?.rsplit_once(['(', '['])?.1)
        };
        self.numbers.get(label).or_else(bracketed).copied()
    }

    /// The labels under their current ids, with all their ancestors. Only those of `aspect` are kept;
    /// `prefiltered` says that labels which the ontology cannot place are known to be of it.
    pub(super) fn propagate(
        &self,
        labels: Vec<Label>,
        aspect: Option<Aspect>,
        prefiltered: bool,
        progress: &Progress,
        report: &mut Report,
    ) -> Parsed<Vec<Label>> {
        let wanted = |own: Option<Aspect>| {
            aspect.is_none() || own == aspect || (own.is_none() && prefiltered)
        };
        let (mut pairs, mut unknown) = (Vec::new(), Vec::new());
        for label in labels.into_iter().filter(|label| !label.members.is_empty()) {
            let Some(number) = self.find(&label.id) else {
                unknown.push(label);
                continue;
            };
            let term = &self.terms[number];
            if term.obsolete && self.heirs[number].is_empty() {
                report.add(Tally::ObsoleteTerms, 1);
            } else if !term.obsolete && !wanted(term.aspect) {
                report.add(Tally::OtherAspect, label.members.len());
            } else {
                report.add(
                    Tally::RenamedTerms,
                    usize::from(term.obsolete || !label.id.contains(&term.id)),
                );
                pairs.extend(label.members.iter().map(|&node| (node, number)));
            }
        }
        if pairs.is_empty() && !unknown.is_empty() {
            let (ours, theirs) = (
                examples(unknown.iter().map(|label| &label.id)),
                examples(self.terms.iter().map(|term| &term.id)),
            );
            return Err(advice!(
                None,
                format!(
                    "labels such as {ours} are not in the ontology, whose terms look like {theirs}; check "
                ),
                Parameter::Ontology
            ));
        }
        if wanted(None) {
            report.add(Tally::UnknownTerms, unknown.len());
        } else {
            report.add(
                Tally::OtherAspect,
                unknown.drain(..).map(|label| label.members.len()).sum(),
            );
        }

        let members = self.closure(pairs, progress)?;
        let undefined: Vec<_> = (self.defined..self.terms.len())
            .filter(|&term| !members[term].is_empty())
            .map(|term| &self.terms[term].id)
            .collect();
        if !undefined.is_empty() {
            report.warn(format!("the ontology names terms that it does not define ({} in all: {}), so their ancestors are unknown", undefined.len(), examples(&undefined)));
        }
        let kept =
            self.terms.iter().zip(members).filter(|(term, members)| {
                !members.is_empty() && !term.obsolete && wanted(term.aspect)
            });
        Ok(kept
            .map(|(term, members)| Label::new(&term.id, &term.name, members))
            .chain(unknown)
            .collect())
    }

    /// The nodes of each term, from pairs of a node and a term. A node visits a term once, so cycles end.
    fn closure(
        &self,
        mut pairs: Vec<(usize, usize)>,
        progress: &Progress,
    ) -> Parsed<Vec<Vec<usize>>> {
        pairs.sort_unstable();
        let mut members = vec![Vec::new(); self.terms.len()];
        let mut pending = Vec::new();
        for (node, start) in pairs {
            progress.check()?;
            pending.push(start);
            while let Some(term) = pending.pop() {
                if members[term].last() != Some(&node) {
                    members[term].push(node);
                    pending.extend(&self.heirs[term]);
                }
            }
        }
        Ok(members)
    }
}
