use dsd_io::dsd_graph::Duplicates;
use dsd_io::{Decimal, Tally};

use crate::support::*;

#[test]
fn a_weighted_table_reads_the_same_however_it_was_saved() {
    for saved in [
        "A\tB\t0.5\nB\tC\t2\n",
        "A B 0.5\r\nB   C  2",
        "  A \t B\t0.5 \rB\tC\t2.0e0\r",
        "A,B,0.5,\nB,C,2,\n,,,\n",
        "A, B, 0.5\nB, C, 2\n",
        "A;B;0,5\nB;C;2\n",
        "A B 0,5\nB C 2,0\n",
        "\"A\",\"B\",\"0,5\"\n\"B\",\"C\",\"2\"\n",
        "A\tB\t0.5\nB C 2\n",
        "\u{feff}# made by hand\n\nA\tB\t.5\n   \n# more\nB\tC\t+2\n\n",
        "SOURCE\tTARGET\tWEIGHT\nA\tB\t0.5\nB\tC\t2\n",
        "#weight\tto\tfrom\n0.5\tA\tB\n2\tB\tC\n",
        "left right affinity\nA B 0.5\nB C 2\n",
        "Table S1: protein interaction scores\n\nGene 1,Gene 2,Score\nA,B,0.5\nB,C,2\n",
        "My own network of three genes\nA B 0.5\nB C 2\n",
        "Exported by\tme\nRows\t2\n\nsource\ttarget\tweight\nA\tB\t0.5\nB\tC\t2\n",
        "sep=;\nfrom;to;weight\nA;B;0,5\nB;C;2\n",
        "\"\",\"from\",\"to\",\"weight\"\n\"1\",\"A\",\"B\",0.5\n\"2\",\"B\",\"C\",2\n",
        "\"V1\" \"V2\" \"V3\"\n\"1\" \"A\" \"B\" 0.5\n\"2\" \"B\" \"C\" 2\n",
        ",0,1,2\n0,A,B,0.5\n1,B,C,2\n",
        "Source,Target,Type,Id,Weight\nA,B,Undirected,0,0.5\nB,C,Undirected,1,2\n",
        "\tA\tB\t0.5\n\tB\tC\t2\n",
        "from\tto\tweight\nA\tB\t0.5\n\u{feff}from\tto\tweight\nB\tC\t2\n",
        "```tsv\nA\tB\t0.5\nB\tC\t2\n```\n",
        "% sym weighted\n% 2 3 3\nA B 0.5\nB C 2\n",
        "A B {'weight': 0.5}\nB C {'weight': 2}\n",
    ] {
        reads_as(&defaults(), saved, &["A-B:0.5", "B-C:2"]);
    }
}

#[test]
fn a_header_over_two_columns_of_names_is_known_by_its_words() {
    for header in [
        "",
        "node1\tnode2\n",
        "Protein A\tProtein B\n",
        "# FromNodeId\tToNodeId\n",
        "Title\n\nbait\tprey\n",
        "u\tv\n",
        "V1\tV2\n",
    ] {
        reads_as(
            &defaults(),
            format!("{header}A\tB\nB\tC\n"),
            &["A-B", "B-C"],
        );
    }
    reads_as(&defaults(), "foo bar\n1 2\n2 3\n", &["1-2", "2-3"]);
}

#[test]
fn genes_that_are_spelled_like_a_header_stay_genes() {
    reads_as(
        &defaults(),
        "SRC\tDST\nSRC\tEGFR\n",
        &["DST-SRC", "EGFR-SRC"],
    );
    reads_as(
        &defaults(),
        "ID1\tID2\t0.5\nA\tB\t2\n",
        &["A-B:2", "ID1-ID2:0.5"],
    );
    reads_as(
        &defaults(),
        "A\tB\nC\tD\nSRC\tDST\nE\tF\n",
        &["A-B", "C-D", "DST-SRC", "E-F"],
    );
    let far_below = format!("SRC\tDST\n{}SRC\tA\n", "A\tB\n".repeat(300));
    refuses(
        &far_below,
        &["line 1", "\"SRC\" is also a node", "--header"],
    );
    reads_as(
        &defaults().header(false),
        &far_below,
        &["A-B", "A-SRC", "DST-SRC"],
    );
    reads_as(&defaults().header(true), &far_below, &["A-B", "A-SRC"]);
}

#[test]
fn an_unknown_header_that_passes_for_an_edge_gets_a_note() {
    has_note(
        &reads_as(
            &defaults(),
            "foo\tbar\nA\tB\nB\tC\nA\tC\n",
            &["A-B", "A-C", "B-C", "bar-foo"],
        ),
        "--header yes",
    );
}

#[test]
fn names_are_opaque() {
    reads_as(
        &defaults(),
        "NA\tnan\nnan\tNaN\n007\t7\nSu(H)\ta b\n",
        &["007-7", "NA-nan", "NaN-nan", "Su(H)-a b"],
    );
    reads_as(
        &defaults(),
        "Patient 1,Patient 2\nPatient 2,Patient 3\n",
        &["Patient 1-Patient 2", "Patient 2-Patient 3"],
    );
    reads_as(
        &defaults(),
        "\"a,\"\"b\"\"\",\"c\r\nd\"\n5'-\"x,\"#e\"\n",
        &["#e-5'-\"x", "a,\"b\"-c\r\nd"],
    );
    has_note(
        &reads_as(&defaults(), "2-Sep\tA\n", &["2-Sep-A"]),
        "spreadsheet",
    );
}

#[test]
fn repeats_loops_and_zeros_are_counted() {
    let text = "A B 2\nB A 4\nA A 5\nB C 0\n";
    let report = reads_as(&defaults(), text, &["A-B:4", "C"]);
    assert_eq!(
        [Tally::Duplicates, Tally::SelfLoops, Tally::ZeroWeights].map(|tally| report.count(tally)),
        [1, 1, 1]
    );
    reads_as(
        &defaults().duplicates(Duplicates::Sum),
        text,
        &["A-B:6", "C"],
    );
    reads_as(
        &defaults()
            .duplicates(Duplicates::Mean)
            .keep_self_loops(true),
        text,
        &["A-A:5", "A-B:3", "C"],
    );
}

#[test]
fn a_bad_weight_is_refused_with_its_line_wherever_it_stands() {
    for (cell, cause) in [
        ("-1", "negative"),
        ("inf", "infinite"),
        ("1e999", "infinite"),
        ("NaN", "not a number"),
        ("NA", "not a number"),
        ("high", "not a number"),
        ("", "missing"),
    ] {
        let (first, last) = (
            format!("A\tB\t{cell}\nB\tC\t1\nC\tD\t2\n"),
            format!("B\tC\t1\nC\tD\t2\nA\tB\t{cell}\n"),
        );
        refuses(&first, &["file, line 1", cause, cell, "--unweighted"]);
        refuses(&last, &["file, line 3", cause, cell]);
        reads_as(&defaults().unweighted(true), first, &["A-B", "B-C", "C-D"]);
    }
    refuses("A B 1e308\nB C 1e308\n", &["add up"]);
}

#[test]
fn the_least_weight_is_in_the_units_of_the_file() {
    let text = "A B 700\nB C 699\nC D -3\n";
    assert_eq!(
        reads_as(&defaults().min_weight(700.0), text, &["A-B:700"]).count(Tally::BelowMinWeight),
        2
    );
    reads_as(
        &defaults().min_weight(700.0).unweighted(true),
        text,
        &["A-B"],
    );
    has_note(
        &reads_as(&defaults().min_weight(0.7), "A B 700\n", &["A-B:700"]),
        "own units",
    );
    fails(
        defaults().min_weight(700.0).read(input("A B 0.9\n")),
        &["no edge reaches"],
    );
    fails(
        defaults().min_weight(1.0).read(input("A B\n")),
        &["needs weights"],
    );
}

#[test]
fn a_decimal_mark_in_doubt_is_never_guessed() {
    let grouped = "A\tB\t1,234\nB\tC\t5\n";
    refuses(grouped, &["line 1", "1,234", "--decimal"]);
    reads_as(
        &defaults().decimal(Decimal::Point),
        grouped,
        &["A-B:1234", "B-C:5"],
    );
    reads_as(
        &defaults().decimal(Decimal::Comma),
        grouped,
        &["A-B:1.234", "B-C:5"],
    );
    refuses("A;B;1.234\nB;C;0,5\n", &["line 2", "--decimal"]);
    reads_as(
        &defaults(),
        "A;B;1.234,5\nB;C;0,5\n",
        &["A-B:1234.5", "B-C:0.5"],
    );
    reads_as(
        &defaults(),
        "A\tB\t1,234.5\nB\tC\t0.5\n",
        &["A-B:1234.5", "B-C:0.5"],
    );
    refuses(
        "from,to,weight\nA,B,0,5\nB,C,0,7\n",
        &["line 2", "4 fields", "double quotes"],
    );
}

#[test]
fn more_columns_need_known_names_or_a_choice() {
    let text = "p\tq\tyear\tr\nA\tB\t2020\t0.5\n";
    refuses(text, &["--columns", "3 \"year\""]);
    refuses("A B 1 2\n", &["--columns", "4 columns"]);
    reads_as(&columns("P,2,r"), text, &["A-B:0.5"]);
    has_note(&reads_as(&columns("p,q"), text, &["A-B"]), "year, r");
    reads_as(
        &defaults().weight_column("r"),
        "from,to,year,r\nA,B,2020,0.5\n",
        &["A-B:0.5"],
    );
    fails(columns("p,z").read(input(text)), &["no column \"z\""]);
    fails(columns("1,1").read(input(text)), &["twice"]);
    reads_as(
        &defaults(),
        "source\tinteraction\ttarget\nA\tpp\tB\n",
        &["A-B"],
    );
}

#[test]
fn broken_rows_are_refused() {
    refuses("A\tB\nB\tC\nC\n", &["line 3", "column 2 is empty"]);
    refuses("A\tB\nB\tC\nC\tD\t0.5\n", &["line 3", "3 fields"]);
    refuses("A,B\nB,C\n\"C,D\nD,E\n", &["line 3", "never closed"]);
    refuses("A\nB\n", &["two columns"]);
    refuses("source\ttarget\tweight\n", &["no data rows"]);
    refuses("# only this\n", &["no data rows"]);
}

#[test]
fn messages_and_reports_hold_no_control_sequence() {
    refuses("A\tB\t1\nB\tC\t\x1b[2J\n", &["\\u{1b}[2J"]);
    let report = reads_as(
        &defaults(),
        "\x1b]0;title\x07\n\nfrom\tto\tw\x1b[31m\nA\tB\t2\n",
        &["A-B:2"],
    );
    assert!(!(report.summary() + &report.notes.concat()).contains(char::is_control));
}
