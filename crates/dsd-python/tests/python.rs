//! Runs pytest on the module that cargo has just built, in a virtual environment of its own.

use std::env::consts::{DLL_PREFIX, DLL_SUFFIX};
use std::path::Path;
use std::process::Command;
use std::{env, fs};

fn run(command: &mut Command) {
    let advice = "these tests need Python 3.10 or later, with its venv module";
    let status = command
        .status()
        .unwrap_or_else(|cause| panic!("{command:?}: {cause}; {advice}"));
    assert!(status.success(), "{command:?} failed");
}

#[test]
fn pytest() {
    let source = Path::new(env!("CARGO_MANIFEST_DIR"));
    let work = Path::new(env!("CARGO_TARGET_TMPDIR")).join("python");
    let (system, python, module) = match cfg!(windows) {
        true => ("python", "venv/Scripts/python.exe", "_native.pyd"),
        false => ("python3", "venv/bin/python", "_native.abi3.so"),
    };
    let (python, installed) = (work.join(python), work.join("requirements.txt"));
    let requirements = source.join("tests/requirements.txt");
    if fs::read(&installed).ok() != fs::read(&requirements).ok() {
        run(Command::new(system)
            .args(["-m", "venv", "--clear"])
            .arg(work.join("venv")));
        run(Command::new(&python)
            .args(["-m", "pip", "install", "--quiet", "-r"])
            .arg(&requirements));
        fs::copy(requirements, installed).unwrap();
    }

    let package = work.join("site/dsdist");
    let _ = fs::remove_dir_all(&package);
    fs::create_dir_all(&package).unwrap();
    for file in fs::read_dir(source.join("python/dsdist"))
        .unwrap()
        .flatten()
    {
        if file.path().is_file() {
            fs::copy(file.path(), package.join(file.file_name())).unwrap();
        }
    }
    let built = env::current_exe()
        .unwrap()
        .with_file_name(format!("{DLL_PREFIX}dsd_python{DLL_SUFFIX}"));
    fs::copy(built, package.join(module)).unwrap();

    run(Command::new(python)
        .args(["-m", "pytest", "--quiet", "-p", "no:cacheprovider", "tests"])
        .env("PYTHONPATH", work.join("site"))
        .current_dir(source));
}
