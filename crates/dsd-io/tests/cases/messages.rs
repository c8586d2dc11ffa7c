//! Errors and notes keep their options typed, and their plain strings spell them as flags.

use dsd_io::dsd_progress::{Message, Parameter, Severity, Spelling};
use dsd_io::{LabelFormat, LabelOptions, NameStyle, TableWriter};

use crate::support::{defaults, input, path_of};

fn options(message: &Message) -> Vec<Parameter> {
    message.remedies().map(|remedy| remedy.parameter).collect()
}

#[test]
fn an_error_gives_its_place_and_its_remedies_in_either_spelling() {
    let error = defaults().read(input("A B 1\nB C -2\n")).unwrap_err();
    assert_eq!(error.message().spell(Spelling::Flag), error.to_string());
    assert_eq!(
        error.message().spell(Spelling::Keyword),
        "file, line 2: the weight \"-2\" is negative; if the sign marks an inhibition or an anticorrelation, weigh each edge by its size with transform=\"abs\", or ignore all weights with unweighted=True"
    );
}

#[test]
fn a_cell_that_looks_like_a_flag_stays_text() {
    let error = defaults()
        .read(input("A B 1\nB C 2\nC D --header\x1b\n"))
        .unwrap_err();
    let message = error.message();
    assert_eq!(
        options(&message),
        [Parameter::Columns, Parameter::Unweighted]
    );
    assert!(message.to_string().contains(r#""--header\u{1b}""#));
}

#[test]
fn a_guess_is_a_warning_and_a_certainty_is_information() {
    for (text, severity) in [
        ("A;B;0,5\nB;C;1,5\n", Severity::Information),
        ("A;B;1,500\nB;C;2,500\n", Severity::Warning),
    ] {
        let (_, report) = defaults().read(input(text)).unwrap();
        let [note] = &report.typed_notes[..] else {
            panic!("{report:?}")
        };
        assert_eq!(note.severity, severity);
        assert_eq!(report.notes, [note.message.spell(Spelling::Flag)]);
    }
}

#[test]
fn a_label_file_is_told_of_its_own_options() {
    let graph = path_of(&["A", "B", "gene"]);
    let labels = LabelOptions::default;
    let twice = labels().columns(dsd_io::Columns::new([1, 1]));
    let gaf = labels().format(LabelFormat::Gaf);
    for (result, option) in [
        (twice.read(input("A\tx\n"), &graph), Parameter::LabelColumns),
        (gaf.read(input("A\tx\n"), &graph), Parameter::LabelFormat),
        (
            labels().read(input("A\tx\n").sheet("2"), &graph),
            Parameter::LabelSheet,
        ),
    ] {
        let error = result.unwrap_err();
        assert_eq!(options(&error.message()), [option]);
        assert!(error.to_string().contains("--label-"), "{error}");
    }
    let (_, report) = labels()
        .read(input("gene\tlabel\nA\tx\nB\ty\n"), &graph)
        .unwrap();
    assert_eq!(
        options(&report.typed_notes[0].message),
        [Parameter::LabelHeader]
    );
    assert!(report.notes[0].ends_with("--label-header yes"));
}

#[test]
fn a_changed_name_is_a_warning() {
    let mut table = TableWriter::new(Vec::new(), NameStyle::default());
    table.header(["=A1"]).unwrap();
    let note = table.finish().unwrap().typed_note().unwrap();
    assert_eq!(note.severity, Severity::Warning);
    assert_eq!(options(&note.message), [Parameter::RawNames]);
}
