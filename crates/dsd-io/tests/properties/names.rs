//! Graphs with awkward names.

use std::collections::BTreeMap;

use dsd_io::dsd_graph::Graph;
use proptest::prelude::*;

const AWKWARD: &[&str] = &[
    "NA",
    "nan",
    "Su(H)",
    "007",
    "7",
    "100287102",
    "1e5",
    "0,5",
    "two words",
    "2-Sep",
    "=A1",
    "-",
    "@x",
    "#1",
    "a,b",
    "a;b",
    "5'",
    "3\"",
    "\"q\"",
    "café",
    "<b>",
    "&amp;",
    "% x",
    "!x",
    "a\\",
    "graph",
    "weight",
    "SRC",
    "node_a",
    "node",
    "cluster",
    "pp",
    " padded ",
    "a\tb",
    "a\nb",
    "a\r\nb",
];

/// Names that Windows-1252 can hold.
pub(crate) fn western() -> impl Strategy<Value = String> {
    prop_oneof![
        prop::sample::select(AWKWARD).prop_map(String::from),
        "[A-Z][A-Z0-9]{2,5}[0-9]"
    ]
}

/// Any text but NUL, which marks a binary file.
pub(crate) fn any_text() -> impl Strategy<Value = String> {
    prop_oneof![
        western(),
        "[^\\x00]{1,6}",
        "[\"'#`\\\\ \t\r\n\u{1a}\u{a0}\u{feff},;a]{1,4}"
    ]
}

pub(crate) fn named(
    graph: impl Strategy<Value = Graph>,
    name: fn() -> BoxedStrategy<String>,
) -> impl Strategy<Value = Graph> {
    graph.prop_flat_map(move |graph| {
        let names = prop::collection::btree_set(name(), graph.node_count())
            .prop_map(Vec::from_iter)
            .prop_shuffle();
        names.prop_map(move |names| graph.with_names(names).unwrap())
    })
}

/// Each node's neighbours and weights by name, which no renumbering changes.
pub(crate) fn by_name(graph: &Graph) -> BTreeMap<&str, BTreeMap<&str, f64>> {
    let row = |node| {
        graph
            .neighbors(node)
            .iter()
            .zip(graph.weights(node))
            .map(|(&other, &weight)| (graph.name(other), weight))
            .collect()
    };
    (0..graph.node_count())
        .map(|node| (graph.name(node), row(node)))
        .collect()
}
