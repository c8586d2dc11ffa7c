//! The default method, which trains itself on the graph it is given.
//!
//! It hides a tenth of the edges, describes pairs by `features` of what is left, and learns to tell the
//! hidden edges from the other non-edges. A `logistic` regression scores every pair. A small
//! `perceptron` then corrects the few pairs that may be links, since only their order matters.

mod examples;
mod extractor;
mod features;
mod geometry;
mod perceptron;
mod votes;

use std::ops::Range;

use dsd_graph::ConnectedGraph;
use dsd_graph::nalgebra::DMatrix;
use dsd_progress::Note;
use dsd_spectral::Settings;

use self::extractor::FeatureExtractor;
use self::perceptron::Perceptron;
use super::best::{Predictions, best_links};
use super::holdout::spare_edges;
use super::scan::{Job, Prepared, candidate_count};
use super::scores::resource_allocation;
use crate::EvalError;
use crate::logistic::{Features, Logistic, sigmoid};
use crate::support::median;

/// With fewer edges to hide, or fewer non-edges, a model learns noise.
const MIN_EXAMPLES: usize = 40;
/// With fewer edges to hide, the perceptron adds nothing to the regression.
const MIN_EXAMPLES_FOR_PERCEPTRON: usize = 1000;
/// The log-odds from which the perceptron is asked: a chance of 1 in 1,000.
const CONTENDER_LOG_ODDS: f32 = -6.9;
/// Weights are kept within this factor of their median.
const WEIGHT_RANGE: f64 = 1e3;

/// What [`Method::Blend`](super::Method::Blend) learns from a graph. Train one yourself to score several
/// graphs, such as the components of a network, on one scale.
#[derive(Clone, Debug, PartialEq)]
pub struct Blend {
    logistic: Logistic,
    perceptron: Option<Perceptron>,
}

impl Blend {
    /// Learns from `graph` what its missing edges look like. Takes O(n edges) time, and memory in
    /// proportion to the graph.
    ///
    /// # Errors
    /// [`EvalError::TooFewToTrain`] if the graph is too small, too like a tree or too nearly complete.
    pub fn train(graph: &ConnectedGraph, settings: &Settings) -> Result<Self, EvalError> {
        let spare = spare_edges(graph);
        for (what, found) in [
            ("edges outside a spanning tree", spare),
            ("non-edges", candidate_count(graph)),
        ] {
            if found < MIN_EXAMPLES {
                let needed = MIN_EXAMPLES;
                return Err(EvalError::TooFewToTrain { what, needed });
            }
        }
        let mut examples = examples::gather(&with_clamped_weights(graph)?, settings)?;
        let logistic = Logistic::fit(&examples, &settings.progress)?;
        examples.retain_mut(|example| {
            let log_odds = logistic.log_odds(&example.features);
            example.offset += log_odds;
            log_odds >= CONTENDER_LOG_ODDS
        });
        let perceptron =
            (spare >= MIN_EXAMPLES_FOR_PERCEPTRON).then(|| Perceptron::fit(examples, settings));
        Ok(Self {
            logistic,
            perceptron: perceptron.transpose()?,
        })
    }

    /// As [`predict`](super::predict()), with this model, which may have been trained on another graph.
    ///
    /// # Errors
    /// Those of [`predict`](super::predict()).
    pub fn predict(
        &self,
        graph: &ConnectedGraph,
        top: usize,
        settings: &Settings,
    ) -> Result<Predictions, EvalError> {
        best_links(graph, top, settings, |_| {
            self.clone().into_scorer(graph, settings)
        })
    }

    fn into_scorer(self, graph: &ConnectedGraph, settings: &Settings) -> Prepared {
        let extractor = FeatureExtractor::new(&with_clamped_weights(graph)?, settings)?;
        Ok(Box::new(move |nodes: Range<usize>| {
            let mut block = DMatrix::zeros(nodes.end, nodes.len());
            extractor.visit(nodes.clone(), |pair| {
                block[(pair.a, pair.b - nodes.start)] = self.probability(&pair.features());
            });
            Ok(block)
        }))
    }

    fn probability(&self, features: &Features) -> f64 {
        let log_odds = self.logistic.log_odds(features);
        let correction = match &self.perceptron {
            Some(perceptron) if log_odds >= CONTENDER_LOG_ODDS => perceptron.correction(features),
            _ => 0.0,
        };
        sigmoid(f64::from(log_odds) + f64::from(correction))
    }
}

pub(super) fn scorer(job: &mut Job<'_>) -> Prepared {
    let (graph, settings) = (job.graph, job.settings);
    match Blend::train(graph, settings) {
        Err(EvalError::TooFewToTrain { what, needed }) => {
            let cause = format!("too few {what} to train blend on (it needs {needed})");
            let note = Note::warning(cause + ", so resource-allocation was used");
            job.notes.push(note);
            Ok(resource_allocation::scorer(graph))
        }
        trained => trained?.into_scorer(graph, settings),
    }
}

/// The graph without self-loops, its weights relative to their median and clamped. Their unit then changes
/// nothing, and no outlier swamps a feature or the eigensolver.
fn with_clamped_weights(graph: &ConnectedGraph) -> Result<ConnectedGraph, EvalError> {
    let edges = || graph.edges().filter(|(a, b, _)| a != b);
    let median = median(edges().map(|(_, _, weight)| weight)).unwrap_or(1.0);
    let clamp = |weight: f64| (weight / median).clamp(WEIGHT_RANGE.recip(), WEIGHT_RANGE);
    let clamped = edges().map(|(a, b, weight)| (a, b, clamp(weight)));
    Ok(ConnectedGraph::new(graph.with_edges(clamped)?)?)
}
