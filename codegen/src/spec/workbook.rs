//! The sheets of a workbook as lines of cells. What a spreadsheet has made of a code is refused.

use std::io::{Cursor, Read};
use std::path::Path;

use calamine::{Data, DataRef, Reader, Sheets};

use super::lines::Line;
use crate::fault::{Fault, Faults, Place};
use crate::text::plain;

/// A spreadsheet keeps fifteen digits of a number.
const ROUNDED_FROM: f64 = 1e15;

/// A sheet is read as a whole rectangle, so one stray cell far away would take all memory.
const MOST_CELLS: u64 = 10_000_000;

/// Each sheet that has a cell, with its name.
pub(super) fn sheets(file: &Path) -> Result<Vec<(String, Vec<Line>)>, Faults> {
    let unreadable = |error: &dyn std::fmt::Display| {
        Fault::in_file(file, format!("cannot be read as a workbook: {error}"))
            .suggest("save it again as .xlsx or CSV")
    };
    let bytes = std::fs::read(file).map_err(|error| unreadable(&error))?;
    let padded_width = padded_width(&bytes).unwrap_or(0);
    let mut workbook =
        calamine::open_workbook_auto_from_rs(Cursor::new(bytes)).map_err(|error| unreadable(&error))?;
    let (mut faults, mut sheets) = (Faults::default(), Vec::new());
    for name in workbook.sheet_names() {
        let mut refuse = |line: usize, cause: String, help: &str| {
            faults
                .push(Place::new(file, line).fault(format!("in the sheet `{name}`, {cause}")).suggest(help));
        };
        if let Some((row, column)) = stray_cell(&mut workbook, &name) {
            refuse(
                row as usize + 1,
                format!("a cell in column {} is far from the table", u64::from(column) + 1),
                "clear it",
            );
            continue;
        }
        let values = workbook.worksheet_range(&name).map_err(|error| unreadable(&error))?;
        let formulas = workbook.worksheet_formula(&name).unwrap_or_default();
        let (top, left) = formulas.start().unwrap_or_default();
        for (row, column, formula) in formulas.used_cells() {
            let at = (top + row as u32, left + column as u32);
            if values.get_value(at).is_none_or(|value| *value == Data::Empty) {
                refuse(at.0 as usize + 1, format!("`={formula}` was never worked out"), AS_TEXT);
            }
        }
        let first = values.start().map_or(0, |start| start.0 as usize) + 1;
        let mut lines = Vec::new();
        for (line, row) in (first..).zip(values.rows()) {
            let cell = |cell| {
                text(cell, padded_width).map_err(|cause| refuse(line, cause, AS_TEXT)).unwrap_or_default()
            };
            lines.push((line, row.iter().map(cell).collect()));
        }
        sheets.extend((!lines.is_empty()).then_some((name, lines)));
    }
    faults.or(sheets)
}

/// The first cell that makes a sheet too large.
fn stray_cell(workbook: &mut Sheets<Cursor<Vec<u8>>>, name: &str) -> Option<(u32, u32)> {
    let Sheets::Xlsx(workbook) = workbook else { return None };
    let (mut cells, mut size) = (workbook.worksheet_cells_reader(name).ok()?, (0, 0));
    std::iter::from_fn(|| cells.next_cell().ok()?)
        .filter(|cell| *cell.get_value() != DataRef::Empty)
        .map(|cell| cell.get_position())
        .find(|(row, column)| {
            size = (size.0.max(u64::from(*row) + 1), size.1.max(u64::from(*column) + 1));
            size.0.saturating_mul(size.1) > MOST_CELLS
        })
}

const AS_TEXT: &str = "format the column as text, and type the cell again";

fn text(cell: &Data, padded_width: usize) -> Result<String, String> {
    let shown = plain(&cell.to_string());
    match cell {
        Data::Float(number) if number.abs() >= ROUNDED_FROM => {
            Err(format!("`{shown}` is a number too long to keep its digits"))
        }
        Data::Float(_) | Data::Int(_) if shown.len() < padded_width => {
            Err(format!("`{shown}` is a number, and may be shown with zeros that it does not hold"))
        }
        Data::DateTime(_) | Data::DateTimeIso(_) | Data::DurationIso(_) => {
            Err("a cell has been turned into a date or a time".to_owned())
        }
        Data::Error(_) => Err(format!("a cell holds the error `{shown}`")),
        _ => Ok(shown),
    }
}

/// The most digits to which a format of the workbook pads a number. Cells do not tell their formats.
fn padded_width(workbook: &[u8]) -> Option<usize> {
    let mut styles = String::new();
    zip::ZipArchive::new(Cursor::new(workbook))
        .ok()?
        .by_name("xl/styles.xml")
        .ok()?
        .read_to_string(&mut styles)
        .ok()?;
    let formats = styles.split("formatCode=\"").skip(1).filter_map(|rest| rest.split('"').next());
    formats.filter(|format| format.bytes().all(|byte| byte == b'0')).map(str::len).max()
}
