//! How well a list predicts its own members.

use super::Seed;
use crate::support::first_by;

const FOLDS: usize = 10;

/// How hidden members rank among all the nodes that are not seeds, as means over the folds.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Recovery {
    /// The share of them in the best 25.
    pub recall_25: f64,
    /// The share in the best 100.
    pub recall_100: f64,
    /// The chance that one outranks a node that is no member. Guessing gives 0.5.
    pub roc_auc: f64,
}

/// The whole list and then the list without each fold, and the members of the folds. A fold is a run
/// of the list, and the first ones take the remainder.
pub(super) fn with_folds(seeds: &[Seed]) -> (Vec<Vec<Seed>>, Vec<Vec<usize>>) {
    let (mut lists, mut hidden) = (vec![seeds.to_vec()], Vec::new());
    let count = if seeds.len() > 1 {
        FOLDS.min(seeds.len())
    } else {
        0
    };
    let start = |fold: usize| fold * (seeds.len() / count) + fold.min(seeds.len() % count);
    for fold in 0..count {
        let mut kept = seeds.to_vec();
        hidden.push(
            kept.drain(start(fold)..start(fold + 1))
                .map(|seed| seed.0)
                .collect(),
        );
        lists.push(kept);
    }
    (lists, hidden)
}

/// The `count` nodes of highest score, best first. Ties go to the lower index, and NaN marks a seed.
pub(super) fn best_nodes(scores: &[f64], count: usize) -> Vec<usize> {
    let mut nodes: Vec<(f64, usize)> = scores
        .iter()
        .copied()
        .zip(0..)
        .filter(|entry| !entry.0.is_nan())
        .collect();
    let best = first_by(&mut nodes, count, |a, b| {
        b.0.total_cmp(&a.0).then(a.1.cmp(&b.1))
    });
    best.iter().map(|entry| entry.1).collect()
}

impl Recovery {
    /// The mean of each figure, unless there are none.
    pub fn mean(all: impl IntoIterator<Item = Self>) -> Option<Self> {
        let all: Vec<Self> = all.into_iter().collect();
        let mean =
            |figure: fn(&Self) -> f64| all.iter().map(figure).sum::<f64>() / all.len() as f64;
        (!all.is_empty()).then(|| Self {
            recall_25: mean(|one| one.recall_25),
            recall_100: mean(|one| one.recall_100),
            roc_auc: mean(|one| one.roc_auc),
        })
    }

    /// `None` if every node is a member.
    pub(super) fn of_fold(scores: &[f64], hidden: &[usize]) -> Option<Self> {
        let (best, count) = (best_nodes(scores, 100), hidden.len() as f64);
        let recall = |top| {
            best.iter()
                .take(top)
                .filter(|node| hidden.contains(node))
                .count() as f64
                / count
        };
        let mut own: Vec<f64> = hidden.iter().map(|&node| scores[node]).collect();
        own.sort_unstable_by(f64::total_cmp);
        // Twice the number of pairs in which a hidden member is below, so that a tie counts half.
        let (mut losses, mut candidates) = (0, 0);
        for &score in scores.iter().filter(|score| !score.is_nan()) {
            losses += own.partition_point(|&x| x < score) + own.partition_point(|&x| x <= score);
            candidates += 1;
        }
        // The hidden members were compared with each other too.
        let (losses, others) = (losses - hidden.len().pow(2), candidates - hidden.len());
        (others > 0).then(|| Self {
            recall_25: recall(25),
            recall_100: recall(100),
            roc_auc: 1.0 - losses as f64 / (2.0 * count * others as f64),
        })
    }
}
