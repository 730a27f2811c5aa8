//! The generated data types as text, for a screen. Each function gives `None` where there is nothing to word.

use std::fmt;

use super::value_of;
use crate::Element;
use crate::wording::{self, joined, said, span};

/// Puts the element of a type into words.
pub type Wording = fn(&Element) -> Option<String>;

/// What `Display` writes.
pub fn write(element: &Element, wording: Wording, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.pad(&wording(element).unwrap_or_else(|| missing(element)))
}

pub(crate) fn write_primitive(element: &Element, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match element.attribute("value") {
        None if f.alternate() => f.pad(&missing(element)),
        value => f.pad(value.unwrap_or_default()),
    }
}

/// The code in the extension that says why there is no value.
pub(crate) fn absence(element: &Element) -> Option<&str> {
    let is_reason = |extension: &&Element| {
        let name = extension.attribute("url").and_then(|url| url.rsplit('/').next());
        matches!(name, Some("data-absent-reason" | "iso21090-nullFlavor"))
    };
    value_of(element.children_named("extension").find(is_reason)?, "valueCode")
}

/// What stands in place of a value, so that it is never a blank.
pub(crate) fn missing(element: &Element) -> String {
    match absence(element) {
        Some(code) => format!("[{}]", code.replace('-', " ")),
        None if element.is_absent() => "[absent]".to_owned(),
        None => "[no value]".to_owned(),
    }
}

fn part<'a>(element: &'a Element, name: &str) -> Option<&'a str> {
    said(value_of(element, name))
}

fn owned(element: &Element, name: &str) -> Option<String> {
    part(element, name).map(str::to_owned)
}

/// The parts in this order. The `text` stands in for them only if the main ones are missing, since it may be stale.
fn parts_or_text(element: &Element, parts: &[&str], main: &[&str], separator: &str) -> Option<String> {
    let all = parts.iter().flat_map(|name| element.children_named(name));
    let line = joined(&mut all.filter_map(|part| part.attribute("value")), separator);
    let has_main = main.iter().any(|name| part(element, name).is_some());
    let text = part(element, "text").filter(|_| !has_main).map(|text| joined(&mut text.lines(), separator));
    text.or((!line.is_empty()).then_some(line))
}

/// `Mrs Ada Pellowe`.
pub fn human_name(name: &Element) -> Option<String> {
    parts_or_text(name, &["prefix", "given", "family", "suffix"], &["given", "family"], " ")
}

/// One line, without the keys and coordinates in its extensions.
pub fn address(address: &Element) -> Option<String> {
    parts_or_text(address, &["line", "city", "district", "state", "postalCode", "country"], &["line"], ", ")
}

/// The display term, or else the code.
pub fn coding(coding: &Element) -> Option<String> {
    owned(coding, "display").or_else(|| owned(coding, "code"))
}

/// The text, or else the first display term, or else the first code.
pub fn codeable_concept(concept: &Element) -> Option<String> {
    let first = |name| concept.children_named("coding").find_map(|coding| owned(coding, name));
    owned(concept, "text").or_else(|| first("display")).or_else(|| first("code"))
}

/// The value, with its system in parentheses.
pub fn identifier(id: &Element) -> Option<String> {
    Some(wording::identifier(part(id, "value")?, part(id, "system")))
}

/// The number or address.
pub fn contact_point(contact: &Element) -> Option<String> {
    owned(contact, "value")
}

/// What it is called, or else where it points.
pub fn reference(reference: &Element) -> Option<String> {
    let own = owned(reference, "display").or_else(|| owned(reference, "reference"));
    own.or_else(|| identifier(reference.child("identifier")?))
}

/// `<5 mg`.
pub fn quantity(quantity: &Element) -> Option<String> {
    let number = [part(quantity, "comparator").unwrap_or_default(), part(quantity, "value")?].concat();
    let unit = part(quantity, "unit").or(part(quantity, "code").filter(|code| *code != "1"));
    Some(joined(&mut [&*number].into_iter().chain(unit), " "))
}

fn inner(parent: &Element, name: &str, wording: Wording) -> Option<String> {
    let child = parent.child(name)?;
    Some(wording(child).unwrap_or_else(|| missing(child)))
}

/// `from 2026-03-14 to 2026-03-15`.
pub fn period(period: &Element) -> Option<String> {
    let end = |name| inner(period, name, |time| time.attribute("value").map(str::to_owned));
    span(end("start"), end("end"))
}

/// `from 1 mg to 2 mg`.
pub fn range(range: &Element) -> Option<String> {
    span(inner(range, "low", quantity), inner(range, "high", quantity))
}

/// `5 mg per 1 mL`.
pub fn ratio(ratio: &Element) -> Option<String> {
    Some(format!("{} per {}", inner(ratio, "numerator", quantity)?, inner(ratio, "denominator", quantity)?))
}
