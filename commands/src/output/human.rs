//! Findings for people: each with its source line, or one line each.

use std::io::{self, Write};
use std::ops::Range;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use bluelight_runtime::Severity;

use super::{Entry, acts, printable};

/// How many characters of a long line are shown before and after a finding's place.
const BEFORE: usize = 80;
const AFTER: usize = 200;

fn traced(entry: &Entry) -> String {
    if entry.trace.is_empty() { String::new() } else { format!(" ({})", entry.trace) }
}

pub fn lines(out: &mut Vec<u8>, file: &str, entries: &[Entry], has_colour: bool) -> io::Result<()> {
    let file = printable(file);
    for entry @ Entry { severity, rule, path, line, column, message, .. } in entries {
        let (start, end) = match severity {
            _ if !has_colour => ("", ""),
            Severity::Error => ("\x1b[1;91m", "\x1b[0m"),
            Severity::Warning => ("\x1b[1;33m", "\x1b[0m"),
            Severity::Info => ("\x1b[1;94m", "\x1b[0m"),
        };
        writeln!(
            out,
            "{file}:{line}:{column}: {start}{severity}[{rule}]{end} {}",
            printable(&format!("{path}: {message}{}", traced(entry)))
        )?;
    }
    Ok(())
}

pub fn excerpts(
    out: &mut Vec<u8>,
    file: &str,
    entries: &[Entry],
    cursor: &mut Cursor,
    has_colour: bool,
) -> io::Result<()> {
    let renderer = if has_colour { Renderer::styled() } else { Renderer::plain() };
    let file = printable(file);
    for entry in entries {
        let level = match entry.severity {
            Severity::Error => Level::ERROR,
            Severity::Warning => Level::WARNING,
            Severity::Info => Level::INFO,
        };
        let (line, span) = cursor.excerpt(entry);
        let mut group = Group::with_title(level.primary_title(printable(entry.message)).id(entry.rule));
        let snippet =
            Snippet::source(&line).line_start(entry.line).annotation(AnnotationKind::Primary.span(span));
        let origin = Origin::path(&file).line(entry.line).char_column(entry.column);
        group = match line.trim() {
            "" => group.element(origin),
            // A snippet counts its column from the start of what it shows.
            _ if entry.column > BEFORE => group.element(origin).element(snippet),
            _ => group.element(snippet.path(&file)),
        };
        if entry.path != "/" {
            group = group.element(Level::NOTE.with_name("at").message(format!(
                "{}{}",
                entry.path,
                traced(entry)
            )));
        }
        writeln!(out, "{}\n", renderer.render(&[group]))?;
    }
    Ok(())
}

/// A place in a file. An envelope's findings go back and forth between its header and its payloads, so it leaves
/// marks to start from.
pub struct Cursor<'a> {
    source: &'a str,
    /// The line of the file at which the source starts.
    first_line: usize,
    offset: usize,
    line: usize,
    column: usize,
    /// Lines and columns in order, each with its offset.
    marks: Vec<((usize, usize), usize)>,
}

const BYTES_A_MARK: usize = 1024;

impl<'a> Cursor<'a> {
    pub fn new(source: &'a str, first_line: usize) -> Self {
        Self { source, first_line, offset: 0, line: first_line, column: 1, marks: Vec::new() }
    }

    /// The text around a finding, and the part of it to mark.
    fn excerpt(&mut self, entry: &Entry) -> (String, Range<usize>) {
        let wanted = (entry.line, entry.column);
        let earlier = &self.marks[..self.marks.partition_point(|mark| mark.0 <= wanted)];
        let nearest = earlier.last().copied().unwrap_or(((self.first_line, 1), 0));
        if !(nearest.0..=wanted).contains(&(self.line, self.column)) {
            ((self.line, self.column), self.offset) = nearest;
        }
        let mut rest = self.source[self.offset..].chars();
        while (self.line, self.column) < wanted {
            if self.offset / BYTES_A_MARK > self.marks.len() {
                self.marks.push(((self.line, self.column), self.offset));
            }
            let Some(c) = rest.next() else { break };
            self.offset += c.len_utf8();
            let ends_line = c == '\n' || (c == '\r' && !rest.as_str().starts_with('\n'));
            (self.line, self.column) =
                if ends_line { (self.line + 1, 1) } else { (self.line, self.column + 1) };
        }
        let is_on_line = |c: &char| !matches!(c, '\n' | '\r');
        let safe = |c: char| {
            if c == '\t' {
                ' '
            } else if acts(c) {
                char::REPLACEMENT_CHARACTER
            } else {
                c
            }
        };
        let before: Vec<_> =
            self.source[..self.offset].chars().rev().take_while(is_on_line).take(BEFORE).collect();
        let before: String = before.into_iter().rev().map(safe).collect();
        let after: String = rest.take_while(is_on_line).take(AFTER).map(safe).collect();
        let span = marked(&after, entry.path);
        (before.clone() + &after, before.len() + span.start..before.len() + span.end)
    }
}

/// The attribute that a path ends in if the tag has it, or else the first word.
pub(super) fn marked(text: &str, path: &str) -> Range<usize> {
    let tag = &text[..text.find('>').unwrap_or(text.len())];
    let attribute = path.rsplit_once("/@").and_then(|(_, name)| {
        let start = tag.find(&format!(" {name}="))? + 1;
        let value = &tag[start + name.len() + 1..];
        let quote = value.chars().next().filter(|c| matches!(c, '"' | '\''))?;
        Some(start..start + name.len() + value[1..].find(quote)? + 3)
    });
    attribute.unwrap_or_else(|| 0..tag.find([' ', ',']).unwrap_or(tag.len()))
}

#[cfg(test)]
mod tests {
    use super::{Cursor, Entry, Severity};

    #[test]
    fn an_excerpt_is_the_same_from_any_side() {
        let source: String = (1..=3000).map(|line| format!("<a{line}/>\r\n")).collect();
        let mut cursor = Cursor::new(&source, 1);
        for line in (0..500).map(|turn| turn * 1237 % 3000 + 1) {
            let entry = Entry { line, ..Entry::on_file(Severity::Error, "", "") };
            assert_eq!(cursor.excerpt(&entry).0, format!("<a{line}/>"));
        }
    }
}
