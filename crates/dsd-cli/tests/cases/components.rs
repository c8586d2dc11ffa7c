//! Networks that are not connected, and the choice of nodes.

use crate::support::Folder;

/// The path a-b-c, the edge x-y and the isolated z, interleaved. A single edge has DSD 1 / sqrt 2.
fn folder() -> Folder {
    Folder::new()
        .with("net.tsv", "a\tb\t1\nx\ty\t1\nz\tz\t1\nb\tc\t1\n")
        .with("pairs.tsv", "x\ty\na\tc\na\tx\nz\tz\nb\tb\n")
}

#[test]
fn info_counts_everything() {
    let facts = folder().ok("info net.tsv --json").json();
    let keys = [
        "nodes",
        "edges",
        "components",
        "largest_component_nodes",
        "largest_component_edges",
    ];
    assert_eq!(
        keys.map(|key| facts[key].as_u64().unwrap()),
        [6, 3, 3, 3, 2]
    );
    assert_eq!(
        folder().ok("info net.tsv").rows()[..2],
        [["nodes", "6"], ["edges", "3"]]
    );
}

#[test]
fn the_largest_is_used_and_a_note_says_so() {
    let run = folder().ok("neighbors net.tsv -k 1");
    assert_eq!(run.column("node"), ["a", "b", "c"]);
    assert!(
        run.stderr.contains("3 other nodes") && run.stderr.contains("--components all"),
        "{run:?}"
    );
    assert_eq!(folder().ok("neighbors net.tsv --quiet").stderr, "");
    assert_eq!(
        folder().ok("matrix net.tsv").header(),
        ["node", "a", "b", "c"]
    );
    assert_eq!(
        folder().ok("pairs net.tsv pairs.tsv").column("distance"),
        ["NA", "1.4142136", "NA", "NA", "0"]
    );
}

#[test]
fn all_components_have_na_between_them() {
    let pairs = folder().ok("pairs net.tsv pairs.tsv --components all");
    assert_eq!(
        pairs.column("distance"),
        ["0.70710678", "1.4142136", "NA", "0", "0"]
    );

    let matrix = folder().ok("matrix net.tsv --components all --metric commute");
    assert_eq!(matrix.column("node"), ["a", "b", "x", "y", "z", "c"]);
    assert_eq!(matrix.column("c"), ["8", "4", "NA", "NA", "NA", "0"]);
    assert_eq!(matrix.column("x"), ["NA", "NA", "0", "2", "NA", "NA"]);
    assert_eq!(matrix.column("z"), ["NA", "NA", "NA", "NA", "0", "NA"]);
}

#[test]
fn a_large_k_gives_all_the_neighbors_there_are() {
    let run = folder().ok("neighbors net.tsv --components all -k 18446744073709551615");
    assert_eq!(run.column("node"), ["a", "a", "b", "b", "x", "y", "c", "c"]);
}

#[test]
fn a_small_component_keeps_the_coordinates_it_has() {
    let truncated = folder().ok("matrix net.tsv --components all --dims 2");
    assert_eq!(
        truncated.stdout,
        folder()
            .ok("matrix net.tsv --components all --weight stationary")
            .stdout
    );
    assert!(
        truncated.stderr.contains("1 component too small"),
        "{truncated:?}"
    );
}

#[test]
fn named_nodes_come_once_each_in_the_order_given() {
    let run =
        folder().ok("neighbors net.tsv -k 1 --components all --node c --node y --node a --node c");
    assert_eq!(run.column("node"), ["c", "y", "a"]);
    assert_eq!(run.column("neighbor"), ["b", "x", "b"]);
}

#[test]
fn a_node_with_no_distances_is_explained() {
    folder().fails(
        "neighbors net.tsv --node x",
        1,
        &["\"x\" is outside", "--components all"],
    );
    folder().fails(
        "neighbors net.tsv --node z --components all",
        1,
        &["no edge joins \"z\""],
    );
}

#[test]
fn coordinates_refuse_all_components() {
    for command in ["embed", "spectrum"] {
        folder().fails(
            &format!("{command} net.tsv --dims 1 --components all"),
            2,
            &["--components all"],
        );
    }
}
