//! Zip archives, which hold one file, a workbook or NumPy's arrays.

use std::io::{self, Cursor, Read};

use flate2::CrcReader;
use flate2::bufread::DeflateDecoder;
use zip::{CompressionMethod, ZipArchive};

use super::workbook::{self, SheetChoice};
use crate::Report;
use crate::error::{Fault, Parsed};
use crate::limits::{ARCHIVE_BYTES, check_size};
use crate::names::examples;

pub(crate) type Archive = ZipArchive<Cursor<Vec<u8>>>;

pub(super) enum Opened {
    /// The name of the container, and the bytes that it holds.
    Bytes(&'static str, Box<dyn Read>),
    Arrays(Archive),
}

pub(super) fn open(reader: impl Read, sheet: &SheetChoice, report: &mut Report) -> Parsed<Opened> {
    // The list of contents is at the end, and the input may be a pipe.
    let mut bytes = Vec::new();
    reader.take(ARCHIVE_BYTES + 1).read_to_end(&mut bytes)?;
    check_size(
        bytes.len() as u64,
        ARCHIVE_BYTES,
        "the zip archive",
        "unpack it first",
    )?;
    let mut archive =
        ZipArchive::new(Cursor::new(bytes)).map_err(|cause| Fault::damaged("zip", cause))?;

    if archive.index_for_name("xl/workbook.xml").is_some() {
        let unpacked = archive
            .decompressed_size()
            .map_or(0, |size| u64::try_from(size).unwrap_or(u64::MAX));
        check_size(
            unpacked,
            ARCHIVE_BYTES,
            "the unpacked workbook",
            "save the sheet as CSV",
        )?;
        let text = workbook::sheet_as_text(archive.into_inner(), sheet, report)?;
        return Ok(Opened::Bytes("xlsx", Box::new(Cursor::new(text))));
    }
    if archive.len() > 1 && archive.file_names_raw().all(|name| name.ends_with(b".npy")) {
        return Ok(Opened::Arrays(archive));
    }

    let index = only_file(&archive)?;
    let entry = archive
        .by_index_raw(index)
        .map_err(|cause| Fault::damaged("zip", cause))?;
    let (method, encrypted) = (entry.compression(), entry.encrypted());
    let (length, checksum) = (entry.compressed_size(), entry.crc32());
    let start = entry
        .data_start()
        .ok_or_else(|| Fault::damaged("zip", "an entry has no data"))?;
    drop(entry);
    let mut bytes = archive.into_inner();
    bytes.set_position(start);
    let packed = bytes.take(length);
    let inner: Box<dyn Read> = match (method, encrypted) {
        (CompressionMethod::STORE, false) => Box::new(packed),
        (CompressionMethod::DEFLATE, false) => Box::new(DeflateDecoder::new(packed)),
        (CompressionMethod::BZIP2, false) => Box::new(bzip2::bufread::BzDecoder::new(packed)),
        _ => {
            return Err(invalid!(
                None,
                "the zip archive is encrypted or compressed in an unusual way; unpack it first"
            ));
        }
    };
    let inner = CrcReader::new(inner);
    Ok(Opened::Bytes("zip", Box::new(Checked { inner, checksum })))
}

/// The one entry that is neither a folder nor something that macOS added.
fn only_file(archive: &Archive) -> Parsed<usize> {
    let is_file = |name: &str| {
        !(name.ends_with('/') || name.starts_with("__MACOSX/") || name.ends_with(".DS_Store"))
    };
    let files: Vec<_> = archive
        .file_names_raw()
        .map(String::from_utf8_lossy)
        .enumerate()
        .filter(|(_, name)| is_file(name))
        .collect();
    let cause = match &files[..] {
        [(index, _)] => return Ok(*index),
        [] => "the zip archive is empty; check the download".to_owned(),
        _ if files
            .iter()
            .any(|(_, name)| name == "content.xml" || name == "xl/workbook.bin") =>
        {
            "the file is a spreadsheet, but not .xlsx; save it as .xlsx or CSV".to_owned()
        }
        _ => {
            let names = examples(files.iter().map(|(_, name)| name));
            format!(
                "the zip archive holds {} files, such as {names}; unpack the one that you want",
                files.len()
            )
        }
    };
    Err(advice!(None, cause))
}

/// Compares the checksum at the end of an entry.
struct Checked {
    inner: CrcReader<Box<dyn Read>>,
    checksum: u32,
}

impl Read for Checked {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.inner.read(buffer)? {
            0 if !buffer.is_empty() && self.inner.crc().sum() != self.checksum => {
                Err(io::Error::other("wrong checksum"))
            }
            count => Ok(count),
        }
    }
}
