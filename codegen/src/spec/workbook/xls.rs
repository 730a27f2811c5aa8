//! Excel 97 to 2003 workbooks: the records of BIFF8, in a compound file.

use std::collections::BTreeMap;
use std::io::Cursor;

use super::{Book, Cell, Worksheet, number};
use crate::fault::Fault;
use crate::input;

pub(super) const SIGNATURE: &[u8] = b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1";

const FORMULA: usize = 0x0006;
const EOF: usize = 0x000A;
const FILE_PASS: usize = 0x002F;
const FONT: usize = 0x0031;
const CONTINUE: usize = 0x003C;
const BOUND_SHEET: usize = 0x0085;
const MUL_RK: usize = 0x00BD;
const XF: usize = 0x00E0;
const MERGE_CELLS: usize = 0x00E5;
const SST: usize = 0x00FC;
const LABEL_SST: usize = 0x00FD;
const NUMBER: usize = 0x0203;
const LABEL: usize = 0x0204;
const BOOL_ERR: usize = 0x0205;
const STRING: usize = 0x0207;
const RK: usize = 0x027E;
const FORMAT: usize = 0x041E;
const BOF: usize = 0x0809;

/// The data of a record, and of those that continue it. Reading past the end gives `None`.
struct Record<'a> {
    kind: usize,
    data: &'a [u8],
    /// The stream after `data`.
    rest: &'a [u8],
}

impl<'a> Record<'a> {
    fn first(stream: &'a [u8]) -> Option<Self> {
        let (&[a, b, c, d], rest) = stream.split_first_chunk()?;
        let (data, rest) = rest.split_at_checked(u16::from_le_bytes([c, d]).into())?;
        Some(Self { kind: u16::from_le_bytes([a, b]).into(), data, rest })
    }

    fn all(stream: &'a [u8]) -> impl Iterator<Item = Self> {
        std::iter::successors(Self::first(stream), |record| Self::first(record.rest))
    }

    /// A whole number of up to eight bytes.
    fn take(&mut self, bytes: usize) -> Option<u64> {
        (0..bytes).try_fold(0, |sum, place| {
            if self.data.is_empty() {
                *self = Self::first(self.rest).filter(|next| next.kind == CONTINUE)?;
            }
            Some(sum | u64::from(*self.data.split_off_first()?) << (8 * place))
        })
    }

    fn index(&mut self, bytes: usize) -> Option<usize> {
        self.take(bytes)?.try_into().ok()
    }

    fn text(&mut self, length_bytes: usize) -> Option<Text> {
        let (length, mut flags) = (self.index(length_bytes)?, self.take(1)?);
        let runs = if flags & 0x08 == 0 { 0 } else { self.index(2)? };
        let phonetic = if flags & 0x04 == 0 { 0 } else { self.index(4)? };
        let unit = |_| {
            // Each record that continues a text says again how wide its characters are.
            flags = if self.data.is_empty() { self.take(1)? } else { flags };
            Some(self.take(if flags & 0x01 == 0 { 1 } else { 2 })? as u16)
        };
        let units = (0..length).map(unit).collect::<Option<_>>()?;
        let fonts = (0..runs).map(|_| self.index(2).zip(self.index(2))).collect::<Option<_>>()?;
        (0..phonetic).try_for_each(|_| self.take(1).map(drop))?;
        Some(Text { units, fonts })
    }

    fn string(&mut self, length_bytes: usize) -> Option<String> {
        Some(String::from_utf16_lossy(&self.text(length_bytes)?.units))
    }
}

struct Text {
    units: Vec<u16>,
    /// Where each font starts.
    fonts: Vec<(usize, usize)>,
}

/// What the sheets share.
#[derive(Default)]
struct Globals {
    /// Whether each font strikes through.
    fonts: Vec<bool>,
    /// Each style's font and number format.
    styles: Vec<(usize, usize)>,
    formats: BTreeMap<usize, String>,
    strings: Vec<Text>,
    /// With where each starts in the stream.
    sheets: Vec<(usize, Worksheet)>,
}

pub(super) fn read(bytes: &[u8], book: &mut Book) -> Result<(), Fault> {
    let mut compound = cfb::CompoundFile::open(Cursor::new(bytes)).map_err(|error| book.unreadable(error))?;
    let unknown = "it has a password, or is older than Excel 97";
    let stream = input::bytes_from(
        book.file,
        compound.open_stream("Workbook").map_err(|_| book.unreadable(unknown))?,
    )?;
    let (mut globals, damaged) = (Globals::default(), book.unreadable("it is damaged or cut short"));
    for record in Record::all(&stream).take_while(|record| record.kind != EOF) {
        if record.kind == FILE_PASS || record.kind == BOF && !record.data.starts_with(&[0, 6]) {
            return Err(book.unreadable(unknown));
        }
        globals.add(record).ok_or_else(|| damaged.clone())?;
    }
    for (start, mut sheet) in std::mem::take(&mut globals.sheets) {
        // A chart in a sheet has a beginning and an end of its own.
        let (mut records, mut depth) = (Record::all(stream.get(start..).unwrap_or_default()), 0);
        loop {
            let record = records.next().ok_or_else(|| damaged.clone())?;
            book.count(0, record.data.len() + 4)?;
            depth += i32::from(record.kind == BOF) - i32::from(record.kind == EOF);
            if depth <= 0 {
                break;
            } else if depth == 1 {
                let cells = globals.cells(record, &mut sheet).ok_or_else(|| damaged.clone())?;
                cells.into_iter().try_for_each(|(at, cell)| book.set(&mut sheet, at, cell))?;
            }
        }
        book.sheets.push(sheet);
    }
    Ok(())
}

/// A number packed into four bytes.
fn unpacked(bits: u64) -> f64 {
    let number = if bits & 2 == 0 { f64::from_bits((bits & !3) << 32) } else { f64::from(bits as i32 >> 2) };
    if bits & 1 == 0 { number } else { number / 100.0 }
}

impl Globals {
    fn add(&mut self, mut record: Record) -> Option<()> {
        match record.kind {
            FONT => self.fonts.push(record.data.get(2)? & 0x08 != 0),
            XF => self.styles.push((record.index(2)?, record.index(2)?)),
            FORMAT => drop(self.formats.insert(record.index(2)?, record.string(2)?)),
            BOUND_SHEET => {
                let (start, is_hidden) = (record.index(4)?, record.take(2)? & 3 != 0);
                self.sheets
                    .push((start, Worksheet { name: record.string(1)?, is_hidden, ..Worksheet::default() }));
            }
            SST => {
                let count = (record.take(8)? >> 32) as usize;
                self.strings.extend((0..count.min(crate::limits::CELLS.most)).map_while(|_| record.text(2)));
            }
            _ => {}
        }
        Some(())
    }

    /// There is no font number 4.
    fn strikes(&self, font: usize) -> bool {
        self.fonts.get(font - usize::from(font >= 4)) == Some(&true)
    }

    fn cells(&self, mut record: Record, sheet: &mut Worksheet) -> Option<Vec<((usize, usize), Cell)>> {
        let kind = record.kind;
        if kind == MERGE_CELLS {
            for _ in 0..record.index(2)? {
                sheet.merged.push((record.index(2)?..=record.index(2)?, record.index(2)?..=record.index(2)?));
            }
        }
        let count = match kind {
            MUL_RK => record.data.len() / 6 - usize::from(record.data.len() >= 6),
            FORMULA | LABEL_SST | NUMBER | LABEL | BOOL_ERR | RK => 1,
            _ => return Some(Vec::new()),
        };
        let (row, first) = (record.index(2)?, record.index(2)?);
        (first..first + count).map(|column| Some(((row, column), self.cell(kind, &mut record)?))).collect()
    }

    fn cell(&self, kind: usize, record: &mut Record) -> Option<Cell> {
        let (font, format) = self.styles.get(record.index(2)?).copied().unwrap_or_default();
        let code = self.formats.get(&format).map_or(number::built_in_format(format), |code| code);
        let (truth, error) =
            (|value: u8| Ok((value != 0).to_string()), || Err("a cell holds an error".to_owned()));
        let shown = match (kind, record.data) {
            (LABEL_SST, _) => {
                let Text { units, fonts } = self.strings.get(record.index(4)?)?;
                let starts = [(0, font)].into_iter().chain(fonts.iter().copied());
                let ends = fonts.iter().map(|font| font.0).chain([units.len()]);
                let run = |((start, font), end): ((usize, usize), usize)| {
                    let run = units.get(start..end.min(units.len()));
                    (start <= end)
                        .then(|| (String::from_utf16_lossy(run.unwrap_or_default()), self.strikes(font)))
                };
                return Some(Cell::of_runs(starts.zip(ends).map(run).collect::<Option<Vec<_>>>()?));
            }
            (LABEL, _) => Ok(record.string(2)?),
            (RK | MUL_RK, _) => number::formatted(unpacked(record.take(4)?), code),
            (BOOL_ERR, [value, 0, ..]) | (FORMULA, [1, _, value, _, _, _, 0xFF, 0xFF, ..]) => truth(*value),
            (BOOL_ERR, _) | (FORMULA, [2, _, _, _, _, _, 0xFF, 0xFF, ..]) => error(),
            (FORMULA, [3, _, _, _, _, _, 0xFF, 0xFF, ..]) => Ok(String::new()),
            // The text follows, perhaps after a record for a formula that cells share.
            (FORMULA, [0, _, _, _, _, _, 0xFF, 0xFF, ..]) => {
                Ok(Record::all(record.rest).take(2).find(|next| next.kind == STRING)?.string(2)?)
            }
            _ => number::formatted(f64::from_bits(record.take(8)?), code),
        };
        Some(Cell::of_value(shown, self.strikes(font)))
    }
}
