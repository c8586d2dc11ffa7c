use std::io::{self, ErrorKind, Write};
use std::path::Path;

use npyz::WriterBuilder;

use super::table::push_field;
use crate::OutputFile;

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
        let shape = [names.len() as u64, columns as u64];
        let float64 = npyz::DType::Plain("<f8".parse().map_err(io::Error::other)?);
        let header = npyz::WriteOptions::new_header_only()
            .dtype(float64)
            .shape(&shape);
        let values = header
            .writer(OutputFile::create(path)?)
            .write_header_only()?;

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
            remaining: shape[0].saturating_mul(shape[1]),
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

fn wrong_count(comparison: &str) -> io::Error {
    io::Error::new(
        ErrorKind::InvalidInput,
        format!("{comparison} values were written than the matrix holds"),
    )
}
