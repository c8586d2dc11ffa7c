//! Runs the Rust example of the README as a test.
//!
//! Tests start in this crate's folder, where `fixtures` links to the folder that the example reads.

#[cfg(all(doctest, unix))]
#[doc = include_str!("../../README.md")]
struct Readme;
