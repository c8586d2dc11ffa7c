use std::fs;
use std::io::{ErrorKind, Write};

use dsd_io::{
    NameStyle, NpyFile, OutputFile, TableWriter, closest_names, format_number, newick_name,
};

#[test]
fn numbers_are_written_as_c_writes_them() {
    for (value, text) in [
        (-0.0, "0"),
        (1.0, "1"),
        (-12.5, "-12.5"),
        (1e7, "10000000"),
        (12345678.5, "12345678"),
        (99999999.5, "1e+08"),
        (0.99999999999, "1"),
        (1e-4, "0.0001"),
        (-0.00012345678, "-0.00012345678"),
        (9.9e-5, "9.9e-05"),
        (f64::MIN, "-1.7976931e+308"),
        (5e-324, "4.9406565e-324"),
        (f64::NAN, "NA"),
    ] {
        assert_eq!(format_number(value), text);
    }
}

fn cell(name: &str, style: NameStyle) -> (String, bool) {
    let mut out = Vec::new();
    let mut table = TableWriter::new(&mut out, style);
    let mut rows = table.buffer();
    rows.name(name).end_row();
    table.append(&rows).unwrap();
    let noted = table.finish().unwrap().note().is_some();
    (String::from_utf8(out).unwrap().replace('\n', ""), noted)
}

#[test]
fn names_are_quoted_and_formulas_guarded() {
    let style = NameStyle::default();
    for (name, written) in [
        ("a b", "a b"),
        ("-1.5", "-1.5"),
        ("+7", "+7"),
        ("a\tb", "\"a\tb\""),
        ("5\"", "\"5\"\"\""),
        ("#1", "\"#1\""),
        (" a", "\" a\""),
    ] {
        assert_eq!(cell(name, style), (written.to_owned(), false));
    }
    for name in ["=1+1", "+a", "-", "-inf", "@SUM(A1)"] {
        assert_eq!(cell(name, style), (format!("'{name}"), true));
        assert_eq!(cell(name, style.raw(true)), (name.to_owned(), false));
    }
    assert_eq!(
        cell("\x1b[2J\u{9b}", style.terminal(true)).0,
        "\\u{1b}[2J\\u{9b}"
    );
    assert_eq!(
        ["TP53", "Su(H)", "a_b", "5'"].map(newick_name),
        ["TP53", "'Su(H)'", "'a_b'", "'5'''"]
    );
}

#[test]
fn suggestions_are_close_or_absent() {
    let names = ["9606.ENSP01", "BRCA1", "EGFR"].map(String::from);
    assert_eq!(closest_names("BRAC1", &names, 3), ["BRCA1"]);
    assert_eq!(closest_names("ENSP01", &names, 3), ["9606.ENSP01"]);
    assert!(closest_names("XYZ", &names, 3).is_empty());
}

#[test]
fn an_abandoned_file_leaves_the_old_one_and_nothing_else() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("out.tsv");
    fs::write(&path, "old").unwrap();
    OutputFile::create(&path)
        .unwrap()
        .write_all(&[b'x'; 1 << 17])
        .unwrap();
    assert_eq!(fs::read_to_string(&path).unwrap(), "old");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);

    let error = OutputFile::create(folder.path().join("no/out.tsv")).unwrap_err();
    assert!(
        error.kind() == ErrorKind::NotFound && error.to_string().contains("no/out.tsv"),
        "{error}"
    );
    assert!(OutputFile::create(&folder).is_err());
}

#[cfg(unix)]
#[test]
fn a_link_is_followed_and_permissions_are_kept() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let folder = tempfile::tempdir().unwrap();
    let (target, link) = (folder.path().join("target"), folder.path().join("link"));
    fs::write(&target, "old").unwrap();
    fs::set_permissions(&target, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("target", &link).unwrap();
    let mut file = OutputFile::create(&link).unwrap();
    file.write_all(b"new").unwrap();
    file.commit().unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::read_to_string(&target).unwrap(), "new");
    assert_eq!(
        fs::metadata(&target).unwrap().permissions().mode() & 0o777,
        0o640
    );
}

#[cfg(unix)]
#[test]
fn a_pipe_is_written_directly() {
    use std::os::fd::AsRawFd;

    let (reader, writer) = std::io::pipe().unwrap();
    let mut file = OutputFile::create(format!("/dev/fd/{}", writer.as_raw_fd())).unwrap();
    file.write_all(b"text").unwrap();
    file.commit().unwrap();
    drop(writer);
    assert_eq!(std::io::read_to_string(reader).unwrap(), "text");
}

#[test]
fn a_matrix_and_its_names_appear_together_and_only_when_full() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("x.npy");
    let start = || NpyFile::create(&path, &["=a b", "c\nd"], 3).unwrap();
    assert!(start().write(&[0.0; 7]).is_err() && start().commit().is_err());
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 0);

    let mut file = start();
    file.write(&[1.0, 2.0])
        .and_then(|()| file.write(&[3.0, 4.0, 5.0, 6.0]))
        .unwrap();
    file.commit().unwrap();
    let bytes = fs::read(&path).unwrap();
    let (header, values) = bytes.split_at(128);
    let dictionary = "{'descr': '<f8', 'fortran_order': False, 'shape': (2, 3, ), }";
    assert_eq!(header[..10], *b"\x93NUMPY\x01\x00\x76\x00");
    assert_eq!(header[10..], *format!("{dictionary:117}\n").as_bytes());
    let expected = [1.0, 2.0, 3.0, 4.0, 5.0, 6.0].map(f64::to_le_bytes);
    assert_eq!(values, expected.as_flattened());
    assert_eq!(
        fs::read_to_string(folder.path().join("x.nodes.txt")).unwrap(),
        "=a b\n\"c\nd\"\n"
    );
}
