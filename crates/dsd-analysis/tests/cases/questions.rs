//! Each question in one call, on three planted blocks.

use dsd_analysis::dsd_eval::links::Method;
use dsd_analysis::dsd_graph::{Label, LabelSets, Partition};
use dsd_analysis::dsd_spectral::{Dims, Truncated};
use dsd_analysis::*;

const BLOCK: usize = 30;

fn planted() -> (Network, Partition, Context) {
    let (sizes, context) = (vec![BLOCK; 3], Context::default());
    let model = Model::Blocks {
        sizes,
        within: 0.7,
        between: 0.005,
    };
    let made = model.generate(&context).unwrap().value;
    let network = Network::new(made.graph().unwrap().clone(), Components::Largest).unwrap();
    assert_eq!(network.nodes().len(), 3 * BLOCK);
    (network, made.levels[0].clone(), context)
}

#[test]
fn the_spectrum_the_coordinates_and_the_clusters_show_the_blocks() {
    let (network, truth, context) = planted();
    let mu = network
        .spectrum(Dims::Count(3), &context)
        .unwrap()
        .value
        .values;
    assert!(mu[1] < 0.1 && mu[2] > 0.5, "{mu:?}");

    let metric = Metric::Truncated(Truncated::dims(2));
    let points = network.embed(&metric, &context).unwrap().value;
    let (a, b) = (points.point(0).unwrap(), points.point(BLOCK).unwrap());
    let distance = network
        .pairs(&metric, &[(0, BLOCK)], &context)
        .unwrap()
        .value
        .distances[0];
    assert!(((a[0] - b[0]).hypot(a[1] - b[1]) / distance - 1.0).abs() < 1e-6);

    let options = ClusterOptions::default().clusters(3);
    let found = network
        .cluster(&Metric::default(), &options, &context)
        .unwrap()
        .value;
    let clusters = (0..3 * BLOCK).map(|node| found.cluster_of(node));
    assert_eq!(Partition::partial(clusters), truth);

    let mut table = Vec::new();
    found.table().write(&mut table, Default::default()).unwrap();
    let test = ClusterTest::default().partitions([Source::bytes("found.tsv", table)]);
    let scores = network.evaluate_clusters(&test, &context).unwrap().value;
    assert!(scores.rows[0].modularity > 0.6 && scores.rows[1].modularity < 0.1);

    let scales = network
        .timescales(&TimescaleOptions::default(), &context)
        .unwrap()
        .value;
    let first = scales.table().next().unwrap();
    assert_eq!(first[..2], [Cell::from("level_1"), Cell::Count(3)]);
}

#[test]
fn links_stay_inside_the_blocks() {
    let (network, _, context) = planted();
    let options = LinkOptions::default()
        .top(50)
        .method(Method::ResourceAllocation);
    let links = network.links(&options, &context).unwrap().value.links;
    assert!(links.len() == 50 && links.iter().all(|link| link.a / BLOCK == link.b / BLOCK));

    let test = LinkTest::default()
        .methods([Method::ResourceAllocation])
        .repeats(1);
    let scores = network.evaluate_links(&test, &context).unwrap().value;
    assert!(scores.evaluation.performances[0].roc_area.mean > 0.85);
}

#[test]
fn a_node_gets_the_label_of_its_block() {
    let (network, truth, context) = planted();
    let label = |(block, nodes): (usize, Vec<usize>)| {
        Label::new(block.to_string(), "", nodes[1..].to_vec())
    };
    let sets = LabelSets::new(3 * BLOCK, truth.blocks().into_iter().enumerate().map(label));
    let labels = Labels::from(sets.unwrap()).size("1:".parse().ok());
    let found = network
        .annotate(&labels, &AnnotateOptions::default().top(1), &context)
        .unwrap()
        .value;
    let pairs: Vec<_> = found
        .iter()
        .map(|(row, label)| (row.node, label.id.as_str()))
        .collect();
    assert_eq!(pairs, [(0, "0"), (BLOCK, "1"), (2 * BLOCK, "2")]);

    let scores = network
        .evaluate_function(&labels, &FunctionTest::default(), &context)
        .unwrap()
        .value;
    assert_eq!(
        scores
            .rows
            .iter()
            .map(|row| row.scores.accuracy)
            .collect::<Vec<_>>(),
        [1.0; 3]
    );
}
