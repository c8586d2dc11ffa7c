//! An adjacency matrix as NumPy or SciPy saves it. Its nodes are named by their indices, from 0.

mod array;
mod sparse;

use std::io::Read;

use dsd_graph::Graph;

use super::Sink;
use crate::error::Parsed;
use crate::names::listed;
use crate::table::Separator;
use crate::{NetworkOptions, Report, limits};
use array::Array;
pub(super) use sparse::read as read_sparse;

/// Reads an `.npy` file.
pub(super) fn read_dense(
    reader: impl Read,
    options: &NetworkOptions,
    report: &mut Report,
) -> Parsed<Graph> {
    let array = Array::open(reader)?;
    if array.holds_objects() {
        return Err(array.no_numbers());
    }
    let mut matrix = Matrix::new(&array.shape, options)?;
    let (size, transposed, mut place) = (matrix.size, array.fortran_order, 0);
    array.for_each(|value| {
        place += 1;
        if value == 0.0 {
            return Ok(());
        }
        let (slow, fast) = ((place - 1) / size, (place - 1) % size);
        matrix.entry(
            if transposed {
                [fast, slow]
            } else {
                [slow, fast]
            },
            value,
        )
    })?;
    report.rows = place;
    matrix.finish(report)
}

/// Takes the entries of a square matrix.
struct Matrix<'a> {
    sink: Sink<'a>,
    size: usize,
}

impl<'a> Matrix<'a> {
    fn new(shape: &[usize], options: &'a NetworkOptions) -> Parsed<Self> {
        let size = match *shape {
            [rows, columns] if rows == columns => rows,
            _ => {
                return Err(invalid!(
                    None,
                    "the array has the shape ({}), but an adjacency matrix is square; write a list of edges or points as text, with numpy.savetxt",
                    listed(shape.iter().take(8).map(usize::to_string))
                ));
            }
        };
        limits::check_declared_nodes(size as u64, None)?;
        let mut sink = Sink::new(options, Separator::Space).without_columns();
        (0..size).try_for_each(|index| sink.node(&index.to_string()).map(drop))?;
        Ok(Self { sink, size })
    }

    fn entry(&mut self, [row, column]: [usize; 2], value: f64) -> Parsed<()> {
        // Correlation matrices often have no value on the diagonal.
        if value == 0.0 || (row == column && value.is_nan()) {
            return Ok(());
        }
        match self
            .sink
            .number(value, || format!("at [{row}, {column}]"))?
        {
            Some(weight) => self.sink.edge(row, column, weight),
            None => Ok(()),
        }
    }

    fn finish(self, report: &mut Report) -> Parsed<Graph> {
        report.encoding = "UTF-8";
        report.columns = vec!["the indices, counted from 0".to_owned()];
        report.weight = self.sink.wants_weights().then(|| "the entries".to_owned());
        self.sink.finish(report)
    }
}
