use dsd_graph::{ConnectedGraph, GraphBuilder};
use serde_json::Value;

/// A graph of `fixtures/expected` with its nodes in the reference's order, and its reference values.
pub(crate) fn reference(name: &str) -> (ConnectedGraph, Value) {
    let read = |extension| {
        let root = env!("CARGO_MANIFEST_DIR");
        std::fs::read_to_string(format!("{root}/../../fixtures/expected/{name}.{extension}"))
            .unwrap()
    };
    let values: Value = serde_json::from_str(&read("json")).unwrap();
    let mut builder = GraphBuilder::new().keep_self_loops(true);
    for node in values["nodes"].as_array().unwrap() {
        builder.add_node(node.as_str().unwrap());
    }
    for line in read("tsv").lines() {
        let fields: Vec<&str> = line.split('\t').collect();
        builder
            .add_named_edge(fields[0], fields[1], fields[2].parse().unwrap())
            .unwrap();
    }
    (builder.build().unwrap().try_into().unwrap(), values)
}

pub(crate) fn numbers(list: &Value) -> Vec<f64> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|number| number.as_f64().unwrap())
        .collect()
}

/// (0, 1), (0, 2), ..., (1, 2), ...
pub(crate) fn all_pairs(n: usize) -> Vec<(usize, usize)> {
    (0..n)
        .flat_map(|a| (a + 1..n).map(move |b| (a, b)))
        .collect()
}

pub(crate) fn connected(
    n: usize,
    edges: impl IntoIterator<Item = (usize, usize, f64)>,
) -> ConnectedGraph {
    dsd_graph::Graph::from_edges(n, edges)
        .unwrap()
        .try_into()
        .unwrap()
}

pub(crate) fn unweighted(
    n: usize,
    edges: impl IntoIterator<Item = (usize, usize)>,
) -> ConnectedGraph {
    connected(n, edges.into_iter().map(|(a, b)| (a, b, 1.0)))
}
