//! Accuracy and protein-centric F-max, as running sums.

use dsd_progress::Cancelled;

use super::model::{Model, Prediction};
use super::tally::{Tally, sum_chunks};

/// F-max is taken over the thresholds 0.01, 0.02, ..., 1, as in the CAFA assessments.
const THRESHOLDS: usize = 100;

#[derive(Clone, Copy, Debug, Default)]
struct AtThreshold {
    predicted_nodes: usize,
    precision: f64,
    recall: f64,
}

#[derive(Clone, Debug)]
pub(super) struct Measures {
    nodes: usize,
    voted: usize,
    correct: usize,
    thresholds: [AtThreshold; THRESHOLDS],
}

impl Default for Measures {
    fn default() -> Self {
        Self {
            nodes: 0,
            voted: 0,
            correct: 0,
            thresholds: [AtThreshold::default(); THRESHOLDS],
        }
    }
}

impl Measures {
    /// Scores the predictions for `nodes` against `truth`, which gives label numbers of `model`.
    pub(super) fn of(
        model: &Model<'_>,
        nodes: &[usize],
        truth: impl Fn(usize) -> Vec<usize> + Sync,
    ) -> Result<Self, Cancelled> {
        let parts = sum_chunks(nodes, model.progress, |chunk| {
            let (mut measures, mut tally) = (Self::default(), Tally::new(model.labels, 1));
            for &node in chunk {
                measures.add(&model.count(node, &mut tally), &truth(node));
            }
            measures
        })?;
        let mut total = Self::default();
        parts.iter().for_each(|part| total.merge(part));
        Ok(total)
    }

    /// Counts a node whose labels are `truth` (ascending, not empty).
    pub(super) fn add(&mut self, predictions: &[Prediction], truth: &[usize]) {
        let is_true = |prediction: &Prediction| truth.binary_search(&prediction.label).is_ok();
        let best = predictions.iter().min_by_key(|found| found.order());
        self.nodes += 1;
        self.voted += usize::from(best.is_some());
        self.correct += usize::from(best.is_some_and(is_true));

        let mut last_passed = [(0_usize, 0_usize); THRESHOLDS];
        for prediction in predictions {
            // The margin lets a score of 0.29 pass the threshold 0.29, whatever the rounding.
            let passed = (prediction.score * THRESHOLDS as f64 + 1e-9) as usize;
            if let Some(last) = passed.min(THRESHOLDS).checked_sub(1) {
                last_passed[last].0 += 1;
                last_passed[last].1 += usize::from(is_true(prediction));
            }
        }
        let (mut predicted, mut right) = (0, 0);
        for (sums, (more, more_right)) in self.thresholds.iter_mut().zip(last_passed).rev() {
            predicted += more;
            right += more_right;
            if predicted > 0 {
                sums.predicted_nodes += 1;
                sums.precision += right as f64 / predicted as f64;
                sums.recall += right as f64 / truth.len() as f64;
            }
        }
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.nodes += other.nodes;
        self.voted += other.voted;
        self.correct += other.correct;
        for (sums, more) in self.thresholds.iter_mut().zip(&other.thresholds) {
            sums.predicted_nodes += more.predicted_nodes;
            sums.precision += more.precision;
            sums.recall += more.recall;
        }
    }

    pub(super) fn accuracy(&self) -> f64 {
        self.correct as f64 / self.nodes.max(1) as f64
    }

    pub(super) fn coverage(&self) -> f64 {
        self.voted as f64 / self.nodes.max(1) as f64
    }

    pub(super) fn f_max(&self) -> f64 {
        let f_measure = |sums: &AtThreshold| {
            let precision = sums.precision / sums.predicted_nodes as f64;
            let recall = sums.recall / self.nodes as f64;
            2.0 * precision * recall / (precision + recall)
        };
        let reached = self.thresholds.iter().filter(|sums| sums.recall > 0.0);
        reached.map(f_measure).fold(0.0, f64::max)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn precision_is_over_predicted_nodes_and_recall_over_all() {
        let scored = |label, score| Prediction { label, score };
        let mut measures = Measures::default();
        measures.add(&[scored(0, 0.9), scored(1, 0.29), scored(2, 0.28)], &[0, 1]);
        measures.add(&[scored(1, 0.5), scored(0, 0.5)], &[1]);
        measures.add(&[], &[2]);
        // At 0.29, precision is (1 + 1/2) / 2 and recall is (1 + 1 + 0) / 3.
        assert!((measures.f_max() - 12.0 / 17.0).abs() < 1e-15);
        // The tie on the second node goes to label 0, which is wrong.
        assert_eq!(
            (measures.accuracy(), measures.coverage()),
            (1.0 / 3.0, 2.0 / 3.0)
        );
    }
}
