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
                if blocks.iter().all(|own| own.end <= range.start) =>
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

pub(super) fn starts_row(line: &str) -> bool {
    line.trim_start().starts_with('|')
}

pub(super) fn rows(text: &str) -> Vec<Line> {
    let cells = |line: &str| {
        let line = line.trim().replace("\\|", "\0");
        let line = line.strip_prefix('|').unwrap_or(&line);
        let cells = line.strip_suffix('|').unwrap_or(line).split('|');
        cells.map(|cell| plain(&cell.replace('\0', "|"))).collect()
    };
    let is_row = |line: &str| line.contains('|') && !line.trim_start().starts_with(['-', '#']);
    (1..)
        .zip(text.lines())
        .filter(|(_, line)| is_row(line))
        .map(|(number, line)| (number, cells(line)))
        .collect()
}

/// The items `- Key: value`, each with its line.
pub(super) fn properties(text: &str) -> impl Iterator<Item = (usize, String, String)> {
    (1..).zip(text.lines()).filter_map(|(line, content)| {
        let content = plain(content);
        let (key, value) = content.strip_prefix(['-', '*'])?.split_once(':')?;
        // The colon of a bold key may stand inside its marks.
        let value = value.strip_prefix("**").filter(|_| key.contains("**")).unwrap_or(value);
        Some((
            line,
            plain(&key.replace("**", "")),
            cell_text("", value.trim()).unwrap_or_else(|| plain(value)),
        ))
    })
}

/// What a cell says once its markup is gone. It says nothing if it is struck through.
pub(super) fn cell_text(column: &str, cell: &str) -> Option<String> {
    let is_name = || is_one_of(column, &NAMES);
    let has_markup = cell.starts_with('`')
        || cell.contains("**")
        || cell.contains("~~")
        || cell.contains(['`', '\\']) && is_name();
    if !has_markup || is_one_of(column, &PROSE) {
        return Some(cell.to_owned());
    }
    // As a table's header, the cell cannot be taken for the start of a block.
    let table = format!("|{}|\n|-|", cell.replace('|', "\\|"));
    let events = Parser::new_ext(&table, Options::ENABLE_TABLES | Options::ENABLE_STRIKETHROUGH);
    let inside = events.skip_while(|event| *event != Event::Start(Tag::TableCell)).skip(1);
    let inside: Vec<_> = inside.take_while(|event| *event != Event::End(TagEnd::TableCell)).collect();
    let piece = |event: &Event| match event {
        Event::Text(text) | Event::Code(text) => Some(text.to_string()),
        Event::Start(Tag::Strong) | Event::End(TagEnd::Strong) => Some(String::new()),
        _ => None,
    };
    match &inside[..] {
        [Event::Start(Tag::Strikethrough), .., Event::End(TagEnd::Strikethrough)] => None,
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
