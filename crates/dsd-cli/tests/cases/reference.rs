//! Each command against the values in `fixtures/expected`, and against closed forms.

use std::collections::HashMap;

use serde_json::Value;

use crate::support::Folder;

const GRAPHS: [&str; 4] = ["karate", "weighted12", "cycle20", "star9"];
const BRIDGES: [&str; 3] = ["bridge_1e-6", "bridge_1e-12", "bridge_1e-20"];
const METRICS: [(&str, &str); 8] = [
    ("dsd_l2_uniform", ""),
    ("dsd_l2_stationary", "--weight stationary"),
    ("dsd_l1_uniform", "--norm l1"),
    ("dsd_l1_stationary", "--norm l1 --weight stationary"),
    ("dsd_l1_uniform_steps5", "--norm l1 --steps 5"),
    ("dsd_dims4", "--dims 4"),
    ("diffusion_t3", "--metric diffusion --time 3"),
    ("commute", "--metric commute"),
];

struct Case {
    name: &'static str,
    folder: Folder,
    values: Value,
    nodes: Vec<String>,
}

/// One metric's distances, by the names of a pair in either order.
struct Expected {
    distances: HashMap<(String, String), f64>,
    /// The slack for metrics that can be zero.
    floor: f64,
    context: String,
}

impl Case {
    fn new(name: &'static str) -> Self {
        let folder = Folder::new()
            .with_fixture(&format!("expected/{name}.tsv"))
            .with_fixture(&format!("expected/{name}.json"));
        let values: Value = serde_json::from_str(&folder.read(&format!("{name}.json"))).unwrap();
        let nodes = serde_json::from_value(values["nodes"].clone()).unwrap();
        Self {
            name,
            folder,
            values,
            nodes,
        }
    }

    fn pairs(&self) -> impl Iterator<Item = (&String, &String)> {
        self.nodes
            .iter()
            .enumerate()
            .flat_map(|(i, a)| self.nodes[i + 1..].iter().map(move |b| (a, b)))
    }

    fn expected(&self, key: &str) -> Option<Expected> {
        let list: Vec<f64> = serde_json::from_value(self.values.get(key)?.clone()).unwrap();
        let mut distances: HashMap<_, _> = self
            .nodes
            .iter()
            .map(|a| ((a.clone(), a.clone()), 0.0))
            .collect();
        for ((a, b), &distance) in self.pairs().zip(&list) {
            distances.extend([
                ((a.clone(), b.clone()), distance),
                ((b.clone(), a.clone()), distance),
            ]);
        }
        let can_be_zero = matches!(key, "dsd_dims4" | "diffusion_t3");
        let floor = if can_be_zero {
            list.iter().copied().fold(0.0, f64::max)
        } else {
            0.0
        };
        Some(Expected {
            distances,
            floor,
            context: format!("{} {key}", self.name),
        })
    }
}

impl Expected {
    fn between(&self, a: &str, b: &str) -> f64 {
        self.distances[&(a.to_owned(), b.to_owned())]
    }

    #[track_caller]
    fn assert_close(&self, found: f64, expected: f64) {
        assert!(
            (found - expected).abs() <= 1e-6 * expected.max(self.floor),
            "{}: {found} for {expected}",
            self.context
        );
    }
}

fn for_each_metric(check: impl Fn(&Case, &str, &Expected)) {
    for case in GRAPHS.into_iter().chain(BRIDGES).map(Case::new) {
        for (key, flags) in METRICS {
            if let Some(expected) = case.expected(key) {
                check(&case, flags, &expected);
            }
        }
    }
}

#[test]
fn matrix_matches() {
    for_each_metric(|case, flags, expected| {
        let run = case.folder.ok(&format!("matrix {}.tsv {flags}", case.name));
        assert_eq!(run.header()[1..], run.column("node"));
        assert_eq!(run.rows().len(), case.nodes.len());
        for b in &case.nodes {
            for (a, found) in run.column("node").into_iter().zip(run.numbers(b)) {
                expected.assert_close(found, expected.between(a, b));
            }
        }
    });
}

#[test]
fn pairs_match_in_the_order_given() {
    for_each_metric(|case, flags, expected| {
        let pairs: Vec<_> = case
            .pairs()
            .map(|(a, b)| [b.as_str(), a.as_str()])
            .collect();
        let text: String = pairs.iter().map(|[a, b]| format!("{a}\t{b}\n")).collect();
        std::fs::write(case.folder.path("pairs.tsv"), text).unwrap();
        let run = case
            .folder
            .ok(&format!("pairs {}.tsv pairs.tsv {flags}", case.name));
        assert_eq!(run.header(), ["node_a", "node_b", "distance"]);
        assert_eq!(run.rows().len(), pairs.len());
        for (row, pair) in run.rows().iter().zip(&pairs) {
            assert_eq!(&row[..2], pair);
            expected.assert_close(row[2].parse().unwrap(), expected.between(row[0], row[1]));
        }
    });
}

#[test]
fn neighbors_are_the_nearest() {
    for_each_metric(|case, flags, expected| {
        let run = case
            .folder
            .ok(&format!("neighbors {}.tsv -k 6 {flags}", case.name));
        assert_eq!(run.header(), ["node", "rank", "neighbor", "distance"]);
        assert_eq!(run.rows().len(), 6 * case.nodes.len());
        for list in run.rows().chunks(6) {
            let node = list[0][0];
            let others = case.nodes.iter().filter(|&other| other != node);
            let mut sorted: Vec<f64> = others.map(|other| expected.between(node, other)).collect();
            sorted.sort_by(f64::total_cmp);
            for (rank, row) in list.iter().enumerate() {
                assert_eq!((row[0], row[1].parse()), (node, Ok(rank + 1)));
                assert_ne!(row[2], node);
                expected.assert_close(row[3].parse().unwrap(), sorted[rank]);
                expected.assert_close(expected.between(node, row[2]), sorted[rank]);
            }
        }
    });
}

#[test]
fn coordinates_give_the_truncated_and_the_whole_distance() {
    for case in GRAPHS.map(Case::new) {
        for (key, dims) in [
            ("dsd_dims4", 4),
            ("dsd_l2_stationary", case.nodes.len() - 1),
        ] {
            let Some(expected) = case.expected(key) else {
                continue;
            };
            let run = case
                .folder
                .ok(&format!("embed {}.tsv --dims {dims}", case.name));
            assert_eq!(run.header().len(), dims + 1);
            let axes: Vec<_> = (1..=dims)
                .map(|axis| run.numbers(&format!("dsd_{axis}")))
                .collect();
            let names = run.column("node");
            for (i, j) in (0..names.len()).flat_map(|i| (0..i).map(move |j| (i, j))) {
                let squared: f64 = axes.iter().map(|axis| (axis[i] - axis[j]).powi(2)).sum();
                expected.assert_close(squared.sqrt(), expected.between(names[i], names[j]));
            }
        }
    }
}

#[test]
fn spectrum_matches() {
    for case in GRAPHS.into_iter().chain(BRIDGES).map(Case::new) {
        let mu: Vec<f64> = serde_json::from_value(case.values["mu"].clone()).unwrap();
        for dims in [3, mu.len() - 1] {
            let run = case
                .folder
                .ok(&format!("spectrum {}.tsv --dims {dims}", case.name));
            assert_eq!(
                run.numbers("index"),
                (1..=dims).map(|index| index as f64).collect::<Vec<_>>()
            );
            for (found, expected) in run.numbers("mu").into_iter().zip(&mu[1..]) {
                assert!(
                    (found - expected).abs() <= 1e-7 * expected,
                    "{}: {found} for {expected}",
                    case.name
                );
            }
        }
    }
}

#[test]
fn auto_cuts_at_a_gap_or_keeps_five_root_n() {
    let bridged = Case::new("bridge_1e-6").folder;
    assert_eq!(
        bridged.ok("embed bridge_1e-6.tsv --dims auto").header(),
        ["node", "dsd_1", "dsd_2"]
    );
    assert_eq!(
        bridged
            .ok("spectrum bridge_1e-6.tsv --dims auto")
            .rows()
            .len(),
        2
    );
    // 5 sqrt(34) is 29.2.
    assert_eq!(
        Case::new("karate")
            .folder
            .ok("embed karate.tsv --dims auto")
            .header()
            .len(),
        1 + 29
    );
}

#[test]
fn a_path_of_three_has_known_eigenmap_and_degree_distances() {
    let folder = Folder::new()
        .with("path.tsv", "a\tb\nb\tc\n")
        .with("pairs.tsv", "a\tb\na\tc\n");
    // psi_2 is (sqrt 2, 0, -sqrt 2), and the degrees are 1, 2, 1.
    let eigenmap = folder.ok("pairs path.tsv pairs.tsv --metric eigenmap --dims 1");
    assert_eq!(eigenmap.column("distance"), ["1.4142136", "2.8284271"]);
    assert_eq!(
        folder
            .ok("pairs path.tsv pairs.tsv --metric degree")
            .column("distance"),
        ["0.5", "0"]
    );
}

#[test]
fn two_points_make_a_kernel_graph_with_loops() {
    let folder = Folder::new().with("points.csv", "name,x,y\np,0,0\nq,3,4\n");
    let weight = (-1.0_f64).exp();
    let found = folder
        .ok("spectrum points.csv --points --sigma 5 --dims 1")
        .numbers("mu");
    assert!(
        (found[0] - 2.0 * weight / (1.0 + weight)).abs() < 1e-7,
        "{found:?}"
    );
    assert_eq!(
        folder
            .ok("neighbors points.csv --points --sigma 5 --knn 1")
            .column("neighbor"),
        ["q", "p"]
    );
}
