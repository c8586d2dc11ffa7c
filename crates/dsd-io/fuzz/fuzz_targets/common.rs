use dsd_io::dsd_graph::Graph;
use dsd_io::{Input, IoError, NameStyle, NetworkOptions, read_network, write_edge_list};

/// Reads a network. A refusal must be safe to print, and a graph must survive being written.
pub fn read_and_check(options: NetworkOptions, data: &[u8]) {
    // Keeps a legal size line of millions of nodes from taking all the fuzzer's time.
    let options = options.max_memory(1 << 20);
    match options.read(Input::reader("input", data)) {
        Ok((graph, _)) if graph.node_count() > 0 => check_round_trip(&graph),
        Ok(_) => {}
        Err(error) => check_message(&error),
    }
}

pub fn check_message(error: &IoError) {
    assert!(!error.to_string().contains(char::is_control), "{error:?}");
}

fn check_round_trip(graph: &Graph) {
    // A row may span 100 lines, and a name in GML or XML any number.
    if graph
        .names()
        .iter()
        .any(|name| name.matches(['\r', '\n']).count() >= 50)
    {
        return;
    }
    let mut text = Vec::new();
    write_edge_list(&mut text, graph, NameStyle::default().raw(true)).unwrap();
    let copy = read_network(Input::reader("copy", &text[..])).unwrap();
    assert_eq!(copy.node_count(), graph.node_count());
    assert_eq!(copy.edge_count(), graph.edge_count());
    let same = |node| copy.index_of(graph.name(node)).unwrap();
    for (a, b, weight) in graph.edges().filter(|(a, b, _)| a != b) {
        assert_eq!(copy.weight(same(a), same(b)), Some(weight));
    }
}
