//! The ways in which people save a table.

use std::io::Write;

use dsd_io::dsd_graph::Graph;
use dsd_io::{Decimal, Input, IoError, NetworkOptions};
use dsd_synth::strategies::{config, connected_graph};
use proptest::prelude::*;
use proptest::sample::select;

use crate::names::{by_name, named, western};

#[derive(Clone, Debug)]
struct Dialect {
    separator: &'static str,
    ending: &'static str,
    preamble: &'static str,
    header: Option<[&'static str; 3]>,
    encoding: &'static str,
    quote_all: bool,
    decimal_comma: bool,
    trailing_separator: bool,
    final_newline: bool,
    gzip: bool,
}

fn dialect() -> impl Strategy<Value = Dialect> {
    (
        select(&["\t", ",", ";", " ", "   ", ", "][..]),
        select(&["\n", "\r\n", "\r"][..]),
        select(
            &[
                "",
                "# a comment\n",
                "\n\n",
                "Interactions\n\n",
                "Table S1. All that we found in the screen\n\n",
            ][..],
        ),
        prop::option::of(select(
            &[
                ["source", "target", "weight"],
                ["FROM", "TO", "SCORE"],
                ["#node1", "node2", "combined_score"],
            ][..],
        )),
        select(&["UTF-8", "BOM", "UTF-16LE", "UTF-16BE", "Windows-1252"][..]),
        any::<[bool; 5]>(),
    )
        .prop_map(
            |(
                separator,
                ending,
                preamble,
                header,
                encoding,
                [
                    quote_all,
                    decimal_comma,
                    trailing_separator,
                    final_newline,
                    gzip,
                ],
            )| Dialect {
                separator,
                ending,
                preamble,
                header,
                encoding,
                quote_all,
                decimal_comma,
                trailing_separator,
                final_newline,
                gzip,
            },
        )
}

impl Dialect {
    fn line(&self, cells: &[String], is_header: bool) -> String {
        let field = |cell: &String| {
            let needed = cell.contains(['"', '\t', '\r', '\n'])
                || cell.contains(&self.separator[..1])
                || cell.ends_with([',', ';'])
                || cell.trim() != cell;
            let looks_like_comment = !is_header && cell.starts_with(['#', '%']);
            if self.quote_all || needed || looks_like_comment {
                format!("\"{}\"", cell.replace('"', "\"\""))
            } else {
                cell.clone()
            }
        };
        cells
            .iter()
            .map(field)
            .collect::<Vec<_>>()
            .join(self.separator)
            + if self.trailing_separator {
                self.separator
            } else {
                ""
            }
    }

    fn number(&self, value: f64) -> String {
        // Three decimals would be ambiguous, and are refused for that.
        let text = format!("{value:.4}");
        if self.decimal_comma {
            text.replace('.', ",")
        } else {
            text
        }
    }

    fn save(
        &self,
        header: Option<Vec<String>>,
        rows: impl Iterator<Item = Vec<String>>,
    ) -> Vec<u8> {
        let lines: Vec<String> = header
            .iter()
            .map(|header| self.line(header, true))
            .chain(rows.map(|row| self.line(&row, false)))
            .collect();
        let text = self.preamble.replace('\n', self.ending)
            + &lines.join(self.ending)
            + if self.final_newline { self.ending } else { "" };
        let marked = format!("\u{feff}{text}");
        let bytes = match self.encoding {
            "BOM" => marked.into_bytes(),
            "UTF-16LE" => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            "UTF-16BE" => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            "Windows-1252" => encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            _ => text.into_bytes(),
        };
        if !self.gzip {
            return bytes;
        }
        let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
        encoder.write_all(&bytes).unwrap();
        encoder.finish().unwrap()
    }
}

/// Weights are multiples of 1/16, which four decimals hold exactly.
fn graph() -> impl Strategy<Value = Graph> {
    let rounded = connected_graph(10).prop_map(|graph| {
        graph
            .with_edges(
                graph
                    .edges()
                    .map(|(a, b, weight)| (a, b, (16.0 * weight).ceil() / 16.0)),
            )
            .unwrap()
    });
    named(rounded, || western().boxed())
}

fn read(options: NetworkOptions, bytes: &[u8]) -> Result<Graph, IoError> {
    let options = options.keep_self_loops(true);
    Ok(options.read(Input::reader("file", bytes))?.0)
}

/// The one refusal allowed is of rows such as `a,b c 1,5`, and then its remedy must work.
fn check(bytes: &[u8], graph: &Graph) -> Result<(), TestCaseError> {
    let copy = match read(NetworkOptions::default(), bytes) {
        Err(error) if error.to_string().contains("whether spaces or commas") => {
            println!("refused: {error}");
            read(NetworkOptions::default().decimal(Decimal::Comma), bytes)
        }
        other => other,
    };
    let shown = String::from_utf8_lossy(bytes);
    let copy = copy.map_err(|error| TestCaseError::fail(format!("{error} in {shown:?}")))?;
    prop_assert_eq!(by_name(&copy), by_name(graph), "{:?}", shown);
    Ok(())
}

proptest! {
    #![proptest_config(config(1024))]

    #[test]
    fn an_edge_list_reads_the_same_in_every_dialect(graph in graph(), dialect in dialect()) {
        let rows = graph.edges().map(|(a, b, weight)| vec![graph.name(a).to_owned(), graph.name(b).to_owned(), dialect.number(weight)]);
        let bytes = dialect.save(dialect.header.map(|header| header.map(String::from).into()), rows);
        check(&bytes, &graph)?;
    }

    #[test]
    fn an_adjacency_matrix_reads_the_same_in_every_dialect(graph in graph(), dialect in dialect()) {
        let entries = |a| (0..graph.node_count()).map(|b| graph.weight(a, b).map_or("0".to_owned(), |weight| dialect.number(weight))).collect::<Vec<_>>();
        let corner = (dialect.header.is_some() && !dialect.separator.starts_with(' ')).then(String::new);
        // Two numbers above two rows of three numbers may as well be an edge list that lacks a weight.
        prop_assume!(corner.is_some() || graph.node_count() > 2 || !graph.name(0).starts_with(|c: char| c.is_ascii_digit()));
        let header = corner.into_iter().chain(graph.names().iter().cloned()).collect();
        let rows = (0..graph.node_count()).map(|node| [vec![graph.name(node).to_owned()], entries(node)].concat());
        let bytes = dialect.save(None, std::iter::once(header).chain(rows));
        check(&bytes, &graph)?;
    }
}
