//! `dsd links` and `dsd evaluate links`.

use crate::support::{Folder, cycle};

fn human() -> Folder {
    Folder::new().with_fixture("human.tsv")
}

#[test]
fn links_are_non_edges_best_first() {
    let folder = human();
    let run = folder.ok("links human.tsv");
    assert_eq!(run.header(), ["node_a", "node_b", "score"]);
    assert_eq!(run.rows().len(), 1000);
    assert!(run.numbers("score").is_sorted_by(|a, b| a >= b));
    let edges = folder.read("human.tsv");
    for row in run.rows() {
        let is_edge = |a, b| {
            edges
                .lines()
                .any(|line| line.split('\t').take(2).eq([a, b]))
        };
        assert!(
            !is_edge(row[0], row[1]) && !is_edge(row[1], row[0]),
            "{row:?}"
        );
    }
    assert_eq!(folder.ok("links human.tsv").stdout, run.stdout);
    assert_ne!(folder.ok("links human.tsv --seed 99").stdout, run.stdout);
}

#[test]
fn a_worked_case_as_a_table_as_json_and_as_a_plot() {
    let folder = Folder::new().with("path.tsv", "a\tb\t2\nb\tc\t3\nc\td\t1\n");
    let command = "links path.tsv --method common-neighbors --top all";
    let run = folder.ok(command);
    assert_eq!(
        (run.column("node_a"), run.column("node_b")),
        (vec!["a", "b", "a"], vec!["c", "d", "d"])
    );
    assert_eq!(run.numbers("score"), [5.0, 4.0, 0.0]);
    let json = folder
        .ok(&format!("{command} --json --plot scores.svg"))
        .json();
    assert_eq!(
        json["links"][1],
        serde_json::json!({"node_a": "b", "node_b": "d", "score": 4.0})
    );
    assert!(folder.read("scores.svg").contains("common-neighbors"));
    assert!(
        folder
            .ok("links path.tsv")
            .stderr
            .contains("resource-allocation was used")
    );
}

#[test]
fn distance_options_choose_dsd_or_are_refused() {
    let folder = human();
    let implied = folder.ok("links human.tsv --dims auto --top 5");
    assert!(
        implied.stderr.contains("--method dsd") && implied.stderr.contains("chose"),
        "{}",
        implied.stderr
    );
    assert_eq!(
        implied.stdout,
        folder
            .ok("links human.tsv --method dsd --dims auto --top 5")
            .stdout
    );
    folder.fails(
        "links human.tsv --method l3 --norm l1",
        2,
        &["--norm", "--method dsd"],
    );
    folder.fails("links human.tsv --glide-local l3", 2, &["--method glide"]);
    folder.fails("links human.tsv --top 0", 2, &["or all"]);
    folder.fails("links human.tsv --dims 320", 1, &["--dims 320 is too many"]);
}

#[test]
fn all_components_are_scored_by_one_model() {
    let network = human().read("human.tsv") + "x\ty\ny\tz\np\tq\n";
    let folder = Folder::new().with("parts.tsv", network);
    let largest = folder.ok("links parts.tsv --top all");
    let all = folder.ok("links parts.tsv --top all --components all");
    assert!(all.numbers("score").is_sorted_by(|a, b| a >= b));
    assert!(!all.stderr.contains("resource-allocation") && !all.stderr.contains("already joined"));
    let (small, rest): (Vec<_>, Vec<_>) = all.rows().into_iter().partition(|row| row[0] == "x");
    assert_eq!((small.len(), small[0][1]), (1, "z"));
    assert!(rest == largest.rows());
}

#[test]
fn an_evaluation_as_a_table_as_json_and_as_a_plot() {
    let folder = human();
    let command =
        "evaluate links human.tsv --method jaccard,dsd --sample 100 --repeats 3 --top 200";
    let (table, json) = (
        folder.ok(command),
        folder.ok(&format!("{command} --json --plot c.svg")).json(),
    );
    assert_eq!(table.column("method"), ["jaccard", "dsd"]);
    for column in &table.header()[1..] {
        assert!(
            (table.numbers(column)[1] - json["methods"][1][column].as_f64().unwrap()).abs() < 1e-7
        );
    }
    assert_eq!(
        (json["trials"].as_u64(), json["nodes"].as_f64()),
        (Some(3), Some(100.0))
    );
    assert_eq!(
        json["methods"][0]["curves"]["rank"]
            .as_array()
            .unwrap()
            .last()
            .unwrap(),
        200
    );
    assert!(folder.read("c.svg").contains("false positive rate"));
}

#[test]
fn several_networks_get_one_trial_each() {
    let folder = Folder::new()
        .with("a.tsv", cycle(20))
        .with("b.tsv", cycle(30));
    let both = folder.ok("evaluate links a.tsv b.tsv --method l3");
    assert!(
        both.stderr.contains("2 trials, hiding 1 of 25 edges"),
        "{}",
        both.stderr
    );
    assert!(both.stderr.contains("fewer edges were hidden than asked"));
    assert_eq!(
        folder
            .ok("evaluate links a.tsv --method l3 --repeats 1")
            .column("roc_auc_sd"),
        ["NA"]
    );
}

#[test]
fn impossible_evaluations_are_refused() {
    let folder = human().with("tree.tsv", "a\tb\nb\tc\n");
    folder.fails("evaluate links human.tsv --sample 400", 1, &["400", "320"]);
    folder.fails("evaluate links tree.tsv", 1, &["tree"]);
    folder.fails("evaluate links human.tsv --hide 1", 2, &["below 1"]);
    folder.fails(
        "evaluate links human.tsv --sampling uniform",
        2,
        &["--sample"],
    );
    folder.fails(
        "evaluate links human.tsv --components all",
        2,
        &["--components all"],
    );
    folder.fails("evaluate links human.tsv absent.tsv", 1, &["absent.tsv"]);
}
