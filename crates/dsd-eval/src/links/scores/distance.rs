//! Minus a distance: the nearest pairs come first.

use std::ops::Range;

use dsd_graph::ConnectedGraph;
use dsd_progress::Note;
use dsd_spectral::{Distances, Metric, Settings};

use crate::EvalError;
use crate::links::scan::Scorer;

pub(in crate::links) fn scorer(distances: Box<dyn Distances>) -> Box<dyn Scorer> {
    Box::new(move |nodes: Range<usize>| Ok(-distances.block(&nodes.collect::<Vec<_>>())?))
}

/// Computes the distances and passes their notes on.
pub(in crate::links) fn compute(
    metric: &Metric,
    graph: &ConnectedGraph,
    settings: &Settings,
    notes: &mut Vec<Note>,
) -> Result<Box<dyn Distances>, EvalError> {
    let distances = metric.distances(graph, settings)?;
    notes.extend_from_slice(&distances.evidence().typed_notes);
    Ok(distances)
}
