//! Large tables of numbers with named rows, streamed to TSV or NPY.

use anyhow::Result;
use dsd_graph::nalgebra::DMatrix;
use dsd_io::{NpyFile, RowBuffer};
use rayon::prelude::*;

use super::{Output, Table, has_extension};

/// Rows asked for at a time.
const BLOCK: usize = 256;
/// Numbers that one thread formats at a time: their text stays in its cache.
const NUMBERS_PER_TASK: usize = 1 << 15;

/// The names around a table of numbers.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Grid<'a> {
    pub(crate) rows: &'a [&'a str],
    pub(crate) columns: &'a [&'a str],
}

impl Output<'_> {
    /// Writes a table whose numbers come from `block`. Given a range of rows, that returns a matrix
    /// with a column for each of them.
    pub(crate) fn grid(
        self,
        grid: Grid<'_>,
        block: impl Fn(std::ops::Range<usize>) -> Result<DMatrix<f64>>,
    ) -> Result<()> {
        let progress = self.context.progress();
        let stage = progress.stage("writing", grid.rows.len());
        let height = BLOCK.max(8 * NUMBERS_PER_TASK / grid.columns.len());
        let ranges = (0..grid.rows.len())
            .step_by(height)
            .map(|start| start..grid.rows.len().min(start + height));

        if let Some(path) = self.path.as_ref().filter(|path| has_extension(path, "npy")) {
            let mut file = NpyFile::create(path, grid.rows, grid.columns.len())?;
            for rows in ranges {
                file.write(block(rows.clone())?.as_slice())?;
                stage.advance(rows.len())?;
            }
            return Ok(file.commit()?);
        }
        self.table(["node"].iter().chain(grid.columns), |table| {
            let (mut ready, mut next) = (Vec::new(), Vec::new());
            for rows in ranges {
                let values = block(rows.clone())?;
                let blank = table.buffer();
                // This thread writes the last block while the pool formats the next.
                rayon::in_place_scope(|scope| {
                    scope.spawn(|_| {
                        format_rows(&grid.rows[rows.clone()], &values, blank, &mut next)
                    });
                    append(table, &ready)
                })?;
                std::mem::swap(&mut ready, &mut next);
                stage.advance(rows.len())?;
            }
            append(table, &ready)
        })
    }
}

fn format_rows(
    names: &[&str],
    values: &DMatrix<f64>,
    blank: RowBuffer,
    buffers: &mut Vec<RowBuffer>,
) {
    let width = values.nrows();
    let height = NUMBERS_PER_TASK.div_ceil(width);
    buffers.resize(names.len().div_ceil(height), blank);
    let tasks = names
        .par_chunks(height)
        .zip(values.as_slice().par_chunks(height * width));
    tasks.zip(buffers).for_each(|((names, values), buffer)| {
        buffer.clear();
        for (name, row) in names.iter().zip(values.chunks(width)) {
            buffer.name(name).numbers(row).end_row();
        }
    });
}

fn append(table: &mut Table<'_>, buffers: &[RowBuffer]) -> Result<()> {
    Ok(buffers.iter().try_for_each(|buffer| table.append(buffer))?)
}
