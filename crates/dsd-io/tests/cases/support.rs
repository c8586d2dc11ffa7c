use std::io::{Cursor, Write};

use dsd_io::dsd_graph::{Graph, LabelSets};
use dsd_io::{Columns, Input, IoError, NetworkOptions, Report};

pub(crate) fn input(content: &(impl AsRef<[u8]> + ?Sized)) -> Input<'_> {
    Input::reader("file", content.as_ref())
}

pub(crate) fn defaults() -> NetworkOptions {
    NetworkOptions::default()
}

pub(crate) fn columns(list: &str) -> NetworkOptions {
    defaults().columns(list.parse::<Columns>().unwrap())
}

/// Checks the edges, written `A-B:0.5` (or `A-B` for weight 1) in any order and direction.
#[track_caller]
pub(crate) fn reads_as(
    options: &NetworkOptions,
    content: impl AsRef<[u8]>,
    expected: &[&str],
) -> Report {
    let shown = String::from_utf8_lossy(content.as_ref());
    let (graph, report) = options
        .read(input(&content))
        .unwrap_or_else(|error| panic!("{error} in {shown:?}"));
    let mut expected = expected.to_vec();
    expected.sort_unstable();
    assert_eq!(edges(&graph), expected, "in {shown:?}");
    report
}

/// Each edge with its names in ascending order, and each isolated node.
pub(crate) fn edges(graph: &Graph) -> Vec<String> {
    let edge = |(a, b, weight): (usize, usize, f64)| {
        let (a, b) = (
            graph.name(a).min(graph.name(b)),
            graph.name(a).max(graph.name(b)),
        );
        if weight == 1.0 {
            format!("{a}-{b}")
        } else {
            format!("{a}-{b}:{weight}")
        }
    };
    let isolated = (0..graph.node_count()).filter(|&node| graph.neighbors(node).is_empty());
    let mut all: Vec<String> = graph
        .edges()
        .map(edge)
        .chain(isolated.map(|node| graph.name(node).to_owned()))
        .collect();
    all.sort_unstable();
    all
}

#[track_caller]
pub(crate) fn fails<T: std::fmt::Debug>(result: Result<T, IoError>, parts: &[&str]) {
    let message = result.unwrap_err().to_string();
    assert!(
        parts.iter().all(|part| message.contains(part)),
        "{message:?} lacks one of {parts:?}"
    );
}

#[track_caller]
pub(crate) fn refuses(content: impl AsRef<[u8]>, parts: &[&str]) {
    fails(defaults().read(input(&content)), parts);
}

#[track_caller]
pub(crate) fn has_note(report: &Report, part: &str) {
    assert!(
        report.notes.iter().any(|note| note.contains(part)),
        "{:?} lack {part:?}",
        report.notes
    );
}

pub(crate) fn zip(method: zip::CompressionMethod, files: &[(&str, impl AsRef<[u8]>)]) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in files {
        writer
            .start_file(
                *name,
                zip::write::SimpleFileOptions::default().compression_method(method),
            )
            .unwrap();
        writer.write_all(content.as_ref()).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

/// A path through `names`.
pub(crate) fn path_of(names: &[&str]) -> Graph {
    let edges = (1..names.len()).map(|node| (node - 1, node, 1.0));
    Graph::from_edges(names.len(), edges)
        .unwrap()
        .with_names(names)
        .unwrap()
}

/// Each label as `id=member member`.
pub(crate) fn memberships(labels: &LabelSets, graph: &Graph) -> Vec<String> {
    let names = |members: &[usize]| {
        members
            .iter()
            .map(|&node| graph.name(node))
            .collect::<Vec<_>>()
            .join(" ")
    };
    labels
        .labels()
        .iter()
        .map(|label| format!("{}={}", label.id, names(&label.members)))
        .collect()
}

/// A GAF row from `id symbol qualifier term evidence aspect synonyms`.
pub(crate) fn gaf_row(cells: &str) -> String {
    let [id, symbol, qualifier, term, evidence, aspect, synonyms] =
        cells.split(' ').collect::<Vec<_>>()[..]
    else {
        panic!("{cells}")
    };
    format!(
        "DB\t{id}\t{symbol}\t{qualifier}\t{term}\tPMID:1\t{evidence}\t\t{aspect}\t\"5' end\t{synonyms}\tprotein\ttaxon:1\t20240101\tDB\t\t\n"
    )
}
