//! The pages of a DMS. They are XHTML but for their scripts, so those are blanked before parsing.

use std::path::Path;
use std::sync::LazyLock;

use regex::{Captures, Regex};
use roxmltree::{Document, Node, ParsingOptions};

use super::view::{self, Line, Notes, View};
use crate::fault::{Fault, Faults, Place};
use crate::input;
use crate::text::plain;

static NOT_XML: LazyLock<Regex> = LazyLock::new(|| {
    Regex::new(r"(?is)<script\b[^>]*/>|<script\b.*?</script\s*>|<\?xml.*?\?>|<!DOCTYPE[^>]*>|&nbsp;")
        .expect("a valid pattern")
});

/// Parses a page and gives it to `read`.
pub(super) fn with_page<T>(file: &Path, read: impl FnOnce(Node) -> Result<T, Faults>) -> Result<T, Faults> {
    let text = input::read(file)?;
    // Keeping the line ends keeps the line numbers.
    let text = NOT_XML
        .replace_all(&text, |found: &Captures| format!(" {}", "\n".repeat(found[0].matches('\n').count())));
    let unreadable = |error: roxmltree::Error| {
        Place::new(file, error.pos().row as usize).fault(format!("the page is not XHTML: {error}"))
    };
    read(Document::parse_with_options(&text, ParsingOptions::default()).map_err(unreadable)?.root_element())
}

pub(super) fn text_of(node: Node) -> String {
    let piece = |node: Node<'_, '_>| match node.tag_name().name() {
        "br" | "p" | "li" | "td" | "th" => " ".to_owned(),
        _ => node.text().filter(|_| node.is_text()).unwrap_or_default().to_owned(),
    };
    plain(&node.descendants().map(piece).collect::<String>())
}

pub(super) fn named<'a, 'i>(node: Node<'a, 'i>, name: &'static str) -> impl Iterator<Item = Node<'a, 'i>> {
    node.descendants().filter(move |node| node.tag_name().name() == name)
}

pub(super) fn cells<'a, 'i>(row: Node<'a, 'i>) -> Vec<Node<'a, 'i>> {
    row.children().filter(|cell| matches!(cell.tag_name().name(), "td" | "th")).collect()
}

/// A table's own rows, without those of the tables inside it.
pub(super) fn rows<'a, 'i>(table: Node<'a, 'i>) -> impl Iterator<Item = Node<'a, 'i>> {
    named(table, "tr")
        .filter(move |row| row.ancestors().find(|node| node.tag_name().name() == "table") == Some(table))
}

pub(super) fn read_view(file: &Path) -> Result<View, Faults> {
    with_page(file, |page| {
        let is_view =
            |node: &Node| node.attribute("class").is_some_and(|class| class.contains("tabularview"));
        let content = page.descendants().find(is_view).unwrap_or(page);
        let table =
            named(content, "table").next().ok_or_else(|| Fault::in_file(file, "the page has no table"))?;
        let source = page.document().input_text();
        let (mut lines, mut counted, mut number) = (Vec::new(), 0, 1);
        for row in rows(table) {
            number += source[counted..row.range().start].matches('\n').count();
            counted = row.range().start;
            let [head, others @ ..] = &cells(row)[..] else { continue };
            let text = text_of(*head);
            let line = match head.attribute("class") {
                _ if view::is_row(&text) => {
                    Line::Row(text, others.first().map(|prose| notes(*prose)).unwrap_or_default())
                }
                Some(class) if class.ends_with("class") => Line::Class(text),
                _ => continue,
            };
            lines.push((line, Place::new(file, number)));
        }
        View::new(&named(content, "h3").next().map(text_of).unwrap_or_default(), lines, Place::new(file, 0))
    })
}

/// The codes of the tables under a row: headed `nullFlavor`, or `Code` and `Definition` for its uses.
fn notes(prose: Node) -> Notes {
    let mut notes = Notes::default();
    notes.read_prose(&text_of(prose));
    for table in named(prose, "table") {
        let mut lines = rows(table).map(|row| cells(row).into_iter().map(text_of).collect::<Vec<_>>());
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
pub(super) fn read_template_list(file: &Path) -> Result<Vec<String>, Faults> {
    with_page(file, |page| {
        Ok(named(page, "area")
            .filter_map(|area| Some(input::stem(Path::new(area.attribute("href")?))))
            .collect())
    })
}
