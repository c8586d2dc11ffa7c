//! Which format a network is in.

use super::{NetworkFormat, adjacency, biogrid, cytoscape, gml, mitab, networkx, sif, string};
use crate::NetworkOptions;
use crate::error::Parsed;
use crate::table::Layout;
use crate::text::Head;

/// How files begin that are no network of ours, in lower case, each with its way out.
const FOREIGN: &[(&[&str], &str)] = &[
    (
        &["<?xml", "<gexf", "<graph ", "<entryset"],
        "is XML, but not GraphML; export it as GraphML, MITAB or an edge list",
    ),
    (
        &["{\"", "[{", "{\n", "{\r", "[\n", "[\r", "[[[", "{ \""],
        "is JSON; export it as GraphML, SIF or an edge list",
    ),
    (
        &["*vertices ", "*network "],
        "is in Pajek's format; export it as GraphML, GML or an edge list",
    ),
    (
        &[
            "digraph {",
            "graph {",
            "digraph g {",
            "graph g {",
            "strict graph ",
            "strict digraph ",
        ],
        "is in Graphviz's format; export it as GraphML, GML or an edge list",
    ),
    (
        &["!gaf-version", "format-version:"],
        "holds labels or an ontology, not a network; check the order of the arguments",
    ),
];

/// The format of a file that is not a table, if this is one.
pub(super) fn by_syntax(head: Head<'_>) -> Parsed<Option<NetworkFormat>> {
    let text = head.text().trim_start();
    let start = text[..text.floor_char_boundary(32)].to_lowercase();
    if start.starts_with('%')
        && start
            .trim_start_matches(['%', ' '])
            .starts_with("matrixmarket")
    {
        return Ok(Some(NetworkFormat::MatrixMarket));
    }
    if ["<?xml", "<!", "<graphml"]
        .iter()
        .any(|mark| start.starts_with(mark))
        && text.contains("<graphml")
    {
        return Ok(Some(NetworkFormat::GraphMl));
    }
    if gml::begins(text) {
        return Ok(Some(NetworkFormat::Gml));
    }
    if networkx::fits(head) {
        return Ok(Some(NetworkFormat::NetworkX));
    }
    match FOREIGN
        .iter()
        .find(|(marks, _)| marks.iter().any(|mark| start.starts_with(mark)))
    {
        Some((_, advice)) => Err(invalid!(None, "the file {advice}")),
        None => Ok(None),
    }
}

/// The format of a table, of which `layout` is the plain reading.
pub(super) fn by_columns(
    head: Head<'_>,
    layout: &Layout,
    options: &NetworkOptions,
    file: &str,
) -> NetworkFormat {
    let free = options.columns.is_none() && options.weight_column.is_none();
    if biogrid::dialect(head, layout).is_some() {
        NetworkFormat::BioGrid
    } else if mitab::dialect(head).is_some() {
        NetworkFormat::Mitab
    } else if string::score_column(layout).is_some() {
        NetworkFormat::String
    } else if options.columns.is_none() && cytoscape::is_edge_table(layout) {
        NetworkFormat::Cytoscape
    } else if free && options.header != Some(false) && adjacency::fits(head, layout) {
        NetworkFormat::Adjacency
    } else if free && sif::fits(layout, file) {
        NetworkFormat::Sif
    } else {
        NetworkFormat::EdgeList
    }
}
