use std::collections::BTreeSet;

use dsd_graph::{Label, LabelSets, Partition};
use dsd_synth::strategies::{config, partition};
use proptest::collection::vec;
use proptest::prelude::*;

proptest! {
    #![proptest_config(config(128))]

    #[test]
    fn partitions_are_equal_just_when_they_group_alike(a in vec(0..3u8, 4), b in vec(0..3u8, 4)) {
        let alike = (0..4).all(|i| (0..4).all(|j| (a[i] == a[j]) == (b[i] == b[j])));
        prop_assert_eq!(Partition::new(a) == Partition::new(b), alike);
    }

    #[test]
    fn blocks_in_any_order_give_the_partition_back(partition in partition(15, 5)) {
        let mut blocks = partition.blocks();
        blocks.reverse();
        prop_assert_eq!(Partition::from_blocks(15, &blocks)?, partition);
    }

    #[test]
    fn labels_and_members_mirror_each_other(given in vec((0..5usize, vec(0..9usize, 0..5)), 0..9), least in 0..5usize) {
        let labels = given.iter().map(|(id, members)| Label::new(id.to_string(), "", members.clone()));
        let sets = LabelSets::new(9, labels)?.filter_by_size(least..);
        let all: BTreeSet<_> = given.iter().flat_map(|(id, members)| members.iter().map(|&node| (id.to_string(), node))).collect();
        let large = |pair: &&(String, usize)| all.iter().filter(|other| other.0 == pair.0).count() >= least;
        let expected: Vec<_> = all.iter().filter(large).cloned().collect();
        let by_label: Vec<_> = sets.labels().iter().flat_map(|label| label.members.iter().map(|&node| (label.id.clone(), node))).collect();
        let mut by_node = Vec::new();
        for node in sets.labeled_nodes() {
            by_node.extend(sets.labels_of(node).iter().map(|&label| (sets.labels()[label].id.clone(), node)));
        }
        by_node.sort();
        prop_assert_eq!(&by_label, &expected);
        prop_assert_eq!(&by_node, &expected);
    }
}
