//! Compares the link methods on a block model, then lists its five likeliest missing edges.

use dsd_eval::links::{self, Experiment, Method};
use dsd_spectral::Settings;

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let graph = dsd_synth::hierarchical_blocks(100, 1)?
        .graph
        .largest_component()?;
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
