//! Puts entries into words, as the items of a list.
//!
//! An item leaves out no value, and what changes a statement's meaning comes first, in bold.

use super::labels;
use super::part::Part;
use crate::Element;
use crate::v3::meaning::Negation;

pub(super) const NOTHING: &str = "nothing recorded";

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

/// The values that say who or what something is, and so need no label.
const NAMING: [&str; 6] = ["code", "value", "name", "text", "manufacturerModelName", "softwareName"];

/// What a statement takes from those around it.
#[derive(Clone, Copy)]
pub(super) struct Around<'e> {
    /// The label that a template gives its link to the statement.
    label: Option<&'static str>,
    /// A time that has been given, and that the statement need not repeat.
    time: Option<&'e Element>,
    /// Its section has a subject, and no statement around it says so.
    has_subject: bool,
}

impl Around<'_> {
    pub fn section(section: &Element) -> Self {
        Self { label: None, time: None, has_subject: section.child("subject").is_some() }
    }
}

/// Adds the item for what an entry, a component or a relationship holds.
pub(super) fn link<'e>(link: &Part<'e>, around: Around<'e>, list: &mut Element) {
    let mut held = link.parts().filter(|part| STATEMENTS.contains(&part.name())).peekable();
    let relation = labels::relation(link.attribute("typeCode"), link.attribute("inversionInd") == "true");
    // A template's label says what its statement is to the one around it.
    let is_labelled = around.label.is_some() || held.peek().is_some_and(|own| own.template.is_some());
    let heading = match (Negation::of(link.element.snapshot().node()), relation.filter(|_| !is_labelled)) {
        (Negation::Yes, Some(relation)) => Some(format!("{relation} (NOT SO):")),
        (Negation::Yes, None) => Some("NOT RELATED:".to_owned()),
        (Negation::Unclear, relation) => {
            Some(format!("{} ({}):", relation.unwrap_or("Related"), labels::UNCLEAR))
        }
        (Negation::No, relation) => relation.map(|relation| format!("{relation}:")),
    };
    if held.peek().is_none() {
        return link.text().into_iter().for_each(|null| list.push(item(format!("Further entry: {null}"))));
    }
    let mut inner = Element::new("list");
    let target = if heading.is_some() { &mut inner } else { &mut *list };
    held.for_each(|own| target.push(statement(&own, around)));
    heading.into_iter().for_each(|heading| list.push(with_list(item(heading), inner.clone())));
}

fn statement<'e>(own: &Part<'e>, around: Around<'e>) -> Element {
    let mut label = own.label("").or(around.label).map(str::to_owned);
    let (mut values, mut list) = (Vec::from_iter(own.text()), Element::new("list"));
    let time = own.element.child("effectiveTime");
    for part in own.parts() {
        let given = own.label_for(&part);
        match part.name() {
            "code" | "value" if label.is_some() && part.has_settled_code() => {}
            // With no template to name it, a finding goes by its code.
            "code" if label.is_none() && !part.element.is_null() && own.element.child("value").is_some() => {
                label = part.text();
            }
            "code" | "value" => values.extend(part.text()),
            "statusCode" if part.attribute("code") == "completed" => {}
            "effectiveTime" if around.time.is_some_and(|time| is_same_time(time, part.element)) => {}
            "component" | "entryRelationship" => {
                link(
                    &part,
                    Around { label: given, time: time.or(around.time), has_subject: false },
                    &mut list,
                );
            }
            _ if is_what_it_is_about(own, &part) => gather(&part, &mut values, &mut list),
            _ => detail(&part, given, &mut list),
        }
    }
    let is_blank = values.is_empty() && list.children().next().is_none();
    let says_enough = || own.parts().any(|part| part.name() == "value" && part.has_settled_code());
    if is_blank && ["observation", "organizer"].contains(&own.name()) && !says_enough() {
        values.push(NOTHING.to_owned());
    }
    let denial = match Negation::of(own.element.snapshot().node()) {
        Negation::No => None,
        Negation::Yes => Some(own.label("negationInd").unwrap_or(labels::denial(own.name()))),
        Negation::Unclear => Some(labels::UNCLEAR),
    };
    let subject =
        (around.has_subject || own.element.child("subject").is_some()).then_some(labels::SOMEONE_ELSE);
    let mood = own.element.attribute("moodCode").and_then(|mood| labels::mood(mood.trim_ascii()));
    let mut item = Element::new("item");
    for mark in [subject, mood, denial].into_iter().flatten() {
        item.push(Element::new("content").with_attribute("styleCode", "Bold").with_text(mark));
        item.push_text(" - ");
    }
    item.push_text(line(&label.unwrap_or_else(|| labels::of(own.name())), &values.join("; ")));
    with_list(item, list)
}

fn is_same_time(one: &Element, other: &Element) -> bool {
    one.attribute("value").is_some() && one.has_content_of(other)
}

/// Whether a part is the drug that was given, or the one that a finding such as an allergy is about.
fn is_what_it_is_about(statement: &Part, part: &Part) -> bool {
    match part.name() {
        "consumable" | "product" => true,
        "participant" if statement.name() == "observation" && part.attribute("typeCode") == "CSM" => {
            statement.parts().all(|own| own.name() != "value" || own.has_settled_code())
        }
        _ => false,
    }
}

/// Adds the item for a value, or for a person or a thing that takes part.
fn detail(part: &Part, given: Option<&'static str>, list: &mut Element) {
    let (mut values, mut inner) = (Vec::new(), Element::new("list"));
    gather(part, &mut values, &mut inner);
    let is_blank = values.is_empty() && inner.children().next().is_none();
    // That there is a condition matters, even if the entry has no words for it.
    if is_blank && part.name().contains("precondition") {
        values.push("(condition not stated)".to_owned());
    }
    if !is_blank || !values.is_empty() {
        let given =
            given.or((part.name() == "participant").then(|| labels::participant(part.attribute("typeCode"))));
        let label = given.map_or_else(|| labels::of(part.name()), str::to_owned);
        list.push(with_list(item(line(&label, &values.join(", "))), inner));
    }
}

/// Collects what names a part. Its other values become items.
fn gather(part: &Part, values: &mut Vec<String>, list: &mut Element) {
    values.extend(part.text());
    let is_noise = |inner: &Part| ["addr", "telecom"].contains(&inner.name()) && inner.element.is_null();
    for inner in part.parts().filter(|inner| !part.model.is_data_type && !is_noise(inner)) {
        match inner.model.is_data_type && !NAMING.contains(&inner.name()) {
            true => detail(&inner, None, list),
            false => gather(&inner, values, list),
        }
    }
}

fn line(label: &str, value: &str) -> String {
    if value.is_empty() { label.to_owned() } else { format!("{label}: {value}") }
}

fn item(text: String) -> Element {
    Element::new("item").with_text(text)
}

/// A list needs an item.
fn with_list(item: Element, list: Element) -> Element {
    if list.children().next().is_some() { item.with_child(list) } else { item }
}
