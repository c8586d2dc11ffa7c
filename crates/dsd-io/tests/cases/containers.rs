use std::io::{self, Read, Write};
use std::sync::Arc;

use dsd_io::{Decimal, Input, IoError, read_network};
use dsd_progress::{Observer, Progress};

use crate::support::*;

const TEXT: &str = "é\tB\t0.5\nB\tC\t2\n";
const EDGES: &[&str] = &["B-C:2", "B-é:0.5"];

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn bzip2(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), bzip2::Compression::fast());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn deflated(files: &[(&str, &str)]) -> Vec<u8> {
    zip(zip::CompressionMethod::DEFLATE, files)
}

#[test]
fn compression_is_told_by_the_content() {
    let bytes = TEXT.as_bytes();
    assert_eq!(
        reads_as(&defaults(), gzip(&bzip2(bytes)), EDGES).compression,
        ["gzip", "bzip2"]
    );
    reads_as(
        &defaults(),
        [gzip(&bytes[..5]), gzip(&bytes[5..])].concat(),
        EDGES,
    );
    reads_as(
        &defaults(),
        [bzip2(&bytes[..5]), bzip2(&bytes[5..])].concat(),
        EDGES,
    );
    reads_as(
        &defaults(),
        deflated(&[("__MACOSX/._a", "junk"), ("a", TEXT)]),
        EDGES,
    );
    refuses(
        deflated(&[("a", TEXT), ("b", TEXT)]),
        &["2 files", "\"a\", \"b\""],
    );
    refuses(gzip(&gzip(&gzip(&gzip(bytes)))), &["more than 3 times"]);
}

#[test]
fn a_cut_or_damaged_container_is_refused() {
    for whole in [
        gzip(TEXT.as_bytes()),
        bzip2(TEXT.as_bytes()),
        deflated(&[("a", TEXT)]),
    ] {
        for length in 8..whole.len() - 2 {
            refuses(&whole[..length], &["truncated or damaged"]);
        }
    }
    let mut stored = zip(zip::CompressionMethod::STORE, &[("a", TEXT)]);
    let weight = stored
        .windows(3)
        .position(|window| window == b"0.5")
        .unwrap();
    stored[weight] = b'9';
    refuses(stored, &["checksum"]);
}

#[test]
fn each_encoding_gives_the_same_names() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| {
        text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    for text in [TEXT.to_owned(), format!("\u{feff}{TEXT}")] {
        assert_eq!(
            reads_as(&defaults(), utf16(&text, u16::to_le_bytes), EDGES).encoding,
            "UTF-16LE"
        );
        assert_eq!(
            reads_as(&defaults(), utf16(&text, u16::to_be_bytes), EDGES).encoding,
            "UTF-16BE"
        );
    }
    has_note(
        &reads_as(&defaults(), b"\xe9\tB\t0.5\nB\tC\t2\n", EDGES),
        "Windows-1252, as in \"é\"",
    );
    reads_as(&defaults(), b"\x80\tcaf\xe9", &["café-€"]);
    refuses(
        &utf16(TEXT, u16::to_le_bytes)[..9],
        &["UTF-16", "cut short"],
    );
}

#[test]
fn characters_and_line_ends_survive_the_edge_of_a_chunk() {
    for shift in 0..9 {
        let text = format!(
            "#{}\r\n{}A\tB\tC",
            "x".repeat(shift),
            "𝛼\té\r\n".repeat(16_000)
        );
        refuses(&text, &["line 16002"]);
        assert_eq!(
            reads_as(&defaults(), &text[..text.len() - 2], &["A-B", "é-𝛼"]).encoding,
            "UTF-8"
        );
    }
}

#[test]
fn what_is_no_network_is_named_for_what_it_is() {
    refuses("", &["empty"]);
    refuses(gzip(b" \n\n"), &["empty"]);
    refuses(b"\xfd7zXZ\0\0", &["xz"]);
    refuses("\n<!DOCTYPE html>\n<html>", &["web page"]);
    refuses("{\"nodes\": [], \"links\": []}", &["JSON"]);
    refuses("<?xml version=\"1.0\"?>\n<book>", &["not GraphML"]);
    refuses(
        "version https://git-lfs.github.com/spec/v1\n",
        &["git lfs pull"],
    );
    refuses("A\tB\nC\0\tD\n", &["NUL", "\"C\""]);
    fails(
        read_network("no/such/file"),
        &["no/such/file", "check the path"],
    );
}

#[test]
fn an_endless_line_is_refused() {
    for start in [
        "",
        "A\tB\nB\tC\n",
        "graph [ label \"",
        "<graphml><graph id=\"",
        "{\"a\": \"",
        "*Vertices 1\n",
        "%%MatrixMarket matrix array real general\n",
    ] {
        let endless = start.as_bytes().chain(io::repeat(b'x'));
        fails(
            read_network(Input::reader("file", endless)),
            &["limit of 16 MiB"],
        );
    }
}

#[test]
fn a_network_that_outgrows_the_memory_is_refused() {
    fails(
        defaults()
            .max_memory(10_000)
            .read(input(&"A\tB\n".repeat(1000))),
        &["memory", "--min-weight"],
    );
}

#[test]
fn an_observer_can_cancel() {
    struct Impatient;
    impl Observer for Impatient {
        fn is_cancelled(&self) -> bool {
            true
        }
    }
    let options = defaults().progress(Progress::new(Arc::new(Impatient)));
    assert!(matches!(
        options.read(input(&gzip(TEXT.as_bytes()))),
        Err(IoError::Cancelled)
    ));
}

/// A workbook with the sheets "Edges" and "More", whose rows are given as XML.
fn workbook(sheets: [&str; 2]) -> Vec<u8> {
    let relation = |id: &str, kind: &str, target: &str| {
        format!(
            "<Relationship Id='{id}' Type='http://schemas.openxmlformats.org/officeDocument/2006/relationships/{kind}' Target='{target}'/>"
        )
    };
    let [first, second] =
        sheets.map(|rows| format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"));
    deflated(&[
        (
            "_rels/.rels",
            &format!(
                "<Relationships>{}</Relationships>",
                relation("r", "officeDocument", "xl/workbook.xml")
            ),
        ),
        (
            "xl/workbook.xml",
            "<workbook><sheets><sheet name='Edges' sheetId='1' r:id='a'/><sheet name='More' sheetId='2' r:id='b'/></sheets></workbook>",
        ),
        (
            "xl/_rels/workbook.xml.rels",
            &format!(
                "<Relationships>{}{}</Relationships>",
                relation("a", "worksheet", "worksheets/a.xml"),
                relation("b", "worksheet", "worksheets/b.xml")
            ),
        ),
        (
            "xl/styles.xml",
            "<styleSheet><cellXfs><xf numFmtId='0'/><xf numFmtId='16'/></cellXfs></styleSheet>",
        ),
        ("xl/worksheets/a.xml", &first),
        ("xl/worksheets/b.xml", &second),
    ])
}

#[test]
fn a_workbook_is_a_table() {
    let text = |place: &str, text: &str| {
        format!("<c r='{place}' t='inlineStr'><is><t>{text}</t></is></c>")
    };
    let number = |place: &str, style: u8, value: f64| {
        format!("<c r='{place}' s='{style}'><v>{value}</v></c>")
    };
    let first = format!(
        "<row r='1'>{}</row><row r='3'>{}</row><row r='4'>{}</row>",
        text("B1", "Table S2"),
        [
            text("B3", "Gene A"),
            text("C3", "Gene B"),
            text("D3", "Score")
        ]
        .concat(),
        [
            number("B4", 0, 100287102.0),
            number("C4", 1, 45537.0),
            number("D4", 0, 0.25)
        ]
        .concat()
    );
    let second = format!(
        "<row r='7'>{}</row>",
        [text("A7", "A"), text("B7", "B"), number("C7", 0, -1.0)].concat()
    );
    let bytes = workbook([&first, &second]);

    let report = reads_as(&defaults(), &bytes, &["100287102-2024-09-02:0.25"]);
    has_note(&report, "--sheet");
    has_note(&report, "dates");
    for sheet in ["more", "2"] {
        fails(
            read_network(input(&bytes).sheet(sheet)),
            &["line 7", "negative"],
        );
    }
    fails(
        read_network(input(&bytes).sheet("3")),
        &["\"Edges\", \"More\""],
    );
}

#[test]
fn a_cell_is_not_parsed_again() {
    let row = |[a, b]: [&str; 2], weight: &str| {
        let text = |text| format!("<c t='inlineStr'><is><t>{text}</t></is></c>");
        let weight = if weight.contains('.') {
            format!("<c><v>{weight}</v></c>")
        } else {
            text(weight)
        };
        format!("<row>{}{}{weight}</row>", text(a), text(b))
    };
    let mixed = workbook([&(row(["A", "B"], "1.234") + &row(["B", "C"], "0,5")), ""]);
    refuses(&mixed, &["--decimal", "--sheet"]);
    reads_as(
        &defaults().decimal(Decimal::Comma),
        &mixed,
        &["A-B:1.234", "B-C:0.5"],
    );
    let remark = row(["A", "B"], "0.5") + &row(["B", "C"], "0.5") + &row(["Total edges 2", ""], "");
    refuses(workbook([&remark, ""]), &["line 3", "is empty"]);
}
