//! No gene takes the edges or the terms of another that shares a name with it.

use dsd_io::{Columns, LabelOptions, Tally, Taxon, read_labels};

use crate::support::*;

fn taxon(text: &str) -> Taxon {
    text.parse().unwrap()
}

/// The yeast row comes first, and human is the commoner species.
const EDGES: [(&str, u32, &str, u32); 4] = [
    ("RAD51", 559_292, "RAD55", 559_292),
    ("RAD51", 9606, "BRCA2", 9606),
    ("BRCA2", 9606, "PALB2", 9606),
    ("RAD51", 9606, "RAD51", 559_292),
];

#[test]
fn a_symbol_in_two_species_makes_two_nodes() {
    let biogrid = EDGES.map(|(a, of_a, b, of_b)| {
        format!("1\t1\t2\t3\t4\t-\t-\t{a}\t{b}\t-\t-\tx\tphysical\tLi\t5\t{of_a}\t{of_b}\n")
    });
    let mitab = EDGES.map(|(a, of_a, b, of_b)| {
        format!("u:1\tu:2\t-\t-\t{a}\t{b}\t-\t-\t-\ttaxid:{of_a}(x)\ttaxid:{of_b}\t-\t-\t-\t-\n")
    });
    for (options, text) in [
        (defaults(), biogrid.concat()),
        (columns("5,6"), mitab.concat()),
    ] {
        let apart = [
            "RAD51@559292-RAD55",
            "BRCA2-RAD51",
            "BRCA2-PALB2",
            "RAD51-RAD51@559292",
        ];
        has_note(&reads_as(&options, &text, &apart), "--taxon 9606");
        let of = |species| options.clone().taxon(taxon(species));
        let report = reads_as(&of("9606"), &text, &apart[1..3]);
        assert_eq!(report.count(Tally::OtherSpecies), 2);
        for yeast in ["559292", "4932", "Saccharomyces cerevisiae"] {
            reads_as(&of(yeast), &text, &["RAD51-RAD55"]);
        }
        fails(of("mouse").read(input(&text)), &["10090", "--taxon 9606"]);
    }
    // An accession is one molecule, whichever species a row gives it.
    reads_as(&defaults(), mitab.concat(), &["u:1-u:2"]);
}

#[test]
fn labels_of_two_species_never_meet_on_a_node() {
    let gaf = |cells, species| gaf_row(cells).replace("taxon:1", species);
    let gaf = [
        gaf("P1 A  GO:2 IDA P x", "taxon:9986"),
        gaf("P2 A  GO:1 IDA P x", "taxon:9606|taxon:562"),
        gaf("P3 B  GO:1 IDA P x", "NCBITaxon:9606"),
    ];
    let table =
        "gene\tterm\tOrganism\nA\tGO:2\tRabbit\nA\tGO:1\tHomo sapiens (Human)\nB\tGO:1\tHuman\n";
    let graph = path_of(&["A", "B"]);
    for (text, rabbit) in [(gaf.concat().as_str(), "9986"), (table, "rabbit")] {
        fails(
            read_labels(input(text), &graph),
            &["\"A\"", rabbit, "--taxon 9606"],
        );
        for (species, expected) in [("9606", "GO:1=A B"), (rabbit, "GO:2=A")] {
            for columns in [None, Some(Columns::new([1, 2])).filter(|_| text == table)] {
                let options = LabelOptions::default()
                    .taxon(taxon(species))
                    .columns(columns);
                let (labels, _) = options.read(input(text), &graph).unwrap();
                assert_eq!(memberships(&labels, &graph), [expected]);
            }
        }
    }
}

#[test]
fn a_prefix_is_dropped_only_where_the_rest_is_the_same_gene() {
    let gene2go = "9606\t1956\tGO:1\tIDA\t-\tx\t-\tProcess\n";
    let gaf = gaf_row("P1 EGFR  GO:1 IDA P x").replace("taxon:1", "taxon:9606");
    for (text, node, matches) in [
        (gene2go, "entrez gene/locuslink:1956", true),
        (gene2go, "9606.1956", true),
        (gene2go, "biogrid:1956", false),
        (gene2go, "12.1956", false),
        (&gaf, "uniprotkb:P1", true),
        (&gaf, "9606.EGFR", true),
        (&gaf, "10090.EGFR", false),
        (&gaf, "mouse:EGFR", false),
        ("P1\tGO:1\n", "uniprotkb:P1", true),
        ("NCBIGene:1956\tGO:1\n", "1956", true),
        ("HGNC:1956\tGO:1\n", "1956", false),
        ("1956\tGO:1\n", "biogrid:1956", false),
    ] {
        let labels = read_labels(input(text), &path_of(&[node, "other"]));
        assert_eq!(labels.is_ok(), matches, "{node} in {text}");
    }
}

#[test]
fn a_gene_whose_rows_are_dropped_still_owns_its_symbol() {
    let graph = path_of(&["A", "B"]);
    for dropped in ["P2 B NOT GO:2 IDA P y", "P2 B  GO:2 ND P y"] {
        let rows = ["P1 A  GO:1 IDA P x", dropped, "P3 C  GO:3 IDA P B"];
        let labels = read_labels(input(&rows.map(gaf_row).concat()), &graph).unwrap();
        assert_eq!(memberships(&labels, &graph), ["GO:1=A"]);
    }
}

#[test]
fn a_stray_synonym_does_not_label_a_network_of_symbols() {
    let graph = path_of(&["A", "B", "C"]);
    let table = "Gene Names\tGO\nA A1\tGO:1\nB\tGO:1\nZ C\tGO:2\n";
    let labels = read_labels(input(table), &graph).unwrap();
    assert_eq!(memberships(&labels, &graph), ["GO:1=A B"]);
}
