use dsd_analysis::dsd_eval::links::Method;
use dsd_analysis::dsd_graph::{Duplicates, Graph};
use dsd_analysis::dsd_io::{LabelOptions, NetworkOptions};
use dsd_analysis::*;
use dsd_synth::strategies::{config, connected_graph_in};
use proptest::prelude::*;
use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Writes the same content each time, with the rows in another order.
struct Files(ChaCha8Rng);

impl Files {
    fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    fn of(&mut self, name: &str, mut rows: Vec<String>) -> Source {
        rows.shuffle(&mut self.0);
        Source::bytes(name, rows.concat())
    }

    /// A component for each graph, and two isolated nodes. A weight is the sum of three rows.
    fn network(&mut self, graphs: &[&Graph]) -> Source {
        let mut rows = vec!["x0\tx0\t1\n".to_owned(), "x1\tx1\t1\n".to_owned()];
        for (graph, letter) in graphs.iter().zip('a'..) {
            for (a, b, weight) in graph.edges() {
                for share in [0.1, 0.2, 0.7] {
                    let (a, b) = if self.0.random() { (a, b) } else { (b, a) };
                    rows.push(format!("{letter}{a}\t{letter}{b}\t{}\n", weight * share));
                }
            }
        }
        self.of("network.tsv", rows)
    }

    /// Each node with `class` of the sum of its name's bytes, if that gives one.
    fn classes(&mut self, network: &Network, class: fn(u32) -> Option<String>) -> Source {
        let row = |name: &String| {
            let class = class(name.bytes().map(u32::from).sum())?;
            Some(format!("{name}\t{class}\n"))
        };
        let rows = network.graph().names().iter().filter_map(row).collect();
        self.of("classes.tsv", rows)
    }
}

fn text(document: impl Document) -> String {
    let mut bytes = Vec::new();
    document.write(&mut bytes, Default::default()).unwrap();
    String::from_utf8(bytes).unwrap()
}

/// For tables whose rows come in the order of the file.
fn sorted(table: Table<'_>) -> String {
    let text = text(table);
    let mut rows: Vec<&str> = text.lines().collect();
    rows.sort_unstable();
    rows.join("\n")
}

/// The answers to every question that must not depend on order. JSON shows each bit of a number.
fn answers(network: &Network, all: bool, files: &mut Files, seed: u64) -> Result<Vec<String>> {
    let context = &Context::default().seed(seed).threads(1);
    let json = |answer: &dyn Answer| answer.json(Spelling::Flag, context);
    let mut found = Vec::new();

    let modules = ClusterOptions::default().max_size(6_usize);
    for options in [modules, ClusterOptions::default().clusters(3)] {
        let clusters = network.cluster(&Metric::default(), &options.tree(true), context)?;
        let clusters = clusters.value;
        let (gmt, tree) = (text(clusters.gmt()), text(clusters.tree()));
        found.extend([sorted(clusters.table()), gmt, tree]);
    }

    for method in Method::all() {
        let options = LinkOptions::default().top(10_usize).method(method);
        found.push(json(&network.links(&options, context)?.value)?);
    }
    if !all {
        let test = LinkTest::default().repeats(1).hide(0.3);
        found.push(json(&network.evaluate_links(&test, context)?.value)?);
    }

    let source = files.classes(network, |sum| {
        (sum % 4 > 0).then(|| format!("T{}", sum % 3))
    });
    let labels = network.read_labels(source, &LabelOptions::default(), context)?;
    let labels = labels.value.size("1:".parse().ok());
    let options = AnnotateOptions::default().k(3).explain(true);
    let annotations = network.annotate(&labels, &options, context)?.value;
    found.push(sorted(annotations.table()));
    let test = FunctionTest::default().k(3);
    found.push(json(
        &network.evaluate_function(&labels, &test, context)?.value,
    )?);

    let test = ClusterTest::default()
        .partitions([files.classes(network, |sum| Some(format!("c{}", sum % 3)))])
        .truth(files.classes(network, |sum| Some(format!("c{}", sum % 2))))
        .labels(labels)
        .fdr(1.0);
    let scores = network.evaluate_clusters(&test, context)?.value;
    found.push(json(&scores)?);
    found.extend(scores.enriched().map(text));
    Ok(found)
}

/// A graph that has cycles to hide edges from, and pairs that no edge joins.
fn graph() -> impl Strategy<Value = Graph> {
    let graphs = connected_graph_in(14..=40).prop_map(|graph| graph.into_graph());
    graphs.prop_filter("a tree or nearly complete", |graph| {
        let n = graph.node_count();
        (n + 5..n * (n - 3) / 2).contains(&graph.edge_count())
    })
}

proptest! {
    #![proptest_config(config(24))]

    #[test]
    fn answers_do_not_depend_on_the_order_of_rows_or_ends(
        graph in graph(),
        small in connected_graph_in(2..=9),
        all: bool,
        [seed, first, second]: [u64; 3],
    ) {
        // A second component with as many nodes, but other edges.
        let n = graph.node_count();
        let rival = Graph::from_edges(n, (0..n).flat_map(|a| [1, 3].map(|step| (a, (a + step) % n, 1.0))))?;
        let options = ReadOptions::default()
            .file(NetworkOptions::default().duplicates(Duplicates::Sum))
            .components(if all { Components::All } else { Components::Largest });
        let ask = |order| {
            let mut files = Files::new(order);
            let network = Network::read(files.network(&[&graph, &rival, &small]), &options)?;
            answers(&network, all, &mut files, seed)
        };
        prop_assert_eq!(ask(first)?, ask(second)?);
    }

    #[test]
    fn answers_do_not_depend_on_the_order_of_tied_points(
        points in proptest::collection::vec((0..4, 0..4), 30..50),
        [seed, first, second]: [u64; 3],
    ) {
        let row = |(index, (x, y))| format!("p{index}\t{x}\t{y}\n");
        let rows: Vec<String> = points.into_iter().enumerate().map(row).collect();
        let options = ReadOptions::default().points(true).knn(5).components(Components::All);
        let ask = |order| {
            let mut files = Files::new(order);
            let network = Network::read(files.of("points.tsv", rows.clone()), &options)?;
            answers(&network, true, &mut files, seed)
        };
        prop_assert_eq!(ask(first)?, ask(second)?);
    }
}
