//! Chooses the dimension of truncated DSD by how well it finds held-out edges.

use dsd_graph::ConnectedGraph;
use dsd_progress::Note;
use dsd_spectral::{Dims, Metric, Settings, Spectrum, Truncated};

use super::random::{Purpose, derived_seed};
use super::scan::candidate_count;
use super::scores::{distance, glide};
use super::split::spare_edges;
use super::{Method, Split};
use crate::EvalError;

const HIDDEN_FRACTION: f64 = 0.1;
/// Small graphs are split again until about this many edges have been hidden, or `MAX_ROUNDS` times.
const WANTED_EDGES: usize = 1000;
const MAX_ROUNDS: usize = 5;
const MIN_SPARE_EDGES: usize = 10;
const MAX_DIMS: usize = 1024;

/// `method` with its dimension fixed, if it asks for that and `graph` has edges to hold out.
pub(super) fn tuned(
    method: &Method,
    graph: &ConnectedGraph,
    settings: &Settings,
    notes: &mut Vec<Note>,
) -> Result<Option<Method>, EvalError> {
    if !matches!(
        method.metric(),
        Some(Metric::Truncated(Truncated {
            dims: Dims::Auto,
            ..
        }))
    ) {
        return Ok(None);
    }
    if spare_edges(graph) < MIN_SPARE_EDGES || candidate_count(graph) == 0 {
        notes.push(Note::warning(
            "too few edges to tune the dimension on, so the spectrum's gap chose it",
        ));
        return Ok(None);
    }
    let most = MAX_DIMS.min(graph.node_count() - 1);
    let powers = (1..)
        .map(|exponent| 1 << exponent)
        .take_while(|&dims| dims < most);
    let choices: Vec<usize> = powers.chain([most]).collect();
    let rounds =
        (WANTED_EDGES as f64 / (HIDDEN_FRACTION * graph.edge_count() as f64)).ceil() as usize;
    let rounds = rounds.min(MAX_ROUNDS);

    let mut inner = settings.clone();
    inner.progress = settings.progress.muted();
    let stage = settings
        .progress
        .stage("tuning the dimension", rounds * choices.len());
    let mut totals = vec![0.0; choices.len()];
    for round in 0..rounds {
        let seed = derived_seed(settings.seed, Purpose::Tuning, round);
        let split = Split::new(graph, HIDDEN_FRACTION, seed)?;
        let spectrum = Spectrum::compute(split.visible(), most, &inner)?;
        for (&dims, total) in choices.iter().zip(&mut totals) {
            let distances = Box::new(spectrum.dsd(dims)?);
            let scorer = match method {
                Method::Glide(options) => glide::scorer(split.visible(), options, distances)?,
                _ => distance::scorer(distances),
            };
            *total += split.rank_by(scorer.as_ref(), &inner)?.average_precision();
            stage.advance(1)?;
        }
    }
    // Among equals the first wins, which is the cheapest.
    let best =
        (0..choices.len()).fold(0, |best, i| if totals[i] > totals[best] { i } else { best });
    let dims = choices[best];
    notes.push(Note::information(format!(
        "chose {dims} dimensions, the best of 2 to {most} at finding held-out edges"
    )));
    Ok(Some(
        method
            .clone()
            .with_metric(Metric::Truncated(Truncated::dims(dims))),
    ))
}
