use dsd_eval::cluster::{
    ModuleSizes, adjusted_rand_index, hierarchy, k_clusters, modules, shuffled,
};
use dsd_graph::Partition;
use dsd_spectral::{Diffusion, Exact, Metric, Norm, Settings, Truncated};
use dsd_synth::strategies::{
    bridged_clusters, config, connected_graph, partition, partitioned_graph,
};
use proptest::prelude::*;

fn metric() -> impl Strategy<Value = Metric> {
    proptest::sample::select(vec![
        Metric::default(),
        Metric::Exact(Exact::default().norm(Norm::L1)),
        Metric::Truncated(Truncated::auto()),
        Metric::Diffusion(Diffusion::at(2)),
        Metric::Eigenmap { dims: 1 },
        Metric::Commute,
        Metric::Degree,
    ])
}

fn sorted_sizes(partition: &Partition) -> Vec<usize> {
    let mut sizes: Vec<usize> = partition.blocks().iter().map(Vec::len).collect();
    sizes.sort_unstable();
    sizes
}

proptest! {
    #![proptest_config(config(64))]

    #[test]
    fn k_clusters_are_exactly_k_and_repeatable(
        graph in connected_graph(30),
        metric in metric(),
        count in 0..30_usize,
    ) {
        let (settings, count) = (Settings::default(), 1 + count % graph.node_count());
        let distances = metric.distances(&graph, &settings)?;
        let found = k_clusters(distances.as_ref(), count, &settings)?;
        prop_assert_eq!((found.cluster_count(), found.first_unassigned()), (count, None));
        prop_assert_eq!(found, k_clusters(distances.as_ref(), count, &settings)?);
    }

    #[test]
    fn weakly_joined_clusters_are_found((graph, truth) in bridged_clusters(5, 10, 1e-5)) {
        let settings = Settings::default();
        let distances = Metric::default().distances(&graph, &settings)?;
        prop_assert_eq!(k_clusters(distances.as_ref(), truth.cluster_count(), &settings)?, truth);
    }

    #[test]
    fn modules_keep_to_their_sizes_and_are_repeatable(
        graph in connected_graph(60),
        metric in metric(),
        min in 1..5_usize,
        room in 0..30_usize,
    ) {
        let (settings, sizes) = (Settings::default(), ModuleSizes::default().min(min).max(min + room));
        let distances = metric.distances(&graph, &settings)?;
        let found = modules(distances.as_ref(), sizes, &settings)?;
        prop_assert!(sorted_sizes(&found).iter().all(|size| (min..=min + room).contains(size)));
        prop_assert!(min > 1 || found.first_unassigned().is_none());
        prop_assert_eq!(found, modules(distances.as_ref(), sizes, &settings)?);
    }

    #[test]
    fn each_cluster_is_a_branch_of_the_tree((graph, partition) in partitioned_graph(25, 6)) {
        let (settings, n) = (Settings::default(), graph.node_count());
        let partition = Partition::partial(partition.assignments().iter().map(|c| c.filter(|&c| c != 2)));
        let distances = Metric::default().distances(&graph, &settings)?;
        let tree = hierarchy(distances.as_ref(), &partition, &settings)?;
        let mut leaves: Vec<Vec<usize>> = (0..n).map(|node| vec![node]).collect();
        for (vertex, children) in tree.children.iter().enumerate().skip(n) {
            prop_assert!(children.iter().all(|&child| tree.heights[child] <= tree.heights[vertex]));
            leaves.push(children.iter().flat_map(|&child| leaves[child].clone()).collect());
            leaves[vertex].sort_unstable();
        }
        prop_assert_eq!(leaves.last(), Some(&Vec::from_iter(0..n)));
        let branches: Vec<_> = tree.clusters.iter().map(|&vertex| leaves[vertex].clone()).collect();
        prop_assert_eq!(branches, partition.blocks());
    }

    #[test]
    fn the_rand_index_counts_pairs(a in partition(14, 5), b in partition(14, 5)) {
        let mut counts = [[0.0_f64; 2]; 2];
        for (i, j) in (0..14).flat_map(|j| (0..j).map(move |i| (i, j))) {
            let together = |p: &Partition| usize::from(p.cluster_of(i) == p.cluster_of(j));
            counts[together(&a)][together(&b)] += 1.0;
        }
        let [[neither, only_b], [only_a, both]] = counts;
        let scale = (both + only_a) * (only_a + neither) + (both + only_b) * (only_b + neither);
        let expected = if a == b { 1.0 } else { 2.0 * (both * neither - only_a * only_b) / scale };
        prop_assert!((adjusted_rand_index(&a, &b)? - expected).abs() < 1e-12);
    }

    #[test]
    fn shuffling_keeps_the_sizes(partition in partition(30, 6), seed: u64) {
        prop_assert_eq!(sorted_sizes(&shuffled(&partition, seed)), sorted_sizes(&partition));
    }
}
