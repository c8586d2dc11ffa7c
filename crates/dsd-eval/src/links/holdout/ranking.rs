//! Precision, recall and the areas under their curves.

use rayon::prelude::*;

use crate::EvalError;

/// Where the true items (hits) stand among the false ones (misses), when all are sorted by score.
///
/// Equal scores are one threshold. A cut-off inside such a tie takes its hits in proportion, which is
/// what breaking the tie at random gives on average.
///
/// # Examples
/// ```
/// // Best first: a hit, a miss, then a hit and a miss that tie.
/// let ranking = dsd_eval::links::Ranking::new(&[0.9, 0.2], &[0.5, 0.2])?;
/// assert_eq!(ranking.average_precision(), (1.0 / 1.0 + 2.0 / 4.0) / 2.0);
/// assert_eq!(ranking.roc_area(), 2.5 / 4.0);
/// assert_eq!(ranking.cutoff(3).recall, 0.75);
/// # Ok::<(), dsd_eval::EvalError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Ranking {
    /// Running totals from `(0, 0)` on: one after each score that a hit has, and one after each run of
    /// misses between those.
    steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
struct Step {
    items: usize,
    hits: usize,
}

/// What calling the first items of a [`Ranking`] true achieves.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cutoff {
    /// The share of those items that are hits.
    pub precision: f64,
    /// The share of all hits that are among them: the true positive rate.
    pub recall: f64,
    /// The harmonic mean of precision and recall.
    pub f1: f64,
    /// The share of all misses that are among them.
    pub false_positive_rate: f64,
}

impl Ranking {
    /// Ranks the scores of the true and of the false items, highest first.
    ///
    /// # Errors
    /// [`EvalError::InvalidInput`] if either list is empty or holds a NaN.
    pub fn new(hits: &[f64], misses: &[f64]) -> Result<Self, EvalError> {
        if hits.iter().chain(misses).any(|score| score.is_nan()) {
            let message = "a score is NaN, which has no rank";
            return Err(EvalError::InvalidInput(message.to_owned()));
        }
        let mut tally = Tally::new(hits.to_vec());
        tally.count_misses(&[misses]);
        tally.finish()
    }

    /// The number of items.
    pub fn item_count(&self) -> usize {
        self.total().items
    }

    /// The number of true items.
    pub fn hit_count(&self) -> usize {
        self.total().hits
    }

    /// The rates when the first `top` items, or all if there are fewer, are called true.
    pub fn cutoff(&self, top: usize) -> Cutoff {
        let top = top.min(self.item_count());
        if top == 0 {
            return Cutoff::default();
        }
        let (hits, all_hits) = (self.hits_among(top), self.hit_count() as f64);
        let top = top as f64;
        Cutoff {
            precision: hits / top,
            recall: hits / all_hits,
            f1: 2.0 * hits / (top + all_hits),
            false_positive_rate: (top - hits) / (self.item_count() as f64 - all_hits),
        }
    }

    /// The mean, over the hits, of the precision at each one's score.
    pub fn average_precision(&self) -> f64 {
        self.average_precision_in_top(usize::MAX)
    }

    /// [`Ranking::average_precision`], with the hits beyond the first `top` items counting as 0.
    pub fn average_precision_in_top(&self, top: usize) -> f64 {
        let term = |(from, to): (Cutoff, Cutoff)| (to.recall - from.recall) * to.precision;
        self.segments(top).fold(0.0, |sum, piece| sum + term(piece))
    }

    /// The area under the ROC curve: the chance that a hit outranks a miss, with a tie as a half.
    pub fn roc_area(&self) -> f64 {
        self.roc_area_in_top(usize::MAX)
    }

    /// The mean height of the ROC curve over the first `top` items: its area there, over its width.
    /// If they are all hits it has no width, and its height is returned.
    pub fn roc_area_in_top(&self, top: usize) -> f64 {
        let area = |(from, to): (Cutoff, Cutoff)| {
            (to.false_positive_rate - from.false_positive_rate) * (to.recall + from.recall) / 2.0
        };
        let end = self.cutoff(top);
        if end.false_positive_rate > 0.0 {
            self.segments(top).map(area).sum::<f64>() / end.false_positive_rate
        } else {
            end.recall
        }
    }

    /// The largest F1 at any threshold.
    pub fn best_f1(&self) -> f64 {
        let thresholds = self.segments(usize::MAX);
        thresholds.map(|(_, to)| to.f1).fold(0.0, f64::max)
    }

    fn total(&self) -> Step {
        self.steps.last().copied().unwrap_or_default()
    }

    /// For `1 <= top <= item_count`.
    fn hits_among(&self, top: usize) -> f64 {
        let next = self.steps.partition_point(|step| step.items < top);
        let (from, to) = (self.steps[next - 1], self.steps[next]);
        let share = (top - from.items) as f64 / (to.items - from.items) as f64;
        from.hits as f64 + share * (to.hits - from.hits) as f64
    }

    /// The straight pieces of the curves, up to `top` items.
    fn segments(&self, top: usize) -> impl Iterator<Item = (Cutoff, Cutoff)> + '_ {
        let spans = self
            .steps
            .windows(2)
            .map(|two| (two[0].items, two[1].items));
        let within = spans.take_while(move |&(from, _)| from < top);
        within.map(move |(from, to)| (self.cutoff(from), self.cutoff(to.min(top))))
    }
}

/// A ranking in the making: the hits are known, and the misses are counted around them.
pub(super) struct Tally {
    /// The distinct scores of the hits, descending.
    thresholds: Vec<f64>,
    hits: Vec<usize>,
    /// Slot `2t` is for the misses just above threshold t, and slot `2t + 1` for those that equal it.
    misses: Vec<usize>,
}

impl Tally {
    pub(super) fn new(mut scores: Vec<f64>) -> Self {
        scores.sort_unstable_by(|a, b| b.total_cmp(a));
        let ties = scores.chunk_by(|a, b| a == b);
        let (thresholds, hits): (Vec<_>, Vec<_>) = ties.map(|tie| (tie[0], tie.len())).unzip();
        Self {
            misses: vec![0; 2 * thresholds.len() + 1],
            thresholds,
            hits,
        }
    }

    pub(super) fn slot(&self, score: f64) -> usize {
        let above = self.thresholds.partition_point(|&hit| hit > score);
        2 * above + usize::from(self.thresholds.get(above) == Some(&score))
    }

    pub(super) fn empty_counts(&self) -> Vec<usize> {
        vec![0; self.misses.len()]
    }

    pub(super) fn add(&mut self, counts: Vec<usize>) {
        for (total, count) in self.misses.iter_mut().zip(counts) {
            *total += count;
        }
    }

    pub(super) fn count_misses(&mut self, lists: &[impl AsRef<[f64]> + Sync]) {
        let count = |mut counts: Vec<usize>, list: &[f64]| {
            list.iter().for_each(|&score| counts[self.slot(score)] += 1);
            counts
        };
        let lists = lists.par_iter().map(AsRef::as_ref);
        let parts = lists.fold(|| self.empty_counts(), count);
        for counts in parts.collect::<Vec<_>>() {
            self.add(counts);
        }
    }

    pub(super) fn finish(self) -> Result<Ranking, EvalError> {
        let mut total = Step::default();
        let mut steps = vec![total];
        for (slot, &misses) in self.misses.iter().enumerate() {
            let on_threshold = slot % 2 == 1;
            let hits = if on_threshold { self.hits[slot / 2] } else { 0 };
            if hits + misses > 0 {
                total.items += hits + misses;
                total.hits += hits;
                steps.push(total);
            }
        }
        if total.hits == 0 || total.hits == total.items {
            let message = "a ranking needs at least one true item and one false item";
            return Err(EvalError::InvalidInput(message.to_owned()));
        }
        Ok(Ranking { steps })
    }
}
