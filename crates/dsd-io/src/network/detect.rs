//! Which format a network is in.

use super::{
    NetworkFormat, adjacency, biogrid, cytoscape, gml, json, mitab, neighbor_lists, networkx,
    pajek, sif, string, xml,
};
use crate::NetworkOptions;
use crate::error::Parsed;
use crate::table::{Layout, words};
use crate::text::Head;

/// How the files of other graph formats begin, in lower case.
const FOREIGN: &[(&[&str], &str)] = &[
    (
        &["leda.graph", "#header section\nleda.graph"],
        "LEDA's format",
    ),
    (
        &[">>graph6<<", ">>sparse6<<", ">>digraph6<<"],
        "the graph6 or sparse6 format",
    ),
    (
        &["dl n=", "dl n =", "dl\nn=", "dl\r\nn=", "dl nr="],
        "UCINET's DL format",
    ),
    (&["nodedef>"], "the GDF format"),
    (&["(tlp "], "Tulip's format"),
    (&["*node data"], "NetDraw's VNA format"),
];
const EXPORT: &str = "export it as GraphML, GML or an edge list";

/// Whether `file` is named as in `network.sif` or `network.sif.gz`.
fn has_extension(file: &str, wanted: &str) -> bool {
    let name = file.rsplit(['/', '\\']).next().unwrap_or(file);
    name.split('.')
        .skip(1)
        .any(|extension| extension.eq_ignore_ascii_case(wanted))
}

/// The format of a file that is not a table, if this is one.
pub(super) fn by_syntax(head: Head<'_>, file: &str) -> Parsed<Option<NetworkFormat>> {
    let text = head.text().trim_start();
    let start = text[..text.floor_char_boundary(32)].to_lowercase();
    let starts = |marks: &[&str]| marks.iter().any(|mark| start.starts_with(mark));
    let root = xml::root(text);
    let format = if start.starts_with('%')
        && start
            .trim_start_matches(['%', ' '])
            .starts_with("matrixmarket")
    {
        NetworkFormat::MatrixMarket
    } else if root == Some("gexf") {
        NetworkFormat::Gexf
    } else if root == Some("graph") {
        NetworkFormat::Xgmml
    } else if root == Some("graphml") || (starts(&["<?xml", "<!"]) && text.contains("<graphml")) {
        NetworkFormat::GraphMl
    } else if gml::begins(text) {
        NetworkFormat::Gml
    } else if let Some(format) = json::format(text) {
        format
    } else if networkx::fits(head) {
        NetworkFormat::NetworkX
    } else if pajek::fits(head) {
        NetworkFormat::Pajek
    } else if neighbor_lists::is_lgl(head, has_extension(file, "lgl")) {
        NetworkFormat::Lgl
    } else if starts(&["<?xml", "<entryset", "<sbml", "<rdf:rdf"]) {
        let kind = match root.unwrap_or_default() {
            "entrySet" => "PSI-MI XML",
            "RDF" => "RDF, such as BioPAX",
            "sbml" => "SBML",
            "pathway" => "KEGG's KGML",
            _ => "XML",
        };
        return Err(invalid!(
            None,
            "the file is {kind}, and not GraphML, GEXF or XGMML; export it as one of those, MITAB, SIF or an edge list"
        ));
    } else if starts(&["!gaf-version", "format-version:"]) {
        return Err(invalid!(
            None,
            "the file holds labels or an ontology, not a network; check the order of the arguments"
        ));
    } else if let Some((_, name)) = FOREIGN.iter().find(|(marks, _)| starts(marks)) {
        return Err(invalid!(None, "the file is in {name}; {EXPORT}"));
    } else if is_dot(text) {
        return Err(invalid!(None, "the file is in Graphviz's format; {EXPORT}"));
    } else if is_dimacs(head) {
        return Err(invalid!(None, "the file is in the DIMACS format; {EXPORT}"));
    } else {
        return Ok(None);
    };
    Ok(Some(format))
}

/// `graph {` or `strict digraph name {`, perhaps after comments.
fn is_dot(mut text: &str) -> bool {
    while let Some((_, rest)) = [("/*", "*/"), ("//", "\n")]
        .iter()
        .find_map(|(open, close)| text.strip_prefix(open)?.split_once(close))
    {
        text = rest.trim_start();
    }
    let Some((opening, _)) = text[..text.floor_char_boundary(200)].split_once('{') else {
        return false;
    };
    let opening = opening.to_lowercase();
    let mut words = opening
        .split_whitespace()
        .skip_while(|word| *word == "strict");
    matches!(words.next(), Some("graph" | "digraph"))
        && (words.clone().count() <= 1 || words.next().is_some_and(|name| name.starts_with('"')))
}

/// Comments that start with `c`, and then a line such as `p edge 4 3`.
fn is_dimacs(head: Head<'_>) -> bool {
    let mut lines = head.map(str::split_whitespace);
    let first = lines.find(|words| words.clone().next().is_some_and(|word| word != "c"));
    first.is_some_and(|words| {
        matches!(
            words.take(5).collect::<Vec<_>>()[..],
            ["p", "edge" | "col" | "sp" | "max" | "min" | "tw", _, _]
        )
    })
}

/// The format of a table, of which `layout` is the plain reading.
pub(super) fn by_columns(
    head: Head<'_>,
    layout: &Layout,
    options: &NetworkOptions,
    file: &str,
) -> NetworkFormat {
    let free = options.columns.is_none() && options.weight_column.is_none();
    // A list of references between semicolons has as many fields as a row of MITAB.
    let has_few_named_columns = layout.width < 15 && words::find_ends(&layout.names).is_some();
    if biogrid::dialect(head, layout).is_some() {
        NetworkFormat::BioGrid
    } else if mitab::dialect(head).is_some() && !has_few_named_columns {
        NetworkFormat::Mitab
    } else if string::score_column(layout).is_some() {
        NetworkFormat::String
    } else if options.columns.is_none() && cytoscape::is_edge_table(layout) {
        NetworkFormat::Cytoscape
    } else if free && (neighbor_lists::is_from_networkx(head) || has_extension(file, "adjlist")) {
        NetworkFormat::AdjacencyList
    } else if free && adjacency::fits(head, layout, options.header) {
        NetworkFormat::Adjacency
    } else if free && sif::fits(layout, has_extension(file, "sif")) {
        NetworkFormat::Sif
    } else {
        NetworkFormat::EdgeList
    }
}
