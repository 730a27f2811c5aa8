//! Composes a section's narrative from its entries.
//!
//! The narrative is what a clinician reads, so it leaves out no value and never drops a negation.

use super::DIALECT;
use super::wording::{reason, value, words};
use crate::element::{Digest, Doubt, Note, Seal};
use crate::engine::{Place, Scope, Subject, digest_of};
use crate::tables::{Model, Row};
use crate::v3::{Narrative, NullFlavor};
use crate::{Content, Element};

/// A narrative that the writer is to compose from its section's entries.
const COMPOSED: Note = Note::numbered(1);

const NOTHING: &str = "nothing recorded";
/// What says nothing to a reader.
const TECHNICAL: [&str; 4] = ["realmCode", "typeId", "templateId", "id"];

const STATEMENTS: [&str; 9] = [
    "act",
    "encounter",
    "observation",
    "observationMedia",
    "organizer",
    "procedure",
    "regionOfInterest",
    "substanceAdministration",
    "supply",
];

impl Narrative {
    /// A narrative that lists the entries of its section, as they are when the section is written.
    pub fn from_entries() -> Self {
        let mut element = Element::unnamed();
        element.0.notes.set(COMPOSED, true);
        Self(element)
    }
}

pub(super) static ENTRIES: Subject =
    Subject { name: "entries", digest: |_, section| Some(digest(section.element)) };

fn digest(section: &Element) -> Digest {
    digest_of(section, &["entry"]).unwrap_or(Digest::UNLIKE_ANY)
}

/// Composes a section's `text` if that asks for it, or if it was written for other entries.
pub(super) fn refresh(section: &mut Element, model: &'static Model) {
    let is_due = |text: &&Element| text.0.notes.has(COMPOSED) || text.0.history.seal().is_some();
    let Some(old) =
        section.child("text").filter(is_due).filter(|_| model.closed().member("entry", 0).is_some())
    else {
        return;
    };
    let (subject, rows) = (digest(section), if model.is_template { model.rows } else { &[] });
    let is_stale = |seal: Seal| seal.subject != subject && seal.own == Digest::of(old) && !old.is_null();
    let mut text = match old.0.history.seal() {
        _ if old.0.notes.has(COMPOSED) => old.clone(),
        // Without its targets, what refers to the narrative would lose its words. It is reported as stale.
        Some(seal) if is_stale(seal) && !has_targets(old) => {
            let mut text = Element::new("text");
            text.0.doubt = old.0.doubt.or((!is_derived(old, section, rows)).then_some(Doubt::Rewritten));
            text
        }
        _ => return,
    };
    let mut list = Element::new("list");
    for entry in parts(section, model.closed(), rows).filter(|part| part.element.name() == "entry") {
        entry.describe("", &mut list);
    }
    if list.children().next().is_some() {
        text.push(list);
    } else {
        text.push_text(value(section, None).unwrap_or_else(|| NOTHING.to_owned()));
    }
    text.0.notes.set(COMPOSED, false);
    text.0.history.set_seal(Some(Seal { own: Digest::of(&text), subject }));
    section
        .children_mut()
        .find(|child| child.name() == "text")
        .into_iter()
        .for_each(|old| std::mem::swap(old, &mut text));
}

fn has_targets(narrative: &Element) -> bool {
    narrative.attribute("ID").is_some()
        || narrative.name() == "renderMultiMedia"
        || narrative.children().any(has_targets)
}

/// Whether a narrative said no more than its entries: they declare that, or it has the form that is composed here.
fn is_derived(narrative: &Element, section: &Element, rows: &'static [Row]) -> bool {
    fn headings(rows: &'static [Row], found: &mut Vec<String>) {
        for row in rows {
            found.extend(row.template().map(|template| heading(template.name)));
            headings(row.rows, found);
        }
    }
    let mut known = Vec::new();
    headings(rows, &mut known);
    let is_own = |item: &Element| {
        let line = item
            .content()
            .find_map(|content| if let Content::Text(text) = content { Some(text) } else { None });
        let line = line.unwrap_or_default().trim_start_matches(" - ");
        known.iter().any(|heading| line.split(':').next() == Some(heading))
    };
    let is_reason =
        |text: &str| NullFlavor::ALL.iter().any(|flavor| text == format!("({})", reason(*flavor)));
    let mut read = section.children_named("entry").filter(|entry| !entry.is_built()).peekable();
    match narrative.content().collect::<Vec<_>>()[..] {
        [] => true,
        [Content::Text(text)] if text == NOTHING || is_reason(text) => true,
        [Content::Element(list)] if list.name() == "list" && list.children().all(is_own) => true,
        _ => read.peek().is_some() && read.all(|entry| entry.attribute("typeCode") == Some("DRIV")),
    }
}

/// What the item for a statement of a template starts with.
fn heading(name: &str) -> String {
    let line = words(name);
    line.strip_suffix(" Observation")
        .or(line.strip_suffix(" Organizer"))
        .map_or_else(|| line.clone(), str::to_owned)
}

/// An element with what the tables say of it.
struct Part<'e> {
    element: &'e Element,
    model: &'static Model,
    narrowing: Option<&'static Row>,
}

fn parts<'e>(
    parent: &'e Element,
    model: &'static Model,
    rows: &'static [Row],
) -> impl Iterator<Item = Part<'e>> {
    let part = move |element: &'e Element| {
        let is_selected = |row: &&'static Row| {
            let place = Place { element, parent: Some(&Place { element: parent, parent: None }) };
            row.select.is_none_or(|select| Scope::new(parent, &DIALECT).passes(&place, None, select))
        };
        let narrowing = rows
            .iter()
            .filter_map(|row| row.naming(element.name()))
            .filter(is_selected)
            .max_by_key(|row| row.select.is_some());
        Some(Part { element, model: model.member(element.name(), 0)?.1.model()?, narrowing })
    };
    parent.children().filter(|child| !TECHNICAL.contains(&child.name())).filter_map(part)
}

impl<'e> Part<'e> {
    fn template(&self) -> Option<&'static Model> {
        self.narrowing?.template()
    }

    fn parts(&self) -> impl Iterator<Item = Part<'e>> + use<'e> {
        let rows = self.template().map(|template| template.rows).or(self.narrowing.map(|row| row.rows));
        parts(self.element, self.model, rows.unwrap_or_default())
    }

    fn text(&self) -> Option<String> {
        let named = self.narrowing.filter(|row| row.demands_type).and_then(|row| row.model());
        value(self.element, Some(named.unwrap_or(self.model)))
    }

    /// Adds an item for a statement or a value. What only links them gives its name to what it holds.
    fn describe(&self, label: &str, list: &mut Element) {
        let name = self.element.name();
        let own = words(name.trim_end_matches("Code").trim_end_matches("Quantity")).to_lowercase();
        let label = if label.is_empty() { &own } else { label };
        let is_negated =
            self.element.attribute("negationInd").is_some_and(|flag| flag.trim_ascii() == "true");
        if STATEMENTS.contains(&name) {
            list.push(self.statement(is_negated));
        } else if self.model.is_data_type {
            let is_routine = name == "statusCode" && self.element.attribute("code") == Some("completed");
            let text = self.text().filter(|_| !is_routine);
            let label = if label == "effective time" { "time" } else { label };
            text.into_iter()
                .for_each(|text| list.push(Element::new("item").with_text(format!("{label}: {text}"))));
        } else if is_negated {
            let mut inner = Element::new("list");
            self.parts().for_each(|part| part.describe(label, &mut inner));
            list.push(with_list(Element::new("item").with_text("not related:"), inner));
        } else {
            self.parts().for_each(|part| part.describe(label, list));
        }
    }

    fn statement(&self, is_negated: bool) -> Element {
        let name = self.element.name();
        let is_fixed = |part: &Part| {
            part.narrowing.is_some_and(|row| {
                row.rows.iter().any(|row| row.name == "code" && row.fixed.or(row.default).is_some())
            })
        };
        let (values, others): (Vec<_>, Vec<_>) =
            (self.parts().filter(|part| !(part.element.name() == "code" && is_fixed(part))))
                .partition(|part| ["code", "value"].contains(&part.element.name()));
        let line = heading(self.template().map_or(name, |template| template.name));
        let mut item = Element::new("item");
        if is_negated {
            let denial = match name {
                "substanceAdministration" | "supply" => "NOT GIVEN",
                "observation" => "NOT FOUND",
                _ => "NOT DONE",
            };
            item.push(Element::new("content").with_attribute("styleCode", "Bold").with_text(denial));
            item.push_text(" - ");
        }
        let values: Vec<_> =
            value(self.element, None).into_iter().chain(values.iter().filter_map(Part::text)).collect();
        item.push_text(if values.is_empty() { line } else { format!("{line}: {}", values.join("; ")) });
        let mut list = Element::new("list");
        others.iter().for_each(|part| part.describe("", &mut list));
        with_list(item, list)
    }
}

/// A list needs an item.
fn with_list(item: Element, list: Element) -> Element {
    if list.children().next().is_some() { item.with_child(list) } else { item }
}
