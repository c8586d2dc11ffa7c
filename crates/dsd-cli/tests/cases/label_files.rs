//! The label files that people have, through `dsd info --labels`.

use std::fs;

use serde_json::json;

use crate::support::{Folder, repository};

fn folder() -> Folder {
    let files = fs::read_dir(repository().join("fixtures/labels")).unwrap();
    files.fold(Folder::new(), |folder, file| {
        let name = file.unwrap().file_name().into_string().unwrap();
        folder.with_fixture(&format!("labels/{name}"))
    })
}

#[test]
fn each_kind_of_file_gives_its_labels() {
    let folder = folder();
    // The network, the labels and their options; the labels and labelled nodes; what must be said.
    for (network, labels, counts, said) in [
        ("net.tsv", "gpad.gpad", [3, 4], "(gpad)"),
        ("net_acc.tsv", "goa.gpad", [3, 3], "1 NOT"),
        (
            "net_acc.tsv",
            "goa.gpad --label-columns 2,4",
            [3, 3],
            "1 NOT",
        ),
        ("net_sym.tsv", "quickgo.tsv", [3, 3], "(GO TERM)"),
        (
            "net_acc.tsv",
            "quickgo.tsv --label-columns 2,6",
            [3, 3],
            "1 NOT",
        ),
        ("net.tsv", "sgd_slim.tab", [3, 4], "column 6"),
        ("net.tsv", "idmapping_selected.tab", [3, 4], "column 7"),
        ("net.tsv", "uniprot_go.tab", [3, 4], "column 4"),
        ("net.tsv", "uniprot_gene_names.tsv", [3, 4], "by symbol"),
        ("net_sym.tsv", "pd_labels.csv", [2, 4], "(term)"),
        ("net.tsv", "pandas_list.csv", [3, 4], "(go)"),
        ("net.tsv", "interpro_sources.tsv", [3, 4], "(table)"),
        ("net.tsv", "no_description.gmt", [3, 4], "as members"),
        (
            "net.tsv",
            "complex_per_line.txt --label-format lines",
            [3, 5],
            "(lines)",
        ),
        ("net.tsv", "sets.gmx", [3, 4], "(gmx)"),
        ("net.tsv", "corum.txt", [3, 4], "(ComplexID)"),
        ("net.tsv", "gprofiler.csv", [3, 4], "(term_id)"),
        (
            "net_int.tsv",
            "integer_labels.txt --label-columns 1,2",
            [2, 3],
            "column 2",
        ),
        ("net.tsv", "pathway_commons.gmt", [14, 4], "(gmt)"),
        ("net.tsv", "enrichr_weights.gmt", [2, 4], "(gmt)"),
        ("net.tsv", "gaf_one_blank_id.gaf", [3, 4], "by symbol"),
        (
            "string_links.txt --names string_info.txt",
            "string_terms.txt",
            [4, 4],
            "before --names",
        ),
        (
            "net_sym.tsv",
            "synonym_claim.gaf --exclude-evidence IEA",
            [1, 2],
            "by symbol",
        ),
        ("net_sym.tsv", "two_taxa.gaf", [2, 2], "--taxon 9606"),
        (
            "net_sym.tsv",
            "two_taxa.gaf --taxon human",
            [1, 1],
            "another species",
        ),
        (
            "net.tsv",
            "label_case.tsv",
            [3, 4],
            "\"Apoptosis\" and \"apoptosis\"",
        ),
        (
            "net.tsv",
            "label_header_hint.tsv",
            [1, 2],
            "--label-header no",
        ),
        (
            "net.tsv",
            "gpad.gpad --label-size 3:",
            [1, 3],
            "leaves out 2",
        ),
    ] {
        let run = folder.ok(&format!("info {network} --json --labels {labels}"));
        let facts = run.json();
        let found = json!([facts["labels"], facts["labelled_nodes"]]);
        assert_eq!(found, json!(counts), "{labels}: {}", run.stderr);
        assert!(run.stderr.contains(said), "{labels}: {}", run.stderr);
    }
}

#[test]
fn a_file_with_two_readings_or_none_is_refused() {
    let folder = folder();
    for (arguments, said) in [
        (
            "net.tsv --labels complex_per_line.txt",
            "--label-format lines",
        ),
        ("net.tsv --labels gene_sets.json", "JSON"),
        ("net_int.tsv --labels integer_labels.txt", "--label-columns"),
        (
            "net_sym.tsv --labels two_taxa.gaf --taxon 10090",
            "--taxon 9606",
        ),
    ] {
        folder.fails(&format!("info {arguments}"), 1, &[said]);
    }
    folder.fails("info net.tsv --aspect bp", 2, &["--labels"]);
}

#[test]
fn info_counts_the_component_in_use_and_shows_how_the_file_was_read() {
    let folder = folder().with("split.tsv", "TP53 MDM2\nMDM2 X\nEGFR KRAS\n");
    let facts = |options: &str| {
        let arguments = format!("info split.tsv --json --labels quickgo.tsv {options}");
        folder.ok(&arguments).json()
    };
    assert_eq!(facts("--components all")["labelled_nodes"], 3);
    let facts = facts("");
    for (key, value) in [
        ("nodes", json!(5)),
        ("labelled_nodes", json!(2)),
        ("label_format", json!("table")),
        ("label_node_columns", json!(["column 3 (SYMBOL)"])),
        ("label_column", json!("column 5 (GO TERM)")),
        ("label_not_annotations_dropped", json!(1)),
    ] {
        assert_eq!(facts[key], value, "{key}");
    }
}

#[test]
fn two_species_in_biogrid_stay_apart() {
    let folder = folder();
    for (options, counts) in [("", [6, 4, 2]), ("--taxon 559292", [3, 2, 1])] {
        let run = folder.ok(&format!(
            "info biogrid_two_species.tab2.txt --json {options}"
        ));
        let facts = run.json();
        let found = ["nodes", "edges", "components"].map(|key| &facts[key]);
        assert_eq!(json!(found), json!(counts));
    }
}

#[test]
fn scores_as_labels_false_memberships_and_lost_edges_do_not_pass_in_silence() {
    let rows = (0..8).map(|row| format!("n{},T{},{}\n", row / 2, row % 2, row % 3 == 0));
    let folder = Folder::new()
        .with("net.tsv", crate::support::cycle(6))
        .with("scores.tsv", "n0\t0.3\nn1\t0.5\nn2\t0.71\n")
        .with(
            "flags.csv",
            format!("gene,term,member\n{}", rows.collect::<String>()),
        )
        .with("far.tsv", "from\tto\tdistance\na\tb\t0\nb\tc\t900\n");
    for (file, phrase) in [
        ("scores.tsv", "look like scores"),
        ("flags.csv", "every label"),
    ] {
        let notes = folder.ok(&format!("info net.tsv --labels {file}")).stderr;
        assert!(notes.contains(phrase), "{notes}");
    }
    folder.fails("info far.tsv --transform negexp", 1, &["900", "rescale"]);
}
