//! STRING, BioGRID, MITAB and Cytoscape's table.

use dsd_io::Tally;

use crate::support::*;

/// A tab-separated file as a spreadsheet saves it again, with commas and every cell in quotes.
fn as_csv(text: &str) -> String {
    let row = |line: &str| {
        line.split('\t')
            .map(|cell| format!("\"{}\"", cell.replace('"', "\"\"")))
            .collect::<Vec<_>>()
            .join(",")
    };
    text.lines().map(|line| row(line) + "\r\n").collect()
}

#[test]
fn strings_score_is_its_last_column() {
    let header = "protein1 protein2 neighborhood fusion cooccurence coexpression experimental database textmining combined_score\n\n";
    let rows = "1.A 1.B 11 0 0 0 0 0 0 900\n1.B 1.A 11 0 0 0 0 0 0 900\n";
    for text in [&format!("{header}{rows}"), rows, "1.A 1.B 900\n"] {
        assert_eq!(
            reads_as(&defaults(), text, &["1.A-1.B:900"]).format,
            "string"
        );
    }
    let web = "#node1\tnode2\tnode1_string_id\tnode2_string_id\thomology\tcombined_score\nA\tB\t1.A\t1.B\t0\t0.9\n";
    reads_as(&defaults(), web, &["A-B:0.9"]);
    reads_as(&defaults(), as_csv(web), &["A-B:0.9"]);
    reads_as(&columns("3,4,combined_score"), web, &["1.A-1.B:0.9"]);
    reads_as(
        &defaults(),
        "stringId_A\tstringId_B\tncbiTaxonId\tscore\tnscore\n1.A\t1.B\t1\t0.9\t0\n",
        &["1.A-1.B:0.9"],
    );
}

fn biogrid_row(a: &str, b: &str, kind: &str, organism: u32) -> String {
    format!(
        "1\t10\t20\t3\t4\t-\t-\t{a}\t{b}\t\"odd\t-\tTwo-hybrid\t{kind}\tLi Y (2002)\t5\t9606\t{organism}\tLow\t-0.5\t-\t-\tx\"\t-\tBIOGRID\n"
    )
}

#[test]
fn biogrid_is_read_by_symbol_and_without_its_score() {
    let rows = [
        ("A", "B", "physical", 9606),
        ("B", "C", "genetic", 9606),
        ("C", "-", "physical", 9606),
        ("A", "nsp1", "physical", 2697049),
    ];
    let rows = rows
        .map(|(a, b, kind, organism)| biogrid_row(a, b, kind, organism))
        .concat();
    let mut names = ["Other"; 24];
    (names[7], names[8]) = (
        "Official Symbol Interactor A",
        "Official Symbol Interactor B",
    );
    let headed = format!("#{}\n{rows}", names.join("\t"));
    for text in [&rows, &headed, &as_csv(&headed)] {
        let report = reads_as(&defaults(), text, &["A-B", "A-nsp1", "B-C"]);
        assert_eq!(
            [
                Tally::GeneticKept,
                Tally::MissingInteractor,
                Tally::CrossSpecies
            ]
            .map(|tally| report.count(tally)),
            [1, 1, 1]
        );
        assert_eq!(
            reads_as(&defaults().physical(true), text, &["A-B", "A-nsp1"])
                .count(Tally::GeneticDropped),
            1
        );
        reads_as(&columns("2,3"), text, &["10-20"]);
    }
    refuses(
        format!("{rows}1\t10\t20"),
        &["line 5", "BioGRID has at least"],
    );
    let trimmed =
        "Official Symbol Interactor A\tOfficial Symbol Interactor B\tScore\nA\tB\t-0.5\nA\t-\t1\n";
    reads_as(&defaults(), trimmed, &["A-B"]);
}

fn mitab_row(a: &str, b: &str, kind: &str, confidence: &str, negative: &str) -> String {
    let later = "-\t".repeat(20);
    format!(
        "{a}\t{b}\t-\t-\tx:\"odd\t-\tpsi-mi:\"MI:0018\"(two hybrid)\t\"Li\t-\ttaxid:1(a)\ttaxid:1(b)\t{kind}\t-\t-\t{confidence}\t{later}{negative}\n"
    )
}

#[test]
fn mitab_is_read_by_first_id_without_negative_results() {
    let rows = [
        mitab_row(
            "u:A|i:1",
            "c:\"X|1\"",
            "-",
            "author:\"a|b\"|intact-miscore:0.5",
            "false",
        ),
        mitab_row(
            "u:A",
            "u:B",
            "psi-mi:\"MI:0208\"(genetic interaction)",
            "intact-miscore:0.25(x)",
            "-",
        ),
        mitab_row("u:A", "u:C", "-", "-", "true"),
        mitab_row("u:D", "-", "-", "-", "-"),
    ]
    .concat();
    let header = "unique one\tunique two\t".to_owned() + &"other\t".repeat(13);
    for text in [
        rows.clone(),
        format!("{header}\n{rows}"),
        format!("#{header}\n{rows}"),
        as_csv(&rows),
    ] {
        let report = reads_as(&defaults(), &text, &["c:\"X|1\"-u:A", "u:A-u:B"]);
        assert_eq!(
            [
                report.rows,
                report.count(Tally::NegativeResults),
                report.count(Tally::MissingInteractor)
            ],
            [4, 1, 1]
        );
        has_note(&report, "intact-miscore");
        for options in [
            columns("1,2,15"),
            columns("1,2,intact-miscore"),
            defaults().weight_column("intact-miscore"),
        ] {
            reads_as(&options, &text, &["c:\"X|1\"-u:A:0.5", "u:A-u:B:0.25"]);
        }
        reads_as(&defaults().physical(true), &text, &["c:\"X|1\"-u:A"]);
    }
    fails(
        columns("1,2,15").read(input(&mitab_row("u:A", "u:B", "-", "-", "-"))),
        &["line 1", "weight is missing"],
    );
}

#[test]
fn cytoscapes_table_is_split_at_the_interaction() {
    let header = "\"interaction\",\"name\",\"stringdb::fusion\",\"stringdb::score\"\r\n";
    let rows = "\"pp\",\"A (pp) B\",,\"0.75\"\r\n\"interacts with\",\"Su (H) x (interacts with) B\",0.1,0.5\r\n";
    reads_as(
        &defaults(),
        format!("{header}{rows}"),
        &["A-B:0.75", "B-Su (H) x:0.5"],
    );
    has_note(
        &reads_as(
            &defaults(),
            "SUID,name,EdgeBetweenness\n7,A (pp) B,2.5\n",
            &["A-B"],
        ),
        "EdgeBetweenness",
    );
    refuses(
        "name,selected\nA (pp) B,false\nA (x) y (pp) B,false\n",
        &["line 3", "one way"],
    );
}
