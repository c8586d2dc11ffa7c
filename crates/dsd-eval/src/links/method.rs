use std::fmt;
use std::str::FromStr;

use dsd_graph::ConnectedGraph;
use dsd_progress::Note;
use dsd_spectral::{Metric, Settings};

use super::blend;
use super::scan::Scorer;
use super::scores::glide::Glide;
use super::scores::{
    adamic_adar, common_neighbors, distance, glide, jaccard, l3, resource_allocation,
};
use crate::EvalError;

/// A way to score a pair of nodes i and j that no edge joins. A higher score is a likelier link.
///
/// Below, z runs over the common neighbours of i and j, `k` counts a node's neighbours and `d` sums its
/// weights. These local scores ignore self-loops.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Method {
    /// Hides some of the graph's own edges, learns to find them again from local scores, the votes of
    /// similar nodes and truncated DSD, and scores with what it learnt. The score is a probability.
    #[default]
    Blend,
    /// Minus the distance. [`dsd_spectral::Dims::Auto`] is tuned on held-out edges.
    Dsd(Metric),
    /// The sum of `W_iz + W_jz`.
    CommonNeighbors,
    /// The number of common neighbours, over the number of nodes next to either.
    Jaccard,
    /// The sum of `1 / ln(1 + d_z)`.
    AdamicAdar,
    /// The sum of `1 / k_z`.
    ResourceAllocation,
    /// The sum over paths i, u, v, j of `1 / sqrt(k_u k_v)` (Kovács et al. 2019).
    L3,
    /// A local score, with its ties broken by a distance (Devkota, Murphy and Cowen 2020).
    Glide(Glide),
}

impl Method {
    /// Every method, with its default options.
    pub fn all() -> Vec<Self> {
        vec![
            Self::Blend,
            Self::Dsd(Metric::default()),
            Self::CommonNeighbors,
            Self::Jaccard,
            Self::AdamicAdar,
            Self::ResourceAllocation,
            Self::L3,
            Self::Glide(Glide::default()),
        ]
    }

    /// The name that [`FromStr`] reads. [`fmt::Display`] adds the options that are not the defaults.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Blend => "blend",
            Self::Dsd(_) => "dsd",
            Self::CommonNeighbors => "common-neighbors",
            Self::Jaccard => "jaccard",
            Self::AdamicAdar => "adamic-adar",
            Self::ResourceAllocation => "resource-allocation",
            Self::L3 => "l3",
            Self::Glide(_) => "glide",
        }
    }

    /// The distance that the method is set to use, if it takes one.
    pub fn metric(&self) -> Option<&Metric> {
        match self {
            Self::Dsd(metric) | Self::Glide(Glide { metric, .. }) => Some(metric),
            _ => None,
        }
    }

    /// The same method on another distance. A method that takes none is returned as it is.
    #[must_use]
    pub fn with_metric(mut self, new: Metric) -> Self {
        if let Self::Dsd(metric) | Self::Glide(Glide { metric, .. }) = &mut self {
            *metric = new;
        }
        self
    }

    /// Prepares the method on `graph`, which is all that it ever sees.
    pub(super) fn scorer(
        &self,
        graph: &ConnectedGraph,
        settings: &Settings,
        notes: &mut Vec<Note>,
    ) -> Result<Box<dyn Scorer>, EvalError> {
        if let Some(tuned) = super::tune::tuned(self, graph, settings, notes)? {
            return tuned.scorer(graph, settings, notes);
        }
        Ok(match self {
            Self::Blend => blend::scorer(graph, settings, notes)?,
            Self::Dsd(metric) => {
                distance::scorer(distance::compute(metric, graph, settings, notes)?)
            }
            Self::CommonNeighbors => common_neighbors::scorer(graph),
            Self::Jaccard => jaccard::scorer(graph),
            Self::AdamicAdar => adamic_adar::scorer(graph),
            Self::ResourceAllocation => resource_allocation::scorer(graph),
            Self::L3 => l3::scorer(graph),
            Self::Glide(options) => {
                let distances = distance::compute(&options.metric, graph, settings, notes)?;
                glide::scorer(graph, options, distances)?
            }
        })
    }
}

impl fmt::Display for Method {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let metric = self.metric().filter(|&metric| *metric != Metric::default());
        if let (Self::Dsd(_), Some(metric)) = (self, metric) {
            return metric.fmt(formatter);
        }
        formatter.write_str(self.name())?;
        if let Self::Glide(Glide {
            local: glide::GlideLocal::L3,
            ..
        }) = self
        {
            formatter.write_str(" on l3")?;
        }
        metric.map_or(Ok(()), |metric| write!(formatter, " with {metric}"))
    }
}

impl FromStr for Method {
    type Err = EvalError;

    fn from_str(name: &str) -> Result<Self, EvalError> {
        Self::all()
            .into_iter()
            .find(|method| method.name() == name)
            .ok_or_else(|| {
                let names: Vec<_> = Self::all().iter().map(Self::name).collect();
                let names = names.join(", ");
                EvalError::InvalidInput(format!(
                    "there is no link method {name:?}; choose from {names}"
                ))
            })
    }
}
