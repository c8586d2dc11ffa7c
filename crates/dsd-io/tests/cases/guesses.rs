//! Which columns are the ends and the weight, and what the weights mean.

use dsd_io::{Decimal, NetworkFormat, Transform};

use crate::support::*;

#[test]
fn a_relation_sign_or_index_is_neither_an_end_nor_a_weight() {
    for text in [
        "A\t1\tB\nB\t-1\tC\nC\t1\tD\n",
        "A\tB\tbinding\nB\tC\tinhibition\nC\tD\tbinding\n",
        "x\tA\tB\nx\tB\tC\nx\tC\tD\n",
        "A\t1\tB\nB\t\u{2212}1\tC\nC\t1\tD\n",
        "0,A,B\n1,B,C\n2,C,D\n",
        "n,p,q\n3,A,B\n8,B,C\n9,C,D\n",
        "from,to,type\nA,B,1\nB,C,2\nC,D,0\n",
        "gene1,gene2,PubMedID\nA,B,123\nB,C,123\nC,D,77\n",
        "type1,type2,gene1,gene2\nx,y,A,B\ny,x,B,C\nx,x,C,D\n",
        "source,tf,target\ndb,A,B\ndb,B,C\ndb,C,D\n",
        "0,1,2\nA,binding,B\nB,binding,C\nC,binding,D\n",
    ] {
        reads_as(&defaults(), text, &["A-B", "B-C", "C-D"]);
    }
    for text in [
        "701 1 702\n702 -1 703\n",
        "701 Binds 702\n702 Inhibits 703\n",
        "0,1\n701,702\n702,703\n",
    ] {
        reads_as(&defaults(), text, &["701-702", "702-703"]);
    }
}

#[test]
fn a_weight_may_stand_in_any_column() {
    for text in [
        "0.5 A B\n2.5 B C\n",
        "A 0.5 B\nB 2.5 C\n",
        "gene_x,score,gene_y\nA,0.5,B\nB,2.5,C\n",
    ] {
        reads_as(&defaults(), text, &["A-B:0.5", "B-C:2.5"]);
    }
    reads_as(&defaults(), "0.5 1 2\n2.5 2 3\n", &["1-2:0.5", "2-3:2.5"]);
}

#[test]
fn plain_lists_that_resemble_those_stay_as_they_are() {
    for (text, expected) in [
        ("0,1\n2,3\n4,5\n", &["0-1", "2-3", "4-5"][..]),
        ("0 1 5\n1 2 3\n2 3 1\n", &["0-1:5", "1-2:3", "2-3"]),
        ("1 0 2\n2 0 3\n3 0 1\n", &["0-1:2", "0-2:3", "0-3"]),
        (
            "user_id,item_id,rating\n1,50,2\n2,60,1\n3,50,3\n",
            &["1-50:2", "2-60", "3-50:3"],
        ),
        (
            "7157 nutlin 3\n4193 nutlin 9\n",
            &["4193-nutlin:9", "7157-nutlin:3"],
        ),
        ("from,to,interaction\nA,B,1\nB,C,0\n", &["A-B", "C"]),
        ("# 1\n1 2\n# 2\n2 3\n", &["1-2", "2-3"]),
        ("Patient 1,Patient 2,5\n", &["Patient 1-Patient 2:5"]),
    ] {
        reads_as(&defaults(), text, expected);
    }
}

#[test]
fn two_plausible_readings_are_refused() {
    for text in [
        "0,7157,4193\n1,4193,1029\n2,1029,1019\n",
        "7157 up 4193\n4193 down 1029\n",
        "7157 1 4193\n4193 1 1029\n",
        "A pp B 0.5\nB pp C 0.7\n",
        "A pp B db\nB pp C db\nC pp D db\n",
        "A 0.5\nB 0.7\n",
    ] {
        refuses(text, &["--columns"]);
    }
    let text = "a,b c 1,5\n";
    refuses(text, &["line 1", "--decimal comma", "--decimal point"]);
    reads_as(&defaults().decimal(Decimal::Comma), text, &["a,b-c:1.5"]);
    reads_as(&defaults().decimal(Decimal::Point), text, &["a-b c 1:5"]);
    reads_as(&defaults(), "a,b c 0,0625\n", &["a,b-c:0.0625"]);
}

#[test]
fn weights_that_look_like_identifiers_get_a_warning() {
    let report = reads_as(&defaults(), "A B 16189514\n", &["A-B:16189514"]);
    has_note(&report, "identifiers");
}

#[test]
fn a_second_table_is_never_read_as_edges() {
    let edges = "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\nA\tbinds\tB\nB\tbinds\tC\n";
    let nodes = "PARTICIPANT\tPARTICIPANT_TYPE\tPARTICIPANT_NAME\nA\tProtein\tA_HUMAN\n";
    for gap in ["", "\n", "\t\t\n"] {
        reads_as(&defaults(), [edges, gap, nodes].concat(), &["A-B", "B-C"]);
    }
    refuses(
        "from,to,weight\nA,B,1\nB,C,1\n\nweight,source,target\n"
            .replace("weight,source", "protein1,protein2"),
        &["line 5", "second table"],
    );
}

#[test]
fn each_offered_transform_works() {
    for (text, transform, expected) in [
        (
            "from,to,adj.P.Val\nA,B,0.001\nB,C,0.1\n",
            Transform::NegLog,
            &["A-B:3", "B-C"][..],
        ),
        (
            "A B 1e-9\nB C 0.01\n",
            Transform::NegLog,
            &["A-B:9", "B-C:2"],
        ),
        (
            "from,to,Distance\nA,B,4\nB,C,0.5\n",
            Transform::Inverse,
            &["A-B:0.25", "B-C:2"],
        ),
        (
            "from,to,cost\nA,B,0\nB,C,0\n",
            Transform::NegExp,
            &["A-B", "B-C"],
        ),
    ] {
        let (_, report) = defaults().read(input(text)).unwrap();
        has_note(&report, &format!("--transform {transform}"));
        assert!(
            reads_as(&defaults().transform(transform), text, expected)
                .notes
                .is_empty()
        );
    }
    for heading in ["-log10(p)", "distance_score", "weight"] {
        let text = format!("from,to,{heading}\nA,B,0.5\n");
        assert!(
            reads_as(&defaults(), text, &["A-B:0.5"]).notes.is_empty(),
            "{heading}"
        );
    }
    let (graph, _) = defaults()
        .transform(Transform::NegLog)
        .read(input("A B 0\n"))
        .unwrap();
    assert_eq!(graph.weight(0, 1).map(f64::floor), Some(307.0));
    fails(
        defaults()
            .transform(Transform::NegLog)
            .read(input("A B 2\n")),
        &["line 1", "from 0 to 1"],
    );
    fails(
        defaults()
            .transform(Transform::Inverse)
            .read(input("A B 0\n")),
        &["above 0", "negexp"],
    );
    fails(
        defaults().transform(Transform::Abs).read(input("A B\n")),
        &["needs weights"],
    );
}

#[test]
fn an_inhibition_is_kept() {
    let text = "A B -0.75\nB C 0.5\nC D -0.25\n";
    let message = defaults().read(input(text)).unwrap_err().to_string();
    assert!(message.contains("--transform abs") && !message.contains("--min-weight"));
    let by_size = defaults().transform(Transform::Abs).min_weight(0.5);
    reads_as(&by_size, text, &["A-B:0.75", "B-C:0.5"]);
}

#[test]
fn a_matrix_needs_no_names_at_any_size() {
    for size in [3, 4, 23, 24, 25, 60] {
        let row = |a: usize| {
            let entries = (0..size).map(|b: usize| if a.abs_diff(b) == 1 { "1" } else { "0" });
            entries.collect::<Vec<_>>().join(" ") + "\n"
        };
        let body: String = (0..size).map(row).collect();
        let numbered = (0..size)
            .map(|node| format!("V{} ", node + 1))
            .collect::<String>()
            + "\n";
        for (header, first) in [("", "1"), (&numbered, "V1")] {
            let (graph, _) = defaults().read(input(&[header, &body].concat())).unwrap();
            assert_eq!(
                (graph.node_count(), graph.edge_count(), graph.name(0)),
                (size, size - 1, first)
            );
        }
    }
}

#[test]
fn the_entries_of_a_matrix_are_not_its_names() {
    for gap in ["", "NaN"] {
        let text = "_,0.9,0.5\n0.9,_,0.8\n0.5,0.8,_\n".replace('_', gap);
        reads_as(&defaults(), text, &["1-2:0.9", "1-3:0.5", "2-3:0.8"]);
    }
    let reversed = "D,C,B,A,gene\n0,0,1,0,A\n0,1,0,1,B\n1,0,1,0,C\n0,1,0,0,D\n";
    reads_as(&defaults(), reversed, &["A-B", "B-C", "C-D"]);
}

#[test]
fn an_adjacency_list_keeps_its_long_first_row() {
    let options = defaults().format(NetworkFormat::AdjacencyList);
    reads_as(&options, "A B C D\nB\nC\nE\n", &["A-B", "A-C", "A-D", "E"]);
}
