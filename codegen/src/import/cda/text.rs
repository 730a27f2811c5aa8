//! Reads a guide from its text: headings, lists of statements and tables.

use std::path::Path;

use super::guide::{Appendix, Guide, Item, Template, ValueSet};
use super::nesting::{self, Entry, Marker, Place};
use super::pattern;
use super::statement::{self, Meaning};
use crate::fault::{Fault, Faults};
use crate::input;
use crate::text::plain;

/// A paragraph, or a row of a table.
#[derive(Default)]
pub(super) struct Line {
    pub text: String,
    pub cells: Vec<String>,
    pub place: Place,
}

impl Line {
    fn starts_template(&self) -> bool {
        pattern!(r"^\[ ?\w+ ?: ?(?:templateId|identifier)").is_match(&self.text)
    }

    fn starts_value_set(&self) -> bool {
        self.cells.first().is_some_and(|first| first == "Value Set" || first.starts_with("Value Set:"))
    }

    fn starts_chapter(&self) -> bool {
        pattern!(r"^(?:Chapter.*|(?i:appendices|appendix \w\b.*))$").is_match(&self.text)
    }
}

pub(super) fn read(file: &Path) -> Result<Guide, Faults> {
    guide(file, "text", lines(&input::read(file)?))
}

pub(super) fn guide(file: &Path, source: &str, lines: Vec<Line>) -> Result<Guide, Faults> {
    let mut guide = Guide { source: source.to_owned(), ..Guide::default() };
    let starts: Vec<_> =
        (0..lines.len()).filter(|at| lines[*at].starts_template() || lines[*at].starts_value_set()).collect();
    let mut end = 0;
    for (index, start) in starts.iter().enumerate() {
        let above = start.checked_sub(1).map(|above| &lines[above]).filter(|above| !above.starts_template());
        let title = &*pattern!(r"^[0-9]+(?:\.[0-9]+)+ ").replace(above.map_or("", |above| &above.text), "");
        // The line above the next is its title, unless it is a statement.
        let is_title =
            |line: &Line| line.cells.is_empty() && !line.text.contains("CONF") && !line.text.contains("..");
        let next = starts
            .get(index + 1)
            .map_or(lines.len(), |next| (next - usize::from(is_title(&lines[next - 1]))).max(start + 1));
        let is_end = |line: &Line| {
            line.starts_chapter()
                || lines[*start].starts_template() && line.text == format!("{title} example")
        };
        let body = &lines[*start..next];
        let body = &body[..body.iter().position(is_end).unwrap_or(body.len())];
        end = start + body.len();
        if lines[*start].starts_template() {
            let class = Template::new(title, &body[0].text, Vec::new()).class;
            guide.templates.push(Template::new(
                title,
                &body[0].text,
                nesting::nest(&class, entries(&body[1..])),
            ));
        } else {
            // A page break splits a table, and may leave a stray line in it.
            let mut set = ValueSet::new(title);
            let is_own = |line: &&Line| !pattern!(r"^(?:Table|Figure) [0-9]+").is_match(&line.text);
            body.iter().take_while(is_own).for_each(|line| set.add_row(&line.cells));
            guide.value_sets.push(set);
        }
    }
    // An introduction shows the form of a heading, with no id in it.
    guide.templates.retain(|template| !template.items.is_empty() || !template.root.is_empty());
    if guide.templates.is_empty() {
        let fault = Fault::in_file(file, "holds no template");
        return Err(fault
            .suggest("a template is a title and then a line like `[Section: templateId 1.2.3]`")
            .into());
    }
    guide.appendices = appendices(&lines[end..]);
    let whole: Vec<_> =
        lines.iter().flat_map(|line| line.cells.iter().chain([&line.text])).map(String::as_str).collect();
    guide
        .numbers
        .extend(statement::stray_ids(&plain(&whole.join(" ")), "it is outside every template's statements"));
    Ok(guide)
}

/// The lines that say something, without examples and emphasis.
fn lines(text: &str) -> Vec<Line> {
    let mut in_example = false;
    let mut lines = Vec::new();
    for line in text.lines() {
        if line.trim_start().starts_with("```") {
            in_example = !in_example;
        } else if !in_example && !line.chars().all(|c| "|-: \t".contains(c)) {
            let place = Place { indent: line.len() - line.trim_start().len(), level: None };
            let line = pattern!(r"\[([^\[\]]*)\]\(#[^)]*\)").replace_all(line, "$1");
            let line = line.replace("..*]", "..\0]").replace(['*', '`'], "").replace('\0', "*");
            let text = plain(pattern!(r"</?[ib]>|^#+ ").replace_all(&line, "").as_ref());
            lines.push(match text.strip_prefix('|') {
                Some(row) => Line {
                    cells: row.strip_suffix('|').unwrap_or(row).split('|').map(plain).collect(),
                    ..Line::default()
                },
                None => Line { text, place, cells: Vec::new() },
            });
        }
    }
    lines
}

/// A template's statements in order, each with the notes that follow it.
fn entries(body: &[Line]) -> Vec<Entry> {
    let marked = |line: &Line| {
        let found = pattern!(r"^(?:- )?([0-9]{1,3}|[a-z]|[ivx]+)[.)] (.*)").captures(&line.text)?;
        Some((Marker::new(&found[1]), found[2].to_owned()))
    };
    let has_markers = body.iter().filter_map(marked).any(|(_, text)| is_statement(&text));
    let mut entries: Vec<(Marker, Place, String, String)> = Vec::new();
    for line in body.iter().filter(|line| line.cells.is_empty()) {
        let text = line.text.trim_start_matches(['-', '•', ' ']);
        let is_new = is_statement(text)
            || !has_markers && text.contains("CONF") && text.starts_with(char::is_uppercase);
        match (marked(line), entries.last_mut()) {
            (Some((marker, text)), _) => entries.push((marker, line.place.clone(), text, String::new())),
            (None, Some((_, _, statement, notes)))
                if notes.is_empty() && continues(statement, &line.text, is_new) =>
            {
                *statement += &format!(" {}", line.text);
            }
            (None, _) if is_new => {
                entries.push((Marker::default(), line.place.clone(), text.to_owned(), String::new()))
            }
            (None, Some((.., notes))) => *notes += &format!("{} ", line.text),
            (None, None) => {}
        }
    }
    let entry = |(marker, place, statement, notes): (_, _, String, String)| Entry {
        marker,
        place,
        item: Item::new(&statement).with_notes(&notes),
    };
    entries.into_iter().map(entry).collect()
}

/// Whether a line starts a statement, whatever the rest of it says.
fn is_statement(text: &str) -> bool {
    pattern!(r"^(?:[A-Za-z][\w/@ ,]* )?(?:(?:SHALL|SHOULD|MAY)(?: NOT)? contain|Contains) [a-z ]*\[[0-9]")
        .is_match(text)
        || text.starts_with(['S', 'C']) && !matches!(Item::new(text).statement.meaning, Meaning::Prose)
}

/// Whether a line is the rest of a statement that was wrapped.
fn continues(statement: &str, line: &str, is_new: bool) -> bool {
    let is_open = statement.matches('(').count() > statement.matches(')').count()
        || pattern!(r"(?:,|\]|ValueSet|from|which|SHALL|SHOULD|MAY|be|selected|with|is|such|that|to)$")
            .is_match(statement);
    let ends_it = pattern!(r"^[^.]*(?:\.[0-9][^.]*)*\( ?CONF[^)]*\)\.?$").is_match(line)
        && !statement.ends_with([')', '.']);
    // A value set's name runs on to its OID and its mode.
    let is_in_binding = pattern!(r"ValueSet (?:[^(]|\([^C]|\(C[^O])*$").is_match(statement)
        && !pattern!("STATIC|DYNAMIC").is_match(statement)
        && pattern!(r"STATIC|DYNAMIC|[0-9]\.[0-9]+\.[0-9]").is_match(line);
    let is_clause =
        pattern!(r"^(?:\( ?CONF|\(CodeSystem|\(templateId|such that|, which|/ ?@|STATIC|DYNAMIC)")
            .is_match(line);
    !is_new && (is_open || ends_it || is_in_binding || is_clause)
}

/// Each table after the last template or value set, under the last heading before it.
fn appendices(lines: &[Line]) -> Vec<Appendix> {
    let mut appendices: Vec<Appendix> = Vec::new();
    let mut heading = None;
    for Line { text, cells, .. } in lines {
        if !cells.is_empty() {
            appendices.extend(
                heading.take().map(|title: &String| Appendix { title: title.clone(), rows: Vec::new() }),
            );
            appendices.last_mut().into_iter().for_each(|appendix| appendix.rows.push(cells.clone()));
        } else if text.len() < 100 && !text.ends_with('.') && !text.starts_with('-') {
            heading = Some(text);
        }
    }
    appendices
}
