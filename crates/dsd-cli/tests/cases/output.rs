//! Files, formats and names.

use std::fs::{self, File};
use std::io::Read;

use crate::support::{Folder, Run, cycle};

#[test]
fn a_file_holds_what_standard_output_would() {
    let folder = Folder::new()
        .with_fixture("human.tsv")
        .with("out.tsv", "old");
    let expected = folder.ok("neighbors human.tsv").stdout;
    assert_eq!(expected.lines().count(), 1 + 3200);
    assert_eq!(folder.ok("neighbors human.tsv -o -").stdout, expected);
    assert_eq!(folder.ok("neighbors human.tsv -o out.tsv").stdout, "");
    assert_eq!(folder.read("out.tsv"), expected);

    folder.ok("neighbors human.tsv -o out.tsv.gz");
    let mut unpacked = String::new();
    flate2::read::GzDecoder::new(File::open(folder.path("out.tsv.gz")).unwrap())
        .read_to_string(&mut unpacked)
        .unwrap();
    assert_eq!(unpacked, expected);
    assert_eq!(folder.files(), ["human.tsv", "out.tsv", "out.tsv.gz"]);

    let piped = Run::of(
        folder
            .command("neighbors -")
            .stdin(File::open(folder.path("human.tsv")).unwrap()),
    );
    assert_eq!(piped.stdout, expected);
}

/// On a cycle of n nodes, k steps apart, the commute time is 2 k (n - k).
#[test]
fn a_matrix_of_many_blocks_keeps_its_order_in_both_formats() {
    let n = 700;
    let folder = Folder::new().with("cycle.tsv", cycle(n));
    let table = folder.ok("matrix cycle.tsv --metric commute");
    folder.ok("matrix cycle.tsv --metric commute -o out.npy");
    assert_eq!(
        folder.read("out.nodes.txt").lines().collect::<Vec<_>>(),
        table.column("node")
    );

    let bytes = fs::read(folder.path("out.npy")).unwrap();
    let (header, values) = bytes.split_at(bytes.len() - 8 * n * n);
    assert!(
        header.starts_with(b"\x93NUMPY") && String::from_utf8_lossy(header).contains("(700, 700")
    );
    let binary = values
        .as_chunks()
        .0
        .iter()
        .map(|&bytes| f64::from_le_bytes(bytes));
    let text: Vec<f64> = table
        .rows()
        .iter()
        .flat_map(|row| &row[1..])
        .map(|cell| cell.parse().unwrap())
        .collect();
    assert_eq!(text.len(), n * n);
    for (position, (binary, text)) in binary.zip(text).enumerate() {
        let steps = (position / n).abs_diff(position % n);
        let expected = (2 * steps * (n - steps)) as f64;
        assert!(
            (binary - expected).abs().max((text - expected).abs()) <= 1e-6 * expected,
            "at {position}"
        );
    }
}

#[test]
fn npy_coordinates_have_a_row_for_each_node() {
    let folder = Folder::new().with_fixture("human.tsv");
    let table = folder.ok("embed human.tsv --dims 3");
    folder.ok("embed human.tsv --dims 3 -o out.npy");
    let bytes = fs::read(folder.path("out.npy")).unwrap();
    let rows = bytes[bytes.len() - 8 * 3 * 320..].as_chunks().0.chunks(3);
    let second: Vec<_> = rows
        .map(|row| dsd_io::format_number(f64::from_le_bytes(row[1])))
        .collect();
    assert_eq!(second, table.column("dsd_2"));
}

#[test]
fn a_formula_is_guarded_unless_names_are_raw() {
    let folder = Folder::new().with("net.tsv", "=A1\tNA\nNA\t007\n");
    for command in ["neighbors -k 1", "matrix", "embed --dims 1"] {
        let run = folder.ok(&format!("{command} net.tsv"));
        assert_eq!(run.column("node"), ["'=A1", "NA", "007"]);
        assert!(run.stderr.contains("--raw-names"), "{run:?}");
        assert_eq!(
            folder
                .ok(&format!("{command} net.tsv --raw-names"))
                .column("node"),
            ["=A1", "NA", "007"]
        );
    }
}

#[test]
fn messages_hold_no_control_sequences() {
    let run = Folder::new()
        .with("net.tsv", "\x1b[31mred\tb\n")
        .run("neighbors net.tsv --node \x1b[2Jred");
    assert_eq!(run.code, Some(1));
    assert!(
        run.stderr.contains("red") && !run.stderr.contains('\x1b'),
        "{run:?}"
    );
}

#[test]
fn completions_know_the_commands() {
    for shell in ["bash", "zsh", "fish"] {
        let script = Folder::new().ok(&format!("completions {shell}")).stdout;
        assert!(
            script.contains("neighbors") && script.contains("min-weight"),
            "{shell}"
        );
    }
}
