//! `dsd generate`.

use crate::support::Folder;

#[test]
fn every_model_reads_back_with_its_partitions() {
    let models: [(&str, u64, &[usize]); 12] = [
        ("blocks --sizes 5,6 --within 0 --between 0.1", 11, &[2]),
        ("two-level --nodes 60 --groups 2", 60, &[6, 2]),
        ("hierarchical --nodes 30", 30, &[3, 2]),
        ("low-rank --nodes 9", 9, &[3, 2]),
        ("gaussians --mean -1,0,0 --mean 3,0,0 --nodes 8", 8, &[2]),
        ("three-gaussians --nodes 12", 12, &[3, 2]),
        ("four-gaussians --nodes 12", 12, &[4, 3, 2]),
        ("ring-blob-bar --nodes 21", 21, &[3, 2]),
        ("uniform --nodes 40 --dims 3 --knn 4", 40, &[]),
        ("heavy-tailed --nodes 25", 25, &[1]),
        ("geometric --nodes 50 --degree 2", 50, &[]),
        ("grid --rows 3 --columns 5", 15, &[]),
    ];
    for (model, nodes, levels) in models {
        let folder = Folder::new();
        let truth = if levels.is_empty() {
            ""
        } else {
            "--partitions truth"
        };
        folder.ok(&format!("generate {model} -o graph.tsv {truth}"));
        assert_eq!(
            folder.ok("info graph.tsv --json").json()["nodes"],
            nodes,
            "{model}"
        );
        assert_eq!(folder.files().len(), 1 + levels.len(), "{model}");
        for (level, clusters) in (1..).zip(levels) {
            let table = folder.read(&format!("truth.{level}.tsv"));
            assert_eq!(table.lines().count() as u64, 1 + nodes);
            let numbers = table
                .lines()
                .filter_map(|line| line.split_once('\t')?.1.parse().ok());
            assert_eq!(numbers.max(), Some(*clusters), "{model}");
        }
    }
}

#[test]
fn the_seed_decides_the_bytes() {
    let made = |seed| {
        Folder::new()
            .ok(&format!("generate heavy-tailed --nodes 200 --seed {seed}"))
            .stdout
    };
    assert_eq!(made(1), made(1));
    assert_ne!(made(1), made(2));
}

#[test]
fn points_and_edges_give_the_same_graph() {
    let folder = Folder::new();
    folder.ok("generate three-gaussians --nodes 30 -o edges.tsv");
    folder.ok("generate three-gaussians --nodes 30 --points -o points.tsv");
    assert_eq!(
        folder.ok("matrix edges.tsv --keep-self-loops").stdout,
        folder.ok("matrix points.tsv --points --sigma 1").stdout
    );
}

#[test]
fn impossible_models_are_refused_and_leave_no_file() {
    let folder = Folder::new();
    folder.fails(
        "generate four-gaussians --nodes 10 -o a.tsv",
        2,
        &["such as 8"],
    );
    folder.fails(
        "generate heavy-tailed --nodes 100 --edges 5 --partitions p",
        2,
        &["from 99 to"],
    );
    folder.fails("generate blocks --within 1.5", 2, &["from 0 to 1"]);
    folder.fails(
        "generate gaussians --mean 0,0 --mean 1",
        2,
        &["same number"],
    );
    folder.fails("generate gaussians --mean x", 2, &["not a point"]);
    folder.fails("generate grid --partitions p", 2, &["no clusters"]);
    folder.fails(
        "generate low-rank -o p.1.tsv --partitions p",
        2,
        &["overwrite"],
    );
    folder.fails(
        "generate uniform --nodes 100000 --max-memory 1GB",
        1,
        &["--knn 10"],
    );
    folder.fails(
        "generate grid --rows 100000 --max-memory 1GB",
        1,
        &["fewer nodes"],
    );
    assert_eq!(folder.files(), [""; 0]);
}
