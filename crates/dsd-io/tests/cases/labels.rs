#[test]
fn the_example_labels_fit_the_example_network() {
    let graph = dsd_io::read_network("../../fixtures/human.tsv").unwrap();
    let labels = dsd_io::read_labels("../../fixtures/human_go.gmt", &graph).unwrap();
    let text = std::fs::read_to_string("../../fixtures/human_go.gmt").unwrap();
    assert_eq!(labels.labels().len(), text.lines().count());
    for (label, line) in labels.labels().iter().zip(text.lines()) {
        assert_eq!(label.members.len(), line.split('\t').count() - 2);
    }
}

#[test]
fn a_set_with_no_id_lists_unlabelled_genes_and_is_dropped() {
    let graph = dsd_io::dsd_graph::Graph::from_edges(4, []).unwrap();
    let graph = graph.with_names(["YA", "YB", "YC", "YD"]).unwrap();
    let text = "GO:1\tgrowth\tYA YB\nGO:2\trepair\tYA\n\t\tYC YD\n";
    let input = dsd_io::Input::reader("go.txt", text.as_bytes());
    let (labels, report) = dsd_io::LabelOptions::default().read(input, &graph).unwrap();
    assert_eq!(labels.labeled_nodes(), [0, 1]);
    assert_eq!(report.count(dsd_io::Tally::Unlabeled), 1);
}
