//! The text of a page of extensions, and the notes that supply what its extraction lost.

use std::path::Path;

use super::page_text::{capture, cells, is_card, is_ruler, release_in};
use super::squashed;
use crate::fault::{Fault, Faults, Place};
use crate::input;

/// One extension of the page.
#[derive(Default)]
pub(super) struct Described {
    pub introduction: String,
    pub contexts: Vec<String>,
    /// The name at the top of its structure, if the page shows one.
    pub structure: String,
    /// The number of rows in its structure.
    pub structure_rows: usize,
    pub parts: Vec<Part>,
    pub items: Vec<Item>,
}

#[derive(Default)]
pub(super) struct Part {
    pub name: String,
    pub card: String,
    pub value_type: String,
}

/// An item of the data set that an extension carries.
pub(super) struct Item {
    pub id: String,
    pub name: String,
    pub card: String,
    pub target: String,
    pub rules: String,
}

pub(super) fn read(file: &Path) -> Result<(Vec<Described>, Option<&'static str>), Faults> {
    let text = input::read(file)?;
    let (mut all, mut faults) = (Vec::<Described>::new(), Faults::default());
    let (mut header, mut introduction) = (Vec::new(), "");
    for (number, line) in (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty()) {
        let cells = cells(line);
        if !line.contains('|') {
            if line.contains("contexts of use") {
                all.push(Described { introduction: introduction.to_owned(), ..Described::default() });
            }
            (header, introduction) = (Vec::new(), line);
            continue;
        }
        let Some(extension) = all.last_mut().filter(|_| !is_ruler(&cells)) else { continue };
        let is_next_ruler = text.lines().nth(number).is_some_and(|next| next.contains("---"));
        if is_next_ruler {
            header = cells.iter().map(|cell| squashed(cell)).collect();
        } else if let Some(name) = cells[0].strip_suffix(" (Extension)") {
            (header, extension.structure, extension.structure_rows) = (Vec::new(), name.to_owned(), 1);
        } else if header.is_empty() && !extension.structure.is_empty() {
            extension.add_structure_row(&cells);
        } else if header.len() != cells.len() {
            faults.push(Place::new(file, number).fault("the row does not fit the header above it"));
        } else if let Some(at) = header.iter().position(|column| column == "expression") {
            extension.contexts.push(cells[at].clone());
        } else {
            let cell = |word: &str| {
                header
                    .iter()
                    .position(|column| column.contains(word))
                    .map_or(String::new(), |at| cells[at].clone())
            };
            let (card, target, rules) = (cell("cardinality"), cell("target"), cell("rules"));
            extension.items.push(Item { id: cells[0].clone(), name: cell("dataitem"), card, target, rules });
        }
    }
    if all.is_empty() {
        let fault = Fault::in_file(file, "lists no extension with its contexts of use");
        faults.push(fault.suggest("name the text of a page that describes FHIR extensions"));
    }
    faults.or((all, release_in(&text)))
}

impl Described {
    fn add_structure_row(&mut self, cells: &[String]) {
        self.structure_rows += 1;
        let card = cells.iter().find(|cell| is_card(cell));
        match (card, self.parts.last_mut()) {
            (Some(card), _) if cells[0] != "extension" && cells.iter().any(|cell| cell == "Extension") => {
                self.parts.push(Part { name: cells[0].clone(), card: card.clone(), ..Part::default() });
            }
            (None, Some(part)) if cells[0].starts_with("value") => {
                part.value_type = cells.get(1).cloned().unwrap_or_default();
            }
            _ => {}
        }
    }
}

/// What a companion in Markdown says of the page's extensions.
#[derive(Default)]
pub(super) struct Notes {
    /// One for each extension, in the page's order.
    pub extensions: Vec<Noted>,
    pub code_lists: Vec<CodeList>,
}

#[derive(Clone, Default)]
pub(super) struct Noted {
    pub name: String,
    pub item: String,
    pub value_type: String,
    pub card: String,
}

pub(super) struct CodeList {
    pub value_set: String,
    pub system: String,
    pub codes: Vec<(String, String)>,
}

impl Notes {
    pub fn add(&mut self, file: &Path) -> Result<(), Fault> {
        let text = input::read(file)?;
        let mut paragraph = "";
        for block in text.split("\n\n") {
            let mut rows = block.lines().map(cells).filter(|cells| cells.len() > 1 && !is_ruler(cells));
            match rows.next().map(|header| squashed(&header[0])).as_deref() {
                Some("extension") => self.extensions.extend(rows.map(|cells| {
                    Noted {
                        name: cells[0].split(' ').next().unwrap_or_default().to_owned(),
                        item: capture(r"\(item (\w+)\)", &cells[0]).unwrap_or_default().to_owned(),
                        value_type: Some(&*cells[1])
                            .filter(|cell| !cell.contains(' ') && *cell != "complex")
                            .unwrap_or_default()
                            .to_owned(),
                        card: cells
                            .get(2)
                            .and_then(|cell| capture(r"(\d+\.\.[\d*]+)", cell))
                            .unwrap_or_default()
                            .to_owned(),
                    }
                })),
                Some("code") => self.code_lists.push(CodeList {
                    value_set: capture(r"ValueSet ([\w-]+)", paragraph).unwrap_or_default().to_owned(),
                    system: capture("`(.*?)`", paragraph).unwrap_or_default().to_owned(),
                    codes: rows.map(|cells| (cells[0].clone(), cells[1].clone())).collect(),
                }),
                _ => paragraph = block,
            }
        }
        Ok(())
    }
}
