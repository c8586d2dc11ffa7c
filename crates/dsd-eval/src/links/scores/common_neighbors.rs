//! Weighted common neighbours: the sum of `W_az + W_bz`.

use dsd_graph::Graph;

use super::local::{Adjacency, wedge_sum};
use crate::links::scan::Scorer;

pub(in crate::links) fn scorer(graph: &Graph) -> Box<dyn Scorer> {
    wedge_sum(Adjacency::new(graph), |wedge| {
        wedge.weight_a + wedge.weight_b
    })
}
