use dsd_graph::Partition;
use dsd_markov::MarkovChain;
use dsd_markov::nalgebra::DMatrix;
use dsd_synth::strategies::{bridged_clusters, partition, partitioned_graph};
use proptest::collection::vec;
use proptest::prelude::*;

fn from_weights(weights: DMatrix<f64>) -> MarkovChain {
    let sums = weights.column_sum();
    MarkovChain::new(weights.map_with_location(|from, _, weight| weight / sums[from])).unwrap()
}

/// Walks on awkward graphs and sparse directed chains, periodic ones too, with any partition.
pub(crate) fn any_chain() -> impl Strategy<Value = (MarkovChain, Partition)> {
    let walks = partitioned_graph(12, 4)
        .prop_map(|(graph, partition)| (MarkovChain::random_walk(&graph).unwrap(), partition));
    let directed = (1..10usize, 0.0..1.0).prop_flat_map(|(n, density): (usize, f64)| {
        let chain = vec((0.05..1.0, 0.0..1.0), n * n).prop_map(move |draws: Vec<(f64, f64)>| {
            from_weights(DMatrix::from_fn(n, n, |from, to| {
                let (weight, chance) = draws[from * n + to];
                if chance < density || to == (from + 1) % n {
                    weight
                } else {
                    0.0
                }
            }))
        });
        (chain, partition(n, 4))
    });
    prop_oneof![walks, directed]
}

/// Clusters that mix fast and are joined by links as weak as `10^-decades`, reversible or not.
pub(crate) fn clustered_chain(decades: f64) -> impl Strategy<Value = (MarkovChain, Partition)> {
    (2.0..decades).prop_flat_map(|exponent| {
        let link = 10f64.powf(-exponent);
        let walks = bridged_clusters(3, 5, link)
            .prop_map(|(graph, partition)| (MarkovChain::random_walk(&graph).unwrap(), partition));
        let directed = (2..4usize, 2..5usize).prop_flat_map(move |(clusters, size)| {
            let n = clusters * size;
            vec(0.05..1.0, n * n).prop_map(move |draws: Vec<f64>| {
                let weight = |from, to| {
                    draws[from * n + to] * if from / size == to / size { 1.0 } else { link }
                };
                (
                    from_weights(DMatrix::from_fn(n, n, weight)),
                    Partition::new((0..n).map(|state| state / size)),
                )
            })
        });
        prop_oneof![walks, directed]
    })
}

pub(crate) fn every_chain() -> impl Strategy<Value = (MarkovChain, Partition)> {
    prop_oneof![any_chain(), clustered_chain(21.0)]
}

/// Times from 0 to 2^80, even in their logarithm.
pub(crate) fn time() -> impl Strategy<Value = u128> {
    prop_oneof![
        0..40u128,
        (any::<u128>(), 48..128u32).prop_map(|(bits, shift)| bits >> shift)
    ]
}
