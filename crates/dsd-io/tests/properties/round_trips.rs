use dsd_io::dsd_graph::{Label, LabelSets, Partition};
use dsd_io::{
    Input, LabelFormat, LabelOptions, NameStyle, NetworkOptions, read_partition, write_edge_list,
    write_gmt, write_partition,
};
use dsd_synth::strategies::{any_graph, config};
use proptest::prelude::*;

use crate::names::{any_text, by_name, named};

fn raw() -> NameStyle {
    NameStyle::default().raw(true)
}

proptest! {
    #![proptest_config(config(256))]

    #[test]
    fn an_edge_list_comes_back_the_same(graph in named(any_graph(12), || any_text().boxed()), exponent in -40..40) {
        prop_assume!(graph.node_count() > 0);
        let graph = graph.with_edges(graph.edges().map(|(a, b, weight)| (a, b, weight * 10_f64.powi(exponent)))).unwrap();
        let mut text = Vec::new();
        write_edge_list(&mut text, &graph, raw())?;
        let (copy, _) = NetworkOptions::default().keep_self_loops(true).read(Input::reader("file", &text[..]))?;
        prop_assert_eq!(by_name(&copy), by_name(&graph));
    }

    #[test]
    fn a_partition_comes_back_the_same(
        graph in named(any_graph(12), || any_text().boxed()),
        clusters in prop::collection::vec(prop::option::of(0..4), 64),
    ) {
        prop_assume!(graph.node_count() > 0);
        let partition = Partition::partial(clusters.into_iter().take(graph.node_count()));
        let mut text = Vec::new();
        write_partition(&mut text, graph.names(), &partition, raw())?;
        prop_assert_eq!(read_partition(Input::reader("file", &text[..]), &graph)?, partition);
    }

    #[test]
    fn labels_come_back_the_same(
        graph in named(any_graph(12), || any_text().prop_filter("GMT has no escapes", |name| !name.contains(['\t', '\r', '\n'])).boxed()),
        sets in prop::collection::vec(("([a-z][a-z ,]{0,8}[a-z])?", prop::collection::vec(0..64_usize, 1..6)), 1..5),
    ) {
        prop_assume!(graph.node_count() > 0);
        let label = |(id, (name, members)): (usize, (String, Vec<usize>))| {
            Label::new(format!("GO:{id}"), name, members.iter().map(|node| node % graph.node_count()).collect())
        };
        let labels = LabelSets::new(graph.node_count(), sets.into_iter().enumerate().map(label))?;
        let mut text = Vec::new();
        write_gmt(&mut text, graph.names(), &labels, raw())?;
        let (copy, _) = LabelOptions::default().format(LabelFormat::Gmt).read(Input::reader("file", &text[..]), &graph)?;
        prop_assert_eq!(copy, labels, "{:?}", String::from_utf8_lossy(&text));
    }
}
