//! The synthetic data sets.

use anyhow::Result;
use dsd_graph::nalgebra::DMatrix;
use dsd_graph::{ConnectedGraph, Partition};
use dsd_plot::{Axis, Chart, Series};
use dsd_spectral::{Exact, Metric, Weight};
use dsd_synth::{Planted, PointCloud};

use super::claims::{Statement, Subject};
use super::lab::Lab;

/// A small block model is now and then disconnected, and is then drawn again.
const MAX_DRAWS: u64 = 100;

/// Exact DSD as the paper's experiments use it.
pub(super) fn paper_dsd() -> Metric {
    Metric::Exact(Exact::default().weight(Weight::Stationary))
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Model {
    Hierarchical,
    LowRank,
    ThreeGaussians,
    FourGaussians,
    RingBlobBar,
}

/// One draw from a model.
#[derive(Debug)]
pub(super) struct Sample {
    pub(super) seed: u64,
    pub(super) graph: ConnectedGraph,
    /// Finest first.
    pub(super) levels: Vec<Partition>,
    /// Empty for a block model.
    pub(super) points: DMatrix<f64>,
}

impl Model {
    /// The rows of the paper's Figures 3 and 4: three clusters, two of them closer.
    pub(super) const THREE_CLUSTERS: [Self; 3] =
        [Self::Hierarchical, Self::LowRank, Self::ThreeGaussians];

    pub(super) fn subject(self) -> Subject {
        let (id, name) = match self {
            Self::Hierarchical => ("hierarchical", "Hierarchical blocks"),
            Self::LowRank => ("low-rank", "Low-rank blocks"),
            Self::ThreeGaussians => ("three-gaussians", "Three Gaussians"),
            Self::FourGaussians => ("four-gaussians", "Four Gaussians"),
            Self::RingBlobBar => ("ring-blob-bar", "Ring, blob and bar"),
        };
        Subject::new(id, name, false)
    }

    /// Judges `statements` by the runs of [`Self::over_seeds`].
    pub(super) fn test<T>(
        self,
        lab: &mut Lab,
        task: &str,
        size: (usize, u64),
        statements: &[&Statement<[T]>],
        measure: fn(Sample, &Lab) -> Result<T>,
    ) -> Option<(Subject, Vec<T>)> {
        let runs = |lab: &Lab| self.over_seeds(lab, size, measure);
        let found = lab.test(task, &self.subject(), statements, runs)?;
        Some((self.subject(), found))
    }

    /// `measure` on a draw of about `nodes` nodes for each of `seeds` seeds, or on just one if the
    /// model is not random.
    pub(super) fn over_seeds<T>(
        self,
        lab: &Lab,
        (nodes, seeds): (usize, u64),
        measure: fn(Sample, &Lab) -> Result<T>,
    ) -> Result<Vec<T>> {
        let count = if self == Self::LowRank { 1 } else { usize::MAX };
        let run = |seed| measure(self.draw(nodes, seed)?, lab);
        lab.seeds(seeds).take(count).map(run).collect()
    }

    fn draw(self, nodes: usize, seed: u64) -> Result<Sample> {
        let mut draws =
            (0..MAX_DRAWS).map(|draw| self.generate(nodes, seed.wrapping_add(draw << 32)));
        let disconnected =
            |(planted, _): &(Planted, _)| planted.graph.components().cluster_count() > 1;
        let usable = draws.find(|draw| !draw.as_ref().is_ok_and(disconnected));
        let (planted, points) = usable.unwrap_or_else(|| self.generate(nodes, seed))?;
        Ok(Sample {
            seed,
            graph: ConnectedGraph::new(planted.graph)?,
            levels: planted.levels,
            points,
        })
    }

    fn generate(self, nodes: usize, seed: u64) -> Result<(Planted, DMatrix<f64>)> {
        let blocks = |planted| Ok((planted, DMatrix::zeros(0, 0)));
        let cloud = |cloud: PointCloud| Ok((cloud.kernel_graph()?, cloud.points));
        match self {
            Self::Hierarchical => blocks(dsd_synth::hierarchical_blocks(nodes / 3, seed)?),
            Self::LowRank => blocks(dsd_synth::low_rank_blocks(nodes / 3)?),
            Self::ThreeGaussians => cloud(dsd_synth::three_gaussians(nodes / 3, seed)?),
            Self::FourGaussians => cloud(dsd_synth::four_gaussians(nodes / 4, seed)?),
            Self::RingBlobBar => cloud(dsd_synth::ring_blob_bar(nodes, seed)?),
        }
    }
}

/// The first two columns of `points` on equal axes, coloured by cluster.
pub(super) fn scatter(points: &DMatrix<f64>, partition: &Partition, [x, y]: [&str; 2]) -> Chart {
    let cluster = |(index, block): (usize, Vec<usize>)| {
        let label = (partition.cluster_count() > 1).then(|| format!("cluster {}", index + 1));
        let place = |node| (points[(node, 0)], points[(node, 1)]);
        Series::points(label.unwrap_or_default(), block.into_iter().map(place))
    };
    let clusters = partition.blocks().into_iter().enumerate().map(cluster);
    Chart::new(Axis::linear(x), Axis::linear(y))
        .equal_axes()
        .all_series(clusters)
}
