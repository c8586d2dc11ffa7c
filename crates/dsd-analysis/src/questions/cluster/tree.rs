//! The hierarchy of a clustering.

use dsd_io::NewickVertex;

use super::Clusters;

/// The components' trees, and any isolated nodes, under one root that comes last.
pub(super) fn newick_vertices(clusters: &Clusters) -> Vec<NewickVertex> {
    let (network, mut vertices, mut roots) = (&clusters.network, Vec::new(), Vec::new());
    for (index, tree) in clusters.trees.iter().enumerate() {
        let mut names = network.parts()[index].graph.names().to_vec();
        let (first, leaves) = (vertices.len(), names.len());
        names.resize(tree.children.len(), String::new());
        for (&vertex, number) in tree.clusters.iter().zip(&clusters.parts[index].1) {
            if vertex >= leaves {
                names[vertex] = format!("cluster{}", number + 1);
            }
        }
        for (vertex, name) in names.into_iter().enumerate() {
            let children = tree.children[vertex].iter().map(|child| first + child);
            let height = tree.heights[vertex];
            vertices.push(NewickVertex::new(name, children.collect(), height));
        }
        roots.push(vertices.len() - 1);
    }
    let isolated = |&node: &usize| network.place(node).is_none();
    for node in network.nodes_by_name().into_iter().filter(isolated) {
        roots.push(vertices.len());
        vertices.push(NewickVertex::new(network.name(node), Vec::new(), 0.0));
    }
    if roots.len() > 1 {
        let heights = roots.iter().map(|&root| vertices[root].height);
        let height = heights.fold(0.0, f64::max);
        vertices.push(NewickVertex::new("", roots, height));
    }
    vertices
}
