use std::io::{self, ErrorKind, Write};
use std::path::Path;

use super::table::push_field;
use crate::OutputFile;

/// The magic string of NumPy's format, and its version: 1.0.
const MAGIC: &[u8] = b"\x93NUMPY\x01\x00";
/// Where the values start. It must be a multiple of 64, and leaves room for any shape.
const HEADER_BYTES: usize = 128;

/// A float64 matrix in NumPy's format, written row by row, with its row names in `X.nodes.txt`.
///
/// Both files appear at [`NpyFile::commit`], or neither does. A name stands alone on its line, in double
/// quotes only if it holds a line break or starts with a quote.
#[derive(Debug)]
pub struct NpyFile {
    values: OutputFile,
    names: OutputFile,
    remaining: u64,
}

impl NpyFile {
    /// Starts a matrix at `path` with a row for each of `names` and `columns` columns.
    ///
    /// # Errors
    /// Those of [`OutputFile::create`].
    pub fn create(
        path: impl AsRef<Path>,
        names: &[impl AsRef<str>],
        columns: usize,
    ) -> io::Result<Self> {
        let path = path.as_ref();
        let rows = names.len();
        let mut values = OutputFile::create(path)?;
        values.write_all(&header(rows, columns))?;

        let mut lines = Vec::new();
        for name in names.iter().map(AsRef::as_ref) {
            push_field(
                &mut lines,
                name,
                name.starts_with('"') || name.contains(['\n', '\r']),
            );
            lines.push(b'\n');
        }
        let mut names = OutputFile::create(path.with_extension("nodes.txt"))?;
        names.write_all(&lines)?;
        Ok(Self {
            values,
            names,
            remaining: (rows as u64).saturating_mul(columns as u64),
        })
    }

    /// Appends `values` in row-major order. They need not be whole rows.
    ///
    /// # Errors
    /// If the write fails, or the matrix has no room for them.
    pub fn write(&mut self, values: &[f64]) -> io::Result<()> {
        let remaining = self.remaining.checked_sub(values.len() as u64);
        self.remaining = remaining.ok_or_else(|| wrong_count("more"))?;
        let mut bytes = Vec::new();
        for block in values.chunks(1 << 15) {
            bytes.clear();
            bytes.extend(block.iter().map(|value| value.to_le_bytes()));
            self.values.write_all(bytes.as_flattened())?;
        }
        Ok(())
    }

    /// Puts both files in their places.
    ///
    /// # Errors
    /// Those of [`OutputFile::commit`], or if the matrix is not full.
    pub fn commit(self) -> io::Result<()> {
        if self.remaining > 0 {
            return Err(wrong_count("fewer"));
        }
        OutputFile::commit_together([self.names, self.values])
    }
}

/// The magic string, the length of the rest, and a dictionary that is padded to the end of its line.
fn header(rows: usize, columns: usize) -> Vec<u8> {
    let shape = format!("({rows}, {columns}, )");
    let dictionary = format!("{{'descr': '<f8', 'fortran_order': False, 'shape': {shape}, }}");
    let length = (HEADER_BYTES - MAGIC.len() - size_of::<u16>()) as u16;
    let mut header = [MAGIC, &length.to_le_bytes(), dictionary.as_bytes()].concat();
    header.resize(HEADER_BYTES - 1, b' ');
    header.push(b'\n');
    header
}

fn wrong_count(comparison: &str) -> io::Error {
    io::Error::new(
        ErrorKind::InvalidInput,
        format!("{comparison} values were written than the matrix holds"),
    )
}
