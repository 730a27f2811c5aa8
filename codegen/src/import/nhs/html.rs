//! The tabular views and the lists of templates among a DMS's pages.

use std::path::Path;

use super::page::{self, Data};
use super::view::{self, Line, Notes, View};
use crate::fault::{Fault, Place};
use crate::import::pattern;
use crate::input;
use crate::text::plain;

/// A view's title. It is wanted of every view, so the page is only searched.
pub(super) fn read_title(file: &Path) -> String {
    let text = input::read(file).unwrap_or_default();
    let heading = pattern!(r"(?is)<(title|h[1-3])\b[^>]*>((?:[^<]|<[^/]|</[^th])*?tabular\s+view)\s*<");
    // Newer pages have the DMS's name above their own heading, which is the lowest.
    let start = &text[..pattern!(r"\[[0-9]\.\.").find(&text).map_or(text.len(), |row| row.start())];
    let title =
        heading.captures_iter(start).last().and_then(|found| found.get(2)).map_or("", |title| title.as_str());
    view::title(&plain(&pattern!("<[^>]*>|&nbsp;").replace_all(title, " ")))
}

pub(super) fn read_view(file: &Path) -> Result<View, Fault> {
    let page = page::read(file)?;
    let is_view = |table: &page::Node| {
        table.rows().iter().any(|row| {
            row.cells()
                .first()
                .is_some_and(|head| view::is_row(&head.text()) && head.named("table").next().is_none())
        })
    };
    let mut lines = Vec::new();
    page.named("table").find(is_view).iter().for_each(|table| add_lines(table, file, &mut lines));
    View::new(read_title(file), lines, Place::new(file, 0))
}

/// A class's cell has a style or a colour for its sort.
fn is_marked(cell: &Data) -> bool {
    let is_colour = |colour: &str| !["white", "#ffffff", "#fff"].contains(&&*colour.to_lowercase());
    cell.attribute("class").is_some_and(|class| class.ends_with("class"))
        || cell.attribute("bgcolor").is_some_and(is_colour)
}

fn add_lines(table: &Data, file: &Path, lines: &mut Vec<(Line, Place)>) {
    for row in table.rows() {
        let [head, others @ ..] = &row.cells()[..] else { continue };
        let (text, place) = (head.text(), Place::new(file, row.line));
        if view::is_row(&text) {
            let class = view::alternative(&text).filter(|_| is_marked(head)).map(str::to_owned);
            lines.push((
                Line::Row(text, others.first().map(|prose| notes(prose)).unwrap_or_default()),
                place.clone(),
            ));
            // An alternative with a colour is a class too, whose rows follow.
            lines.extend(class.map(|class| (Line::Class(class), place)));
        } else if !text.is_empty() {
            lines.extend(is_marked(head).then_some((Line::Class(text), place)));
        } else if let Some(inner) = row.named("table").next() {
            // Older views set the rows of a link or an alternative in a table of their own.
            if let Some((Line::Row(above, _), place)) = lines.last() {
                lines.extend(
                    view::alternative(above).map(|class| (Line::Class(class.to_owned()), place.clone())),
                );
            }
            add_lines(&inner, file, lines);
            lines.push((Line::EndOfLink, place));
        }
    }
}

/// The codes of the tables under a row: headed `nullFlavor`, or `Code` and `Definition` for its uses.
fn notes(prose: &Data) -> Notes {
    let mut notes = Notes::default();
    notes.read_prose(&prose.text());
    for table in prose.named("table") {
        let mut lines = table.grid().into_iter();
        let header: Vec<_> =
            lines.next().unwrap_or_default().iter().map(|cell| cell.to_lowercase()).collect();
        let list = match header.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            [first, ..] if first.starts_with("nullflavo") => &mut notes.null_flavors,
            ["code", "definition", ..] => &mut notes.uses,
            _ => continue,
        };
        list.extend(
            lines
                .filter_map(|cells| Some(cells.first()?.replace([' ', '*'], "")))
                .filter(|code| !code.is_empty()),
        );
        list.sort();
        list.dedup();
    }
    notes
}

/// The ids of the templates that a list's page links to.
pub(super) fn read_template_list(file: &Path) -> Result<Vec<String>, Fault> {
    let page = page::read(file)?;
    let targets = page.named("area").filter_map(|area| Some(input::stem(Path::new(area.attribute("href")?))));
    Ok(targets.collect())
}
