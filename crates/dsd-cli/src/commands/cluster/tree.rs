//! The hierarchy behind `--tree`.

use dsd_eval::cluster::Hierarchy;
use dsd_io::NewickVertex;

use crate::network::Network;

/// The components' trees, and any isolated nodes, under one root that comes last.
pub(super) fn newick_vertices(
    network: &Network,
    trees: &[Hierarchy],
    numbers: &[Vec<usize>],
) -> Vec<NewickVertex> {
    let (mut vertices, mut roots) = (Vec::new(), Vec::new());
    for ((graph, tree), numbers) in network.components().iter().zip(trees).zip(numbers) {
        let first = vertices.len();
        let mut names = graph.names().to_vec();
        names.resize(tree.children.len(), String::new());
        for (&vertex, number) in tree
            .clusters
            .iter()
            .zip(numbers)
            .filter(|(vertex, _)| **vertex >= graph.node_count())
        {
            names[vertex] = format!("cluster{}", number + 1);
        }
        for ((name, children), &height) in names.into_iter().zip(&tree.children).zip(&tree.heights)
        {
            vertices.push(NewickVertex::new(
                name,
                children.iter().map(|child| first + child).collect(),
                height,
            ));
        }
        roots.push(vertices.len() - 1);
    }
    for node in network
        .nodes()
        .into_iter()
        .filter(|&node| network.place(node).is_none())
    {
        roots.push(vertices.len());
        vertices.push(NewickVertex::new(
            network.graph().name(node),
            Vec::new(),
            0.0,
        ));
    }
    if roots.len() > 1 {
        let height = roots
            .iter()
            .map(|&root| vertices[root].height)
            .fold(0.0, f64::max);
        vertices.push(NewickVertex::new("", roots, height));
    }
    vertices
}
