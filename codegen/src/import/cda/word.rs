//! Reads a guide from a Word document: its paragraphs and tables become the lines of a text.

use std::collections::BTreeMap;
use std::path::Path;

use roxmltree::{Document, Node};

use super::guide::Guide;
use super::nesting::{self, Place};
use super::text::{self, Line};
use super::{pattern, statement};
use crate::archive::Archive;
use crate::fault::{Fault, Faults};
use crate::input;
use crate::text::plain;
use crate::xml::{self, LocalNames};

const BODY: &str = "word/document.xml";

pub(super) fn read(file: &Path) -> Result<Guide, Faults> {
    let unreadable = |error: &dyn std::fmt::Display| {
        Fault::in_file(file, format!("is no Word document: {error}")).suggest("save it again as .docx")
    };
    let mut archive = Archive::open(file, input::bytes(file)?).map_err(|error| unreadable(&error))?;
    let body = archive.part(BODY)?.ok_or_else(|| unreadable(&format!("it has no {BODY}")))?;
    let numbering = archive.part("word/numbering.xml")?.unwrap_or_default();
    let body = xml::parse(&file.join(BODY), &body)?;
    let mut reader = Reader {
        levels: xml::parse(file, &numbering).map(|own| levels(&own)).unwrap_or_default(),
        ..Reader::default()
    };
    reader.add_blocks(body.root());
    let mut guide = text::guide(file, "Word", reader.lines)?;
    // Text boxes hold examples, and are read for their numbers alone.
    for paragraph in body.descendants().filter(|node| node.is("txbxContent")).flat_map(|own| own.children()) {
        guide.numbers.extend(statement::stray_ids(&content(paragraph), "it is in a text box"));
    }
    Ok(guide)
}

fn value<'a>(node: Node<'a, '_>, path: &[&str]) -> Option<&'a str> {
    node.child(path)?.value_of("val")
}

/// The format and the first number of each level of each list.
fn levels(numbering: &Document) -> BTreeMap<(String, usize), (String, usize)> {
    let parts = |name| numbering.root_element().children().filter(move |node| node.is(name));
    let patterns: BTreeMap<_, _> =
        parts("abstractNum").map(|own| (own.value_of("abstractNumId"), own)).collect();
    let mut levels = BTreeMap::new();
    for list in parts("num") {
        for level in patterns.get(&value(list, &["abstractNumId"])).iter().flat_map(|own| own.children()) {
            let Some((list, depth)) =
                list.value_of("numId").zip(level.value_of("ilvl").and_then(|own| own.parse().ok()))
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
                        node.children().filter(|cell| cell.is("tc")).map(|cell| plain(&content(cell)));
                    self.lines.push(Line { cells: cells.collect(), ..Line::default() });
                }
                _ => waiting.extend(node.children().rev()),
            }
        }
    }

    fn add_paragraph(&mut self, paragraph: Node) {
        let indent = paragraph.child(&["pPr", "ind"]).and_then(|own| own.value_of("left")?.parse().ok());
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
