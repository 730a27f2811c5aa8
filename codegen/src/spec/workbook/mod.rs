//! The sheets of a workbook as they look: with merged cells, struck text and the formats of numbers.
//!
//! The libraries that read all three formats give a cell's value and not its look, so each format has a reader here.

mod number;
mod ods;
mod xls;
mod xlsx;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::Path;

use super::grid::{Grid, Mark};
use crate::archive::Archive;
use crate::fault::{Fault, Place};
use crate::input;
use crate::limits::{BYTES, CELLS};
use crate::text::plain;

const DATE: &str = "a cell has been turned into a date or a time";

/// Each sheet that has a cell.
pub(super) fn sheets(file: &Path) -> Result<Vec<Grid>, Fault> {
    read(file, input::bytes(file)?).map_err(|fault| match fault.suggestion() {
        Some(_) => fault,
        None => fault.suggest("save it again as .xlsx or CSV"),
    })
}

fn read(file: &Path, bytes: Vec<u8>) -> Result<Vec<Grid>, Fault> {
    let mut book = Book { file, sheets: Vec::new(), cells: 0, bytes: 0 };
    if bytes.starts_with(xls::SIGNATURE) {
        xls::read(&bytes, &mut book)?;
    } else {
        let mut archive = Archive::open(file, bytes).map_err(|error| book.unreadable(error))?;
        match archive.part("content.xml")? {
            Some(content) => ods::read(&content, &mut archive, &mut book)?,
            None => xlsx::read(&mut archive, &mut book)?,
        }
    }
    let sheets = std::mem::take(&mut book.sheets).into_iter().filter(|sheet| !sheet.rows.is_empty());
    sheets.map(|sheet| book.grid(sheet)).collect()
}

#[derive(Clone, Default)]
struct Cell {
    text: String,
    mark: Option<Mark>,
    /// The bytes that were read for it, with its spaces.
    size: usize,
}

impl Cell {
    /// From pieces of text, each of which may be struck through.
    fn of_runs(runs: impl IntoIterator<Item = (impl AsRef<str>, bool)>) -> Self {
        let (mut text, mut size, mut has_struck, mut has_live) = (String::new(), 0, false, false);
        for (run, is_struck) in runs {
            text += run.as_ref();
            size += run.as_ref().len() + 1;
            *(if is_struck { &mut has_struck } else { &mut has_live }) |= !run.as_ref().trim().is_empty();
        }
        let mark = has_struck.then_some(if has_live { Mark::PartlyStruck } else { Mark::Struck });
        Self { text: plain(&text), mark, size }
    }

    /// From what a cell shows, or the reason why that cannot be used.
    fn of_value(shown: Result<String, String>, is_struck: bool) -> Self {
        match shown {
            Ok(text) => Self::of_runs([(text, is_struck)]),
            Err(cause) => Self {
                text: "?".to_owned(),
                size: 1,
                mark: Some(if is_struck { Mark::Struck } else { Mark::Spoilt(cause) }),
            },
        }
    }
}

/// Rows and columns count from 0.
#[derive(Default)]
struct Worksheet {
    name: String,
    is_hidden: bool,
    rows: BTreeMap<usize, BTreeMap<usize, Cell>>,
    /// The rows and the columns of each merged cell.
    merged: Vec<(RangeInclusive<usize>, RangeInclusive<usize>)>,
}

struct Book<'a> {
    file: &'a Path,
    sheets: Vec<Worksheet>,
    /// A few bytes of a workbook can stand for many cells or much text, so both are counted.
    cells: usize,
    bytes: usize,
}

impl Book<'_> {
    fn unreadable(&self, cause: impl std::fmt::Display) -> Fault {
        Fault::in_file(self.file, format!("cannot be read as a workbook: {cause}"))
    }

    fn count(&mut self, cells: usize, bytes: usize) -> Result<(), Fault> {
        (self.cells, self.bytes) = (self.cells.saturating_add(cells), self.bytes + bytes);
        let passed =
            [(CELLS, self.cells), (BYTES, self.bytes)].into_iter().find(|(own, count)| *count > own.most);
        passed.map_or(Ok(()), |(limit, _)| Err(limit.fault(&Place::new(self.file, 0))))
    }

    fn set(&mut self, sheet: &mut Worksheet, (row, column): (usize, usize), cell: Cell) -> Result<(), Fault> {
        self.count(0, cell.size)?;
        if !cell.text.is_empty() {
            // A row is laid out from its first column, so the empty cells before this one count.
            let cells = sheet.rows.entry(row).or_default();
            let width = cells.last_key_value().map_or(0, |last| last.0 + 1);
            self.count(column.saturating_add(1).saturating_sub(width), 0)?;
            cells.insert(column, cell);
        }
        Ok(())
    }

    /// A merged cell holds for each of its rows that has anything else in it.
    fn spread_merged(&mut self, sheet: &mut Worksheet) -> Result<(), Fault> {
        for (rows, columns) in std::mem::take(&mut sheet.merged).into_iter().filter(|own| !own.0.is_empty()) {
            let first = sheet.rows.get(rows.start()).and_then(|cells| cells.get(columns.start()));
            let mut cell = first.cloned().unwrap_or_default();
            cell.mark =
                cell.mark.or((columns.start() < columns.end()).then_some(Mark::Reaches(*columns.end())));
            for row in sheet.rows.range(rows).map(|row| *row.0).collect::<Vec<_>>() {
                let cells = sheet.rows.entry(row).or_default();
                self.count(cells.len() / 16 + 1, 0)?;
                // The covered cells may still hold what they did before the merge.
                cells.retain(|column, _| !columns.contains(column));
                self.set(sheet, (row, *columns.start()), cell.clone())?;
            }
        }
        Ok(())
    }

    fn grid(&mut self, mut sheet: Worksheet) -> Result<Grid, Fault> {
        self.spread_merged(&mut sheet)?;
        let mut grid = Grid { name: sheet.name, is_hidden: sheet.is_hidden, ..Grid::default() };
        for (row, cells) in sheet.rows {
            let (line, mut texts) = (row.saturating_add(1), Vec::new());
            for (column, Cell { text, mark, .. }) in cells {
                texts.resize(column, String::new());
                texts.push(text);
                grid.marks.extend(mark.map(|mark| ((line, column), mark)));
            }
            grid.lines.push((line, texts));
        }
        Ok(grid)
    }
}
