//! Chooses the dimension of truncated DSD by how well it finds held-out edges.

use dsd_graph::Graph;
use dsd_progress::Note;
use dsd_spectral::{Dims, Distances, Metric, Spectrum, Truncated};

use crate::EvalError;
use crate::links::holdout::{INNER_FRACTION, Split, rounds_to_hide, spare_edges};
use crate::links::scan::{Job, Prepared, candidate_count};
use crate::random::{Purpose, derived_seed};
use crate::support::muted;

/// Small graphs are split again until about this many edges have been hidden, or `MAX_ROUNDS` times.
const WANTED_EDGES: usize = 1000;
const MAX_ROUNDS: usize = 5;
const MIN_SPARE_EDGES: usize = 10;
const MAX_DIMS: usize = 1024;

/// Makes a score from a graph and its distances.
type Recipe<'a> = &'a dyn Fn(&Graph, Box<dyn Distances>) -> Prepared;

/// The score that `recipe` makes of `metric`, whose dimension is tuned first if it asks for that.
pub(super) fn on_metric(metric: &Metric, job: &mut Job<'_>, recipe: Recipe<'_>) -> Prepared {
    let mut metric = metric.clone();
    if matches!(&metric, Metric::Truncated(truncated) if truncated.dims == Dims::Auto)
        && let Some(dims) = best_dims(job, recipe)?
    {
        metric = Metric::Truncated(Truncated::dims(dims));
    }
    let distances = metric.distances(job.graph, job.settings)?;
    job.notes
        .extend_from_slice(&distances.evidence().typed_notes);
    recipe(job.graph, distances)
}

/// The dimension with the best average precision, unless the graph has too few edges to hold out.
fn best_dims(job: &mut Job<'_>, recipe: Recipe<'_>) -> Result<Option<usize>, EvalError> {
    let (graph, settings) = (job.graph, job.settings);
    if spare_edges(graph) < MIN_SPARE_EDGES || candidate_count(graph) == 0 {
        let untuned = "too few edges to tune the dimension on, so the spectrum's gap chose it";
        job.notes.push(Note::warning(untuned));
        return Ok(None);
    }
    let most = MAX_DIMS.min(graph.node_count() - 1);
    let powers = (1..).map(|exponent| 1 << exponent);
    let smaller = powers.take_while(|&dims| dims < most);
    let choices: Vec<usize> = smaller.chain([most]).collect();
    let rounds = rounds_to_hide(WANTED_EDGES, graph).min(MAX_ROUNDS);

    let (inner, steps) = (muted(settings), rounds * choices.len());
    let stage = settings.progress.stage("tuning the dimension", steps);
    let mut totals = vec![0.0; choices.len()];
    for round in 0..rounds {
        let seed = derived_seed(settings.seed, Purpose::Tuning, round);
        let split = Split::new(graph, INNER_FRACTION, seed)?;
        let spectrum = Spectrum::compute(split.visible(), most, &inner)?;
        for (&dims, total) in choices.iter().zip(&mut totals) {
            let scorer = recipe(split.visible(), Box::new(spectrum.dsd(dims)?))?;
            *total += split.rank_by(scorer.as_ref(), &inner)?.average_precision();
            stage.advance(1)?;
        }
    }
    // Among equals the first wins, which is the cheapest.
    let best =
        (0..choices.len()).fold(0, |best, i| if totals[i] > totals[best] { i } else { best });
    let dims = choices[best];
    job.notes.push(Note::information(format!(
        "chose {dims} dimensions, the best of 2 to {most} at finding held-out edges"
    )));
    Ok(Some(dims))
}
