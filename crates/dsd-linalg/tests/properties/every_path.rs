//! Runs the test binary that includes this file again on each of the processor's other vector paths.

use std::process::Command;

use dsd_linalg::VectorPath;

const VARIABLE: &str = "DSD_VECTOR_PATH";

#[test]
fn all_tests_pass_on_every_vector_path() {
    if let Ok(chosen) = std::env::var(VARIABLE) {
        return assert_eq!(VectorPath::default().name(), chosen);
    }
    for path in &VectorPath::available()[1..] {
        let mut tests = Command::new(std::env::current_exe().unwrap());
        let output = tests.env(VARIABLE, path.name()).output().unwrap();
        let report = String::from_utf8_lossy(&output.stdout);
        assert!(output.status.success(), "on {}:\n{report}", path.name());
    }
}
