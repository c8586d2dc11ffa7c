//! Running other programs, Cargo among them.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use serde_json::Value;

/// The top folder of the workspace.
pub(crate) fn root() -> &'static Path {
    let xtask = Path::new(env!("CARGO_MANIFEST_DIR"));
    xtask.parent().expect("xtask is inside the workspace")
}

/// Cargo in `folder`, with `arguments` split at spaces.
pub(crate) fn cargo(folder: &Path, arguments: &str) -> Command {
    let mut command = Command::new(env::var_os("CARGO").unwrap_or_else(|| "cargo".into()));
    command.current_dir(folder).args(arguments.split(' '));
    command
}

/// Runs `command` to its end and returns its standard output.
pub(crate) fn output_of(command: &mut Command) -> Result<String> {
    let output = command.stderr(Stdio::inherit()).output();
    let output = output.with_context(|| format!("cannot start {command:?}"))?;
    let status = output.status;
    ensure!(status.success(), "{command:?} failed ({status})");
    Ok(String::from_utf8_lossy(&output.stdout).into_owned())
}

/// Builds `dsd` as `cargo install` would, and returns its path.
pub(crate) fn build_dsd() -> Result<PathBuf> {
    let build = "build --release --package dsd-cli --message-format json-render-diagnostics";
    let executable = |line| {
        let message: Value = serde_json::from_str(line).ok()?;
        message["executable"].as_str().map(PathBuf::from)
    };
    let messages = output_of(&mut cargo(root(), build))?;
    let found = messages.lines().find_map(executable);
    found.context("cargo did not say where it put dsd")
}
