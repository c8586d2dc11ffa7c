#![no_main]

use dsd_io::dsd_graph::Graph;
use dsd_io::{Aspect, Input, LabelOptions};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let path = std::env::temp_dir().join(format!("dsd-fuzz-{}.obo", std::process::id()));
    std::fs::write(&path, data).unwrap();
    let graph = Graph::from_edges(3, [(0, 1, 1.0), (1, 2, 1.0)]).unwrap();
    let aspect = (data.len() % 2 == 0).then_some(Aspect::Process);
    let options = LabelOptions::default()
        .ontology(path.clone())
        .aspect(aspect);
    let labels = Input::reader("labels", &b"0\tGO:1\n1\tGO:2\n2\tGO:3\n"[..]);
    if let Err(error) = options.read(labels, &graph) {
        assert!(!error.to_string().contains(char::is_control), "{error:?}");
    }
    std::fs::remove_file(path).unwrap();
});
