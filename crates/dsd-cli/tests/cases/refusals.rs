//! Bad input exits with 1 and bad usage with 2. Each says why, and leaves an old output file whole.

use crate::support::{Folder, cycle};

#[test]
fn bad_input_names_the_cause_and_keeps_the_old_output() {
    let folder = Folder::new()
        .with_fixture("human.tsv")
        .with("empty.tsv", "")
        .with("negative.tsv", "a\tb\t1\nb\tc\t-2\n")
        .with("word.tsv", "a\tb\t1\nb\tc\t2\nc\td\thigh\n")
        .with("loops.tsv", "a\ta\nb\tb\n")
        .with("pairs.tsv", "FN1\tPLG\nFN1\tNOBODY\n")
        .with("out.tsv", "old");
    let before = folder.files();
    let cases: &[(&str, &[&str])] = &[
        ("neighbors absent.tsv", &["absent.tsv", "check the path"]),
        ("neighbors .", &["cannot read ."]),
        ("info empty.tsv", &["empty.tsv", "empty"]),
        (
            "matrix negative.tsv",
            &["negative.tsv, line 2", "-2", "--unweighted"],
        ),
        ("embed word.tsv --dims 1", &["word.tsv, line 3", "high"]),
        ("neighbors loops.tsv", &["loops.tsv", "no edge"]),
        (
            "neighbors human.tsv --node fn1",
            &["\"fn1\"", "did you mean \"FN1\""],
        ),
        (
            "pairs human.tsv pairs.tsv",
            &["pairs.tsv, line 2", "NOBODY"],
        ),
        ("pairs human.tsv absent.tsv", &["absent.tsv"]),
        ("embed human.tsv --dims 320", &["320", "319"]),
        ("spectrum human.tsv --dims 18446744073709551615", &["319"]),
        (
            "matrix human.tsv --max-memory 500kB",
            &["819.2 kB", "500.0 kB", "dsd neighbors"],
        ),
        ("neighbors human.tsv --max-memory 100kB", &["--dims"]),
    ];
    for (arguments, phrases) in cases {
        folder.fails(&format!("{arguments} -o out.tsv"), 1, phrases);
        assert_eq!(
            (folder.read("out.tsv").as_str(), &folder.files()),
            ("old", &before),
            "{arguments}"
        );
    }
}

#[test]
fn bad_usage_is_found_before_any_file_is_read() {
    let flags = [
        "--dims 5 --norm l1",
        "--dims 5 --weight uniform",
        "--dims auto --steps 3",
        "--dims 0",
        "--time 2",
        "--metric diffusion --norm l2",
        "--metric diffusion --weight stationary",
        "--metric diffusion --steps 2",
        "--metric diffusion --dims auto",
        "--metric eigenmap",
        "--metric eigenmap --dims auto",
        "--metric eigenmap --dims 2 --time 1",
        "--metric commute --dims 2",
        "--metric degree --norm l1",
        "--metric euclid",
        "--solver guess",
        "--threads 0",
        "--max-memory lots",
        "--sigma 2",
        "--points --sigma 0",
        "--points --unweighted",
    ];
    let folder = Folder::new();
    for command in [
        "neighbors absent",
        "pairs absent absent",
        "matrix absent",
        "embed absent",
    ] {
        for flags in flags {
            let last = flags
                .split(' ')
                .rfind(|word| word.starts_with("--"))
                .unwrap();
            folder.fails(&format!("{command} {flags}"), 2, &[last]);
        }
    }
    folder.fails("embed absent", 2, &["--dims"]);
    folder.fails("embed absent --metric commute", 2, &["--dims"]);
    folder.fails("spectrum absent", 2, &["--dims"]);
    folder.fails("neighbors absent -k 0", 2, &["-k"]);
    folder.fails("neighbors absent -o out.npy", 2, &["dsd matrix"]);
    folder.fails("pairs - -", 2, &["standard input"]);
}

#[test]
fn the_output_path_is_checked_before_the_input() {
    Folder::new().fails(
        "neighbors absent.tsv -o nowhere/out.tsv",
        1,
        &["nowhere/out.tsv", "folder"],
    );
    Folder::new().fails("matrix absent.tsv -o .", 1, &["not a folder"]);
}

#[cfg(target_os = "linux")]
#[test]
fn dense_work_is_refused_under_an_address_space_limit() {
    let folder = Folder::new().with("big.tsv", cycle(30_000));
    for command in ["matrix", "matrix --dims 2", "neighbors --norm l1"] {
        let run = crate::support::Run::of(&mut folder.shell(&format!(
            "ulimit -v 1000000; dsd {command} big.tsv --threads 2"
        )));
        assert_eq!(run.code, Some(1), "{run:?}");
        assert!(
            run.stderr.contains("GB") && run.stderr.contains("--dims"),
            "{run:?}"
        );
    }
}
