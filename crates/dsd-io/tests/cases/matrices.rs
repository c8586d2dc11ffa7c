//! Matrix Market and adjacency matrices.

use dsd_io::NetworkFormat;

use crate::support::*;

fn market(kind: &str, body: &str) -> String {
    format!("%%MatrixMarket matrix {kind}\n% a comment\n\n{body}")
}

#[test]
fn matrix_market_counts_from_1_and_keeps_isolated_nodes() {
    reads_as(
        &defaults(),
        market("coordinate pattern symmetric", "4 4 2\n2 1\n3 2\n"),
        &["1-2", "2-3", "4"],
    );
    for (kind, body) in [
        (
            "Coordinate Real General",
            "3 3 3\n1 2 .5\n2 1 .5\n2 3 0.0\n",
        ),
        ("array real symmetric", "3 3\n0\n.5\n0\n0\n0\n0\n"),
        ("array real general", "3 3\n0\n0\n0\n.5\n0\n0\n0\n0\n0\n"),
    ] {
        reads_as(&defaults(), market(kind, body), &["1-2:0.5", "3"]);
        reads_as(
            &defaults().unweighted(true),
            market(kind, body),
            &["1-2", "3"],
        );
    }
}

#[test]
fn broken_matrix_market_is_refused() {
    for (body, cause) in [
        ("3 3 1\n0 1 1\n", "from 1 to 3"),
        ("3 3 1\n1 4 1\n", "from 1 to 3"),
        ("3 3 1\n1 2 -.27\n", "negative"),
        ("3 3 1\n1 2\n", "missing"),
        ("3 3 2\n1 2 1\n", "declares 2 entries"),
        ("3 3 1\n1 2 1\n2 3 1\n", "more entries"),
        ("3 4 1\n1 2 1\n", "square"),
        ("3000000000 3000000000 1\n1 2 1\n", "declared size"),
        ("3 3 99999999999999999999999\n", "declared size"),
        ("", "size line"),
    ] {
        refuses(market("coordinate real general", body), &[cause]);
    }
    refuses(
        market("coordinate complex hermitian", "1 1 0\n"),
        &["line 1", "real, integer or pattern"],
    );
}

#[test]
fn an_adjacency_matrix_reads_the_same_however_it_was_written() {
    for text in [
        "\"\",\"A\",\"B\",\"C\"\n\"A\",1,0.5,0\n\"B\",0.5,1,2\n\"C\",0,2,1\n",
        "\"A\" \"B\" \"C\"\n\"A\" 0 0.5 0\n\"B\" 0.5 0 2\n\"C\" 0 2 0\n",
        "\"\";\"A\";\"B\";\"C\"\r\n\"A\";0;0,5;0\r\n\"B\";0,5;0;2\r\n\"C\";0;2;0\r\n",
        "A title\n\nnode\tA\tB\tC\nC\t0\t2\tNA\nA\tNA\t0.5\t0\nB\t0.5\tNA\t2\n",
        "\tA\tB\tC\nA\nB\t0.5\nC\t0\t2\n",
    ] {
        assert_eq!(
            reads_as(&defaults(), text, &["A-B:0.5", "B-C:2"]).format,
            "adjacency"
        );
        reads_as(&defaults().unweighted(true), text, &["A-B", "B-C"]);
    }
    reads_as(&defaults(), ",0,1\n0,0,3\n1,3,0\n", &["0-1:3"]);
    reads_as(
        &defaults(),
        "\"X7\" \"HLA.A\"\n\"7\" 0 1\n\"HLA-A\" 1 0\n",
        &["7-HLA-A"],
    );
}

#[test]
fn a_square_edge_list_is_no_matrix() {
    reads_as(
        &defaults(),
        "0 1 2\n1 2 3\n2 0 4\n",
        &["0-1:2", "0-2:4", "1-2:3"],
    );
    reads_as(
        &defaults().format(NetworkFormat::Adjacency),
        "0 1 2\n1 0 0\n2 0 0\n",
        &["1-2", "1-3:2"],
    );
    reads_as(
        &defaults().format(NetworkFormat::Adjacency),
        "A,B\n0,2\n2,0\n",
        &["A-B:2"],
    );
}

#[test]
fn three_edges_that_start_with_cells_of_the_first_are_no_matrix() {
    for (text, edges) in [
        ("A B 1\nB C 1\nB D 1\n", ["A-B", "B-C", "B-D"]),
        ("A NA 1\nNA C 1\nNA D 1\n", ["A-NA", "C-NA", "D-NA"]),
        ("A 7 1\n7 8 1\n7 9 1\n", ["7-8", "7-9", "7-A"]),
        ("A B 1\nB C 1\n1 C 1\n", ["1-C", "A-B", "B-C"]),
    ] {
        reads_as(&defaults(), text, &edges);
    }
    reads_as(&defaults(), "id,1,2\n1,0,3\n2,3,0\n", &["1-2:3"]);
    refuses("A B NaN\nB C 1\nB D 1\n", &["line 1", "NaN"]);
    refuses("A B\nB C 1\nB D 1\n", &["line 1", "missing"]);
}

#[test]
fn a_broken_adjacency_matrix_is_refused() {
    refuses(",A,B,C\nA,0,1,1\nB,1,0,1\n", &["only 2 rows", "square"]);
    refuses(
        ",A,B,C\nA,0,1,1\nB,1,0,1\nC,1",
        &["line 4", "entry 2", "missing"],
    );
    refuses(
        ",A,B,C\nA,0,1,1\nB,1,0,-1\nC,1,1,0\n",
        &["line 3", "negative"],
    );
    refuses(
        ",A,B,C\nA,0,1,1\nA,1,0,1\nC,1,1,0\n",
        &["line 3", "repeated"],
    );
    refuses(
        ",A,B,C\nA,0,1,1\nB,1,0,1\nD,1,1,0\n",
        &["line 4", "heads no column"],
    );
    refuses(
        ",A,B,C\nA,0,1,1\nB,1,0,1\nC,1,1,0\nTotal,2,2,2\n",
        &["line 5", "more rows"],
    );
    refuses(
        ",A,B,C\nx,0,1,1\ny,1,0,1\nz,1,1,0\n",
        &["line 2", "same nodes"],
    );
}
