//! SIF, GML and GraphML.

use dsd_io::{Input, NetworkFormat, read_network};

use crate::support::*;

#[test]
fn sif_has_several_targets_and_lone_nodes() {
    for text in [
        "L\nA pp B C\nB pd C\n",
        "L\nA\tpp\tB\tC\nB\tpd\tC\n",
        "L,,,\nA,pp,B,C\nB,pd,C,\n",
    ] {
        assert_eq!(
            reads_as(&defaults(), text, &["A-B", "A-C", "B-C", "L"]).format,
            "sif"
        );
    }
    reads_as(&defaults(), "1 pp 2\n2 pp 3\n", &["1-2", "2-3"]);
    reads_as(
        &defaults(),
        "A likes B\nB likes C\nC likes D\n",
        &["A-B", "B-C", "C-D"],
    );
    refuses("A pp B\nB pp C\nC pp\n", &["line 3", "no target"]);
}

#[test]
fn a_tab_anywhere_makes_tabs_the_separator_of_sif() {
    reads_as(&defaults(), "a b \tinteracts with \tc d \n", &["a b-c d"]);
    let late = "A pp B\n".repeat(30_000) + "c d\tpp\tE\n";
    has_note(
        &reads_as(&defaults(), late, &["A pp B", "E-c d"]),
        "lone node",
    );
}

#[test]
fn the_extension_hints_and_the_format_overrides() {
    let named = |name, text: &'static str| {
        edges(&read_network(Input::reader(name, text.as_bytes())).unwrap())
    };
    assert_eq!(named("x.SIF", "A likes B\n"), ["A-B"]);
    assert_eq!(named("x.sif", "A B 0.5\n"), ["A-B:0.5"]);
    assert_eq!(
        named("x.txt", "A hub 2\nB hub 3\nC hub 4\n"),
        ["A-hub:2", "B-hub:3", "C-hub:4"]
    );
    reads_as(
        &defaults().format(NetworkFormat::Sif),
        "A B 0.5\n",
        &["0.5-A"],
    );
}

#[test]
fn gml_names_come_from_label_or_name() {
    for key in ["label", "name"] {
        let text = format!(
            "Creator \"a [ b\"\nVersion 1\ngraph\n[ directed 1 # ]\n edge [ source 1 target 2 weight \"0.5\" graphics [ weight 9 ] ]\n\
             node [ id 1 {key} \"A &amp; &#233;\" graphics [ id 5 ] ] node[id 2 {key} \"R&D\"] node [ id 3 {key} 007 ] ]"
        );
        has_note(
            &reads_as(&defaults(), text, &["007", "A & é-R&D:0.5"]),
            "undirected",
        );
    }
    let twins = "graph [ node [ id 1 label \"A\" ] node [ id 2 label \"A\" ] edge [ source 1 target 2 value 3 ] ]";
    let report = reads_as(&defaults(), twins, &["1-2"]);
    has_note(&report, "several have the value \"A\"");
    has_note(&report, "(value)");
    reads_as(&columns("source,target,value"), twins, &["1-2:3"]);
}

#[test]
fn broken_gml_is_refused() {
    refuses("graph [\nnode [ id 1 ]\n", &["ends before"]);
    refuses(
        "graph [\r\nnode [ id 1 ]\r\nedge [ source 1 target 2 ] ]",
        &["line 3", "\"2\"", "no node"],
    );
    refuses(
        "graph [\rnode [ id 1 ]\rnode [ id 1 ] ]",
        &["line 3", "two nodes"],
    );
    refuses("graph [ node [ id 1 label \"A ] ]", &["never closed"]);
    refuses("graph [ ] graph [ ]", &["second graph"]);
    refuses(
        "graph [ node [ id 1 ] edge [ source 1 target 1 weight 2 ]\nedge [ source 1 target 1 ] ]",
        &["line 2", "missing"],
    );
    refuses(
        "graph [ ".to_owned() + &"a [ ".repeat(100_000),
        &["nesting", "100"],
    );
}

fn graphml(keys: &str, body: &str) -> String {
    format!(
        "<?xml version=\"1.0\" encoding=\"UTF-16\"?>\n<graphml xmlns=\"urn:x\">{keys}\n<graph edgedefault=\"undirected\">{body}</graph></graphml>"
    )
}

#[test]
fn graphml_keys_resolve_through_their_names() {
    let keys = "<key id='weight' for='node' attr.name='name'/><key id='d1' for='all' attr.name='weight'><default>2</default></key>";
    let body = "<edge source='n0' target='n1'><data key='d1'> 0.5 </data></edge><edge target='n1' source='n2'><data key='d1'/></edge>\
        <node id='n0'><data key='weight'>A &lt; &#233;</data></node><!-- <node id='x'/> -->\
        <node id='n1'><data key='weight'><![CDATA[<B>]]></data></node><node id='n2'><data key='weight'>C</data></node>";
    let text = graphml(keys, body);
    reads_as(&defaults(), &text, &["<B>-A < é:0.5", "<B>-C:2"]);
    let utf16: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    reads_as(&defaults(), utf16, &["<B>-A < é:0.5", "<B>-C:2"]);
}

#[test]
fn graphml_may_be_one_long_line() {
    let body = "<node id='A'/><node id='B'/>".to_owned()
        + &"<edge source='A' target='B'/>".repeat(600_000);
    let text = format!("<?xml version='1.0'?>\n<graphml><graph>{body}</graph></graphml>");
    assert_eq!(edges(&read_network(input(&text)).unwrap()), ["A-B"]);
}

#[test]
fn graphml_with_no_weight_lists_the_numeric_attributes() {
    let body = "<node id='A'><graph><node id='B&amp;'/></graph></node><edge source='A' target='B&amp;'><data key='k'>4</data></edge>";
    let text = graphml("<key id='k' attr.name='mr'/>", body);
    has_note(&reads_as(&defaults(), &text, &["A-B&"]), "(mr)");
    reads_as(&defaults().weight_column("mr"), &text, &["A-B&:4"]);
    fails(
        defaults().weight_column("cor").read(input(&text)),
        &["\"cor\"", "mr"],
    );
    reads_as(
        &defaults(),
        graphml("<key id='k' attr.name='stringdb::score'/>", body),
        &["A-B&:4"],
    );
}

#[test]
fn graphml_expands_no_entity_and_nests_only_so_deep() {
    for entity in ["SYSTEM 'names.txt'", "'text'"] {
        let start = format!("<!DOCTYPE graphml [<!ENTITY e {entity}>]><graphml><graph>");
        refuses(
            format!("{start}<node id='a'><data key='name'>&e;</data></node></graph></graphml>"),
            &["&e;", "never expanded"],
        );
        refuses(
            format!("{start}<node id='&e;'/></graph></graphml>"),
            &["entity"],
        );
    }
    refuses(
        "<graphml>".to_owned() + &"<a>".repeat(100_000),
        &["nesting"],
    );
    refuses("<graphml><graph><node id='a'/>", &["ends before"]);
    refuses(
        graphml("", "<node id='a'></edge>"),
        &["line 3", "not sound GraphML"],
    );
    refuses(graphml("", "<hyperedge/>"), &["hyperedge"]);
}
