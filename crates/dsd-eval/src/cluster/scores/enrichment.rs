//! Which labels a cluster holds more often than chance would have it.

use std::collections::BTreeMap;

use dsd_graph::{LabelSets, Partition};
use rand::SeedableRng;
use rand::seq::SliceRandom;
use rand_chacha::ChaCha8Rng;

use crate::error::{EvalError, check_same_nodes};

/// A term below this share of a sum of doubles cannot change it.
const NEGLIGIBLE: f64 = 1e-17;

/// A label that is over-represented in a cluster.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Enriched {
    /// The cluster's number in the [`Partition`].
    pub cluster: usize,
    /// The label's number in the [`LabelSets`].
    pub label: usize,
    /// The number of the cluster's nodes that carry the label.
    pub overlap: usize,
    /// The chance that as many or more would, if the cluster were drawn at random from all nodes.
    pub p_value: f64,
    /// The p-value after Benjamini and Hochberg's correction over all pairs of a cluster and a label.
    pub q_value: f64,
}

/// The result of [`enrichment`].
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Enrichment {
    /// The significant pairs, by cluster and then by ascending p-value.
    pub pairs: Vec<Enriched>,
    /// The number of clusters with a significant label.
    pub enriched_clusters: usize,
    /// The share of all nodes that lie in such a cluster.
    pub enriched_share: f64,
}

/// Tests every cluster for every label by the hypergeometric upper tail, and keeps the pairs whose
/// q-value is at most `false_discovery_rate`. Pairs with no node in common count as tests, but are
/// never listed. Takes time about linear in the number of annotations.
///
/// # Errors
/// [`EvalError::InvalidInput`] if the labels are of another graph, or the rate is not above 0 and at
/// most 1.
pub fn enrichment(
    partition: &Partition,
    labels: &LabelSets,
    false_discovery_rate: f64,
) -> Result<Enrichment, EvalError> {
    check_same_nodes("the labels", labels.node_count(), partition.node_count())?;
    if !(false_discovery_rate > 0.0 && false_discovery_rate <= 1.0) {
        return Err(EvalError::InvalidInput(format!(
            "the false discovery rate is {false_discovery_rate}; it must be above 0 and at most 1, \
             such as 0.05"
        )));
    }
    let blocks = partition.blocks();
    let distribution = Hypergeometric::new(partition.node_count());
    let mut pairs = Vec::new();
    for (cluster, block) in blocks.iter().enumerate() {
        let mut overlaps = BTreeMap::new();
        for &label in block.iter().flat_map(|&node| labels.labels_of(node)) {
            *overlaps.entry(label).or_insert(0) += 1;
        }
        for (label, overlap) in overlaps {
            let p_value =
                distribution.upper_tail(labels.labels()[label].members.len(), block.len(), overlap);
            if p_value <= false_discovery_rate {
                pairs.push(Enriched {
                    cluster,
                    label,
                    overlap,
                    p_value,
                    q_value: 1.0,
                });
            }
        }
    }

    // A pair left out above has q >= p > the rate, so it cannot lower a q-value that is kept.
    pairs.sort_by(|a, b| a.p_value.total_cmp(&b.p_value));
    let tests = blocks.len() as f64 * labels.labels().len() as f64;
    let mut lowest = 1.0_f64;
    for (index, pair) in pairs.iter_mut().enumerate().rev() {
        lowest = lowest.min(pair.p_value * tests / (index + 1) as f64);
        pair.q_value = lowest;
    }
    pairs.retain(|pair| pair.q_value <= false_discovery_rate);
    pairs.sort_by_key(|pair| pair.cluster);

    let clusters = pairs.chunk_by(|a, b| a.cluster == b.cluster);
    let sizes: Vec<usize> = clusters.map(|same| blocks[same[0].cluster].len()).collect();
    let enriched_share = sizes.iter().sum::<usize>() as f64 / partition.node_count().max(1) as f64;
    Ok(Enrichment {
        pairs,
        enriched_clusters: sizes.len(),
        enriched_share,
    })
}

/// A random partition with the same cluster sizes, and as many unassigned nodes: the baseline
/// against which to read a score.
pub fn shuffled(partition: &Partition, seed: u64) -> Partition {
    let mut clusters = partition.assignments().to_vec();
    clusters.shuffle(&mut ChaCha8Rng::seed_from_u64(seed));
    Partition::partial(clusters)
}

/// The distribution of draws without replacement from a population of fixed size.
struct Hypergeometric {
    log_factorials: Vec<f64>,
}

impl Hypergeometric {
    fn new(population: usize) -> Self {
        // Compensated summation keeps the p-values' digits in populations of millions.
        let (mut sum, mut lost) = (0.0_f64, 0.0);
        let next = |count: usize| {
            let term = (count.max(1) as f64).ln() - lost;
            let grown = sum + term;
            lost = (grown - sum) - term;
            sum = grown;
            sum
        };
        let log_factorials = (0..=population).map(next).collect();
        Self { log_factorials }
    }

    /// The chance of `hits` or more marked items among `drawn`, where `hits` can occur.
    fn upper_tail(&self, marked: usize, drawn: usize, hits: usize) -> f64 {
        let table = &self.log_factorials;
        let population = table.len() - 1;
        if hits + population <= marked + drawn {
            return 1.0;
        }
        let choose = |n: usize, k: usize| table[n] - table[k] - table[n - k];
        let mut tail = 0.0;
        for count in hits..=marked.min(drawn) {
            let ways = choose(marked, count) + choose(population - marked, drawn - count);
            let term = (ways - choose(population, drawn)).exp();
            tail += term;
            if term < NEGLIGIBLE * tail {
                break;
            }
        }
        tail.min(1.0)
    }
}
