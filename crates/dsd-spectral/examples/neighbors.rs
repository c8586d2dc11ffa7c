//! The nearest neighbours of one node of a ring of cliques, under four metrics.

use dsd_spectral::dsd_graph::Graph;
use dsd_spectral::{Exact, Metric, Norm, Settings, Truncated};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let (n, size) = (30, 5);
    let cliques = (0..n).flat_map(|a| (a / size * size..a).map(move |b| (a, b, 1.0)));
    let ring = (0..n).step_by(size).map(|a| (a, (a + size + 1) % n, 0.2));
    let graph = Graph::from_edges(n, cliques.chain(ring))?.largest_component()?;

    let l1 = Metric::Exact(Exact::default().norm(Norm::L1));
    for metric in [
        Metric::default(),
        l1,
        Metric::Truncated(Truncated::dims(5)),
        Metric::Commute,
    ] {
        let distances = metric.distances(&graph, &Settings::default())?;
        println!("{metric}");
        for neighbor in &distances.neighbors_of(&[0], 5)?[0] {
            println!(
                "  {:>2}  {:.6}",
                graph.name(neighbor.node),
                neighbor.distance
            );
        }
    }
    Ok(())
}
