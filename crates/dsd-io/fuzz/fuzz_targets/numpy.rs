#![no_main]

mod common;

use std::io::{Cursor, Write};

use dsd_io::NetworkOptions;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

/// An archive with an array for each line `name shape bytes`. Changing a real one would only break its checksums.
fn archive(lines: &[u8]) -> Option<Vec<u8>> {
    let mut writer = ZipWriter::new(Cursor::new(Vec::new()));
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::STORE);
    for line in lines.split(|&byte| byte == b'\n').take(8) {
        let mut parts = line.splitn(3, |&byte| byte == b' ');
        let [name, shape] = [parts.next()?, parts.next()?].map(String::from_utf8_lossy);
        let order = if lines.len() % 2 == 0 {
            "True"
        } else {
            "False"
        };
        let header = format!("{{'descr': '|i1', 'fortran_order': {order}, 'shape': ({shape})}}");
        let length = u16::try_from(header.len()).ok()?.to_le_bytes();
        writer.start_file(format!("{name}.npy"), stored).ok()?;
        let array = [
            b"\x93NUMPY\x01\0",
            &length[..],
            header.as_bytes(),
            parts.next()?,
        ];
        writer.write_all(&array.concat()).ok()?;
    }
    Some(writer.finish().ok()?.into_inner())
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let built = data.strip_prefix(b"Z").and_then(archive);
    common::read_and_check(NetworkOptions::default(), built.as_deref().unwrap_or(data));
});
