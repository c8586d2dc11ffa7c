//! Signals, a closed pipe and a full disk.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, Stdio};
use std::thread::sleep;
use std::time::Duration;

use nix::sys::signal::{Signal, kill};
use nix::unistd::Pid;

use crate::support::{Folder, Run, cycle};

fn send(child: &Child, signal: Signal) {
    kill(Pid::from_raw(child.id().cast_signed()), signal).unwrap();
}

#[test]
fn a_signal_in_mid_write_leaves_the_old_file_and_nothing_else() {
    let folder = Folder::new()
        .with("big.tsv", cycle(8000))
        .with("out.gz", "old");
    for signal in [Signal::SIGINT, Signal::SIGTERM] {
        // Tests that run in the background inherit an ignored SIGINT, which dsd would respect.
        let mut child = folder
            .shell("exec env --default-signal=INT dsd matrix big.tsv --metric degree -q -o out.gz")
            .spawn()
            .unwrap();
        // The check of the output path makes an empty file for a moment, which does not count.
        let is_partial = |name: &String| {
            name.starts_with('.')
                && folder
                    .path(name)
                    .metadata()
                    .is_ok_and(|file| file.len() > 0)
        };
        while !folder.files().iter().any(is_partial) {
            assert_eq!(child.try_wait().unwrap(), None);
            sleep(Duration::from_millis(1));
        }
        send(&child, signal);
        let status = child.wait().unwrap();
        assert_eq!(
            status.signal().or(status.code().map(|code| code - 128)),
            Some(signal as i32)
        );
        assert_eq!(folder.files(), ["big.tsv", "out.gz"]);
        assert_eq!(folder.read("out.gz"), "old");
    }
}

#[test]
fn a_signal_that_the_caller_ignores_stays_ignored() {
    for (name, signal) in [("HUP", Signal::SIGHUP), ("INT", Signal::SIGINT)] {
        let folder = Folder::new();
        let mut child = folder
            .shell(&format!("trap '' {name}; exec dsd info - -o out.tsv"))
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        // This is more than a pipe holds, so dsd is reading by the time that it has been written.
        let rows = cycle(50_000);
        child
            .stdin
            .as_mut()
            .unwrap()
            .write_all(rows.as_bytes())
            .unwrap();
        send(&child, signal);
        assert!(child.wait().unwrap().success(), "{name}");
        assert!(folder.read("out.tsv").contains("nodes\t50000"));
    }
}

#[test]
fn a_closed_pipe_does_not_cost_the_figure() {
    // The table outgrows its buffer, so the pipe is found closed before the table's end.
    let edge = |node: usize| format!("{node:0>500}\t{:0>500}\n", (node + 1) % 200);
    let folder = Folder::new().with("ring.tsv", (0..200).map(edge).collect::<String>());
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let run = Run::of(
        folder
            .command("cluster ring.tsv --plot m.svg -q")
            .stdout(writer),
    );
    assert_eq!(run.code, Some(0), "{run:?}");
    assert!(folder.read("m.svg").contains("</svg>"));
}

#[test]
fn a_closed_pipe_ends_quietly() {
    let folder = Folder::new().with_fixture("human.tsv");
    for command in [
        "matrix human.tsv",
        "neighbors human.tsv",
        "info human.tsv --json",
        "completions bash",
    ] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let run = Run::of(folder.command(command).arg("-q").stdout(writer));
        assert_eq!((run.code, run.stderr.as_str()), (Some(0), ""), "{command}");
    }
}

#[test]
fn a_write_that_fails_leaves_the_old_files() {
    let folder = Folder::new()
        .with_fixture("human.tsv")
        .with("out.npy", "old")
        .with("out.tsv", "old");
    for file in ["out.npy", "out.tsv"] {
        let run =
            Run::of(&mut folder.shell(&format!("ulimit -f 100; dsd matrix human.tsv -o {file}")));
        assert_eq!(run.code, Some(1), "{run:?}");
        assert!(
            run.stderr.contains(&format!("cannot write {file}")),
            "{run:?}"
        );
        assert_eq!(folder.read(file), "old");
        assert_eq!(folder.files(), ["human.tsv", "out.npy", "out.tsv"]);
    }
    let run = Run::of(&mut folder.shell("dsd info human.tsv > /dev/full"));
    assert!(
        run.code == Some(1) && run.stderr.contains("standard output"),
        "{run:?}"
    );
}

#[test]
fn many_threads_leave_room_under_a_limit_on_address_space() {
    let folder = Folder::new().with_fixture("human.tsv");
    for threads in [16, 64] {
        let script = format!(
            "ulimit -v 1000000; dsd info human.tsv --threads {threads}; dsd neighbors human.tsv --threads {threads}"
        );
        let run = Run::of(&mut folder.shell(&script));
        assert_eq!(run.code, Some(0), "{}", run.stderr);
    }
}
