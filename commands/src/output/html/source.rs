//! The source, with each finding in the margin beside its place.

use std::ops::Range;

use maud::{Markup, html};

use super::Text;
use crate::output::Entry;
use crate::output::human::marked;
use crate::output::summary::counted;

/// The lines around a finding that are never folded away.
const CONTEXT: usize = 2;
/// A line starts a new row at a finding that is further than this from the row's start, as in a file without breaks.
const MOST_BYTES_BEFORE: usize = 160;

pub fn rows(source: &str, first_line: usize, findings: &[Entry]) -> Markup {
    let source = source.replace("\r\n", "\n");
    let lines: Vec<_> = source.strip_suffix(['\n', '\r']).unwrap_or(&source).split(['\n', '\r']).collect();
    let (mut on_line, mut is_near) = (vec![Vec::new(); lines.len()], vec![false; lines.len()]);
    for finding in findings {
        let index = finding.line.saturating_sub(first_line).min(lines.len() - 1);
        on_line[index].push(finding);
        is_near[index.saturating_sub(CONTEXT)..lines.len().min(index + CONTEXT + 1)].fill(true);
    }
    on_line.iter_mut().for_each(|findings| findings.sort_by_key(|finding| finding.column));
    let mut all = (first_line..).zip(lines).zip(on_line);
    html! {
        @for run in is_near.chunk_by(|a, b| a == b) {
            @let rows = html! {
                @for ((number, text), findings) in all.by_ref().take(run.len()) { (line(number, text, &findings)) }
            };
            @if !run[0] && run.len() > 2 * CONTEXT {
                details.fold { summary { (counted(run.len(), "line")) " without findings" } "\n" (rows) } "\n"
            } @else {
                (rows)
            }
        }
    }
}

fn line(number: usize, text: &str, findings: &[&Entry]) -> Markup {
    let mut offsets = text.char_indices().map(|(offset, _)| offset).zip(1..).peekable();
    let mut place = |finding: &Entry| {
        while offsets.next_if(|(_, column)| *column < finding.column).is_some() {}
        offsets.peek().map_or(text.len(), |(offset, _)| *offset)
    };
    let (mut start, mut own, mut earlier) = (0, Vec::new(), Vec::new());
    for finding in findings {
        let offset = place(finding);
        if offset - start > MOST_BYTES_BEFORE {
            earlier.push(row(number, &text[start..offset], &std::mem::take(&mut own)));
            start = offset;
        }
        own.push((offset - start, *finding));
    }
    html! { @for row in earlier { (row) } (row(number, &text[start..], &own)) }
}

fn row(number: usize, text: &str, findings: &[(usize, &Entry)]) -> Markup {
    let worst = findings.iter().map(|(_, finding)| finding.severity).max();
    let marks = marks(text, findings);
    let plain_starts = std::iter::once(0).chain(marks.iter().map(|mark| mark.end));
    html! {
        div.row.(worst.map_or("", |worst| worst.as_str())) {
            i { (number) }
            code {
                @for (start, span) in plain_starts.zip(&marks) {
                    (Text(&text[start..span.start])) mark { (Text(&text[span.clone()])) }
                }
                (Text(&text[marks.last().map_or(0, |mark| mark.end)..]))
            }
            @if worst.is_some() { aside { @for (_, finding) in findings { (note(finding)) } } }
        } "\n"
    }
}

/// The parts of a row to mark, in order and apart.
fn marks(text: &str, findings: &[(usize, &Entry)]) -> Vec<Range<usize>> {
    let mut marks: Vec<_> = findings
        .iter()
        .map(|(at, finding)| (at, marked(&text[*at..], finding.path)))
        .map(|(at, span)| at + span.start..at + span.end)
        .filter(|mark| !mark.is_empty())
        .collect();
    marks.sort_unstable_by_key(|mark| (mark.start, mark.end));
    marks.dedup_by(|mark, last| mark.start < last.end);
    marks
}

/// The findings alone.
pub fn list(findings: &[Entry]) -> Markup {
    html! { div.list { @for finding in findings { (note(finding)) } } "\n" }
}

fn note(Entry { severity, rule, path, line, column, message, trace }: &Entry) -> Markup {
    html! {
        p.finding.(severity.as_str()) {
            b { (severity.as_str()) } " " var { (Text(rule)) } " " (super::message(message))
            small {
                (line) ":" (column) " "
                @for (index, step) in path.split('/').enumerate() {
                    @if index > 0 { wbr; "/" }
                    (Text(step))
                }
                " " (Text(trace))
            }
        }
    }
}
