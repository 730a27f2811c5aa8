//! Reads a guide from the text of its PDF: headings, numbered statements and pipe tables.

use std::path::Path;

use super::guide::{Appendix, Guide, Item, Template, ValueSet};
use super::nesting::{self, Marker};
use super::pattern;
use crate::fault::{Fault, Faults};
use crate::input;
use crate::text::plain;

pub(super) fn read(file: &Path) -> Result<Guide, Faults> {
    let lines = lines(&input::read(file)?);
    let mut guide = Guide { source: "text".to_owned(), ..Guide::default() };
    let is_template = |line: &str| pattern!(r"^\[ ?\w+ ?: ?templateId").is_match(line);
    let is_value_set = |line: &str| cells(line).is_some_and(|cells| cells[0] == "Value Set");
    let is_appendix = |line: &str| pattern!(r"^(?i:appendices|appendix \w\b.*)$").is_match(line);
    let starts: Vec<_> =
        (1..lines.len()).filter(|at| is_template(&lines[*at]) || is_value_set(&lines[*at])).collect();
    let mut end = 0;
    for (index, start) in starts.iter().enumerate() {
        let title = &lines[start - 1];
        if is_template(title) || is_value_set(title) {
            let fault = Fault::in_file(file, format!("`{}` has no title", lines[*start]));
            return Err(fault.suggest("put its title on the line above it").into());
        }
        let body =
            &lines[*start..starts.get(index + 1).map_or(lines.len(), |next| (next - 1).max(start + 1))];
        if is_template(&body[0]) {
            let is_end = |line: &String| {
                *line == format!("{title} example") || line.starts_with("Chapter") || is_appendix(line)
            };
            let body = &body[..body.iter().position(is_end).unwrap_or(body.len())];
            let mut template = Template::new(title, &body[0], Vec::new());
            template = Template::new(title, &body[0], nesting::nest(&template.class, entries(&body[1..])));
            guide.templates.push(template);
            end = start + body.len();
        } else {
            let mut set = ValueSet::new(title);
            // A page break splits a table, and may leave a stray line in it.
            let body = &body[..body
                .iter()
                .position(|line| line.starts_with("Chapter") || is_appendix(line))
                .unwrap_or(body.len())];
            body.iter().filter_map(|line| cells(line)).for_each(|row| set.add_row(&row));
            guide.value_sets.push(set);
            end = start + body.len();
        }
    }
    if guide.templates.is_empty() {
        let fault = Fault::in_file(file, "holds no template");
        return Err(fault
            .suggest("a template is a title and then a line like `[Section: templateId 1.2.3]`")
            .into());
    }
    guide.appendices = appendices(&lines[end..]);
    Ok(guide)
}

/// The lines that say something, without examples and emphasis.
fn lines(text: &str) -> Vec<String> {
    let mut in_example = false;
    let mut lines = Vec::new();
    for line in text.lines() {
        if line.trim_start().starts_with("```") {
            in_example = !in_example;
        } else if !in_example && !line.chars().all(|c| "|-: \t".contains(c)) {
            let line = pattern!(r"\[([^\[\]]*)\]\(#[^)]*\)").replace_all(line, "$1");
            let line = line.replace("..*]", "..\0]").replace(['*', '`'], "").replace('\0', "*");
            lines.push(plain(pattern!(r"</?[ib]>|^#+ ").replace_all(&line, "").as_ref()));
        }
    }
    lines
}

fn cells(line: &str) -> Option<Vec<String>> {
    let inner = line.strip_prefix('|')?;
    Some(inner.strip_suffix('|').unwrap_or(inner).split('|').map(plain).collect())
}

/// A template's list entries in order, each with the notes that follow it.
fn entries(body: &[String]) -> Vec<(Marker, Item)> {
    let mut entries: Vec<(Marker, String, String)> = Vec::new();
    for line in body.iter().filter(|line| !line.starts_with('|')) {
        let marked = pattern!(r"^(?:- )?([0-9]{1,3}|[a-z]|[ivx]+)\. (.*)").captures(line);
        match (marked, entries.last_mut()) {
            (Some(found), _) => entries.push((Marker::new(&found[1]), found[2].to_owned(), String::new())),
            (None, Some((_, statement, notes))) if notes.is_empty() && continues(statement, line) => {
                *statement += &format!(" {line}");
            }
            (None, Some((_, _, notes))) => *notes += &format!("{line} "),
            (None, None) => {}
        }
    }
    entries
        .into_iter()
        .map(|(marker, statement, notes)| (marker, Item { notes, ..Item::new(&statement) }))
        .collect()
}

/// Whether a line is the rest of a statement that was wrapped.
fn continues(statement: &str, line: &str) -> bool {
    let is_open = statement.matches('(').count() > statement.matches(')').count()
        || pattern!(r"(?:,|\]|ValueSet|from|which|SHALL|SHOULD|MAY|be|selected|with|is|such|that|to)$")
            .is_match(statement);
    let ends_it = pattern!(r"^[^.]*(?:\.[0-9][^.]*)*\( ?CONF[^)]*\)\.?$").is_match(line)
        && !statement.ends_with([')', '.']);
    is_open || ends_it || pattern!(r"^(?:\(CONF|\(CodeSystem|\(templateId|such that|, which)").is_match(line)
}

/// Each table after the last template or value set, under the last heading before it.
fn appendices(lines: &[String]) -> Vec<Appendix> {
    let mut appendices: Vec<Appendix> = Vec::new();
    let mut heading = None;
    for line in lines {
        match cells(line) {
            Some(row) => {
                appendices.extend(
                    heading.take().map(|title: &String| Appendix { title: title.clone(), rows: Vec::new() }),
                );
                appendices.last_mut().into_iter().for_each(|appendix| appendix.rows.push(row.clone()));
            }
            None if line.len() < 100 && !line.ends_with('.') && !line.starts_with('-') => {
                heading = Some(line)
            }
            None => {}
        }
    }
    appendices
}
