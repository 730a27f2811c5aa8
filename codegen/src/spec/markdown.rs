//! The rows and properties of a Markdown table.
//!
//! CommonMark says what is a comment, a code block or a code span. Rows are then split line by line, since people
//! leave out a table's ruler and put blank lines in it, and a pattern's backslashes must stay.

use std::ops::Range;

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use super::lines::{Line, same_heading};
use crate::text::plain;

/// The columns that hold names and codes. In the others `*`, `\` and `<` are a pattern's, a test's or a sentence's.
const NAMES: [&str; 9] =
    ["Path", "Card.", "Cardinality", "Conf.", "Type", "Binding", "Code", "System", "Name"];

/// The columns in which backticks are meant for the reader.
const PROSE: [&str; 4] = ["Description", "Message", "Reason", "Summary"];

fn is_one_of(column: &str, columns: &[&str]) -> bool {
    columns.iter().any(|known| same_heading(known, column))
}

/// The text with blank lines for its comments, and for its code blocks unless the table stands in one.
/// The error is the line of a comment that is never closed.
pub(super) fn without_asides(text: &str) -> Result<String, usize> {
    if !["<!--", "```", "~~~"].iter().any(|mark| text.contains(mark)) {
        return Ok(text.to_owned());
    }
    let (mut comments, mut blocks) = (Vec::<Range<usize>>::new(), Vec::new());
    for (event, range) in Parser::new(text).into_offset_iter() {
        match event {
            Event::Start(Tag::CodeBlock(kind)) if kind.is_fenced() => blocks.push(range),
            // A comment may open in one paragraph and close in another, or be indented as code is.
            Event::Html(_) | Event::InlineHtml(_) | Event::Text(_)
                if blocks.last().is_none_or(|last| last.end <= range.start) =>
            {
                for (at, _) in text[range.clone()].match_indices('<') {
                    let start = range.start + at;
                    if text[start..].starts_with("<!--")
                        && comments.last().is_none_or(|last| last.end <= start)
                    {
                        let length =
                            text[start..].find("-->").ok_or(text[..start].matches('\n').count() + 1)?;
                        comments.push(start..start + length + "-->".len());
                    }
                }
            }
            _ => {}
        }
    }
    let uncommented = blanked(text, &comments);
    let outside = blanked(&uncommented, &blocks);
    Ok(if outside.lines().any(starts_row) { outside } else { uncommented })
}

/// Every other byte keeps its offset.
fn blanked(text: &str, ranges: &[Range<usize>]) -> String {
    let mut kept = text.to_owned();
    for range in ranges {
        let blanks: String =
            text[range.clone()].bytes().map(|byte| if byte == b'\n' { '\n' } else { ' ' }).collect();
        kept.replace_range(range.clone(), &blanks);
    }
    kept
}

fn starts_row(line: &str) -> bool {
    line.trim_start().starts_with('|')
}

/// Whether a line shows that a text is a pipe table, whose rows need not start with a bar.
pub(super) fn marks_table(line: &str) -> bool {
    starts_row(line) || line.contains('|') && line.contains('-') && line.chars().all(|c| "|-: ".contains(c))
}

pub(super) fn rows(text: &str) -> Vec<Line> {
    let cells = |line: &str| {
        let line = line.trim().replace("\\|", "\0");
        let line = line.strip_prefix('|').unwrap_or(&line);
        let cells = line.strip_suffix('|').unwrap_or(line).split('|');
        cells.map(|cell| plain(&cell.replace('\0', "|"))).collect()
    };
    let is_row = |line: &str| {
        // A heading or an item of a list has a space and words after its mark, and a first cell such as `-1` has not.
        let is_prose = line.split_once('|').is_some_and(|(first, _)| {
            let (mark, words) = first.trim().split_once(char::is_whitespace).unwrap_or_default();
            !words.is_empty() && (mark == "-" || mark.bytes().all(|byte| byte == b'#'))
        });
        line.contains('|') && !is_prose && property(line).is_none() && !is_struck(line.trim())
    };
    (1..)
        .zip(text.lines())
        .filter(|(_, line)| is_row(line))
        .map(|(number, line)| (number, cells(line)))
        .collect()
}

/// The key and the value of an item `- Key: value`.
fn property(line: &str) -> Option<(&str, &str)> {
    let (key, value) = line
        .trim_start_matches(|c: char| c.is_whitespace() || c == '\u{feff}')
        .strip_prefix(['-', '*'])?
        .split_once(':')?;
    let is_key = !key.contains('|') && key.contains(char::is_alphabetic);
    // The colon of a bold key may stand inside its marks.
    is_key.then(|| (key, value.strip_prefix("**").filter(|_| key.contains("**")).unwrap_or(value)))
}

/// The properties that are not struck through, each with its line.
pub(super) fn properties(text: &str) -> impl Iterator<Item = (usize, String, String)> {
    (1..).zip(text.lines()).filter_map(|(line, content)| {
        let (key, value) = property(content).map(|(key, value)| (plain(key), plain(value)))?;
        let is_live = !is_struck(&format!("{key}: {value}")) && !is_struck(&key) && !is_struck(&value);
        is_live.then(|| (line, plain(&key.replace("**", "")), cell_text("", &value).unwrap_or(value)))
    })
}

/// The marks that open and close text which is struck through.
const STRIKES: [(&str, &str); 4] =
    [("~~", "~~"), ("<del>", "</del>"), ("<s>", "</s>"), ("<strike>", "</strike>")];

/// Whether one pair of marks strikes through the whole of a text.
pub(super) fn is_struck(text: &str) -> bool {
    let text = text.strip_prefix("**").and_then(|own| own.strip_suffix("**")).unwrap_or(text);
    STRIKES.iter().any(|(open, close)| {
        let inside = text.strip_prefix(open).and_then(|own| own.strip_suffix(close));
        inside.is_some_and(|inside| !inside.is_empty() && !inside.contains(close))
    })
}

/// What a cell says once its markup is gone. It says nothing if some of it is struck through.
pub(super) fn cell_text(column: &str, cell: &str) -> Option<String> {
    let is_name = || is_one_of(column, &NAMES);
    let has_strike =
        |(open, close): &(&str, &str)| cell.split_once(open).is_some_and(|own| own.1.contains(close));
    if cell.contains(['~', '<']) && !is_one_of(column, &PROSE) {
        let is_literal = cell.starts_with('`') || !is_name() && !is_one_of(column, &["Fixed", "Default"]);
        if is_struck(cell) || !is_literal && STRIKES.iter().any(has_strike) {
            return None;
        }
    }
    let has_markup = cell.starts_with('`') || cell.contains("**") || cell.contains(['`', '\\']) && is_name();
    if !has_markup || is_one_of(column, &PROSE) {
        return Some(cell.to_owned());
    }
    // As a table's header, the cell cannot be taken for the start of a block.
    let table = format!("|{}|\n|-|", cell.replace('|', "\\|"));
    let events = Parser::new_ext(&table, Options::ENABLE_TABLES);
    let inside = events.skip_while(|event| *event != Event::Start(Tag::TableCell)).skip(1);
    let inside: Vec<_> = inside.take_while(|event| *event != Event::End(TagEnd::TableCell)).collect();
    let piece = |event: &Event| match event {
        Event::Text(text) | Event::Code(text) => Some(text.to_string()),
        Event::Start(Tag::Strong) | Event::End(TagEnd::Strong) => Some(String::new()),
        _ => None,
    };
    match &inside[..] {
        [Event::Code(code)] | [Event::Start(Tag::Strong), Event::Text(code), Event::End(TagEnd::Strong)] => {
            Some(plain(code))
        }
        _ => Some(
            inside
                .iter()
                .map(piece)
                .collect::<Option<_>>()
                .filter(|_| is_name())
                .unwrap_or_else(|| cell.to_owned()),
        ),
    }
}

/// A cell or a property's value, written so that it reads back the same.
pub(super) fn written(column: &str, text: &str) -> String {
    let text = plain(text);
    let is_safe = !text.contains("<!--") && cell_text(column, &text).is_some_and(|read| read == text);
    if is_safe { text } else { crate::text::code_span(&text) }
}
