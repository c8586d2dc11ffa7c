//! A set number of clusters: Ward's agglomeration, then the k-means iteration on distances alone.

use dsd_graph::Partition;
use dsd_spectral::{Distances, Settings};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::directions::{Directions, LANDMARKS};
use crate::EvalError;
use crate::cluster::columns::{Columns, check_memory};

/// Agglomeration holds every pair of this many nodes at most, which takes 1 GB.
const MAX_SAMPLE: usize = 16_000;

const MAX_ITERATIONS: usize = 30;

/// A cut of Ward's tree is natural if the join above it is this many times as high as the one below.
const NATURAL_GAP: f64 = 1.5;

/// A cluster this many times smaller than the mean is taken for outliers, unless the cut is natural.
const OUTLIER_RATIO: usize = 10;

/// Exactly `count` clusters, chosen to make the squared distances to their centres small.
///
/// Ward's method gives the start, so nothing depends on a random one, and levels whose scales differ by many
/// orders of magnitude are found alike. Up to 30 rounds of k-means then move nodes to their nearest
/// centres. If the tree has no gap at the cut and a cluster is under a tenth of the mean size, the
/// distances have only picked out remote nodes, as they do on protein networks. The nodes are then
/// clustered in the same way by their directions from the centre.
///
/// Takes O(n^2) time and n^2 / 2 doubles. Above 16,000 nodes, or where that would take over a quarter
/// of the memory budget, the centres come from a sample drawn with the settings' seed.
///
/// # Errors
/// [`EvalError::InvalidInput`] if `count` is 0 or more than the number of nodes;
/// [`EvalError::OutOfMemory`]; those of the distances.
pub fn k_clusters(
    distances: &dyn Distances,
    count: usize,
    settings: &Settings,
) -> Result<Partition, EvalError> {
    let n = distances.node_count();
    if count == 0 || count > n {
        return Err(EvalError::InvalidInput(format!(
            "cannot make {count} clusters of {n} nodes; ask for 1 to {n}"
        )));
    }
    if count == 1 || count == n {
        return Ok(Partition::new((0..n).map(|node| node % count)));
    }
    let affordable = settings
        .max_memory
        .map_or(n, |bytes| (bytes as f64 / 16.0).sqrt() as usize);
    let size = MAX_SAMPLE.min(affordable).max(4 * count).min(n);
    let job = format!("finding {count} clusters");
    let held = (size * size / 2).max(n * count);
    check_memory(held, settings, &job, "ask for fewer, or for modules")?;
    let mut sample: Vec<usize> = (0..n).collect();
    if size < n {
        sample.shuffle(&mut ChaCha8Rng::seed_from_u64(settings.seed));
        sample.truncate(size);
        sample.sort_unstable();
    }

    let columns = Columns::new(distances, settings);
    let scale = columns.unit_scale()?;
    let plain = |_, _, distance: f64| (distance * scale).powi(2);
    let (clusters, is_natural) = cluster(columns, &sample, &plain, count)?;
    let smallest = clusters.blocks().iter().map(Vec::len).min().unwrap_or(0);
    if is_natural || OUTLIER_RATIO * smallest * count >= n {
        return Ok(clusters);
    }
    let directions = Directions::new(columns, LANDMARKS)?;
    let angular = |a, b, distance| directions.squared_chord(a, b, distance);
    Ok(cluster(columns, &sample, &angular, count)?.0)
}

/// The squared dissimilarity of two nodes, given their distance.
trait Square: Fn(usize, usize, f64) -> f64 {}
impl<F: Fn(usize, usize, f64) -> f64> Square for F {}

/// The clusters, and whether Ward's tree has a gap where it was cut.
fn cluster(
    columns: Columns<'_>,
    sample: &[usize],
    square: &impl Square,
    count: usize,
) -> Result<(Partition, bool), EvalError> {
    let n = columns.distances.node_count();
    let (start, is_natural) = agglomerate(columns, sample, square, count)?;
    let mut centers = Centers {
        columns,
        squares: vec![vec![0.0; n]; count],
        members: vec![Vec::new(); count],
    };
    let mut clusters = vec![0; n];
    for (&node, cluster) in sample.iter().zip(start) {
        clusters[node] = cluster;
    }
    for _ in 0..MAX_ITERATIONS {
        centers.update(sample, &clusters, square)?;
        let moved = centers.assign(&clusters);
        let settled = sample.iter().all(|&node| moved[node] == clusters[node]);
        clusters = moved;
        if settled {
            break;
        }
    }
    Ok((Partition::new(clusters), is_natural))
}

/// The cluster, below `count`, of each node of `sample`, and whether the next join would be far higher
/// than the last.
fn agglomerate(
    columns: Columns<'_>,
    sample: &[usize],
    square: &impl Square,
    count: usize,
) -> Result<(Vec<usize>, bool), EvalError> {
    let size = sample.len();
    let mut condensed = Vec::with_capacity(size * (size - 1) / 2);
    columns.for_each(sample, "agglomerating", |position, column| {
        let later = sample[position + 1..].iter();
        condensed.extend(later.map(|&other| square(sample[position], other, column[other]).sqrt()));
    })?;
    let dendrogram = kodama::linkage(&mut condensed, size, kodama::Method::Ward);
    let (joined, apart) = dendrogram.steps().split_at(size - count);
    let mut root: Vec<usize> = (0..2 * size - count).collect();
    for (index, step) in joined.iter().enumerate().rev() {
        root[step.cluster1] = root[size + index];
        root[step.cluster2] = root[size + index];
    }
    let cut = Partition::new(&root[..size]);
    let clusters = cut.assignments().iter().flatten().copied().collect();
    let last = joined.last().map_or(0.0, |step| step.dissimilarity);
    Ok((clusters, apart[0].dissimilarity >= NATURAL_GAP * last))
}

/// The centres of clusters, known through distances: the squared distance from a node to a centre is
/// its mean squared distance to the members, less half of the members' own mean.
struct Centers<'a> {
    columns: Columns<'a>,
    /// For each cluster, every node's summed squared distance to its members.
    squares: Vec<Vec<f64>>,
    members: Vec<Vec<usize>>,
}

impl Centers<'_> {
    fn update(
        &mut self,
        sample: &[usize],
        clusters: &[usize],
        square: &impl Square,
    ) -> Result<(), EvalError> {
        let mut members = vec![Vec::new(); self.members.len()];
        sample
            .iter()
            .for_each(|&node| members[clusters[node]].push(node));
        let mut changes = Vec::new();
        for (cluster, (old, new)) in self.members.iter().zip(&members).enumerate() {
            let left = old.iter().filter(|node| new.binary_search(node).is_err());
            let came = new.iter().filter(|node| old.binary_search(node).is_err());
            changes.extend(left.map(|&node| (node, cluster, -1.0)));
            changes.extend(came.map(|&node| (node, cluster, 1.0)));
        }
        self.members = members;
        let nodes: Vec<usize> = changes.iter().map(|&(node, ..)| node).collect();
        let add = |position: usize, column: &[f64]| {
            let (node, cluster, sign) = changes[position];
            for (other, sum) in self.squares[cluster].iter_mut().enumerate() {
                *sum += sign * square(node, other, column[other]);
            }
        };
        self.columns.for_each(&nodes, "centring", add)
    }

    /// The nearest centre of each node. A tie keeps the node where it is, and each cluster keeps its
    /// most central member, so that none empties.
    fn assign(&self, clusters: &[usize]) -> Vec<usize> {
        let mut nearest = clusters.to_vec();
        let mut least = vec![f64::INFINITY; clusters.len()];
        let mut anchors = Vec::new();
        for (cluster, (squares, members)) in self.squares.iter().zip(&self.members).enumerate() {
            let size = members.len() as f64;
            let spread =
                members.iter().map(|&node| squares[node]).sum::<f64>() / (2.0 * size * size);
            for (node, sum) in squares.iter().enumerate() {
                let square = sum / size - spread;
                if square < least[node] || (square == least[node] && cluster == clusters[node]) {
                    (nearest[node], least[node]) = (cluster, square);
                }
            }
            let central = members
                .iter()
                .min_by(|&&a, &&b| squares[a].total_cmp(&squares[b]));
            anchors.extend(central.map(|&node| (node, cluster)));
        }
        anchors
            .into_iter()
            .for_each(|(node, cluster)| nearest[node] = cluster);
        nearest
    }
}
