//! The files of `fixtures/networks/`, each a kind that people bring.

use std::path::PathBuf;

use dsd_io::dsd_graph::Graph;
use dsd_io::{IoError, Report};

use crate::support::*;

fn read(name: &str) -> Result<(Graph, Report), IoError> {
    let folder = PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../../fixtures/networks");
    defaults().read(folder.join(name))
}

const NAMED: &str =
    "CDK4-CDKN2A:0.7 CDK4-RB1:0.6 CDKN2A-MDM2:0.8 CDKN2A-TP53:0.5 HLA-A-RB1:0.4 MDM2-TP53:0.9";
const UNWEIGHTED: &str = "CDK4-CDKN2A CDK4-RB1 CDKN2A-MDM2 CDKN2A-TP53 HLA-A-RB1 MDM2-TP53";
const FROM_0: &str = "0-1:0.9 0-2:0.5 1-2:0.8 2-3:0.7 3-4:0.6 4-5:0.4";
const FROM_1: &str = "1-2:0.9 1-3:0.5 2-3:0.8 3-4:0.7 4-5:0.6 5-6:0.4";
const ENTREZ: &str = "1019-1029 1029-4193 1029-7157 4193-7157";

#[test]
fn each_file_gives_its_edges() {
    for (name, format, expected) in [
        ("adjacency_bare.csv", "adjacency", FROM_1),
        ("adjacency_blank.csv", "adjacency", NAMED),
        ("adjacency_default_header.csv", "adjacency", FROM_0),
        ("adjacency_names_last.csv", "adjacency", NAMED),
        ("adjacency_no_header.csv", "adjacency", NAMED),
        ("adjacency_no_row_names.csv", "adjacency", NAMED),
        ("bsr.npz", "numpy", FROM_0),
        ("coo.npz", "numpy", FROM_0),
        ("csc.npz", "numpy", FROM_0),
        ("dense.npy", "numpy", FROM_0),
        ("dense.npz", "numpy", FROM_0),
        ("dia.npz", "numpy", FROM_0),
        ("entrez_relation.tsv", "sif", ENTREZ),
        ("extended_sif.txt", "edges", "CDK4-MDM2 CDK4-RB1 MDM2-TP53"),
        ("extended_sif_short.txt", "edges", "MDM2-TP53"),
        ("id1_id2.tsv", "edges", "A-B:0.5 B-C:0.9"),
        ("id_as_weight.csv", "edges", ENTREZ),
        ("igraph.lgl", "lgl", NAMED),
        ("igraph.net", "pajek", NAMED),
        (
            "later_sheet.xlsx",
            "edges",
            "CDK4-CDKN2A:0.7 CDK4-RB1:0.65 CDKN2A-MDM2:0.85 CDKN2A-TP53:0.5 E2F1-RB1:0.4 MDM2-TP53:0.9",
        ),
        ("network.cx", "cx", "CDK4-MDM2 MDM2-TP53"),
        ("network.cyjs", "json", NAMED),
        ("network.gexf", "gexf", NAMED),
        ("network.net", "pajek", NAMED),
        ("network.npz", "numpy", FROM_0),
        ("network.xgmml", "xgmml", "CDK4-MDM2 MDM2-TP53"),
        ("networkx.adjlist", "adjlist", UNWEIGHTED),
        ("node_link.json", "json", NAMED),
        ("pad.tsv.gz", "edges", "A-B B-C"),
        (
            "pd_path_default_header.csv",
            "edges",
            "0-2:0.5 1-4:0.5 2-3:0.5 3-4:0.5",
        ),
        (
            "signed.sif",
            "sif",
            "CDK4-CDKN2A CDKN2A-MDM2 CDKN2A-TP53 MDM2-TP53",
        ),
        ("signed_header.tsv", "edges", UNWEIGHTED),
    ] {
        let (graph, report) = read(name).unwrap();
        assert_eq!(
            (report.format, edges(&graph).join(" ").as_str()),
            (format, expected),
            "{name}"
        );
    }
}

#[test]
fn each_doubtful_file_gets_its_warning() {
    for (name, warning) in [
        ("adjacency_blank.csv", "no value"),
        ("cost_as_weight.tsv", "--transform inverse"),
        ("extended_sif.txt", "second table"),
        ("float_ids.csv", "\"4193.0\" and \"4193\""),
        ("later_sheet.xlsx", "--sheet"),
        ("pd_path_default_header.csv", "--header no"),
        ("pvalue_as_weight.tsv", "--transform neglog"),
        (
            "unmapped_NA.tsv",
            "\"NA\" was read as a node, with 5 neighbours",
        ),
        ("unmapped_excel.csv", "\"#N/A\" was read as a node"),
        ("unmapped_excel.csv", "the first is line 3"),
    ] {
        has_note(&read(name).unwrap().1, warning);
    }
}

#[test]
fn what_cannot_be_read_is_refused_for_what_it_is() {
    fails(read("network.mat"), &["MATLAB", ".npz"]);
    fails(read("empty_first_column.tsv"), &["column 1 is empty"]);
    for (start, name) in [
        (&b"LEDA.GRAPH\nstring\ndouble\n"[..], "LEDA"),
        (b"/* by igraph */\ngraph {\n 1 -- 0\n}\n", "Graphviz"),
        (b"digraph net {\n a -> b\n}\n", "Graphviz"),
        (b"c a comment\np edge 2 1\ne 1 2\n", "DIMACS"),
        (b">>graph6<<A_\n", "graph6"),
        (b"DL N=2\nformat = edgelist1\n", "UCINET"),
        (b"nodedef>name VARCHAR\na\n", "GDF"),
        (b"\x80\x04\x95\x01", "pickle"),
        (b"<?xml version='1.0'?><sbml/>", "SBML"),
        (
            b"#x.py\n# GMT Thu\n#\nA 1\nB {'weight': 4}\n",
            "multiline adjacency list",
        ),
        (b"A B C\nB C\nC D\nD\n", "--format adjlist"),
    ] {
        refuses(start, &[name]);
    }
}
