use dsd_io::{Aspect, LabelOptions, Report, Tally, read_labels};

use crate::support::*;

#[test]
fn the_example_labels_fit_the_example_network() {
    let graph = dsd_io::read_network("../../fixtures/human.tsv").unwrap();
    let labels = dsd_io::read_labels("../../fixtures/human_go.gmt", &graph).unwrap();
    let text = std::fs::read_to_string("../../fixtures/human_go.gmt").unwrap();
    assert_eq!(labels.labels().len(), text.lines().count());
    for (label, line) in labels.labels().iter().zip(text.lines()) {
        assert_eq!(label.members.len(), line.split('\t').count() - 2);
    }
}

#[test]
fn a_set_with_no_id_lists_unlabelled_genes_and_is_dropped() {
    let graph = dsd_io::dsd_graph::Graph::from_edges(4, []).unwrap();
    let graph = graph.with_names(["YA", "YB", "YC", "YD"]).unwrap();
    let text = "GO:1\tgrowth\tYA YB\nGO:2\trepair\tYA\n\t\tYC YD\n";
    let input = dsd_io::Input::reader("go.txt", text.as_bytes());
    let (labels, report) = dsd_io::LabelOptions::default().read(input, &graph).unwrap();
    assert_eq!(labels.labeled_nodes(), [0, 1]);
    assert_eq!(report.count(dsd_io::Tally::Unlabeled), 1);
}

const NODES: &[&str] = &["A", "B", "C c"];

#[track_caller]
fn read(options: &LabelOptions, text: &str, nodes: &[&str], expected: &[&str]) -> Report {
    let graph = path_of(nodes);
    let (labels, report) = options
        .read(input(text), &graph)
        .unwrap_or_else(|error| panic!("{error} in {text:?}"));
    assert_eq!(memberships(&labels, &graph), expected, "in {text:?}");
    report
}

#[test]
fn the_same_labels_read_alike_in_each_plain_form() {
    for text in [
        "GO:1\tgrowth\tA\tB\tZ\nGO:2\t\tB\t\n",
        "# FuncAssociate\nGO:1\tcell growth, fast\tA B Z\nGO:2\t\"repair\tB\n",
        "My sets\n\nGO:1,growth,A,B\nGO:2,,B,\n",
        "term\tdescription\tgenes\nGO:1\tgrowth\tA B\nGO:2\trepair\tB\n",
        "GO:1\tgrowth\tA,B\nGO:2\trepair\tB\n",
        "A\tGO:1\nB\tGO:1\nB\tGO:2\nZ\tGO:3\n",
        "A\tGO:1\nB\tGO:1;GO:2\nC c\t\n",
        "A\tGO:1\nB\tGO:1, GO:2\n",
        "A GO:1\nB GO:1|GO:2\n",
        "A GO:1\nB GO:1 GO:2\n",
        "gene,terms\nA,GO:1\nB,\"GO:1,GO:2\"\n",
        "GO:1\tA\nGO:1\tB\nGO:2\tB\n",
        "GO:1\tA,B\nGO:2\tB\n",
        "A\tGO:1\tIDA\nB\tGO:1\tIEA\nB\tGO:2\tIEA\n",
        "Gene stable ID\tGene name\tGO term accession\tGO term name\nE1\tA\tGO:1\tgrowth\nE2\tB\tGO:1\tgrowth\nE2\tB\tGO:2\trepair\n",
    ] {
        read(
            &LabelOptions::default(),
            text,
            NODES,
            &["GO:1=A B", "GO:2=B"],
        );
    }
}

#[test]
fn phrases_stay_whole() {
    read(
        &LabelOptions::default(),
        "A\ttranscription, DNA-templated\nB\tx,y\n",
        NODES,
        &["transcription, DNA-templated=A", "x=B", "y=B"],
    );
    read(
        &LabelOptions::default(),
        "'de novo' folding (GO:1)\t\tC c\nx\t\tA\tC c\n",
        NODES,
        &["'de novo' folding (GO:1)=C c", "x=A C c"],
    );
}

#[test]
fn names_that_do_not_fit_are_shown_from_both_sides() {
    let graph = path_of(&["A", "B", "C", "D", "E"]);
    fails(
        read_labels(input("GO:1\tx\tp\tq\n"), &graph),
        &["\"p\", \"q\"", "\"A\", \"B\""],
    );
    has_note(
        &LabelOptions::default()
            .read(input("GO:1\tx\tp\tq\tA\n"), &graph)
            .unwrap()
            .1,
        "only 1 of 5",
    );
}

fn gaf() -> String {
    let rows = [
        "P1 A enables GO:1 IDA F Y1|shared",
        "P1 A NOT|enables GO:2 IDA F Y1|shared",
        "P2 B NOT GO:2 IDA P shared|Y2",
        "P2 B  GO:3 IEA P shared|Y2",
        "P2 B  GO:4 ND C shared|Y2",
    ];
    rows.map(gaf_row).concat()
}

#[test]
fn gaf_is_matched_by_whichever_name_fits() {
    for start in ["", "!gaf-version: 2.2\n!\tnote\n"] {
        for (nodes, kind) in [
            (["P1", "P2", "A"], "by id"),
            (["A", "B", "Y1"], "by symbol"),
            (["Y1", "Y2", "shared"], "by synonym"),
            (["u:P1", "9606.P2", "x"], "by id"),
        ] {
            let expected = [format!("GO:1={}", nodes[0]), format!("GO:3={}", nodes[1])];
            let report = read(
                &LabelOptions::default(),
                &(start.to_owned() + &gaf()),
                &nodes,
                &[&expected[0], &expected[1]],
            );
            has_note(&report, kind);
            assert_eq!(
                [
                    report.rows,
                    report.count(Tally::Negated),
                    report.count(Tally::NoData)
                ],
                [5, 2, 1]
            );
        }
    }
}

#[test]
fn annotations_are_filtered_by_aspect_and_evidence() {
    let gene2go = "9606\t1\tGO:1\tIDA\tenables\tbinding\t-\tFunction\n9606\t2\tGO:2\tIDA\tNOT involved_in\tx\t-\tProcess\n9606\t2\tGO:3\tIEA\t-\ty\t-\tProcess\n";
    let headed = format!(
        "#tax_id\tGeneID\tGO_ID\tEvidence\tQualifier\tGO_term\tPubMed\tCategory\n{gene2go}"
    );
    for (text, nodes) in [
        (gaf().as_str(), ["A", "B"]),
        (gene2go, ["1", "2"]),
        (&headed, ["1", "2"]),
    ] {
        read(
            &LabelOptions::default().aspect(Aspect::Process),
            text,
            &nodes,
            &[&format!("GO:3={}", nodes[1])],
        );
        let options = LabelOptions::default().exclude_evidence(["iea", "XYZ"]);
        has_note(
            &read(&options, text, &nodes, &[&format!("GO:1={}", nodes[0])]),
            "\"XYZ\"",
        );
    }
    let graph = path_of(NODES);
    fails(
        LabelOptions::default()
            .aspect(Aspect::Process)
            .read(input("A GO:1\n"), &graph),
        &["--aspect needs"],
    );
    fails(
        LabelOptions::default()
            .exclude_evidence(["IEA"])
            .read(input("A GO:1\n"), &graph),
        &["no evidence codes"],
    );
    fails(
        read_labels(input(&(gaf() + "DB\tP3\n")), &graph),
        &["line 6", "at least 9"],
    );
}
