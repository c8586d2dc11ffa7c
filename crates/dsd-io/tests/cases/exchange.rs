//! CX, JSON, XGMML, GEXF, Pajek and NumPy.

use crate::support::*;

const PATH: &[&str] = &["A-B:0.5", "B-C:2"];

#[test]
fn cx_joins_its_aspects_in_any_order() {
    let fragments = [
        r#"{"edgeAttributes":[{"po":7,"n":"weight","v":"0.5","d":"double"},{"po":[8],"n":"weight","v":2},{"po":7,"n":"x","v":["a"]}]}"#,
        r#"{"edges":[{"@id":7,"s":1,"t":2,"i":"binds"}]},{"edges":[{"@id":8,"s":2,"t":3}]}"#,
        r#"{"nodes":[{"@id":1,"n":"A","r":"x:1"},{"@id":2,"n":"B"},{"@id":3,"n":"C"}]}"#,
    ];
    for [a, b, c] in
        [[0, 1, 2], [2, 1, 0], [1, 0, 2]].map(|order| order.map(|place| fragments[place]))
    {
        let text = format!(
            r#"[ {{"numberVerification":[{{"longNumber":281474976710655}}]}},{a},{b},{c},{{"status":[{{"error":"","success":true}}]}}]"#
        );
        assert_eq!(reads_as(&defaults(), &text, PATH).format, "cx");
        refuses(text.replace("true", "false"), &["failed"]);
        refuses(text.replace("[8]", "[9]"), &["\"9\"", "no edge has"]);
    }
}

#[test]
fn cx2_has_aliases_and_defaults() {
    let text = r#"[{"CXVersion":"2.0","hasFragments":false},
        {"attributeDeclarations":[{"nodes":{"name":{"d":"string","a":"n"}},"edges":{"weight":{"d":"double","a":"w","v":2}}}]},
        {"nodes":[{"id":0,"v":{"n":"A"},"x":1.5},{"id":1,"v":{"n":"B"}},{"id":2,"v":{"name":"C"}}]},
        {"edges":[{"id":0,"s":0,"t":1,"v":{"w":0.5}},{"id":1,"s":1,"t":2}]}]"#;
    reads_as(&defaults(), text, PATH);
}

#[test]
fn json_lists_nodes_and_edges_in_several_ways() {
    for text in [
        r#"{"data":{"name":"net"},"elements":{"nodes":[{"data":{"id":"61","name":"A","SUID":61},"position":{"x":0}},{"data":{"id":"62","name":"B"}},{"data":{"id":"63","name":"C"}}],
            "edges":[{"data":{"id":"7","source":"61","target":"62","stringdb_score":0.5}},{"data":{"source":"62","target":"63","stringdb_score":2}}]}}"#,
        r#"[{"data":{"source":"A","target":"B","weight":0.5}},{"data":{"source":"B","target":"C","weight":2}},{"data":{"id":"A"}},{"data":{"id":"B"}},{"group":"nodes","data":{"id":"C"}}]"#,
        r#"{"nodes":[{"name":"A","fold":NaN},{"name":"B","fold":-Infinity},{"name":"C","note":"\"NaN["}],"links":[{"source":0,"target":1,"weight":0.5},{"source":1,"target":2,"weight":2}]}"#,
        r#"[{"source":"A","target":"B","weight":0.5},{"source":"B","target":"C","weight":2.0}]"#,
    ] {
        assert_eq!(reads_as(&defaults(), text, PATH).format, "json");
        refuses(&text[..text.len() - 1], &["sound JSON"]);
    }
}

#[test]
fn json_characters_survive_the_edge_of_a_chunk() {
    for shift in 0..4 {
        let padding = "x".repeat(shift) + &"𝛼".repeat(40_000);
        let lines = "\n ".repeat(40_000);
        let text =
            format!(r#"{{"a":1,{lines}"b":"{padding}","links":[{{"source":"é","target":"B"}}]}}"#);
        reads_as(&defaults(), text, &["B-é"]);
    }
}

#[test]
fn broken_json_is_refused() {
    refuses(
        "{\"links\":[\n{\"source\":1,\"target\":2,\"weight\":-1}]}",
        &["line 2", "negative"],
    );
    refuses(
        r#"{"nodes":[{"id":1}],"links":[{"source":1,"target":2}]}"#,
        &["\"2\"", "no node"],
    );
    refuses(r#"{"apoptosis":["A","B"]}"#, &["JSON", "no list of edges"]);
    refuses("{\"a\":".to_owned() + &"[".repeat(100_000), &["nesting"]);
    refuses(
        "{\"links\":[{\"a\":[".to_owned() + &"\"aaaaaaaaaaaaa\",".repeat(1_100_000),
        &["16 MiB"],
    );
}

#[test]
fn gexf_leaves_out_a_weight_of_1() {
    let text = r#"<gexf xmlns="http://gexf.net/1.3"><graph defaultedgetype="directed">
        <attributes class="node"><attribute id="0" title="kind"/></attributes>
        <attributes class="edge"><attribute id="0" title="score"><default>2</default></attribute></attributes>
        <nodes><node id="1" label="A"><viz:size value="3"/></node><node id="2" label="B"/><node id="3" label="C"/></nodes>
        <edges><edge source="1" target="2" weight="3"><attvalues><attvalue for="0" value="0.5"/></attvalues></edge>
        <edge source="2" target="3"/></edges></graph></gexf>"#;
    has_note(
        &reads_as(&defaults(), text, &["A-B:3", "B-C"]),
        "undirected",
    );
    reads_as(&defaults().weight_column("score"), text, PATH);
    refuses(&text[..text.len() - 7], &["not sound GEXF"]);
}

#[test]
fn xgmml_opens_its_groups() {
    let text = r##"<?xml version="1.0"?><!DOCTYPE graph PUBLIC "-//John Punin//DTD graph description//EN" "xgmml.dtd"><!-- <gexf> -->
        <graph label="net"><node id="-1" label="shown"><att name="name" value="A"/><graphics><att name="name" value="x"/></graphics></node>
        <node id="-4"><att name="name" value="G"/><att><graph><node xlink:href="#-1"/>
            <node id="-2"><att name="name" value="B"/></node><node id="-3"><att name="name" value="C"/></node>
            <edge source="-2" target="-3" weight="2"/></graph></att></node>
        <edge source="-1" target="-2"><att name="weight" type="real" value="0.5"/></edge>
        <edge source="-1" target="-4"><att name="__isMetaEdge" value="true"/></edge></graph>"##;
    has_note(
        &reads_as(&defaults(), text, &["A-B:0.5", "B-C:2", "G"]),
        "groups",
    );
}

#[test]
fn pajek_has_pairs_lists_and_matrices() {
    let vertices =
        "% a comment\r\n*Network x\r\n*Vertices 4\r\n 1 \"A a\" 0.1 0.2\r\n3 C\r\n2 \"B\"\r\n";
    for edges in [
        "*Arcs\n1 2 1 c Blue\n*Edges :2 \"likes\"\n2 3 c Red\n",
        "*Edgeslist\n2 1 3\n*Partition p\n*Vertices 4\n1\n1\n2\n2\n",
        "*Matrix\n0 1 0 0\n1 0 1 0\n0 1 0 0\n0 0 0 0.0\n",
    ] {
        reads_as(
            &defaults(),
            [vertices, edges].concat(),
            &["4", "A a-B", "B-C"],
        );
    }
    reads_as(
        &defaults(),
        "*Vertices 3 1\n*Matrix\n0.5 2\n",
        &["1-2:0.5", "1-3:2"],
    );
    reads_as(
        &defaults(),
        "*vertices 2\n0 A\n1 B\n*edges\n0 1\n",
        &["A-B"],
    );
    for (text, cause) in [
        ("*Vertices 2\n*Edges\n1 3\n", "no node"),
        ("*Vertices 2\n*Edges\n1\n", "line 3"),
        ("*Vertices 2\n3 C\n", "declares only 2"),
        ("*Vertices 2\n*Matrix\n0 1\n1\n", "3 entries"),
        ("*Vertices 2\n*Vertices 2\n", "second graph"),
        ("*Vertices 99999999999\n", "declared size"),
    ] {
        refuses(text, &[cause]);
    }
}

fn npy(descr: &str, shape: &str, data: &[u8]) -> Vec<u8> {
    let header = format!("{{'descr': '{descr}', 'fortran_order': False, 'shape': ({shape}), }}\n");
    let length = u16::try_from(header.len()).unwrap().to_le_bytes();
    [b"\x93NUMPY\x01\0", &length[..], header.as_bytes(), data].concat()
}

#[test]
fn npy_holds_any_real_type() {
    for (descr, entry, edge) in [
        ("|b1", &[1][..], "0-1"),
        (">i2", &[1, 2], "0-1:258"),
        ("<u4", &[1, 2, 0, 0], "0-1:513"),
        ("<f2", &[0, 0x3e], "0-1:1.5"),
        ("<f4", &0.25_f32.to_le_bytes(), "0-1:0.25"),
    ] {
        let zero = &[0; 4][..entry.len()];
        reads_as(
            &defaults(),
            npy(descr, "2, 2", &[zero, entry, zero, zero].concat()),
            &[edge],
        );
    }
}

#[test]
fn an_array_that_is_no_network_is_refused() {
    refuses(
        npy("|i1", "2, 2", &[0, 0, 255, 0]),
        &["-1.0 at [1, 0]", "negative"],
    );
    refuses(npy("|u1", "2, 2", &[0; 3]), &["truncated"]);
    refuses(npy("|u1", "3, 2", &[0; 6]), &["(3, 2)", "square"]);
    refuses(npy("|O", "", b"x"), &["pickled"]);
    refuses(npy("<c16", "1, 1", &[0; 16]), &["<c16"]);
    refuses(
        npy("|u1", "99999999999, 99999999999", &[]),
        &["declared size"],
    );
    fails(
        dsd_io::read_points(input(&npy("|u1", "1, 1", &[0]))),
        &["NumPy"],
    );
}

#[test]
fn sparse_entries_at_one_place_add_up() {
    let archive = |columns: &[u8]| {
        let arrays = [
            ("shape.npy", &[2, 2][..]),
            ("row.npy", &[0, 0]),
            ("col.npy", columns),
            ("data.npy", &[2, 3]),
        ];
        let files =
            arrays.map(|(name, data)| (name, npy("|u1", &format!("{},", data.len()), data)));
        zip(zip::CompressionMethod::STORE, &files)
    };
    reads_as(&defaults(), archive(&[1, 1]), &["0-1:5"]);
    refuses(archive(&[1, 2]), &["do not fit"]);
    refuses(archive(&[1]), &["do not fit"]);
}
