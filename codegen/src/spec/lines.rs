//! Lines of cells, and how CSV text is split into them.

use crate::text::plain;

/// A line's number and its cells.
pub(super) type Line = (usize, Vec<String>);

/// Whether two column or property names are one, whatever their case and punctuation.
pub(crate) fn same_heading(a: &str, b: &str) -> bool {
    fn letters(name: &str) -> impl Iterator<Item = u8> {
        name.bytes().filter(u8::is_ascii_alphanumeric).map(|byte| byte.to_ascii_lowercase())
    }
    letters(a).eq(letters(b))
}

pub(super) fn separated_lines(text: &str, separator: u8) -> Vec<Line> {
    let mut builder = csv::ReaderBuilder::new();
    let mut reader =
        builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let numbered = |record: &csv::StringRecord| {
        // The reader's position is before any blank lines that it skipped.
        let (line, byte) = record.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
        let blanks = text.as_bytes().iter().skip(byte).take_while(|byte| **byte == b'\n').count();
        (line + blanks, record.iter().map(|cell| unguarded(plain(cell))).collect())
    };
    let mut record = csv::StringRecord::new();
    std::iter::from_fn(|| reader.read_record(&mut record).ok()?.then(|| numbered(&record))).collect()
}

/// Whether a spreadsheet would work a cell out, were it not for any apostrophes before it.
fn is_formula(cell: &str) -> bool {
    let cell = cell.trim_start_matches('\'');
    cell.starts_with(['=', '+', '@'])
        || (cell.starts_with('-') && cell.len() > 1 && cell.parse::<f64>().is_err())
}

/// A cell as it is written. An apostrophe keeps it text in a spreadsheet.
pub(super) fn guarded(cell: String) -> String {
    let cell = if is_formula(&cell) { format!("'{cell}") } else { cell };
    if cell.contains([',', '"', ';']) { format!("\"{}\"", cell.replace('"', "\"\"")) } else { cell }
}

fn unguarded(cell: String) -> String {
    cell.strip_prefix('\'').filter(|rest| is_formula(rest)).map(str::to_owned).unwrap_or(cell)
}

/// The line of the first quote that the CSV reader would take for something else, and what is wrong with it.
///
/// That reader never fails: it splits such a cell, keeps or drops its quotes, or lets it swallow the rows after it.
pub(super) fn misquoted(text: &str, separator: u8) -> Option<(usize, &'static str)> {
    let up_to_end = |rest: &str| rest.find([char::from(separator), '\n']).unwrap_or(rest.len());
    let mut start = 0;
    while start < text.len() {
        let rest = &text[start..];
        let closed = rest.strip_prefix('"').and_then(closing_quote).map(|at| at + 2);
        let unquoted = &rest[closed.unwrap_or(0)..];
        let unquoted = &unquoted[..up_to_end(unquoted)];
        let cause = match (closed, unquoted.trim().chars().next()) {
            (Some(_), Some(_)) => "a quote opens a cell here and does not close at its end",
            (None, _) if rest.starts_with('"') => "a quote opens a cell here and never closes it",
            (None, Some('"')) => "a space stands before the quote that opens a cell",
            (None, Some('“')) if !unquoted.contains('”') => "a curly quote cannot open a cell",
            _ => {
                start += closed.unwrap_or(0) + unquoted.len() + 1;
                continue;
            }
        };
        return Some((text[..start].matches('\n').count() + 1, cause));
    }
    None
}

/// The first quote that is not doubled.
fn closing_quote(inside: &str) -> Option<usize> {
    let mut at = inside.find('"')?;
    while inside[at + 1..].starts_with('"') {
        at += 2 + inside[at + 2..].find('"')?;
    }
    Some(at)
}
