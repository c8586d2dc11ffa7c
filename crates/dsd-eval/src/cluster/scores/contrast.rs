//! How clearly a distance shows clusters that are already known.

use dsd_graph::nalgebra::DMatrix;
use dsd_graph::{ConnectedGraph, Partition};
use dsd_spectral::{Distances, Settings};

use crate::cluster::columns::{Columns, check_memory};
use crate::error::{EvalError, check_same_nodes};

/// Distances that differ by less than this share of the largest differ by rounding alone.
const TIE: f64 = 1e-9;

/// The distances inside the clusters of a partition, against those between them.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Contrast {
    /// The mean distance between two different nodes, one of each of two clusters. It is 0 on the
    /// diagonal for a cluster of one node.
    pub means: DMatrix<f64>,
    /// `(between - within) / max(between, within)`, of the mean distances over all pairs between
    /// clusters and within them. It is 1 if each cluster is one point, and near 0 if none shows.
    pub contrast: f64,
    /// The chance that a pair between clusters is farther apart than a pair within one, with ties
    /// counting half. It is 0.5 for a distance that knows nothing of the clusters.
    pub concordance: f64,
}

/// Compares the distances within and between the clusters of `partition`, leaving unassigned nodes
/// out. Takes O(n^2 log n) time and n^2 / 2 doubles.
///
/// # Errors
/// [`EvalError::InvalidInput`] if the partition is of another graph, if it has no pair of one of the two
/// kinds, or if memory is short; those of the distances.
///
/// # Examples
/// ```
/// use dsd_eval::dsd_graph::{Partition, nalgebra::DMatrix};
/// use dsd_eval::dsd_spectral::{Embedding, Settings};
///
/// let line = Embedding::new(&DMatrix::from_column_slice(4, 1, &[0.0, 1.0, 4.0, 5.0]))?;
/// let found = dsd_eval::cluster::contrast(&line, &Partition::new([0, 0, 1, 1]), &Settings::default())?;
/// assert!((found.contrast - 0.75).abs() < 1e-12 && found.concordance == 1.0);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn contrast(
    distances: &dyn Distances,
    partition: &Partition,
    settings: &Settings,
) -> Result<Contrast, EvalError> {
    let (n, count) = (distances.node_count(), partition.cluster_count());
    check_same_nodes("the partition", partition.node_count(), n)?;
    let (job, remedy) = ("comparing all pairs", "take a part of the graph");
    check_memory(n * n / 2 + count * count, settings, job, remedy)?;
    let blocks = partition.blocks();
    let nodes = blocks.concat();
    let mut sums = DMatrix::<f64>::zeros(count, count);
    let (mut within, mut between) = (Vec::new(), Vec::new());
    let cluster_of = |&node: &usize| partition.cluster_of(node);
    let clusters: Vec<usize> = nodes.iter().filter_map(cluster_of).collect();
    let columns = Columns::new(distances, settings);
    columns.for_each(&nodes, "comparing clusters", |position, column| {
        let b = clusters[position];
        for (&other, &a) in nodes[..position].iter().zip(&clusters) {
            sums[(a, b)] += column[other];
            if a == b { &mut within } else { &mut between }.push(column[other]);
        }
    })?;
    if within.is_empty() || between.is_empty() {
        let message = "a contrast needs two clusters, one of them with two nodes or more";
        return Err(EvalError::InvalidInput(message.to_owned()));
    }

    let means = DMatrix::from_fn(count, count, |a, b| {
        let (first, second) = (blocks[a].len(), blocks[b].len());
        let pairs = match a == b {
            true => first * (first - 1) / 2,
            false => first * second,
        };
        sums[(a.min(b), a.max(b))] / pairs.max(1) as f64
    });
    let [inside, across] =
        [&within, &between].map(|pairs| pairs.iter().sum::<f64>() / pairs.len() as f64);
    let contrast = (across - inside) / across.max(inside).max(f64::MIN_POSITIVE);
    Ok(Contrast {
        means,
        contrast,
        concordance: concordance(within, between),
    })
}

fn concordance(mut within: Vec<f64>, mut between: Vec<f64>) -> f64 {
    within.sort_unstable_by(f64::total_cmp);
    between.sort_unstable_by(f64::total_cmp);
    let tie = TIE * within[within.len() - 1].max(between[between.len() - 1]);
    let mut halves = 0u128;
    for &distance in &between {
        let closer = within.partition_point(|&other| other < distance - tie);
        let not_farther = within.partition_point(|&other| other <= distance + tie);
        halves += (closer + not_farther) as u128;
    }
    halves as f64 / (2.0 * within.len() as f64 * between.len() as f64)
}

/// How far the `commute` times of `graph` are from `vol (1/d_i + 1/d_j)`, relative to the larger of
/// the two and averaged over all pairs.
///
/// On large, dense graphs this tends to 0, and commute time then shows the degrees and not the clusters
/// (von Luxburg, Radl and Hein 2014). Takes O(n^2) time.
///
/// # Errors
/// [`EvalError::InvalidInput`] if the distances are of another graph; those of the distances.
#[doc(hidden)]
pub fn gap_to_degree_limit(
    graph: &ConnectedGraph,
    commute: &dyn Distances,
    settings: &Settings,
) -> Result<f64, EvalError> {
    let (n, volume) = (graph.node_count(), graph.volume());
    check_same_nodes("the distances", commute.node_count(), n)?;
    let return_time = |degree: &f64| volume / degree;
    let returns: Vec<f64> = graph.degrees().iter().map(return_time).collect();
    let (nodes, mut total): (Vec<usize>, f64) = ((0..n).collect(), 0.0);
    let columns = Columns::new(commute, settings);
    columns.for_each(&nodes, "comparing with degrees", |node, column| {
        for (&time, other) in column[..node].iter().zip(&returns) {
            let limit = returns[node] + other;
            total += 1.0 - time.min(limit) / time.max(limit);
        }
    })?;
    Ok(total / (n * (n - 1) / 2) as f64)
}
