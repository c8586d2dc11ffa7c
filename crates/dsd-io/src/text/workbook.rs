//! A sheet of an `.xlsx` workbook as tab-separated text, with a line for each of its rows.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use dsd_progress::{Parameter, message};

use crate::error::{Fault, Parsed};
use crate::limits::{ARCHIVE_BYTES, check_size};
use crate::names::{listed, quoted};
use crate::{Decimal, Report};

type Workbook = Xlsx<Cursor<Vec<u8>>>;

/// Which sheet to read, and how.
#[derive(Default)]
pub(crate) struct SheetChoice {
    /// Its name or number, if the user gave one.
    pub(crate) name: Option<String>,
    /// Otherwise the first visible sheet with this many columns is read: notes on the data have one.
    pub(crate) columns: u32,
    /// The mark that numbers will be parsed with. A cell that is a number already must keep its value.
    pub(crate) decimal: Option<Decimal>,
}

pub(super) fn sheet_as_text(
    bytes: Cursor<Vec<u8>>,
    choice: &SheetChoice,
    report: &mut Report,
) -> Parsed<String> {
    let mut workbook = Xlsx::new(bytes).map_err(|cause| Fault::damaged("xlsx", cause))?;
    let sheets: Vec<_> = workbook
        .sheets_metadata()
        .iter()
        .filter(|sheet| sheet.typ == SheetType::WorkSheet)
        .cloned()
        .collect();
    let listing = listed(sheets.iter().take(20).map(|sheet| quoted(&sheet.name)));

    if let Some(wanted) = &choice.name {
        let by_number = || sheets.get(wanted.parse::<usize>().ok()?.checked_sub(1)?);
        let sheet = sheets
            .iter()
            .find(|sheet| sheet.name.eq_ignore_ascii_case(wanted))
            .or_else(by_number);
        let sheet = sheet.ok_or_else(|| {
            invalid!(
                None,
                "there is no sheet {}; pick one of {listing}",
                quoted(wanted)
            )
        })?;
        return Ok(render(&mut workbook, &sheet.name, choice.decimal)?.0);
    }
    let mut found = None;
    for sheet in sheets
        .iter()
        .filter(|sheet| sheet.visible == SheetVisible::Visible)
    {
        let (text, columns) = render(&mut workbook, &sheet.name, choice.decimal)?;
        let fits = columns >= choice.columns.max(1);
        if fits || (columns > 0 && found.is_none()) {
            found = Some((&sheet.name, text));
        }
        if fits {
            break;
        }
    }
    let Some((name, text)) = found else {
        return Ok(String::new());
    };
    if sheets.len() > 1 {
        let read = format!("sheet {} was read, of {listing}; ", quoted(name));
        report.warn(message!(read, Parameter::Sheet, " picks another"));
    }
    Ok(text)
}

/// The text of `sheet`, and the most cells that one of its rows fills.
fn render(workbook: &mut Workbook, sheet: &str, decimal: Option<Decimal>) -> Parsed<(String, u32)> {
    let mut cells = workbook
        .worksheet_cells_reader(sheet)
        .map_err(|cause| Fault::damaged("xlsx", cause))?;
    let mut text = String::new();
    let (mut last_row, mut last_column) = (0, 0);
    let (mut filled, mut most) = (0, 0);
    while let Some(cell) = cells
        .next_cell()
        .map_err(|cause| Fault::damaged("xlsx", cause))?
    {
        let content = cell_text(cell.get_value(), decimal);
        if content.is_empty() {
            continue;
        }
        let (row, column) = cell.get_position();
        if !text.is_empty() && (row, column) <= (last_row, last_column) {
            return Err(Fault::damaged("xlsx", "its cells are out of order"));
        }
        let rows = row - last_row;
        let columns = column - if rows == 0 { last_column } else { 0 };
        let size = (text.len() + content.len()) as u64 + u64::from(rows) + u64::from(columns);
        check_size(size, ARCHIVE_BYTES, "the sheet", "save it as CSV")?;
        text.extend(std::iter::repeat_n('\n', rows as usize));
        text.extend(std::iter::repeat_n('\t', columns as usize));
        text.push_str(&content);
        (last_row, last_column) = (row, column);
        filled = if rows == 0 { filled + 1 } else { 1 };
        most = most.max(filled);
    }
    Ok((text, most))
}

fn cell_text(value: &DataRef<'_>, decimal: Option<Decimal>) -> String {
    let field = |text: &str| match text.trim() {
        text if text.contains(['\t', '\n', '\r', '"']) => {
            format!("\"{}\"", text.replace('"', "\"\""))
        }
        text => text.to_owned(),
    };
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
        DataRef::Float(number) if decimal == Some(Decimal::Comma) => {
            number.to_string().replace('.', ",")
        }
        DataRef::Float(number) => number.to_string(),
        DataRef::Bool(truth) => truth.to_string(),
        DataRef::SharedString(text) => field(text),
        DataRef::String(text) | DataRef::DateTimeIso(text) | DataRef::DurationIso(text) => {
            field(text)
        }
        // Excel's own dates end with the year 9999.
        DataRef::DateTime(date)
            if date.is_datetime() && (1.0..2_958_466.0).contains(&date.as_f64()) =>
        {
            let (year, month, day, ..) = date.to_ymd_hms_milli();
            format!("{year}-{month:02}-{day:02}")
        }
        DataRef::DateTime(date) => date.as_f64().to_string(),
        // Quoted, or a row that starts with #N/A would pass for a comment.
        DataRef::Error(error) => format!("\"{error}\""),
    }
}
