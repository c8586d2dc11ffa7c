//! `cargo xtask compat`: each library against each release, with cargo-semver-checks.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Context, Result, ensure};
use serde_json::{Value, json};

use crate::shell::{cargo, output_of, root};

/// The released commits.
const RELEASES: &[&str] = &["5727cb1371f574b9060950acfc8c0d68551b1f86"];

/// Must read the rustdoc JSON of the Rust in use.
const TOOL: &str = "cargo-semver-checks@0.51.0";

/// The flags with which the tool itself runs rustdoc.
const RUSTDOC_FLAGS: &str = "-Z unstable-options --output-format=json --document-private-items \
                             --document-hidden-items --cap-lints=allow";

pub(crate) fn run() -> Result<()> {
    let work = root().join("target/compat");
    let baselines = RELEASES.iter().map(|commit| baseline(commit, &work));
    let baselines = baselines.collect::<Result<Vec<_>>>()?;
    let (current, tool) = (libraries(root())?, install(&work)?);
    let docs = document(root(), &work)?;
    let mut broken = Vec::new();
    for (commit, (released, old_docs)) in RELEASES.iter().zip(baselines) {
        for name in current.union(&released) {
            if !released.contains(name) {
                eprintln!("{name} is skipped: it is not in {commit:.7}");
                continue;
            }
            eprintln!("{name} against {commit:.7}");
            let file = format!("{}.json", name.replace('-', "_"));
            let mut check = Command::new(&tool);
            check.args(["semver-checks", "--release-type", "minor"]);
            check.arg("--baseline-rustdoc").arg(old_docs.join(&file));
            check.arg("--current-rustdoc").arg(docs.join(&file));
            if !current.contains(name) || !check.status()?.success() {
                broken.push(format!("{name} against {commit:.7}"));
            }
        }
    }
    ensure!(
        broken.is_empty(),
        "the check failed for {}",
        broken.join(", ")
    );
    Ok(())
}

/// The path of the tool, which is built on first use. A debug build skips its slow link-time
/// optimisation.
fn install(work: &Path) -> Result<PathBuf> {
    let home = work.join(TOOL);
    if !home.join("bin").exists() {
        output_of(
            cargo(root(), "install --locked --debug --root")
                .arg(&home)
                .arg(TOOL),
        )?;
    }
    Ok(home.join("bin/cargo-semver-checks"))
}

/// The names of the published libraries of the workspace in `source`.
fn libraries(source: &Path) -> Result<BTreeSet<String>> {
    let metadata = output_of(&mut cargo(source, "metadata --no-deps --format-version 1"))?;
    let metadata: Value = serde_json::from_str(&metadata)?;
    let packages = metadata["packages"].as_array().into_iter().flatten();
    let names = packages
        .filter(|package| {
            package["publish"].is_null() && package["targets"][0]["kind"] == json!(["lib"])
        })
        .filter_map(|package| package["name"].as_str().map(str::to_owned));
    Ok(names.collect())
}

/// Writes the rustdoc JSON of the libraries in `source`, and returns its folder.
fn document(source: &Path, work: &Path) -> Result<PathBuf> {
    let packages: String = libraries(source)?
        .iter()
        .map(|name| format!(" -p {name}"))
        .collect();
    // All trees share one build of the dependencies. Cargo would take one tree's own crates for
    // another's, since it goes by relative paths and file times, so those are built anew.
    for task in ["clean", "doc --no-deps --lib --all-features"] {
        let mut command = cargo(source, &format!("{task}{packages}"));
        command
            .env("RUSTC_BOOTSTRAP", "1")
            .env("RUSTDOCFLAGS", RUSTDOC_FLAGS);
        output_of(command.arg("--target-dir").arg(work.join("build")))?;
    }
    Ok(work.join("build/doc"))
}

/// The libraries of `commit` and the folder of their rustdoc JSON, which is kept for each toolchain.
fn baseline(commit: &str, work: &Path) -> Result<(BTreeSet<String>, PathBuf)> {
    let git = |folder: &Path, arguments: &[&str]| {
        output_of(Command::new("git").current_dir(folder).args(arguments))
    };
    git(root(), &["cat-file", "-e", commit]).with_context(|| {
        format!("the git history lacks the release {commit}; use a full clone, or run `git fetch --unshallow`")
    })?;
    let source = work.join(commit);
    let docs = source.join(output_of(&mut cargo(root(), "--version"))?.trim());
    if !source.exists() {
        let folder = source.to_string_lossy();
        git(root(), &["clone", "--quiet", "--no-checkout", ".", &folder])?;
    }
    if !docs.exists() {
        git(&source, &["checkout", "--quiet", "--force", commit])?;
        fs::rename(document(&source, work)?, &docs)?;
    }
    Ok((libraries(&source)?, docs))
}
