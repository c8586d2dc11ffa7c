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
