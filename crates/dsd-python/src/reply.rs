//! What goes back to Python: tables as arrays, one for each column, and texts.

use dsd_analysis::{Cell, Grid, Result, Table};
use numpy::PyArray1;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::PyDict;

/// Stands for a missing whole number.
const MISSING: i64 = -1;

#[pyclass(frozen, module = "dsdist._native")]
pub(crate) struct Network(pub(crate) dsd_analysis::Network);

#[pyclass(frozen, module = "dsdist._native")]
pub(crate) struct Distances(pub(crate) dsd_analysis::Distances);

#[derive(Default)]
pub(crate) struct Reply(Vec<(&'static str, Part)>);

pub(crate) enum Part {
    Table(Vec<(String, Column)>),
    /// The node of each row, the names of the columns, and the numbers row after row.
    Grid(Vec<usize>, Vec<String>, Vec<f64>),
    Count(usize),
    Text(String),
    Texts(Vec<String>),
    Network(Network),
    Distances(Distances),
}

impl Reply {
    /// A later part of one name replaces the earlier.
    pub(crate) fn add(&mut self, name: &'static str, part: Part) {
        self.0.push((name, part));
    }

    /// The arrays take over their vectors, so nothing is copied.
    pub(crate) fn into_dict(self, py: Python<'_>) -> PyResult<Bound<'_, PyDict>> {
        let dict = PyDict::new(py);
        for (name, part) in self.0 {
            let value = match part {
                Part::Table(columns) => {
                    let columns = columns
                        .into_iter()
                        .map(|(name, column)| Ok((name, column.into_python(py)?)));
                    columns.collect::<PyResult<Vec<_>>>()?.into_bound_py_any(py)
                }
                Part::Grid(rows, columns, values) => {
                    (rows, columns, PyArray1::from_vec(py, values)).into_bound_py_any(py)
                }
                Part::Count(count) => count.into_bound_py_any(py),
                Part::Texts(texts) => texts.into_bound_py_any(py),
                Part::Text(text) => text.into_bound_py_any(py),
                Part::Network(network) => network.into_bound_py_any(py),
                Part::Distances(distances) => distances.into_bound_py_any(py),
            };
            dict.set_item(name, value?)?;
        }
        Ok(dict)
    }
}

impl Part {
    pub(crate) fn table(table: Table<'_>) -> Self {
        let names = table.columns().iter().cloned();
        let mut columns: Vec<_> = names.map(|name| (name, Column::Blank(0))).collect();
        for row in table {
            columns
                .iter_mut()
                .zip(row)
                .for_each(|((_, column), cell)| column.push(cell));
        }
        Self::Table(columns)
    }

    pub(crate) fn grid(grid: &Grid) -> Result<Self> {
        Ok(Self::Grid(
            grid.rows().to_vec(),
            grid.columns().to_vec(),
            grid.values()?,
        ))
    }
}

/// A column takes the type of its first value, and holds objects if a later one has another.
pub(crate) enum Column {
    Blank(usize),
    Nodes(Vec<i64>),
    Counts(Vec<i64>),
    Numbers(Vec<f64>),
    Objects(Vec<Option<Object>>),
}

#[derive(Clone, IntoPyObject)]
pub(crate) enum Object {
    Text(String),
    Count(u128),
    Number(f64),
    Flag(bool),
}

impl Column {
    fn push(&mut self, cell: Cell<'_>) {
        match (&mut *self, &cell) {
            (Self::Nodes(nodes), Cell::Node(node, _)) => return nodes.push(*node as i64),
            (Self::Counts(counts), &Cell::Count(count)) if count <= i64::MAX as u128 => {
                return counts.push(count as i64);
            }
            (Self::Numbers(numbers), Cell::Number(number) | Cell::Exact(number)) => {
                return numbers.push(*number);
            }
            (Self::Nodes(counts) | Self::Counts(counts), Cell::Missing) => {
                return counts.push(MISSING);
            }
            (Self::Numbers(numbers), Cell::Missing) => return numbers.push(f64::NAN),
            (Self::Blank(count), Cell::Missing) => return *count += 1,
            (Self::Objects(objects), _) => return objects.push(object(cell)),
            (Self::Blank(count), Cell::Node(..)) => *self = Self::Nodes(vec![MISSING; *count]),
            (Self::Blank(count), Cell::Count(_)) => *self = Self::Counts(vec![MISSING; *count]),
            (Self::Blank(count), Cell::Number(_) | Cell::Exact(_)) => {
                *self = Self::Numbers(vec![f64::NAN; *count])
            }
            (Self::Blank(count), _) => *self = Self::Objects(vec![None; *count]),
            (Self::Nodes(counts) | Self::Counts(counts), _) => {
                let known = counts.iter().map(|&count| u128::try_from(count).ok());
                *self = Self::Objects(known.map(|count| count.map(Object::Count)).collect());
            }
            (Self::Numbers(numbers), _) => {
                *self = Self::Objects(
                    numbers
                        .iter()
                        .map(|&number| Some(Object::Number(number)))
                        .collect(),
                )
            }
        }
        self.push(cell);
    }

    /// Its kind, and an array or a list.
    fn into_python(self, py: Python<'_>) -> PyResult<(&'static str, Bound<'_, PyAny>)> {
        Ok(match self {
            Self::Blank(count) => (
                "numbers",
                PyArray1::from_vec(py, vec![f64::NAN; count]).into_any(),
            ),
            Self::Nodes(nodes) => ("nodes", PyArray1::from_vec(py, nodes).into_any()),
            Self::Counts(counts) => ("counts", PyArray1::from_vec(py, counts).into_any()),
            Self::Numbers(numbers) => ("numbers", PyArray1::from_vec(py, numbers).into_any()),
            Self::Objects(objects) => ("objects", objects.into_bound_py_any(py)?),
        })
    }
}

fn object(cell: Cell<'_>) -> Option<Object> {
    match cell {
        Cell::Node(_, name) => Some(Object::Text(name.to_owned())),
        Cell::Text(text) => Some(Object::Text(text.into_owned())),
        Cell::Count(count) => Some(Object::Count(count)),
        Cell::Number(number) | Cell::Exact(number) => Some(Object::Number(number)),
        Cell::Flag(yes) => Some(Object::Flag(yes)),
        _ => None,
    }
}
