//! Reads a guide from a Word document: its paragraphs and tables become the lines of a text.

use std::collections::BTreeMap;
use std::io::Read;
use std::path::Path;

use roxmltree::{Document, Node};

use super::guide::Guide;
use super::nesting::{self, Place};
use super::text::{self, Line};
use super::{pattern, statement};
use crate::fault::{Fault, Faults};
use crate::text::plain;

/// A part that unpacks to more is not read.
const LARGEST_PART: u64 = 1 << 29;

pub(super) fn read(file: &Path) -> Result<Guide, Faults> {
    let unreadable = |error: &dyn std::fmt::Display| {
        Fault::in_file(file, format!("is no Word document: {error}")).suggest("save it again as .docx")
    };
    let opened = std::fs::File::open(file).map_err(|error| unreadable(&error))?;
    let mut archive = zip::ZipArchive::new(opened).map_err(|error| unreadable(&error))?;
    let mut part = |name: &str| {
        let mut text = String::new();
        let part = archive.by_name(name).map_err(|error| unreadable(&error))?;
        part.take(LARGEST_PART).read_to_string(&mut text).map_err(|error| unreadable(&error)).map(|_| text)
    };
    let (body, numbering) = (part("word/document.xml")?, part("word/numbering.xml").unwrap_or_default());
    let body = Document::parse(&body).map_err(|error| unreadable(&error))?;
    let mut reader = Reader {
        levels: Document::parse(&numbering).map(|own| levels(&own)).unwrap_or_default(),
        ..Reader::default()
    };
    reader.add_blocks(body.root());
    let mut guide = text::guide(file, "Word", reader.lines)?;
    // Text boxes hold examples, and are read for their numbers alone.
    for paragraph in body.descendants().filter(|node| is(*node, "txbxContent")).flat_map(|own| own.children())
    {
        guide.numbers.extend(statement::stray_ids(&content(paragraph), "it is in a text box"));
    }
    Ok(guide)
}

fn is(node: Node, name: &str) -> bool {
    node.tag_name().name() == name
}

fn attribute<'a>(node: Node<'a, '_>, name: &str) -> Option<&'a str> {
    node.attributes().find(|attribute| attribute.name() == name).map(|attribute| attribute.value())
}

fn child<'a, 'i>(node: Node<'a, 'i>, path: &[&str]) -> Option<Node<'a, 'i>> {
    path.iter().try_fold(node, |node, name| node.children().find(|child| is(*child, name)))
}

fn value<'a>(node: Node<'a, '_>, path: &[&str]) -> Option<&'a str> {
    attribute(child(node, path)?, "val")
}

/// The format and the first number of each level of each list.
fn levels(numbering: &Document) -> BTreeMap<(String, usize), (String, usize)> {
    let parts = |name| numbering.root_element().children().filter(move |node| is(*node, name));
    let patterns: BTreeMap<_, _> =
        parts("abstractNum").map(|own| (attribute(own, "abstractNumId"), own)).collect();
    let mut levels = BTreeMap::new();
    for list in parts("num") {
        for level in patterns.get(&value(list, &["abstractNumId"])).iter().flat_map(|own| own.children()) {
            let Some((list, depth)) =
                attribute(list, "numId").zip(attribute(level, "ilvl").and_then(|own| own.parse().ok()))
            else {
                continue;
            };
            let start = value(level, &["start"]).and_then(|own| own.parse().ok()).unwrap_or(1);
            levels.insert(
                (list.to_owned(), depth),
                (value(level, &["numFmt"]).unwrap_or("decimal").to_owned(), start),
            );
        }
    }
    levels
}

/// The text that a reader sees, without drawings and what was deleted.
fn content(node: Node) -> String {
    let (mut text, mut waiting) = (String::new(), vec![node]);
    while let Some(node) = waiting.pop() {
        match node.tag_name().name() {
            "t" => text += node.text().unwrap_or_default(),
            "tab" => text.push(' '),
            "br" | "cr" => text.push('\n'),
            "noBreakHyphen" => text.push('-'),
            "pPr" | "drawing" | "pict" | "AlternateContent" | "del" | "moveFrom" => {}
            name => {
                text.extend((name == "p").then_some(' '));
                waiting.extend(node.children().rev());
            }
        }
    }
    text
}

#[derive(Default)]
struct Reader {
    levels: BTreeMap<(String, usize), (String, usize)>,
    /// The last number of each level of each list.
    counts: BTreeMap<(String, usize), usize>,
    lines: Vec<Line>,
}

impl Reader {
    fn add_blocks(&mut self, root: Node) {
        let mut waiting = vec![root];
        while let Some(node) = waiting.pop() {
            match node.tag_name().name() {
                "p" => self.add_paragraph(node),
                "tr" => {
                    let cells =
                        node.children().filter(|cell| is(*cell, "tc")).map(|cell| plain(&content(cell)));
                    self.lines.push(Line { cells: cells.collect(), ..Line::default() });
                }
                _ => waiting.extend(node.children().rev()),
            }
        }
    }

    fn add_paragraph(&mut self, paragraph: Node) {
        let indent = child(paragraph, &["pPr", "ind"]).and_then(|own| attribute(own, "left")?.parse().ok());
        let mut place = Place { indent: indent.unwrap_or(0), level: None };
        let list = value(paragraph, &["pPr", "numPr", "numId"]).unwrap_or_default().to_owned();
        let key =
            (list, value(paragraph, &["pPr", "numPr", "ilvl"]).and_then(|own| own.parse().ok()).unwrap_or(0));
        let mut text = content(paragraph);
        let is_heading =
            value(paragraph, &["pPr", "pStyle"]).is_some_and(|style| style.starts_with("Heading"));
        if let Some((format, start)) =
            self.levels.get(&key).filter(|level| level.0 != "bullet" && !is_heading)
        {
            self.counts.retain(|other, _| other.0 != key.0 || other.1 <= key.1);
            let count = *self
                .counts
                .entry(key.clone())
                .and_modify(|count| *count = count.saturating_add(1))
                .or_insert(*start);
            // The number may have been typed as well.
            text = format!(
                "{}. {}",
                nesting::marker(format, count),
                pattern!(r"^\s*[0-9]+\. ").replace(&text, "")
            );
            place.level = Some(key);
        }
        for text in text.lines().map(plain).filter(|text| !text.is_empty()) {
            self.lines.push(Line { text, place: place.clone(), cells: Vec::new() });
        }
    }
}
