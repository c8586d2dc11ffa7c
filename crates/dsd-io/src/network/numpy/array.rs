//! One array in NumPy's `.npy` format, versions 1 to 3.

use std::io::{self, BufReader, ErrorKind, Read};

use crate::error::{Fault, Parsed};
use crate::limits;
use crate::names::quoted;

/// An array whose header has been read.
pub(super) struct Array<R> {
    reader: BufReader<R>,
    pub(super) shape: Vec<usize>,
    /// The first index varies fastest.
    pub(super) fortran_order: bool,
    /// The type, as in `<f8`: the byte order, the kind and the size.
    descr: String,
}

fn damaged(cause: &str) -> Fault {
    Fault::damaged("NumPy", cause)
}

fn cut_short(cause: io::Error) -> Fault {
    match cause.kind() {
        ErrorKind::UnexpectedEof => damaged("it ends too soon"),
        _ => cause.into(),
    }
}

/// What follows `key` in the header, which is a dictionary as Python prints it.
fn field<'a>(header: &'a str, key: &str) -> Option<&'a str> {
    let (_, rest) = header.split_once(&format!("'{key}'"))?;
    Some(rest.trim_start().strip_prefix(':')?.trim_start())
}

fn shape(header: &str) -> Option<Vec<usize>> {
    let (sizes, _) = field(header, "shape")?.strip_prefix('(')?.split_once(')')?;
    // Python 2 wrote `3L`.
    let sizes = sizes
        .split(',')
        .map(|size| size.trim().trim_end_matches('L'));
    sizes
        .filter(|size| !size.is_empty())
        .map(|size| size.parse().ok())
        .collect()
}

/// IEEE 754's binary16.
fn half_precision(bits: u64) -> f64 {
    let (exponent, fraction) = ((bits >> 10 & 31) as i32, (bits & 1023) as f64 / 1024.0);
    let size = match exponent {
        0 => fraction * 2_f64.powi(-14),
        31 if fraction == 0.0 => f64::INFINITY,
        31 => f64::NAN,
        _ => (1.0 + fraction) * 2_f64.powi(exponent - 15),
    };
    if bits >> 15 == 1 { -size } else { size }
}

impl<R: Read> Array<R> {
    pub(super) fn open(reader: R) -> Parsed<Self> {
        let mut reader = BufReader::with_capacity(1 << 16, reader);
        let (mut start, mut length) = ([0; 8], [0; 4]);
        reader.read_exact(&mut start).map_err(cut_short)?;
        let width = match start {
            [0x93, b'N', b'U', b'M', b'P', b'Y', 1, _] => 2,
            [0x93, b'N', b'U', b'M', b'P', b'Y', 2 | 3, _] => 4,
            _ => return Err(damaged("its start is of no known version")),
        };
        reader.read_exact(&mut length[..width]).map_err(cut_short)?;
        let length = u32::from_le_bytes(length).min(limits::LINE_BYTES as u32);
        let mut header = Vec::new();
        reader
            .by_ref()
            .take(length.into())
            .read_to_end(&mut header)?;
        let header = String::from_utf8_lossy(&header).replace('"', "'");
        let (Some(descr), Some(order), Some(shape)) = (
            field(&header, "descr"),
            field(&header, "fortran_order"),
            shape(&header),
        ) else {
            return Err(damaged("its header is incomplete"));
        };
        let descr = descr
            .strip_prefix('\'')
            .and_then(|rest| rest.split('\'').next());
        Ok(Self {
            reader,
            shape,
            fortran_order: order.starts_with("True"),
            descr: descr.unwrap_or("a record").to_owned(),
        })
    }

    /// The number of entries.
    pub(super) fn len(&self) -> usize {
        self.shape
            .iter()
            .fold(1, |count, &size| count.saturating_mul(size))
    }

    /// Calls `visit` on each entry, in the order of the file.
    pub(super) fn for_each(mut self, mut visit: impl FnMut(f64) -> Parsed<()>) -> Parsed<()> {
        let (size, value): (usize, fn(u64) -> f64) =
            match self.descr.trim_start_matches(['<', '>', '|', '=']) {
                "b1" | "u1" => (1, |bits| bits as f64),
                "u2" => (2, |bits| bits as f64),
                "u4" => (4, |bits| bits as f64),
                "u8" => (8, |bits| bits as f64),
                "i1" => (1, |bits| f64::from(bits as i8)),
                "i2" => (2, |bits| f64::from(bits as i16)),
                "i4" => (4, |bits| f64::from(bits as i32)),
                "i8" => (8, |bits| bits as i64 as f64),
                "f2" => (2, half_precision),
                "f4" => (4, |bits| f32::from_bits(bits as u32).into()),
                "f8" => (8, f64::from_bits),
                _ => return Err(self.no_numbers()),
            };
        let bytes = (self.len() as u64).saturating_mul(size as u64);
        limits::check_size(
            bytes,
            limits::TEXT_BYTES,
            "the array",
            "save it as a sparse matrix",
        )?;
        let big_endian = self.descr.starts_with('>');
        for _ in 0..self.len() {
            let mut bytes = [0; 8];
            self.reader
                .read_exact(&mut bytes[..size])
                .map_err(cut_short)?;
            if big_endian {
                bytes[..size].reverse();
            }
            visit(value(u64::from_le_bytes(bytes)))?;
        }
        // This also has a container compare its checksum.
        match self.reader.read(&mut [0])? {
            0 => Ok(()),
            _ => Err(damaged("more follows the array")),
        }
    }

    /// The letters of an array that holds one short string.
    pub(super) fn word(self) -> Parsed<String> {
        let mut bytes = Vec::new();
        self.reader.take(64).read_to_end(&mut bytes)?;
        bytes.retain(u8::is_ascii_alphabetic);
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    pub(super) fn holds_objects(&self) -> bool {
        self.descr.contains('O')
    }

    pub(super) fn no_numbers(&self) -> Fault {
        if self.holds_objects() {
            return invalid!(
                None,
                "the array holds pickled Python objects, which are never read; save a sparse matrix with scipy.sparse.save_npz, and a dense one with astype(float)"
            );
        }
        invalid!(
            None,
            "the entries of the array are of the type {}, not real numbers; save a matrix with astype(float), or names as a table of text",
            quoted(&self.descr)
        )
    }
}
