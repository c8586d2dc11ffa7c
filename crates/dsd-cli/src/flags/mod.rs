//! Groups of flags that several commands share. A command takes one with `#[command(flatten)]`.

mod global;
mod input;
mod labels;
mod link_method;
mod metric;
mod network;
mod output;
mod plot;
mod points;
mod voting;

pub(crate) use global::GlobalFlags;
pub(crate) use input::InputFlags;
pub(crate) use labels::{LabelFlags, SizeRange};
pub(crate) use link_method::{LinkMethodFlags, link_method};
pub(crate) use metric::{MetricFlags, parse_dims};
pub(crate) use network::NetworkFlags;
pub(crate) use output::OutputFlags;
pub(crate) use plot::PlotFlags;
pub(crate) use points::kernel_width;
pub(crate) use voting::{VotingFlags, VotingMethod, predictor};

/// The value parser for counts that start at 1.
pub(crate) fn positive(text: &str) -> Result<usize, &'static str> {
    text.parse()
        .ok()
        .filter(|&count| count > 0)
        .ok_or("give a whole number from 1 up")
}
