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

/// Also gives the line of a quote that is never closed, and so would swallow the rows after it.
pub(super) fn separated_lines(text: &str, separator: u8) -> (Vec<Line>, Option<usize>) {
    let (text, unclosed) = with_plain_quoting(text, char::from(separator));
    let mut builder = csv::ReaderBuilder::new();
    let reader = builder.delimiter(separator).has_headers(false).flexible(true).from_reader(text.as_bytes());
    let numbered = |record: csv::StringRecord| {
        // The reader's position is before any blank lines that it skipped.
        let (line, byte) = record.position().map_or((0, 0), |at| (at.line() as usize, at.byte() as usize));
        let blanks = text.as_bytes().iter().skip(byte).take_while(|byte| **byte == b'\n').count();
        (line + blanks, record.iter().map(|cell| unguarded(plain(cell))).collect())
    };
    (reader.into_records().flatten().map(numbered).collect(), unclosed)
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

/// A quote opens a CSV cell only if it is straight and comes first, so padding or a curly one would split it.
fn with_plain_quoting(text: &str, separator: char) -> (String, Option<usize>) {
    let ends_cell = |c: char| c == separator || c == '\n';
    let is_padding = |c: char| c.is_whitespace() && !ends_cell(c);
    let is_at_end = |rest: &str| rest.trim_start_matches(is_padding).chars().next().is_none_or(ends_cell);
    let (mut kept, mut rest) = (String::with_capacity(text.len()), text);
    while !rest.is_empty() {
        rest = rest.trim_start_matches(is_padding);
        if let Some(inside) = rest.strip_prefix('"') {
            // A quote may well end in mid-cell, but not in a cell of several lines.
            match closing_quote(inside)
                .filter(|end| is_at_end(&inside[end + 1..]) || !inside[..*end].contains('\n'))
            {
                Some(end) => {
                    kept += &rest[..end + 2];
                    rest = &inside[end + 1..];
                }
                None => {
                    let line = kept.matches('\n').count() + 1;
                    return (kept + rest, Some(line));
                }
            }
        } else if let Some((cell, after)) = curly_quoted(rest)
            && cell.contains(separator)
            && is_at_end(after)
        {
            kept += &format!("\"{}\"", cell.replace('"', "\"\""));
            rest = after;
        }
        let length = rest.find(ends_cell).map_or(rest.len(), |end| end + 1);
        kept += &rest[..length];
        rest = &rest[length..];
    }
    (kept, None)
}

/// The first quote that is not doubled.
fn closing_quote(inside: &str) -> Option<usize> {
    let mut at = inside.find('"')?;
    while inside[at + 1..].starts_with('"') {
        at += 2 + inside[at + 2..].find('"')?;
    }
    Some(at)
}

fn curly_quoted(text: &str) -> Option<(&str, &str)> {
    let inside = text.strip_prefix('“')?;
    let (cell, after) = inside.split_at(inside.find(['”', '\n'])?);
    Some((cell, after.strip_prefix('”')?))
}
