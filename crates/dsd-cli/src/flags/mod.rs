//! Groups of flags that several commands share. A command takes one with `#[command(flatten)]`.

mod global;
mod labels;
mod metric;
mod network;
mod output;
mod values;

pub(crate) use global::GlobalFlags;
pub(crate) use labels::LabelFlags;
pub(crate) use metric::MetricFlags;
pub(crate) use network::NetworkFlags;
pub(crate) use output::{OutputFlags, PlotFlags};
pub(crate) use values::*;
