//! The source, with each finding in the margin beside its place.

use std::io::{self, Write};

use super::Text;
use crate::output::Entry;
use crate::output::human::marked;
use crate::output::summary::counted;

/// The lines around a finding that are never folded away.
const CONTEXT: usize = 2;
/// A line starts a new row at a finding that is further than this from the row's start, as in a file without breaks.
const MOST_BYTES_BEFORE: usize = 160;

pub fn write(out: &mut Vec<u8>, source: &str, findings: &[Entry]) -> io::Result<()> {
    let source = source.replace("\r\n", "\n");
    let lines: Vec<_> = source.strip_suffix(['\n', '\r']).unwrap_or(&source).split(['\n', '\r']).collect();
    let (mut on_line, mut is_near) = (vec![Vec::new(); lines.len()], vec![false; lines.len()]);
    for finding in findings {
        let index = finding.line.clamp(1, lines.len()) - 1;
        on_line[index].push(finding);
        is_near[index.saturating_sub(CONTEXT)..lines.len().min(index + CONTEXT + 1)].fill(true);
    }
    let mut first = 0;
    for run in is_near.chunk_by(|a, b| a == b) {
        let is_folded = !run[0] && run.len() > 2 * CONTEXT;
        if is_folded {
            writeln!(
                out,
                r#"<details class="fold"><summary>{} without findings</summary>"#,
                counted(run.len(), "line")
            )?;
        }
        for index in first..first + run.len() {
            on_line[index].sort_by_key(|finding| finding.column);
            line(out, index + 1, lines[index], &on_line[index])?;
        }
        if is_folded {
            writeln!(out, "</details>")?;
        }
        first += run.len();
    }
    Ok(())
}

fn line(out: &mut Vec<u8>, number: usize, text: &str, findings: &[&Entry]) -> io::Result<()> {
    let mut offsets = text.char_indices().map(|(offset, _)| offset).zip(1..).peekable();
    let mut place = |finding: &Entry| {
        while offsets.next_if(|(_, column)| *column < finding.column).is_some() {}
        offsets.peek().map_or(text.len(), |(offset, _)| *offset)
    };
    let (mut start, mut own) = (0, Vec::new());
    for finding in findings {
        let offset = place(finding);
        if offset - start > MOST_BYTES_BEFORE {
            row(out, number, &text[start..offset], &std::mem::take(&mut own))?;
            start = offset;
        }
        own.push((offset - start, *finding));
    }
    row(out, number, &text[start..], &own)
}

fn row(out: &mut Vec<u8>, number: usize, text: &str, findings: &[(usize, &Entry)]) -> io::Result<()> {
    let worst = findings.iter().map(|(_, finding)| finding.severity).max();
    write!(out, r#"<div class="row {}"><i>{number}</i><code>"#, worst.map_or("", |worst| worst.as_str()))?;
    let mut marks: Vec<_> = findings
        .iter()
        .map(|(at, finding)| (at, marked(&text[*at..], finding.path)))
        .map(|(at, span)| (at + span.start, at + span.end))
        .collect();
    marks.sort_unstable();
    let mut done = 0;
    for (start, end) in marks {
        if start >= done && end > start {
            write!(out, "{}<mark>{}</mark>", Text(&text[done..start]), Text(&text[start..end]))?;
            done = end;
        }
    }
    write!(out, "{}</code>", Text(&text[done..]))?;
    if worst.is_some() {
        write!(out, "<aside>")?;
        findings.iter().try_for_each(|(_, finding)| note(out, finding))?;
        write!(out, "</aside>")?;
    }
    writeln!(out, "</div>")
}

/// The findings alone.
pub fn list(out: &mut Vec<u8>, findings: &[Entry]) -> io::Result<()> {
    write!(out, r#"<div class="list">"#)?;
    findings.iter().try_for_each(|finding| note(out, finding))?;
    writeln!(out, "</div>")
}

fn note(
    out: &mut Vec<u8>,
    Entry { severity, rule, path, line, column, message, trace }: &Entry,
) -> io::Result<()> {
    let (rule, message, trace) = (Text(rule), super::message(message), Text(trace));
    let path = Text(path).to_string().replace('/', "<wbr>/");
    write!(out, r#"<p class="finding {severity}"><b>{severity}</b> <var>{rule}</var> {message}"#)?;
    write!(out, "<small>{line}:{column} {path} {trace}</small></p>")
}
