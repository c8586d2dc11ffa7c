//! Hides edges and samples non-edges, for the model to learn from.

use dsd_graph::ConnectedGraph;
use dsd_spectral::Settings;
use rand::RngExt;
use rayon::prelude::*;

use super::extractor::FeatureExtractor;
use crate::EvalError;
use crate::links::holdout::{INNER_FRACTION, Split, rounds_to_hide};
use crate::links::scan::blocks;
use crate::logistic::Example;
use crate::random::{Purpose, derived_seed, stream};
use crate::support::muted;

/// Small graphs are split again until about this many edges have been hidden, or `MAX_ROUNDS` times.
const WANTED_EDGES: usize = 10_000;
const MAX_ROUNDS: usize = 8;
/// Of more hidden edges than this, a sample is kept.
const MAX_EDGES: f32 = 50_000.0;
/// The most non-edges drawn for each hidden edge that is kept.
const NON_EDGES_PER_EDGE: f32 = 8.0;
/// Non-edges are drawn as if at least this many edges were hidden.
const MIN_EDGES: f32 = 200.0;

pub(super) fn gather(
    graph: &ConnectedGraph,
    settings: &Settings,
) -> Result<Vec<Example>, EvalError> {
    let rounds = rounds_to_hide(WANTED_EDGES, graph).min(MAX_ROUNDS);
    let blocks = blocks(graph.node_count());
    let steps = rounds * blocks.len();
    let stage = settings.progress.stage("gathering examples", steps);
    let mut examples = Vec::new();
    for round in 0..rounds {
        let seed = derived_seed(settings.seed, Purpose::BlendRound, round);
        let split = Split::new(graph, INNER_FRACTION, seed)?;
        let (hidden, hidden_count) = (split.hidden_graph()?, split.hidden().len() as f32);
        let extractor = FeatureExtractor::new(split.visible(), &muted(settings))?;
        let edge_chance = (MAX_EDGES / hidden_count).min(1.0);
        let draws = NON_EDGES_PER_EDGE * edge_chance * hidden_count.max(MIN_EDGES);
        let parts = blocks.par_iter().with_max_len(1).map(|nodes| {
            let mut rng = stream(seed, Purpose::BlendExamples, nodes.start);
            let mut part = Vec::new();
            extractor.visit(nodes.clone(), |pair| {
                // Most non-edges are easy and teach little, so those that resemble edges are drawn more often.
                let chance = (draws * pair.importance()).min(1.0);
                let is_edge = hidden.neighbors(pair.b).binary_search(&pair.a).is_ok();
                if rng.random::<f32>() < if is_edge { edge_chance } else { chance } {
                    let offset = (edge_chance / chance).ln();
                    part.push(Example {
                        features: pair.features(),
                        is_hidden: is_edge,
                        offset,
                    });
                }
            });
            stage.advance(1)?;
            Ok(part)
        });
        let parts: Result<Vec<_>, EvalError> = parts.collect();
        examples.extend(parts?.into_iter().flatten());
    }
    Ok(examples)
}
