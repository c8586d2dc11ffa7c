use dsd_io::dsd_graph::LabelSets;
use dsd_io::{Aspect, IoError, LabelOptions, Report, Tally};

use crate::support::*;

const OBO: &str = "format-version: 1.2\ndefault-namespace: biological_process\n
[Term]\nid: T:1\nname: leaf\\! ! a comment\nalt_id: T:old\nis_a: T:2 {note=\"x\"} ! parent\nrelationship: part_of T:3 ! whole
relationship: has_part T:4\nrelationship: regulates T:4\nintersection_of: T:4\n
[Term]\nid: T:2\n
[Typedef]\nid: part_of\nis_a: T:4\n
[Term]\nid: T:3\nnamespace: cellular_component\n
[Term]\nid: T:4\nalt_id: T:2\n
[Term]\nid: T:gone\nis_obsolete: true\nreplaced_by: T:going\n
[Term]\nid: T:going\nis_obsolete: true\nreplaced_by: T:2\n
[Term]\nid: T:dead\nis_obsolete: true\nconsider: T:4\n
[Term]\nid: T:a\nis_a: T:b\n
[Term]\nid: T:b\nis_a: T:a\nis_a: T:undefined\n";

fn read(obo: &str, labels: &str, aspect: Option<Aspect>) -> Result<(LabelSets, Report), IoError> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, obo).unwrap();
    LabelOptions::default()
        .ontology(file.path())
        .aspect(aspect)
        .read(input(labels), &path_of(&["A", "B"]))
}

#[track_caller]
fn propagates(labels: &str, aspect: Option<Aspect>, expected: &[&str]) -> Report {
    let (sets, report) = read(OBO, labels, aspect).unwrap();
    assert_eq!(memberships(&sets, &path_of(&["A", "B"])), expected);
    report
}

#[test]
fn labels_climb_is_a_and_part_of_only() {
    propagates("A T:1\nB T:2\n", None, &["T:1=A", "T:2=A B", "T:3=A"]);
    propagates("leaf (T:1)\t\tA\n", None, &["T:1=A", "T:2=A", "T:3=A"]);
    propagates("A T:1\nB T:3\n", Some(Aspect::Process), &["T:1=A", "T:2=A"]);
    propagates(
        &gaf_row("P1 A  T:1 IDA P x"),
        Some(Aspect::Process),
        &["T:1=A", "T:2=A"],
    );
    assert_eq!(
        read(OBO, "A T:1\n", None).unwrap().0.labels()[0].name,
        "leaf!"
    );
}

#[test]
fn old_ids_become_current_ones() {
    let report = propagates(
        "A T:old\nB T:gone\nB T:dead\nB T:new\n",
        None,
        &["T:1=A", "T:2=A B", "T:3=A", "T:new=B"],
    );
    assert_eq!(
        [
            Tally::RenamedTerms,
            Tally::ObsoleteTerms,
            Tally::UnknownTerms
        ]
        .map(|tally| report.count(tally)),
        [2, 1, 1]
    );
}

#[test]
fn cycles_undefined_parents_and_long_chains_do_no_harm() {
    has_note(
        &propagates("A T:a\n", None, &["T:a=A", "T:b=A", "T:undefined=A"]),
        "\"T:undefined\"",
    );
    let chain: String = (0..50_000)
        .map(|term| format!("[Term]\nid: T:{term}\nis_a: T:{}\n", term + 1))
        .collect();
    assert_eq!(
        read(&chain, "A T:0\n", None).unwrap().0.labels().len(),
        50_001
    );
}

#[test]
fn the_wrong_ontology_is_refused() {
    fails(read("<rdf:RDF>", "A T:1\n", None), &["no [Term]"]);
    fails(read(OBO, "A HP:1\n", None), &["\"HP:1\"", "\"T:1\""]);
    fails(
        read("[Term]\nname: x\n", "A T:1\n", None),
        &["line 1", "no id"],
    );
}
