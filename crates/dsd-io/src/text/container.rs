//! Compression, told by the first bytes.

use std::io::{self, BufRead, BufReader, Cursor, ErrorKind, Read};

use dsd_progress::{Parameter, Stage};
use flate2::bufread::GzDecoder;

use super::Content;
use super::archive::{self, Opened};
use super::workbook::SheetChoice;
use crate::error::{Fault, Parsed};
use crate::{Report, limits};

/// Files that people bring and that hold no text, each with its way out.
const FOREIGN: &[(&[u8], &str)] = &[
    (
        b"\xfd7zXZ\0",
        "is compressed with xz; unpack it first, or pipe it in with `xz -dc`",
    ),
    (
        b"\x28\xb5\x2f\xfd",
        "is compressed with zstd; unpack it first, or pipe it in with `zstd -dc`",
    ),
    (b"7z\xbc\xaf\x27\x1c", "is a 7-Zip archive; unpack it first"),
    (b"Rar!\x1a", "is a RAR archive; unpack it first"),
    (
        b"\xd0\xcf\x11\xe0",
        "is an old or password-protected Excel workbook; save it as plain .xlsx or as CSV",
    ),
    (b"%PDF-", "is a PDF; get the table as text or .xlsx"),
    (b"\x89HDF", "is HDF5; export the table as text"),
    (b"MATLAB 5.0 MAT", MATLAB),
    (b"MATLAB 7.3 MAT", MATLAB),
    (b"\x80\x02", PICKLE),
    (b"\x80\x03", PICKLE),
    (b"\x80\x04\x95", PICKLE),
    (b"\x80\x05\x95", PICKLE),
    (b"ARROW1\0", "is Arrow or Feather; export the table as text"),
    (
        b"SQLite format 3\0",
        "is an SQLite database; export the table as text",
    ),
    (b"PAR1\x15", "is Parquet; export the table as text"),
    (b"RDX3\nX", "is R data; export the table with write.csv"),
    (b"X\n\0\0\0", "is R data; export the table with write.csv"),
    (
        b"version https://git-lfs",
        "is a Git LFS pointer, not the data; fetch that with `git lfs pull`",
    ),
];
const MATLAB: &str = "is MATLAB's .mat; save the matrix as CSV with writematrix, or as .npz with SciPy's loadmat and sparse.save_npz";
const PICKLE: &str =
    "is a Python pickle, which is never read; export a table as text, or a graph as GraphML";
const TAR_MARK: std::ops::Range<usize> = 257..262;

/// What is inside all of the containers around `reader`.
pub(super) fn unpack<'a>(
    mut reader: Box<dyn Read + 'a>,
    sheet: &SheetChoice,
    report: &mut Report,
) -> Parsed<Content<'a>> {
    for _ in 0..=limits::LAYERS {
        let mut magic = Vec::new();
        reader
            .by_ref()
            .take(TAR_MARK.end as u64 + 1)
            .read_to_end(&mut magic)?;
        let whole = Cursor::new(magic.clone()).chain(reader);
        let buffered = |whole| BufReader::with_capacity(1 << 16, whole);
        let (name, inner): (_, Box<dyn Read>) = match magic[..] {
            [0x1f, 0x8b, ..] => (
                "gzip",
                Box::new(Members(Some(GzDecoder::new(buffered(whole))))),
            ),
            [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, ..]
            | [b'B', b'Z', b'h', b'1'..=b'9', 0x17, ..] => (
                "bzip2",
                Box::new(bzip2::bufread::MultiBzDecoder::new(buffered(whole))),
            ),
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
                match archive::open(whole, sheet, report)? {
                    Opened::Bytes(name, inner) => (name, inner),
                    Opened::Arrays(archive) => {
                        report.compression.push("zip");
                        return Ok(Content::Arrays(archive));
                    }
                }
            }
            _ if sheet.name.is_some() && !report.compression.contains(&"xlsx") => {
                return Err(advice!(
                    None,
                    "the file is not an .xlsx workbook, so it has no sheets; leave out ",
                    Parameter::Sheet
                ));
            }
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => return Ok(Content::Array(Box::new(whole))),
            _ => return refuse_foreign(&magic).map(|()| Content::Text(Box::new(whole))),
        };
        report.compression.push(name);
        reader = Box::new(Unpacked { name, inner });
    }
    Err(Fault::too_large(
        None,
        format!(
            "the file is compressed more than {} times over; unpack it first",
            limits::LAYERS
        ),
    ))
}

fn refuse_foreign(magic: &[u8]) -> Parsed<()> {
    let is_tar = magic.get(TAR_MARK) == Some(b"ustar") && magic.contains(&0);
    let known = FOREIGN
        .iter()
        .find(|(mark, _)| magic.starts_with(mark))
        .map(|(_, advice)| *advice);
    match known.or(is_tar.then_some("is a tar archive; unpack it and name the file that you want"))
    {
        Some(advice) => Err(invalid!(None, "the file {advice}")),
        None => Ok(()),
    }
}

/// The members of a gzip file, one after another. Zeros may follow each, where a tool filled up a block.
struct Members<R>(Option<GzDecoder<R>>);

impl<R: BufRead> Read for Members<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while let Some(member) = &mut self.0 {
            let count = member.read(buffer)?;
            if count > 0 || buffer.is_empty() {
                return Ok(count);
            }
            let rest = member.get_mut().fill_buf()?;
            match rest.iter().take_while(|&&byte| byte == 0).count() {
                _ if rest.is_empty() => self.0 = None,
                0 => self.0 = self.0.take().map(|done| GzDecoder::new(done.into_inner())),
                zeros => member.get_mut().consume(zeros),
            }
        }
        Ok(0)
    }
}

/// Words the errors of a decompressor for the user.
struct Unpacked<'a> {
    name: &'static str,
    inner: Box<dyn Read + 'a>,
}

impl Read for Unpacked<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.inner.read(buffer).map_err(|cause| {
            let worded = cause.get_ref().is_some_and(|inner| inner.is::<Fault>());
            let from_system =
                cause.raw_os_error().is_some() || cause.kind() == ErrorKind::Interrupted;
            if worded || from_system {
                cause
            } else {
                Fault::damaged(self.name, cause).into()
            }
        })
    }
}

/// Reports the bytes read, and stops when the observer says so.
pub(super) struct Watched<'a> {
    pub(super) reader: Box<dyn Read + 'a>,
    pub(super) stage: Stage<'a>,
}

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.reader.read(buffer)?;
        self.stage.advance(count).map_err(Fault::from)?;
        Ok(count)
    }
}
