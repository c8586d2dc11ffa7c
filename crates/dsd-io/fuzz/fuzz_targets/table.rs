//! The decoding and table layers, and every format that picks its columns from them.
#![no_main]

mod common;

use dsd_io::dsd_graph::Graph;
use dsd_io::{
    Input, NetworkFormat, NetworkOptions, read_labels, read_pairs, read_partition, read_points,
};

const TABLES: &[NetworkFormat] = {
    use NetworkFormat::*;
    &[
        EdgeList,
        String,
        BioGrid,
        Mitab,
        Sif,
        Cytoscape,
        AdjacencyList,
        Lgl,
        MatrixMarket,
        Adjacency,
        NetworkX,
    ]
};

// The first byte picks the reader, so a seed starts with a letter that says which.
libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&reader, data)) = data.split_first() else {
        return;
    };
    let graph = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0)])
        .and_then(|graph| graph.with_names(["A", "B", "C"]))
        .unwrap();
    let (input, options) = (Input::reader("input", data), NetworkOptions::default());
    let refusal = match reader {
        b'L' => read_labels(input, &graph).err(),
        b'P' => read_pairs(input, &graph).err(),
        b'C' => read_partition(input, &graph).err(),
        b'X' => read_points(input).err(),
        b'N' => return common::read_and_check(options, data),
        other => {
            let format = TABLES.get(usize::from(other & 15)).copied();
            let mut options = options
                .format(format)
                .header((other & 16 != 0).then_some(other & 32 != 0))
                .unweighted(other & 128 != 0);
            options.weight_column = (other & 64 != 0).then(|| "15".to_owned());
            return common::read_and_check(options, data);
        }
    };
    refusal.iter().for_each(common::check_message);
});
