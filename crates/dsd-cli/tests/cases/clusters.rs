use std::collections::HashMap;

use crate::support::Folder;

/// Two triangles joined by the edge c-d, and apart from them the pair x-y.
fn triangles() -> Folder {
    Folder::new().with(
        "net.tsv",
        "a\tb\na\tc\nb\tc\nc\td\nd\te\nd\tf(1)\ne\tf(1)\nx\ty\n",
    )
}

fn without_lengths(tree: &str) -> String {
    let mut parts = tree.split(':');
    let first = parts.next().unwrap().to_owned();
    parts.fold(first, |text, part| {
        text + &part[part.find([',', ')']).unwrap()..]
    })
}

#[test]
fn clusters_come_with_gene_sets_a_tree_and_a_picture() {
    let folder = triangles();
    let run = folder.ok("cluster net.tsv --clusters 2 --gmt c.gmt --tree c.nwk --plot c.svg");
    assert_eq!(
        run.stdout,
        "node\tcluster\na\t1\nb\t1\nc\t1\nd\t2\ne\t2\nf(1)\t2\n"
    );
    assert_eq!(
        folder.read("c.gmt"),
        "cluster_1\t3 nodes\ta\tb\tc\ncluster_2\t3 nodes\td\te\tf(1)\n"
    );
    assert_eq!(
        without_lengths(&folder.read("c.nwk")),
        "((c,(a,b))cluster1,(d,(e,'f(1)'))cluster2);\n"
    );
    assert!(folder.read("c.svg").contains(">cluster 2<"));
}

#[test]
fn small_groups_get_na_and_components_are_clustered_apart() {
    let folder = triangles();
    let run = folder.ok("cluster net.tsv --components all --tree c.nwk");
    assert_eq!(
        run.column("cluster"),
        ["1", "1", "1", "2", "2", "2", "NA", "NA"]
    );
    assert!(without_lengths(&folder.read("c.nwk")).ends_with("cluster2),(x,y));\n"));
    let run = folder.ok("cluster net.tsv --components all --min-size 2");
    assert_eq!(run.column("cluster")[5..], ["2", "3", "3"]);
}

#[test]
fn scores_match_a_count_by_hand() {
    let folder = triangles()
        .with("p.tsv", "a\tL\nb\tL\nc\tL\nd\tR\ne\tR\nf(1)\tR\n")
        .with("l.gmt", "T\tterm\ta\tb\tc\n");
    let run = folder.ok("evaluate clusters net.tsv p.tsv --truth p.tsv --labels l.gmt --fdr 0.2 --enriched e.tsv --plot p.svg");
    assert_eq!(
        run.header().join(" "),
        "partition clusters unassigned modularity conductance ari nmi enriched_clusters enriched_share"
    );
    // Modularity is 5/14, conductance 1/7, and the p-value 1 / (6 choose 3), in one of two tests.
    assert_eq!(
        run.rows()[0],
        [
            "p.tsv",
            "2",
            "0",
            "0.35714286",
            "0.14285714",
            "1",
            "1",
            "1",
            "0.5"
        ]
    );
    assert_eq!(run.rows()[1][..3], ["p.tsv (shuffled)", "2", "0"]);
    assert!(
        folder
            .read("e.tsv")
            .ends_with("\n1\t3\tT\t3\t3\t0.05\t0.1\tterm\ta, b, c\n")
    );
}

#[test]
fn modules_of_the_example_keep_to_their_sizes_and_beat_chance() {
    let folder = Folder::new()
        .with_fixture("human.tsv")
        .with_fixture("human_go.gmt");
    let run = folder.ok("cluster human.tsv --max-size 40");
    let mut sizes = HashMap::new();
    run.column("cluster")
        .into_iter()
        .for_each(|cluster| *sizes.entry(cluster).or_insert(0) += 1);
    assert!(
        sizes
            .iter()
            .all(|(&cluster, size)| cluster == "NA" || (3..=40).contains(size))
    );
    folder.ok("cluster human.tsv --max-size 40 -o m.tsv");
    assert_eq!(folder.read("m.tsv"), run.stdout);

    let json = folder
        .ok("evaluate clusters human.tsv m.tsv --labels human_go.gmt --json")
        .json();
    let score = |row: usize, name: &str| json["results"][row][name].as_f64().unwrap();
    assert!(
        score(0, "modularity") > 0.4 && score(1, "modularity") < 0.05,
        "{json}"
    );
    assert!(
        score(0, "enriched_clusters") >= 5.0 + score(1, "enriched_clusters"),
        "{json}"
    );
}

#[test]
fn refusals_name_the_remedy() {
    let folder = triangles();
    folder.fails(
        "cluster net.tsv --clusters 7",
        1,
        &["7 clusters of 6 nodes", "1 to 6"],
    );
    folder.fails(
        "cluster net.tsv --clusters 2 --max-size 5",
        2,
        &["--max-size"],
    );
    folder.fails("cluster net.tsv --max-size 2", 2, &["--min-size 3"]);
    folder.fails(
        "evaluate clusters net.tsv p.tsv --label-size 1:5",
        2,
        &["--labels"],
    );
}
