//! p-values against random lists of like degrees.
//!
//! Each node's score is standardised over the lists, and then ranked among the standardised scores of
//! all nodes of like degree. That resolves far smaller p-values than one node's draws could.

use dsd_graph::Graph;
use dsd_spectral::Settings;
use rand::seq::IndexedRandom;
use rayon::prelude::*;

use super::Seed;
use super::scorer::Scorer;
use super::signals::LANES;
use crate::EvalError;
use crate::logistic::Logistic;
use crate::random::{Purpose, stream};
use crate::support::mean_and_deviation;

/// Nodes are of like degree in runs of at least this many, or of a fifth of a small graph.
const BIN: usize = 30;

/// How a node's score compares with those from random lists.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Significance {
    /// The chance of a score that stands out as much, for a node of like degree.
    pub p_value: f64,
    /// The false discovery rate of Benjamini and Hochberg, over all nodes that are not seeds.
    pub fdr: f64,
}

/// Runs of nodes in order of degree. Equal degrees stay together.
fn degree_bins(graph: &Graph) -> Vec<Vec<usize>> {
    let (degrees, mut nodes) = (graph.degrees(), Vec::from_iter(0..graph.node_count()));
    nodes.sort_by(|&a, &b| degrees[b].total_cmp(&degrees[a]));
    let (least, mut bins) = (BIN.min(nodes.len().div_ceil(5)), Vec::<Vec<usize>>::new());
    for same in nodes.chunk_by(|&a, &b| degrees[a] == degrees[b]) {
        match bins.last_mut().filter(|bin| bin.len() < least) {
            Some(bin) => bin.extend(same),
            None => bins.push(same.to_vec()),
        }
    }
    bins
}

/// For every node, from its `observed` score. A seed gets 1.
pub(super) fn test(
    scorer: &Scorer<'_>,
    model: &Logistic,
    seeds: &[Seed],
    observed: &[f64],
    permutations: usize,
    settings: &Settings,
) -> Result<Vec<Significance>, EvalError> {
    let bins = degree_bins(scorer.matrix.graph);
    let mut weights = vec![None; observed.len()];
    seeds
        .iter()
        .for_each(|&(node, weight)| weights[node] = Some(weight));
    let binned: Vec<Vec<f64>> = bins
        .iter()
        .map(|bin| bin.iter().filter_map(|&node| weights[node]).collect())
        .collect();
    let draw = |index: &usize| {
        let (mut rng, mut list) = (
            stream(settings.seed, Purpose::RandomLists, *index),
            Vec::new(),
        );
        for (bin, weights) in bins.iter().zip(&binned) {
            list.extend(
                bin.sample(&mut rng, weights.len())
                    .copied()
                    .zip(weights.iter().copied()),
            );
        }
        list
    };
    let indices = Vec::from_iter(0..permutations);
    let blocks = indices.par_chunks(LANES).map(|indices| {
        settings.progress.check()?;
        Ok(scorer.scores(&Vec::from_iter(indices.iter().map(draw)), model))
    });
    let null = blocks.collect::<Result<Vec<_>, EvalError>>()?;

    // The list itself is one of the draws, so that all are exchangeable.
    let standardized = |node: usize| {
        let all = [observed[node]]
            .into_iter()
            .chain(null.iter().flatten().map(|scores| scores[node]));
        let scores: Vec<f64> = all.filter(|score| !score.is_nan()).collect();
        let (mean, deviation) = mean_and_deviation(scores.iter().copied());
        Vec::from_iter(
            scores
                .iter()
                .map(|score| (score - mean) / deviation.max(f64::MIN_POSITIVE)),
        )
    };
    let mut tested = Vec::new();
    for bin in &bins {
        let each: Vec<Vec<f64>> = bin.iter().map(|&node| standardized(node)).collect();
        let mut pool = each.concat();
        pool.par_sort_unstable_by(f64::total_cmp);
        for (&node, own) in bin
            .iter()
            .zip(&each)
            .filter(|(node, _)| weights[**node].is_none())
        {
            let as_high = pool.len() - pool.partition_point(|&score| score < own[0]);
            tested.push((as_high as f64 / pool.len() as f64, node));
        }
    }
    tested.sort_by(|a, b| a.0.total_cmp(&b.0));
    let (mut results, mut fdr) = (
        vec![
            Significance {
                p_value: 1.0,
                fdr: 1.0
            };
            observed.len()
        ],
        1.0,
    );
    for (rank, &(p_value, node)) in tested.iter().enumerate().rev() {
        fdr = f64::min(fdr, p_value * tested.len() as f64 / (rank + 1) as f64);
        results[node] = Significance { p_value, fdr };
    }
    Ok(results)
}
