//! Where the paper's experiments cannot be run as printed.

use dsd_eval::links::Sampling;
use dsd_graph::Graph;

#[test]
fn a_uniform_sample_of_a_sparse_network_falls_apart() {
    // Each of 2,000 nodes has 10 neighbours, of which a tenth are drawn along with it.
    let edges =
        (0..2000).flat_map(|node| (1..=5).map(move |step| (node, (node + step) % 2000, 1.0)));
    let graph = Graph::from_edges(2000, edges)
        .unwrap()
        .largest_component()
        .unwrap();
    for seed in 0..5 {
        assert!(
            Sampling::Uniform(200)
                .draw(&graph, seed)
                .unwrap()
                .node_count()
                < 20
        );
        assert_eq!(
            Sampling::Walk(200).draw(&graph, seed).unwrap().node_count(),
            200
        );
    }
}
