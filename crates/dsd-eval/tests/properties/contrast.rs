use dsd_eval::cluster::{contrast, gap_to_degree_limit};
use dsd_graph::nalgebra::DMatrix;
use dsd_graph::{Graph, Partition};
use dsd_spectral::{Embedding, Metric, Settings};
use dsd_synth::strategies::config;
use proptest::collection::vec;
use proptest::prelude::*;

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn contrasts_match_their_definitions(nodes in vec((0..5i32, proptest::option::weighted(0.9, 0..3u8)), 2..14)) {
        let line = Embedding::new(&DMatrix::from_fn(nodes.len(), 1, |node, _| f64::from(nodes[node].0)))?;
        let partition = Partition::partial(nodes.iter().map(|node| node.1));
        let mut pairs = Vec::new();
        for (a, b) in (0..nodes.len()).flat_map(|a| (0..nodes.len()).map(move |b| (a, b))).filter(|(a, b)| a != b) {
            let clusters = partition.cluster_of(a).zip(partition.cluster_of(b));
            pairs.extend(clusters.map(|clusters| (clusters, f64::from((nodes[a].0 - nodes[b].0).abs()))));
        }
        let select = |keep: &dyn Fn(usize, usize) -> bool| -> Vec<f64> {
            pairs.iter().filter(|((a, b), _)| keep(*a, *b)).map(|pair| pair.1).collect()
        };
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len().max(1) as f64;
        let (within, between) = (select(&|a, b| a == b), select(&|a, b| a != b));
        let found = contrast(&line, &partition, &Settings::default());
        prop_assert_eq!(found.is_err(), within.is_empty() || between.is_empty());
        if let Ok(found) = found {
            let count = partition.cluster_count();
            let means = DMatrix::from_fn(count, count, |k, l| mean(&select(&|a, b| (a, b) == (k, l))));
            prop_assert!((found.means - means).amax() < 1e-9);
            let (inside, across) = (mean(&within), mean(&between));
            prop_assert!((found.contrast * across.max(inside) - (across - inside)).abs() < 1e-9);
            let wins = |far: &f64| mean(&within.iter().map(|near| (0.5 + far - near).clamp(0.0, 1.0)).collect::<Vec<_>>());
            prop_assert!((found.concordance - mean(&between.iter().map(wins).collect::<Vec<_>>())).abs() < 1e-12);
        }
    }

    /// On a clique the commute time is 2 (n - 1), and the limit 2 n.
    #[test]
    fn a_clique_is_one_nth_from_its_degree_limit(n in 2..30usize, weight in 0.01..100.0) {
        let clique = Graph::from_edges(n, (0..n).flat_map(|a| (0..a).map(move |b| (a, b, weight))))?.largest_component()?;
        let commute = Metric::Commute.distances(&clique, &Settings::default())?;
        let gap = gap_to_degree_limit(&clique, commute.as_ref(), &Settings::default())?;
        prop_assert!((gap * n as f64 - 1.0).abs() < 1e-8);
    }
}
