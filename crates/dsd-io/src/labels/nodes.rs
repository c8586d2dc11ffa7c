//! Finds the nodes that a label file names.

use std::collections::HashMap;

use dsd_graph::Graph;

use super::cells::{database, is_integer, is_plain_word, literal_list};
use crate::Taxon;
use crate::names::find_node;
use crate::table::words::fold;

/// What may part the names inside one cell.
const LIST_MARKS: [&str; 5] = [" ", ";", "|", ", ", ","];

/// What a file says of a name.
#[derive(Clone, Copy, Default)]
pub(super) struct Origin<'a> {
    /// The database that gave it out, if it is an identifier. A symbol has none.
    pub(super) database: Option<&'a str>,
    pub(super) taxon: Option<&'a Taxon>,
}

/// The nodes of a graph, by their names with or without a prefix such as `uniprotkb:` or STRING's `4932.`.
pub(super) struct Nodes<'a> {
    pub(super) graph: &'a Graph,
    /// The prefix and the node of each name that is left when a prefix is taken off.
    bare: HashMap<&'a str, Vec<(&'a str, usize)>>,
}

impl<'a> Nodes<'a> {
    pub(super) fn new(graph: &'a Graph) -> Self {
        let mut bare = HashMap::<_, Vec<_>>::new();
        for (node, name) in graph.names().iter().enumerate() {
            if let Some((prefix, rest)) = split_prefix(name) {
                bare.entry(rest).or_default().push((prefix, node));
            }
        }
        Self { graph, bare }
    }

    pub(super) fn find(&self, name: &str) -> Option<usize> {
        self.find_from(name, Origin::default())
    }

    pub(super) fn find_from(&self, name: &str, origin: Origin<'_>) -> Option<usize> {
        find_node(self.graph, name)
            .or_else(|| self.with_prefix(name, origin))
            .or_else(|| self.without_prefix(name, origin))
    }

    /// The node that has a prefix which `name` lacks.
    fn with_prefix(&self, name: &str, origin: Origin<'_>) -> Option<usize> {
        let nodes = self.bare.get(name)?;
        let confirmed = nodes.iter().find(|(prefix, _)| confirms(origin, prefix));
        match (confirmed, &nodes[..]) {
            (Some(&(_, node)), _) => Some(node),
            (None, &[(prefix, node)]) if is_needless(prefix, name, origin) => Some(node),
            _ => None,
        }
    }

    /// The node that lacks the prefix of `name`, or spells it in another way.
    fn without_prefix(&self, name: &str, origin: Origin<'_>) -> Option<usize> {
        let (prefix, rest) = split_prefix(name)?;
        // Bare numbers in a network are Entrez ids, if they are any database's.
        let droppable = || is_needless(prefix, rest, origin) || database(prefix) == Some("entrez");
        let respelled = || {
            let mut nodes = self.bare.get(rest)?.iter();
            Some(nodes.find(|(own, _)| is_same_database(own, prefix))?.1)
        };
        let bare = self.graph.index_of(rest).filter(|_| droppable());
        bare.or_else(respelled)
    }

    /// Calls `visit` on each name in a cell that may list several, with its node.
    pub(super) fn each_member<'c>(
        &self,
        cell: &'c str,
        visit: &mut impl FnMut(&'c str, Option<usize>),
    ) {
        if let Some(node) = self.find(cell) {
            return visit(cell, Some(node));
        }
        let pieces = literal_list(cell).or_else(|| slashed(cell));
        match pieces {
            Some(names) => names.iter().for_each(|name| visit(name, self.find(name))),
            None => self.split(self.unweighted(cell), visit),
        }
    }

    /// Names may hold a mark, as the yeast gene ADE5,7 does, so the first mark that yields a node is used.
    fn split<'c>(&self, text: &'c str, visit: &mut impl FnMut(&'c str, Option<usize>)) {
        let node = self.find(text);
        let marks = || LIST_MARKS.into_iter().filter(|mark| text.contains(mark));
        let fits = |mark: &&str| {
            text.split(mark)
                .any(|name| self.find(name.trim()).is_some())
        };
        let mark = || marks().find(fits).or_else(|| marks().next());
        match node.is_none().then(mark).flatten() {
            Some(mark) => text
                .split(mark)
                .for_each(|piece| self.split(piece.trim(), visit)),
            None if text.is_empty() => {}
            None => visit(text, node),
        }
    }

    /// A member of a set without the weight that Enrichr writes after it: `TP53,1.0`.
    pub(super) fn unweighted<'c>(&self, cell: &'c str) -> &'c str {
        match cell.rsplit_once(',') {
            Some((name, weight))
                if weight.parse::<f64>().is_ok()
                    && !name.contains(',')
                    && !(is_integer(name) && is_integer(weight))
                    && self.find(cell).is_none()
                    && self.find(weight).is_none() =>
            {
                name
            }
            _ => cell,
        }
    }

    /// The distinct nodes in `cell`, unless it is a phrase that merely mentions some.
    pub(super) fn named_in(&self, cell: &str) -> Vec<usize> {
        let (mut found, mut others, mut has_words) = (Vec::new(), 0, false);
        self.each_member(cell, &mut |name, node| match node {
            Some(node) => found.push(node),
            None => {
                others += 1;
                has_words |= is_plain_word(name);
            }
        });
        if has_words && found.len() <= others && cell.contains(' ') {
            found.clear();
        }
        found.dedup();
        found
    }
}

/// The names in clusterProfiler's `TP53/MDM2`. `NME1/2` is one name.
fn slashed(cell: &str) -> Option<Vec<&str>> {
    if !cell.contains('/') || LIST_MARKS.iter().any(|mark| cell.contains(mark)) {
        return None;
    }
    let names: Vec<&str> = cell.split('/').collect();
    let is_symbol = |name: &&str| name.len() > 1 && !is_integer(name);
    (names.iter().all(is_symbol) || names.iter().all(|name| is_integer(name))).then_some(names)
}

fn split_prefix(name: &str) -> Option<(&str, &str)> {
    let by_taxon = || name.split_once('.').filter(|(taxon, _)| is_integer(taxon));
    name.split_once(':').or_else(by_taxon)
}

fn is_same_database(a: &str, b: &str) -> bool {
    fold(a) == fold(b) || database(a).is_some_and(|a| Some(a) == database(b))
}

fn species_in(prefix: &str) -> Option<Taxon> {
    Some(Taxon::from(prefix.parse::<u32>().ok()?).species())
}

/// Whether the file itself says what `prefix` says.
fn confirms(origin: Origin<'_>, prefix: &str) -> bool {
    match species_in(prefix) {
        Some(species) => origin.taxon.map(Taxon::species) == Some(species),
        None => (origin.database).is_some_and(|own| is_same_database(own, prefix)),
    }
}

/// Whether `rest` is the same gene without `prefix`. Every database counts from 1, so a number is not:
/// `biogrid:1956` is not Entrez 1956. Nor is a symbol under a prefix that may be another species.
fn is_needless(prefix: &str, rest: &str, origin: Origin<'_>) -> bool {
    let differs = |species: Taxon| {
        let own = origin.taxon.map(Taxon::species);
        species.is_model() && own.is_some_and(|own| own.is_model() && own != species)
    };
    !is_integer(rest)
        && match species_in(prefix) {
            Some(species) => !differs(species),
            None => origin.database.is_some() || database(prefix).is_some(),
        }
}
