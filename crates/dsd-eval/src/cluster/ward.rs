//! A set number of clusters: Ward's agglomeration, then the k-means iteration on distances alone.

use dsd_graph::Partition;
use dsd_progress::Progress;
use dsd_spectral::{Distances, Settings};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use super::columns::{check_memory, for_each_column, unit_scale};
use crate::EvalError;

/// Agglomeration holds every pair of this many nodes at most, which takes 1 GB.
const LARGEST_SAMPLE: usize = 16_000;

const MOST_ROUNDS: usize = 30;

/// Exactly `count` clusters, chosen to make the squared distances to their centres small.
///
/// Ward's method gives the start, so there is no luck in it, and levels whose scales differ by many
/// orders of magnitude are found alike. Up to 30 rounds of k-means then move nodes to their nearest
/// centres. Takes O(n^2) time and n^2 / 2 doubles. Above 16,000 nodes, or where that would take over
/// a quarter of the memory budget, the centres come from a sample drawn with the settings' seed.
///
/// # Errors
/// [`EvalError::InvalidInput`] if `count` is 0 or more than the number of nodes, or if memory is
/// short; those of the distances.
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
    let size = LARGEST_SAMPLE.min(affordable).max(4 * count).min(n);
    let job = format!("finding {count} clusters");
    check_memory(
        (size * size / 2).max(n * count),
        settings,
        &job,
        "ask for fewer, or for modules",
    )?;
    let mut sample: Vec<usize> = (0..n).collect();
    if size < n {
        sample.shuffle(&mut ChaCha8Rng::seed_from_u64(settings.seed));
        sample.truncate(size);
        sample.sort_unstable();
    }

    let scale = unit_scale(distances)?;
    let progress = &settings.progress;
    let start = agglomerate(distances, &sample, scale, count, progress)?;
    let mut centers = Centers {
        distances,
        scale,
        progress,
        squares: vec![vec![0.0; n]; count],
        members: vec![Vec::new(); count],
    };
    let mut clusters = vec![0; n];
    sample
        .iter()
        .zip(start)
        .for_each(|(&node, cluster)| clusters[node] = cluster);
    centers.update(&sample, &clusters)?;
    for _ in 0..MOST_ROUNDS {
        let moved = centers.assign(&clusters);
        let settled = sample.iter().all(|&node| moved[node] == clusters[node]);
        clusters = moved;
        if settled {
            break;
        }
        centers.update(&sample, &clusters)?;
    }
    Ok(Partition::new(clusters))
}

/// The cluster, below `count`, of each node of `sample`.
fn agglomerate(
    distances: &dyn Distances,
    sample: &[usize],
    scale: f64,
    count: usize,
    progress: &Progress,
) -> Result<Vec<usize>, EvalError> {
    let size = sample.len();
    let mut condensed = Vec::with_capacity(size * (size - 1) / 2);
    for_each_column(
        distances,
        sample,
        (progress, "agglomerating"),
        |position, column| {
            condensed.extend(
                sample[position + 1..]
                    .iter()
                    .map(|&other| column[other] * scale),
            );
        },
    )?;
    let dendrogram = kodama::linkage(&mut condensed, size, kodama::Method::Ward);
    let mut root: Vec<usize> = (0..2 * size - count).collect();
    for (index, step) in dendrogram.steps()[..size - count].iter().enumerate().rev() {
        root[step.cluster1] = root[size + index];
        root[step.cluster2] = root[size + index];
    }
    Ok(Partition::new(&root[..size])
        .assignments()
        .iter()
        .flatten()
        .copied()
        .collect())
}

/// The centres of clusters, known through distances: the squared distance from a node to a centre is
/// its mean squared distance to the members, less half of the members' own mean.
struct Centers<'a> {
    distances: &'a dyn Distances,
    scale: f64,
    progress: &'a Progress,
    /// For each cluster, every node's summed squared distance to its members.
    squares: Vec<Vec<f64>>,
    members: Vec<Vec<usize>>,
}

impl Centers<'_> {
    fn update(&mut self, sample: &[usize], clusters: &[usize]) -> Result<(), EvalError> {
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
        for_each_column(
            self.distances,
            &nodes,
            (self.progress, "centring"),
            |position, column| {
                let (_, cluster, sign) = changes[position];
                for (sum, distance) in self.squares[cluster].iter_mut().zip(column) {
                    *sum += sign * (distance * self.scale).powi(2);
                }
            },
        )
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
