//! What follows the order of the file, and what does not.

use dsd_analysis::dsd_io::LabelOptions;
use dsd_analysis::dsd_spectral::{Exact, Weight};
use dsd_analysis::*;

fn read(text: &str, options: &ReadOptions) -> Network {
    Network::read(Source::bytes("network.txt", text), options).unwrap()
}

fn text(document: impl Document) -> String {
    let mut bytes = Vec::new();
    document.write(&mut bytes, Default::default()).unwrap();
    String::from_utf8(bytes).unwrap().replace('\t', " ")
}

const TRIANGLES: &str = "f e\nf d\ne d\nd c\nc b\nc a\nb a\n";

#[test]
fn clusters_are_listed_as_in_the_file_and_numbered_by_name() {
    let (network, context) = (read(TRIANGLES, &Default::default()), Context::default());
    let found = network.cluster(&Metric::default(), &Default::default(), &context);
    let rows = "node cluster\nf 2\ne 2\nd 2\nc 1\nb 1\na 1\n";
    assert_eq!(text(found.unwrap().value.table()), rows);
}

#[test]
fn kept_distances_are_clustered_as_the_network_is() {
    let rows = "z y 1\ny x 2\nx w 0.1\nw v 3\nb e 1\ne c 5\nc a 0.2\na d 1\nq p 1\n";
    let (metric, context) = (Metric::default(), Context::default());
    let options = ClusterOptions::default().clusters(2);
    for components in [Components::Largest, Components::All] {
        let network = read(rows, &ReadOptions::default().components(components));
        let kept = network.distances(&metric, &context).unwrap().value;
        let found = text(kept.cluster(&options, &context).unwrap().value.table());
        assert!(found.contains("b 2\ne 2\nc 2\na 1\nd 1\n"), "{found}");
        let anew = network.cluster(&metric, &options, &context).unwrap();
        assert_eq!(found, text(anew.value.table()));
    }
}

#[test]
fn enriched_clusters_keep_the_numbers_of_their_file() {
    let (network, context) = (read(TRIANGLES, &Default::default()), Context::default());
    let source = Source::bytes("labels.gmt", "T\tterm\td\te\tf\n");
    let labels = network.read_labels(source, &LabelOptions::default(), &context);
    let test = ClusterTest::default()
        .labels(labels.unwrap().value)
        .fdr(0.2);
    for (rows, number) in [
        ("f 1\ne 1\nd 1\nc 2\nb 2\na 2\n", 1),
        ("f L\ne L\nd L\nc R\nb R\na R\n", 2),
    ] {
        let test = test.clone().partitions([Source::bytes("found.txt", rows)]);
        let scores = network.evaluate_clusters(&test, &context).unwrap().value;
        assert_eq!(
            scores.enriched().unwrap().next().unwrap()[0],
            Cell::Count(number)
        );
    }
}

#[test]
fn of_two_largest_components_links_takes_the_first_name_and_neighbors_the_first_row() {
    let network = read("x y\ny z\nc b\nb a\n", &Default::default());
    let context = Context::default();
    let Outcome { value, notes, .. } = network.links(&Default::default(), &context).unwrap();
    assert!(text(value.table()).contains("\na c "));
    assert!(
        notes[0].to_string().contains("first name, \"a\""),
        "{notes:?}"
    );
    let neighbors = network.neighbors(&Metric::default(), 1, &context).unwrap();
    assert!(text(neighbors.value.table()).contains("\nx 1 y "));
}

#[test]
fn weights_by_index_are_refused_where_nodes_are_sorted() {
    let (network, context) = (read(TRIANGLES, &Default::default()), Context::default());
    let weight = Weight::Custom(vec![1.0, 2.0, 3.0, 4.0, 5.0, 6.0]);
    let metric = Metric::Exact(Exact::default().weight(weight.clone()));
    let links = LinkOptions::default().metric(MetricOptions::default().weight(weight));
    for error in [
        network
            .cluster(&metric, &Default::default(), &context)
            .unwrap_err(),
        network.links(&links, &context).unwrap_err(),
    ] {
        assert!(error.to_string().contains("custom weights"), "{error}");
    }
}

#[test]
fn equal_points_are_equally_far_from_the_others() {
    let others = "-0.54 -0.32,0.41 1.04,-0.13 1.37,-0.67 0.35,0.9 0.09,-0.74 -0.92,-0.46 0.22,\
        -1.01 -0.21,-0.16 0.54,0.21 0.36,-0.65 -0.13,0.78 1.49,-1.26 1.51,1.35 0.78,0.26 -0.31,\
        1.46 1.96,1.8 1.32,0.36 -1.21,0 0.66,-1.29 0.4,0.43 0.7,-1.18 -0.66";
    let points = ["0.13 -0.13"; 8].into_iter().chain(others.split(','));
    let row = |(index, point)| format!("n{index} {point}\n");
    let rows: String = points.enumerate().map(row).collect();
    let network = read(&rows, &ReadOptions::default().points(true).knn(5));
    for other in 8..30 {
        let pairs: Vec<_> = (0..8).map(|equal| (equal, other)).collect();
        let found = network.pairs(&Metric::default(), &pairs, &Context::default());
        let distances = found.unwrap().value.distances;
        let is_equal = |distance: &f64| (distance / distances[0] - 1.0).abs() < 1e-6;
        assert!(distances.iter().all(is_equal), "{distances:?}");
    }
}
