use std::collections::HashMap;

use dsd_graph::nalgebra::DMatrix;
use dsd_progress::Parameter;

use crate::error::Parsed;
use crate::names::quoted;
use crate::table::{Layout, Numbers, words};
use crate::{Input, IoError, Report, TableOptions};

/// Named points in space.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Points {
    /// Distinct names; `0`, `1`, ... if the file has none.
    pub names: Vec<String>,
    /// A row of finite coordinates for each name.
    pub coordinates: DMatrix<f64>,
}

impl TableOptions {
    /// Reads a point from each row.
    ///
    /// One column may hold names: a column of text, or one headed `node`, `name`, `id` or nothing.
    ///
    /// # Errors
    /// [`IoError`] if the file cannot be read, a name is repeated, or a coordinate is not a finite number.
    pub fn read_points<'a>(
        &self,
        input: impl Into<Input<'a>>,
    ) -> Result<(Points, Report), IoError> {
        input.into().of_table(1, self.decimal).parse(&self.progress, |text, report| {
            let layout = self.layout(text, None, false);
            let (name_column, axes) = self.point_columns(&layout)?;
            report.format = "points";
            report.columns = name_column.iter().map(|&column| layout.column_name(column)).collect();

            let mut numbers = Numbers::new(self.decimal, layout.dialect.separator);
            let (mut names, mut values, mut lines) = (Vec::new(), Vec::new(), HashMap::new());
            layout.for_each_row(text, report, |row, _| {
                if self.columns.is_none() {
                    layout.check_width(row)?;
                }
                for &axis in &axes {
                    let value = numbers.parse(row.get(axis), row.line).filter(|value| value.is_finite());
                    values.push(value.ok_or_else(|| {
                        let (column, cell) = (layout.column_name(axis), quoted(row.get(axis)));
                        advice!(row.line, format!("{column} holds {cell}, which is not a finite number; correct it, or pick the coordinates with "), Parameter::Columns)
                    })?);
                }
                let Some(column) = name_column else {
                    names.push(names.len().to_string());
                    return Ok(());
                };
                let name = layout.name(row, column)?;
                if let Some(earlier) = lines.insert(name.to_owned(), row.line) {
                    let cause = format!("the name {} is also on line {earlier}", quoted(name));
                    let remedy = "; give each point its own name, or pick only the coordinates with ";
                    return Err(advice!(row.line, cause, remedy, Parameter::Columns));
                }
                names.push(name.to_owned());
                Ok(())
            })?;
            numbers.finish(report)?;
            Ok(Points { coordinates: DMatrix::from_row_slice(names.len(), axes.len(), &values), names })
        })
    }

    fn point_columns(&self, layout: &Layout) -> Parsed<(Option<usize>, Vec<usize>)> {
        let mut axes = match &self.columns {
            Some(columns) => layout.positions(columns)?,
            None => (0..layout.width).collect(),
        };
        let headed = |&column: &usize| {
            layout.names.get(column).is_some_and(|name| {
                words::NODES.contains(&name.as_str()) || (column == 0 && name.is_empty())
            })
        };
        let position = axes
            .iter()
            .position(headed)
            .or_else(|| axes.iter().position(|&column| !layout.is_numeric(column)));
        let names = position.map(|position| axes.remove(position));
        if axes.is_empty() && !layout.sample.is_empty() {
            return Err(invalid!(
                None,
                "no column holds coordinates: {}",
                layout.listing()
            ));
        }
        Ok((names, axes))
    }
}

/// Reads points, with the default [`TableOptions`].
///
/// # Errors
/// Those of [`TableOptions::read_points`].
pub fn read_points<'a>(input: impl Into<Input<'a>>) -> Result<Points, IoError> {
    Ok(TableOptions::default().read_points(input)?.0)
}
