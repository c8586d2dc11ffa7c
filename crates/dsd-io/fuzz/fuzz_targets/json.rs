#![no_main]

mod common;

use dsd_io::{NetworkFormat, NetworkOptions};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    for format in [NetworkFormat::Cx, NetworkFormat::Json] {
        common::read_and_check(NetworkOptions::default().format(format), data);
    }
});
