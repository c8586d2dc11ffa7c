#![no_main]

mod common;

use dsd_io::{NetworkFormat, NetworkOptions};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for format in [
        Some(NetworkFormat::GraphMl),
        Some(NetworkFormat::Gexf),
        Some(NetworkFormat::Xgmml),
        None,
    ] {
        common::read_and_check(NetworkOptions::default().format(format), data);
    }
});
