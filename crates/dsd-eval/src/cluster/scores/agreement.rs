//! How alike two partitions are.

use std::collections::BTreeMap;

use dsd_graph::Partition;

use crate::error::{EvalError, check_same_nodes};

/// The share of pairs of nodes on which two partitions agree, rescaled so that chance gives 0 and
/// equal partitions 1 (Hubert and Arabie 1985). An unassigned node is a cluster of its own.
///
/// # Errors
/// [`EvalError::InvalidInput`] if the partitions have different numbers of nodes.
///
/// # Examples
/// ```
/// use dsd_eval::dsd_graph::Partition;
///
/// let (a, b) = (Partition::new([0, 0, 1, 1]), Partition::new([0, 1, 0, 1]));
/// assert_eq!(dsd_eval::cluster::adjusted_rand_index(&a, &b)?, -0.5);
/// # Ok::<(), dsd_eval::EvalError>(())
/// ```
pub fn adjusted_rand_index(a: &Partition, b: &Partition) -> Result<f64, EvalError> {
    let sizes = Sizes::of(a, b)?;
    let pairs_in = |&size: &usize| size as i128 * (size as i128 - 1) / 2;
    let pairs = |sizes: &[usize]| sizes.iter().map(pairs_in).sum::<i128>();
    let (in_a, in_b, in_both) = (pairs(&sizes.a), pairs(&sizes.b), pairs(&sizes.both));
    if in_a == in_both && in_b == in_both {
        return Ok(1.0);
    }
    let all = pairs(&[a.node_count()]);
    let above_chance = all * in_both - in_a * in_b;
    Ok(2.0 * above_chance as f64 / (in_a * (all - in_b) + in_b * (all - in_a)) as f64)
}

/// The mutual information of two partitions over the mean of their entropies: 0 if they are
/// independent and 1 if they are equal. An unassigned node is a cluster of its own.
///
/// # Errors
/// [`EvalError::InvalidInput`] if the partitions have different numbers of nodes.
pub fn normalized_mutual_information(a: &Partition, b: &Partition) -> Result<f64, EvalError> {
    let sizes = Sizes::of(a, b)?;
    if sizes.both.len() == sizes.a.len() && sizes.both.len() == sizes.b.len() {
        return Ok(1.0);
    }
    let nodes = a.node_count() as f64;
    let entropy = |sizes: &[usize]| -> f64 {
        let shares = sizes.iter().map(|&size| size as f64 / nodes);
        shares.map(|share| -share * share.ln()).sum()
    };
    let apart = entropy(&sizes.a) + entropy(&sizes.b);
    Ok((2.0 * (apart - entropy(&sizes.both)) / apart).clamp(0.0, 1.0))
}

/// The sizes of the clusters of two partitions, and of their non-empty intersections.
struct Sizes {
    a: Vec<usize>,
    b: Vec<usize>,
    both: Vec<usize>,
}

impl Sizes {
    fn of(a: &Partition, b: &Partition) -> Result<Self, EvalError> {
        check_same_nodes("the second partition", b.node_count(), a.node_count())?;
        let cluster = |partition: &Partition, node| partition.cluster_of(node).ok_or(node);
        let nodes = || 0..a.node_count();
        Ok(Self {
            a: counts(nodes().map(|node| cluster(a, node))),
            b: counts(nodes().map(|node| cluster(b, node))),
            both: counts(nodes().map(|node| (cluster(a, node), cluster(b, node)))),
        })
    }
}

fn counts<K: Ord>(keys: impl Iterator<Item = K>) -> Vec<usize> {
    let mut counts = BTreeMap::new();
    keys.for_each(|key| *counts.entry(key).or_insert(0) += 1);
    counts.into_values().collect()
}
