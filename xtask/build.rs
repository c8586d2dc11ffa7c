//! Copies the README for its doctest, which starts in this folder and not at the root.

use std::path::Path;
use std::{env, fs};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    println!("cargo::rerun-if-changed=../README.md");
    let readme = fs::read_to_string("../README.md")?.replace("\"fixtures/", "\"../fixtures/");
    Ok(fs::write(
        Path::new(&env::var("OUT_DIR")?).join("README.md"),
        readme,
    )?)
}
