//! A scratch folder in which to run `dsd`.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use tempfile::TempDir;

pub(crate) const DSD: &str = env!("CARGO_BIN_EXE_dsd");

pub(crate) fn repository() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../..")
}

pub(crate) struct Folder(TempDir);

/// What a finished run printed.
#[derive(Debug)]
pub(crate) struct Run {
    pub(crate) code: Option<i32>,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Folder {
    pub(crate) fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    /// Adds a file.
    pub(crate) fn with(self, name: &str, content: impl AsRef<[u8]>) -> Self {
        fs::write(self.path(name), content).unwrap();
        self
    }

    /// Adds a copy of `fixtures/<name>`, under the last part of its name.
    pub(crate) fn with_fixture(self, name: &str) -> Self {
        let content = fs::read(repository().join("fixtures").join(name)).unwrap();
        self.with(name.rsplit('/').next().unwrap(), content)
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// The names of its files, hidden ones included, in order.
    pub(crate) fn files(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<_> = entries
            .map(|entry| entry.unwrap().file_name().into_string().unwrap())
            .collect();
        names.sort();
        names
    }

    /// `dsd` with `arguments`, which are split at spaces.
    pub(crate) fn command(&self, arguments: &str) -> Command {
        let mut command = Command::new(DSD);
        command
            .args(arguments.split_whitespace())
            .current_dir(self.0.path())
            .stdin(Stdio::null());
        command
    }

    pub(crate) fn run(&self, arguments: &str) -> Run {
        Run::of(&mut self.command(arguments))
    }

    /// Runs `dsd` and asserts that it succeeds.
    #[track_caller]
    pub(crate) fn ok(&self, arguments: &str) -> Run {
        let run = self.run(arguments);
        assert_eq!(run.code, Some(0), "dsd {arguments}: {}", run.stderr);
        run
    }

    /// Asserts that `dsd` exits with `code`, prints no result, and says each of `phrases`.
    #[track_caller]
    pub(crate) fn fails(&self, arguments: &str, code: i32, phrases: &[&str]) {
        let run = self.run(arguments);
        assert_eq!(
            (run.code, run.stdout.as_str()),
            (Some(code), ""),
            "dsd {arguments}: {}",
            run.stderr
        );
        for phrase in phrases {
            assert!(
                run.stderr.contains(phrase),
                "dsd {arguments} does not say {phrase:?}: {}",
                run.stderr
            );
        }
    }

    /// A shell for `script`, with `dsd` on its path.
    #[cfg(unix)]
    pub(crate) fn shell(&self, script: &str) -> Command {
        let path = format!(
            "{}:{}",
            Path::new(DSD).parent().unwrap().display(),
            std::env::var("PATH").unwrap()
        );
        let mut command = Command::new("bash");
        command
            .args(["-e", "-o", "pipefail", "-c", script])
            .env("PATH", path);
        command.current_dir(self.0.path()).stdin(Stdio::null());
        command
    }
}

impl Run {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        Self {
            code: output.status.code(),
            stdout: text(output.stdout),
            stderr: text(output.stderr),
        }
    }

    pub(crate) fn header(&self) -> Vec<&str> {
        self.stdout.lines().next().unwrap().split('\t').collect()
    }

    /// The cells of the table below its header.
    pub(crate) fn rows(&self) -> Vec<Vec<&str>> {
        self.stdout
            .lines()
            .skip(1)
            .map(|line| line.split('\t').collect())
            .collect()
    }

    pub(crate) fn column(&self, name: &str) -> Vec<&str> {
        let position = self
            .header()
            .iter()
            .position(|&found| found == name)
            .unwrap();
        self.rows().iter().map(|row| row[position]).collect()
    }

    pub(crate) fn numbers(&self, name: &str) -> Vec<f64> {
        self.column(name)
            .iter()
            .map(|cell| cell.parse().unwrap())
            .collect()
    }

    pub(crate) fn json(&self) -> serde_json::Value {
        serde_json::from_str(&self.stdout).unwrap()
    }
}

/// The edge list of a cycle on nodes `n0`, `n1`, ...
pub(crate) fn cycle(nodes: usize) -> String {
    (0..nodes)
        .map(|node| format!("n{node}\tn{}\n", (node + 1) % nodes))
        .collect()
}
