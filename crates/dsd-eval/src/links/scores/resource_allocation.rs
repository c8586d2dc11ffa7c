//! The resource allocation index: the sum of `1 / k_z`.

use dsd_graph::Graph;

use super::local::{Adjacency, wedge_sum};
use crate::links::scan::Scorer;

pub(in crate::links) fn scorer(graph: &Graph) -> Box<dyn Scorer> {
    let adjacency = Adjacency::new(graph);
    let terms = adjacency.counts(f64::recip);
    wedge_sum(adjacency, move |wedge| terms[wedge.center])
}
