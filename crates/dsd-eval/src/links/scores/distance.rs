//! Minus a distance: the nearest pairs come first.

use std::ops::Range;

use dsd_spectral::Metric;

use super::tune::on_metric;
use crate::links::scan::{Job, Prepared};

pub(in crate::links) fn scorer(metric: &Metric, job: &mut Job<'_>) -> Prepared {
    on_metric(metric, job, &|_, distances| {
        let block = move |nodes: Range<usize>| Ok(-distances.block(&nodes.collect::<Vec<_>>())?);
        Ok(Box::new(block))
    })
}
