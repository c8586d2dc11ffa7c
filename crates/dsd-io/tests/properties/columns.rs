//! Known networks in tables with any order of columns, extra columns and headers.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;

use dsd_io::dsd_graph::Graph;
use dsd_io::{Input, NetworkOptions};
use dsd_synth::strategies::{config, connected_graph_in};
use proptest::prelude::*;
use proptest::sample::{select, subsequence};
use proptest::test_runner::TestRunner;

use crate::names::by_name;

/// The share of the tables that must be read right. Most of the others have four columns or more, and no header.
const FLOOR: f64 = 0.55;

#[derive(Clone, Copy, Debug, PartialEq)]
enum Role {
    Source,
    Target,
    Weight,
    Index,
    Relation,
    Sign,
    Paper,
    Database,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Header {
    None,
    /// `0,1,2`
    Pandas,
    Words,
}

#[derive(Clone, Debug)]
struct Table {
    graph: Graph,
    columns: Vec<Role>,
    header: Header,
    ends: [&'static str; 2],
    separator: &'static str,
    /// Picks the other headings, the direction of each edge and the extra cells.
    dice: Vec<usize>,
}

const ENDS: &[[&str; 2]] = &[
    ["source", "target"],
    ["Gene1", "Gene2"],
    ["protein_a", "protein_b"],
    ["Disease_id1", "Disease_id2"],
    ["bait_geneid", "prey_geneid"],
    ["kinase", "substrate"],
    ["node_1_name", "node_2_name"],
    ["left", "right"],
];

fn names(count: usize) -> impl Strategy<Value = Vec<String>> {
    let set = |pattern| prop::collection::btree_set(pattern, count);
    let symbols_or_ids = prop_oneof![set("[A-Z]{3,4}[0-9]{1,2}"), set("[1-9][0-9]{3,5}")];
    symbols_or_ids.prop_map(Vec::from_iter).prop_shuffle()
}

fn table() -> impl Strategy<Value = Table> {
    use Role::*;
    let graph = connected_graph_in(5..=12).prop_flat_map(|graph| {
        names(graph.node_count()).prop_map(move |names| graph.with_names(names).unwrap())
    });
    let columns = (
        any::<bool>(),
        subsequence(vec![Index, Relation, Sign, Paper, Database], 0..=2),
    )
        .prop_map(|(weighted, extras)| {
            [
                &[Source, Target, Weight][..2 + usize::from(weighted)],
                &extras,
            ]
            .concat()
        })
        .prop_shuffle();
    let header = select(
        &[
            Header::None,
            Header::Pandas,
            Header::Words,
            Header::Words,
            Header::Words,
        ][..],
    );
    let dice = prop::collection::vec(0..1000_usize, 97);
    (
        graph,
        columns,
        header,
        select(ENDS),
        select(&["\t", ",", ";", " "][..]),
        dice,
    )
        .prop_map(|(graph, columns, header, ends, separator, dice)| Table {
            graph,
            columns,
            header,
            ends,
            separator,
            dice,
        })
}

impl Table {
    fn roll(&self, row: usize, role: Role) -> usize {
        self.dice[(8 * row + role as usize) % self.dice.len()]
    }

    fn heading(&self, column: usize, role: Role) -> String {
        let choices: &[&str] = match role {
            _ if self.header == Header::Pandas => return column.to_string(),
            Role::Source => &[self.ends[0]],
            Role::Target => &[self.ends[1]],
            Role::Weight => &["weight", "Score", "confidence", "w"],
            Role::Index => &["id", "interaction_id", "index", "EdgeID"],
            Role::Relation => &["interaction", "type", "relation", "how"],
            Role::Sign => &["sign", "effect", "direction"],
            Role::Paper => &["pmid", "PubMed_ID", "year"],
            Role::Database => &["database", "resource", "origin"],
        };
        choices[self.roll(0, role) % choices.len()].to_owned()
    }

    /// A multiple of 1/16 that is not whole.
    fn weight(&self, row: usize) -> f64 {
        (2 * (self.roll(row, Role::Weight) % 40) + 1) as f64 / 16.0
    }

    fn cell(&self, row: usize, [a, b]: [usize; 2], role: Role) -> String {
        let roll = self.roll(row, role);
        let flipped = self.roll(row, Role::Source).is_multiple_of(2);
        match role {
            Role::Source | Role::Target => self
                .graph
                .name(if flipped == (role == Role::Source) {
                    a
                } else {
                    b
                })
                .to_owned(),
            Role::Weight => self.weight(row).to_string(),
            Role::Index => (row + self.dice[0] % 2).to_string(),
            Role::Relation => {
                ["binding", "activation", "inhibits", "pp", "other"][roll % 5].to_owned()
            }
            Role::Sign => ["-1", "1"][if row == 0 { 0 } else { roll % 2 }].to_owned(),
            Role::Paper => (16_000_000 + roll % 7).to_string(),
            Role::Database => ["BioGRID", "IntAct"][roll % 2].to_owned(),
        }
    }

    fn text(&self) -> String {
        let line = |cells: Vec<String>| cells.join(self.separator) + "\n";
        let headings = self
            .columns
            .iter()
            .enumerate()
            .map(|(column, &role)| self.heading(column, role));
        let header = (self.header != Header::None).then(|| line(headings.collect()));
        let rows = self.graph.edges().enumerate().map(|(row, (a, b, _))| {
            line(
                self.columns
                    .iter()
                    .map(|&role| self.cell(row, [a, b], role))
                    .collect(),
            )
        });
        header.into_iter().chain(rows).collect()
    }

    fn has_node_at_both_ends(&self) -> bool {
        let [sources, targets] = [Role::Source, Role::Target].map(|role| {
            let edges = self.graph.edges().enumerate();
            edges
                .map(|(row, (a, b, _))| self.cell(row, [a, b], role))
                .collect::<HashSet<_>>()
        });
        !sources.is_disjoint(&targets)
    }

    fn network(&self, weighted: bool) -> Graph {
        let edges = self.graph.edges().enumerate();
        let edges =
            edges.map(|(row, (a, b, _))| (a, b, if weighted { self.weight(row) } else { 1.0 }));
        self.graph.with_edges(edges).unwrap()
    }
}

#[test]
fn a_table_is_read_right_or_refused() {
    let [right, warned, refused] = [(); 3].map(|()| Cell::new(0));
    let misread = RefCell::new(Vec::new());
    let outcome = TestRunner::new(config(2048)).run(&table(), |table| {
        // Otherwise nothing tells the ends from any two columns with no header.
        prop_assume!(table.has_node_at_both_ends());
        let text = table.text();
        let read = |unweighted: bool| {
            let options = NetworkOptions::default()
                .keep_self_loops(true)
                .unweighted(unweighted);
            options.read(Input::reader("file", text.as_bytes()))
        };
        let Ok((copy, report)) = read(false) else {
            refused.update(|count| count + 1);
            return Ok(());
        };
        let weighted = table.columns.contains(&Role::Weight);
        let offers = |option| report.notes.iter().any(|note| note.contains(option));
        let is = |copy: &Graph, weighted| by_name(copy) == by_name(&table.network(weighted));
        // The ends must be right. The weights may be in doubt only with a warning that settles it: among
        // several numeric columns only `weight` is taken unasked, and unheaded ids may be counts.
        if is(&copy, weighted) {
            right.update(|count| count + 1);
        } else if (weighted && offers("--weight-column") && is(&copy, false))
            || (!weighted && offers("--unweighted") && is(&read(true).unwrap().0, false))
        {
            warned.update(|count| count + 1);
        } else {
            misread.borrow_mut().push(text);
        }
        Ok(())
    });
    outcome.unwrap();
    let misread = misread.into_inner();
    assert!(
        misread.is_empty(),
        "{} misread: {:#?}",
        misread.len(),
        &misread[..misread.len().min(60)]
    );
    let [right, warned, refused] = [right, warned, refused].map(Cell::into_inner);
    println!("{right} right, {warned} with a warning on the weights, {refused} refused");
    assert!(f64::from(right) >= FLOOR * f64::from(right + warned + refused));
}
