//! Compares the link methods on a ring with gaps, then lists its five likeliest missing edges.

use dsd_eval::dsd_graph::Graph;
use dsd_eval::dsd_spectral::Settings;
use dsd_eval::links::{self, Experiment, Method};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Each node is joined to the next five, but for every seventh such edge.
    let pairs = (0..200).flat_map(|a| (1..=5).map(move |step| (a, (a + step) % 200, 1.0)));
    let edges = pairs.enumerate().filter(|(index, _)| index % 7 != 0);
    let graph = Graph::from_edges(200, edges.map(|(_, edge)| edge))?.largest_component()?;
    let settings = Settings::default();

    let experiment = Experiment::default().repeats(3);
    let evaluation = links::evaluate(
        std::slice::from_ref(&graph),
        &Method::all(),
        &experiment,
        &settings,
    )?;
    for performance in evaluation.performances {
        println!(
            "{:<20} {:.3}",
            performance.method.name(),
            performance.average_precision.mean
        );
    }

    for link in links::predict(&graph, &Method::Blend, 5, &settings)?.links {
        println!(
            "{}\t{}\t{:.3}",
            graph.name(link.a),
            graph.name(link.b),
            link.score
        );
    }
    Ok(())
}
