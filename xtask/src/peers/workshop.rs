//! The folder under `target/` that holds the Python environment, the inputs and the outputs.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use anyhow::{Context, Result};
use serde_json::Value;

use super::jobs::Input;
use super::process::output_of;

const PAIR_COUNT: usize = 100;

#[derive(Debug)]
pub(super) struct Workshop {
    folder: PathBuf,
    scripts: PathBuf,
}

impl Workshop {
    /// Makes the folder and its Python environment, unless they are up to date.
    pub(super) fn prepare() -> Result<Self> {
        let workshop = Self {
            folder: root().join("target/bench-peers"),
            scripts: root().join("benches/peers"),
        };
        fs::create_dir_all(&workshop.folder)?;
        let wanted = fs::read(workshop.scripts.join("requirements.txt"))?;
        let installed = workshop.path("python/installed.txt");
        if !fs::read(&installed).is_ok_and(|list| list == wanted) {
            eprintln!(
                "installing the peers in {}",
                workshop.path("python").display()
            );
            output_of(
                Command::new("python3")
                    .args(["-m", "venv", "--clear"])
                    .arg(workshop.path("python")),
            )
            .context("the peers need Python 3.11 or later, with its venv module")?;
            output_of(
                &mut workshop
                    .python("-m pip install --disable-pip-version-check -r requirements.txt"),
            )?;
            fs::write(installed, wanted)?;
        }
        Ok(workshop)
    }

    pub(super) fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// Python among the scripts, with OpenBLAS left to pick its own kernels.
    pub(super) fn python(&self, arguments: &str) -> Command {
        let program = if cfg!(windows) {
            "python/Scripts/python.exe"
        } else {
            "python/bin/python"
        };
        let mut command = Command::new(self.path(program));
        command
            .current_dir(&self.scripts)
            .args(arguments.split(' '));
        for (name, _) in env::vars_os() {
            if name.to_string_lossy().starts_with("OPENBLAS_") {
                command.env_remove(name);
            }
        }
        command
    }

    /// The file of `input`. A generated one is made on first use.
    pub(super) fn network(&self, input: Input, data: Option<&Path>) -> Result<PathBuf> {
        let Input::Generated(model, nodes) = input else {
            return dream2(data);
        };
        let path = self.path(&format!("{model}-{nodes}.tsv"));
        if !path.exists() {
            let partial = path.with_extension("partial");
            output_of(
                self.python(&format!("generate.py {model} {nodes} -o"))
                    .arg(&partial),
            )?;
            fs::rename(partial, &path)?;
        }
        Ok(path)
    }

    /// Pairs of nodes of a generated graph, whose numbering is already random.
    pub(super) fn pairs(&self) -> Result<PathBuf> {
        let path = self.path("pairs.tsv");
        let rows = (0..PAIR_COUNT).map(|pair| format!("{}\t{}\n", 2 * pair, 2 * pair + 1));
        fs::write(&path, rows.collect::<String>())?;
        Ok(path)
    }
}

/// Finds DREAM2 in the data folder.
pub(super) fn dream2(data: Option<&Path>) -> Result<PathBuf> {
    let data =
        data.context("the DREAM2 jobs need --data DIR, a folder that holds dream2.tsv.gz")?;
    let found = ["dream2.tsv.gz", "dream2.tsv"]
        .iter()
        .find_map(|name| data.join(name).canonicalize().ok());
    found.with_context(|| {
        format!(
            "{} holds neither dream2.tsv.gz nor dream2.tsv",
            data.display()
        )
    })
}

/// Builds `dsd` as `cargo install` would, and returns its path.
pub(super) fn build_dsd() -> Result<PathBuf> {
    let messages = output_of(
        Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()))
            .args([
                "build",
                "--release",
                "--package",
                "dsd-cli",
                "--message-format",
                "json-render-diagnostics",
            ])
            .current_dir(root()),
    )?;
    let executable = |line| {
        Some(PathBuf::from(
            serde_json::from_str::<Value>(line).ok()?["executable"].as_str()?,
        ))
    };
    messages
        .lines()
        .find_map(executable)
        .context("cargo did not say where it put dsd")
}

fn root() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
        .parent()
        .expect("xtask is inside the workspace")
}
