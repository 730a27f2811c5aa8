//! Composes a section's narrative from its entries.
//!
//! The narrative is what a clinician reads, so it leaves out no value and never drops a negation.

use super::DIALECT;
use super::wording::{value, words};
use crate::Element;
use crate::element::Note;
use crate::engine::{Place, Scope};
use crate::tables::{Model, Row};
use crate::v3::Narrative;

/// A narrative that the writer is to compose from its section's entries.
const COMPOSED: Note = Note::numbered(1);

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

/// Fills in a section's `text`, if that asks for it.
pub(super) fn compose(section: &mut Element, model: &'static Model) {
    if !section.child("text").is_some_and(|text| text.0.notes.has(COMPOSED)) {
        return;
    }
    let mut list = Element::new("list");
    let rows = if model.is_template { model.rows } else { &[] };
    for entry in parts(section, model.closed(), rows).filter(|part| part.element.name() == "entry") {
        entry.describe("", &mut list);
    }
    let empty = value(section, None).unwrap_or_else(|| "nothing recorded".to_owned());
    if let Some(text) = section.children_mut().find(|child| child.name() == "text") {
        text.0.notes.set(COMPOSED, false);
        if list.children().next().is_some() { text.push(list) } else { text.push_text(empty) }
    }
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
        let mut line = words(self.template().map_or(name, |template| template.name));
        if let Some(short) = line.strip_suffix(" Observation").or(line.strip_suffix(" Organizer")) {
            line.truncate(short.len());
        }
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
