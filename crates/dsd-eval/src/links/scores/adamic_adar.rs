//! The weighted Adamic-Adar index: the sum of `1 / ln(1 + d_z)`.

use dsd_graph::Graph;

use super::local::{Adjacency, wedge_sum};
use crate::links::scan::Scorer;

pub(in crate::links) fn scorer(graph: &Graph) -> Box<dyn Scorer> {
    let adjacency = Adjacency::new(graph);
    let terms = adjacency.strengths(|strength| strength.ln_1p().recip());
    wedge_sum(adjacency, move |wedge| terms[wedge.center])
}
