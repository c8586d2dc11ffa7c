use std::collections::{HashMap, HashSet};

use crate::support::Folder;

fn example() -> Folder {
    Folder::new()
        .with_fixture("human.tsv")
        .with_fixture("human_go.gmt")
}

/// A star around `hub` with a tail, and apart from it the pair x-y.
fn star() -> Folder {
    Folder::new()
        .with("star.tsv", "hub\ta\nhub\tb\nhub\tc\nc\td\nd\te\nx\ty\n")
        .with("star.gmt", "L2\tsecond\ta\tb\nL1\tfirst\tc\nL3\tthird\tx\n")
}

#[test]
fn majority_gives_the_shares_of_the_labelled_neighbours() {
    let run = star().ok("annotate star.tsv star.gmt --method majority --explain");
    assert_eq!(
        run.header(),
        ["node", "rank", "label", "score", "name", "voters"]
    );
    assert_eq!(
        run.rows(),
        [
            [
                "hub",
                "1",
                "L2",
                "0.66666667",
                "second",
                "a (0.333), b (0.333)"
            ],
            ["hub", "2", "L1", "0.33333333", "first", "c (0.333)"],
            ["d", "1", "L1", "1", "first", "c (1.000)"],
        ]
    );
    assert!(
        run.stderr.contains("no prediction for 1 node"),
        "{}",
        run.stderr
    );
}

#[test]
fn each_component_is_annotated_from_its_own_labels() {
    for flags in ["", "--dims 3", "--dims auto", "--method knn"] {
        let run = star().ok(&format!(
            "annotate star.tsv star.gmt --components all {flags}"
        ));
        let third: Vec<_> = run
            .rows()
            .into_iter()
            .filter(|row| row[0] == "y" || row[2] == "L3")
            .collect();
        assert_eq!(
            (third.len(), &third[0][..3]),
            (1, &["y", "1", "L3"][..]),
            "{flags}"
        );
    }
}

#[test]
fn too_few_labels_are_reported_with_the_method_used() {
    let run = star().ok("annotate star.tsv star.gmt");
    assert!(
        run.stderr
            .contains("too few to train on; auto used the plain mean"),
        "{}",
        run.stderr
    );
}

#[test]
fn knn_is_the_vote_of_the_listed_neighbours() {
    let folder = example();
    let gmt = folder.read("human_go.gmt");
    let sets: Vec<Vec<&str>> = gmt.lines().map(|line| line.split('\t').collect()).collect();
    let labels_of = |name: &str| {
        Vec::from_iter(
            sets.iter()
                .filter(|set| set[2..].contains(&name))
                .map(|set| set[0]),
        )
    };
    let (mut votes, mut total) = (HashMap::new(), 0.0);
    for row in folder
        .ok("neighbors human.tsv --node FN1 -k 7 --norm l1")
        .rows()
    {
        let (labels, weight) = (labels_of(row[2]), 1.0 / row[3].parse::<f64>().unwrap());
        total += if labels.is_empty() { 0.0 } else { weight };
        labels
            .into_iter()
            .for_each(|label| *votes.entry(label).or_insert(0.0) += weight);
    }
    let run = folder
        .ok("annotate human.tsv human_go.gmt --method knn --node FN1 -k 7 --norm l1 --top 999");
    assert_eq!(run.rows().len(), votes.len());
    for (label, score) in run.column("label").into_iter().zip(run.numbers("score")) {
        assert!((score - votes[label] / total).abs() < 1e-6, "{label}");
    }
}

#[test]
fn annotate_covers_just_the_unlabelled_nodes_and_says_what_it_tuned() {
    let folder = example();
    let gmt = folder.read("human_go.gmt");
    let labeled: HashSet<&str> = gmt
        .lines()
        .flat_map(|line| line.split('\t').skip(2))
        .collect();
    let run =
        folder.ok("annotate human.tsv human_go.gmt --dims auto --json --explain --plot p.svg");
    let json = run.json();
    let rows = json["predictions"].as_array().unwrap();
    assert_eq!(rows.len(), 3 * (320 - labeled.len()));
    assert!(
        rows.iter()
            .all(|row| !labeled.contains(row["node"].as_str().unwrap()))
    );
    assert!(labeled.contains(rows[0]["voters"][0]["node"].as_str().unwrap()));
    assert!(
        run.stderr
            .contains(&format!("--dims auto chose {}", json["tuned_dims"])),
        "{}",
        run.stderr
    );
    assert!(folder.read("p.svg").starts_with("<svg"));
}

#[test]
fn the_evaluation_is_seeded_and_auto_beats_the_direct_neighbours() {
    let folder = example();
    let command = "evaluate function human.tsv human_go.gmt --label-size 10:30 --sweep 5,20";
    let run = folder.ok(&format!("{command} --plot p.svg"));
    assert_eq!(
        run.column("method"),
        ["majority", "knn", "auto", "knn", "knn"]
    );
    assert_eq!(run.column("distance")[4], "truncated DSD (20 dims)");
    let (accuracy, f_max) = (run.numbers("accuracy"), run.numbers("f_max"));
    assert!(
        accuracy[2] > accuracy[0] && f_max[2] > f_max[0],
        "{}",
        run.stdout
    );
    assert!(folder.read("p.svg").contains(">dimensions<"));
    assert_eq!(run.stdout, folder.ok(command).stdout);
    assert_ne!(run.stdout, folder.ok(&format!("{command} --seed 9")).stdout);
    let json = folder.ok(&format!("{command} --json")).json();
    assert!((json["results"][2]["accuracy"].as_f64().unwrap() - accuracy[2]).abs() < 1e-7);
}

#[test]
fn refusals_name_the_remedy() {
    let folder = example().with("other.gmt", "L\tname\tYAL001C\tYAL002W\n");
    folder.fails(
        "evaluate function human.tsv human_go.gmt",
        1,
        &["100:500", "--label-size 10:30"],
    );
    folder.fails("annotate human.tsv other.gmt", 1, &["YAL001C"]);
    folder.fails("annotate human.tsv human_go.gmt --dims 320", 1, &["319"]);
    folder.fails(
        "annotate human.tsv human_go.gmt --label-size 30:10",
        2,
        &["MIN"],
    );
    folder.fails(
        "annotate human.tsv human_go.gmt --method majority --dims 5",
        2,
        &["--dims"],
    );
    folder.fails(
        "evaluate function human.tsv human_go.gmt --folds 1",
        2,
        &["from 2 up"],
    );
    folder.fails(
        "evaluate function human.tsv human_go.gmt --label-size 1: --folds 999",
        1,
        &["999 folds"],
    );
}
