//! A sheet of an `.xlsx` workbook as tab-separated text, with a line for each of its rows.

use std::io::Cursor;

use calamine::{DataRef, Reader, SheetType, SheetVisible, Xlsx};
use dsd_progress::{Parameter, message};

use crate::Report;
use crate::error::{Fault, Parsed};
use crate::limits::{ARCHIVE_BYTES, check_size};
use crate::names::{listed, quoted};

type Workbook = Xlsx<Cursor<Vec<u8>>>;

/// The sheet called or numbered `wanted`, or else the first visible one that is not empty.
pub(super) fn sheet_as_text(
    bytes: Cursor<Vec<u8>>,
    wanted: Option<&str>,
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

    if let Some(wanted) = wanted {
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
        return render(&mut workbook, &sheet.name);
    }
    for sheet in sheets
        .iter()
        .filter(|sheet| sheet.visible == SheetVisible::Visible)
    {
        let text = render(&mut workbook, &sheet.name)?;
        if !text.is_empty() {
            if sheets.len() > 1 {
                report.warn(message!(
                    format!("sheet {} was read, of {listing}; ", quoted(&sheet.name)),
                    Parameter::Sheet,
                    " picks another"
                ));
            }
            return Ok(text);
        }
    }
    Ok(String::new())
}

fn render(workbook: &mut Workbook, sheet: &str) -> Parsed<String> {
    let mut cells = workbook
        .worksheet_cells_reader(sheet)
        .map_err(|cause| Fault::damaged("xlsx", cause))?;
    let mut text = String::new();
    let (mut last_row, mut last_column) = (0, 0);
    while let Some(cell) = cells
        .next_cell()
        .map_err(|cause| Fault::damaged("xlsx", cause))?
    {
        let content = cell_text(cell.get_value());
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
    }
    Ok(text)
}

fn cell_text(value: &DataRef<'_>) -> String {
    let field = |text: &str| match text.trim() {
        text if text.contains(['\t', '\n', '\r', '"']) => {
            format!("\"{}\"", text.replace('"', "\"\""))
        }
        text => text.to_owned(),
    };
    match value {
        DataRef::Empty => String::new(),
        DataRef::Int(number) => number.to_string(),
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
