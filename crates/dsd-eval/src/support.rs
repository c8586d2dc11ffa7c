//! Small tools that the tasks share.

use std::cmp::Ordering;

use dsd_graph::Graph;
use dsd_progress::Note;
use dsd_spectral::Settings;

/// Chainable setters for the public fields of an options struct.
macro_rules! setters {
    ($($field:ident: $type:ty),+) => {$(
        #[doc = concat!("Sets [`", stringify!($field), "`](field@Self::", stringify!($field), ").")]
        #[must_use]
        pub fn $field(mut self, $field: $type) -> Self {
            self.$field = $field;
            self
        }
    )+};
}

/// Notes are typed inside the crate. Each result also gives them as plain text.
pub(crate) fn as_text(notes: &[Note]) -> Vec<String> {
    notes.iter().map(Note::to_string).collect()
}

/// The settings for the steps of a stage, which can be cancelled but report no stages of their own.
pub(crate) fn muted(settings: &Settings) -> Settings {
    settings.clone().progress(settings.progress.muted())
}

/// The neighbours of `node` with their weights, without any self-loop.
pub(crate) fn edges_from(graph: &Graph, node: usize) -> impl Iterator<Item = (usize, f64)> {
    let edges = graph.neighbors(node).iter().zip(graph.weights(node));
    edges.filter_map(move |(&other, &weight)| (other != node).then_some((other, weight)))
}

/// The first `count` of `items` under `order`, sorted. The rest are only partitioned, in linear time.
pub(crate) fn first_by<T>(
    items: &mut [T],
    count: usize,
    order: impl Fn(&T, &T) -> Ordering,
) -> &[T] {
    let count = count.min(items.len());
    if count < items.len() {
        items.select_nth_unstable_by(count, &order);
    }
    items[..count].sort_unstable_by(order);
    &items[..count]
}

/// The middle value, or the upper of the two in the middle.
pub(crate) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<f64> = values.collect();
    let middle = values.len() / 2;
    (!values.is_empty()).then(|| *values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// The mean and the sample standard deviation, which is 0 for one value.
pub(crate) fn mean_and_deviation(values: impl ExactSizeIterator<Item = f64> + Clone) -> (f64, f64) {
    let count = values.len() as f64;
    let mean = values.clone().sum::<f64>() / count;
    let squares: f64 = values.map(|value| (value - mean).powi(2)).sum();
    (mean, (squares / (count - 1.0).max(1.0)).sqrt())
}
