//! The generated data types as text, for a screen. Each function gives `None` where there is nothing to word.

use std::fmt;

use super::child_value;
use crate::Element;
use crate::tables::search::last_segment;
use crate::wording::{self, Words, joined, said, span};

/// Puts the element of a type into words.
pub type Wording = fn(&Element) -> Option<Words>;

/// What `Display` writes.
pub fn write(element: &Element, wording: Wording, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    f.pad(&or_missing(element, wording))
}

pub(crate) fn write_primitive(element: &Element, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    match element.attribute("value") {
        None if f.alternate() => f.pad(&missing(element)),
        value => f.pad(value.unwrap_or_default()),
    }
}

/// Whether the extension with a URL says why there is no value.
pub(super) fn is_absence(url: Option<&str>) -> bool {
    matches!(url.map(last_segment), Some("data-absent-reason" | "iso21090-nullFlavor"))
}

/// The code in such an extension.
pub(crate) fn absence(element: &Element) -> Option<&str> {
    let is_reason = |extension: &&Element| is_absence(extension.attribute("url"));
    child_value(element.children_named("extension").find(is_reason)?, "valueCode")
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
    said(child_value(element, name))
}

fn or_missing(element: &Element, wording: Wording) -> String {
    wording(element).map_or_else(|| missing(element), |words| words.text)
}

/// The words of one part alone.
fn only(element: &Element, parts: &'static [&'static str; 1]) -> Option<Words> {
    Some(Words { text: part(element, parts[0])?.to_owned(), parts })
}

/// The parts in this order. The `text` stands in for them only if the main ones are missing, since it may be stale.
fn parts_or_text(
    element: &Element,
    parts: &'static [&'static str],
    main: &[&str],
    separator: &str,
) -> Option<Words> {
    let has_main = main.iter().any(|name| part(element, name).is_some());
    if let Some(text) = part(element, "text").filter(|_| !has_main) {
        return Some(Words { text: joined(&mut text.lines(), separator), parts: &["text"] });
    }
    let all = parts.iter().flat_map(|name| element.children_named(name));
    let text = joined(&mut all.filter_map(|part| part.attribute("value")), separator);
    (!text.is_empty()).then_some(Words { text, parts })
}

/// A value that is out of use must not pass for a current one.
fn marked(element: &Element, words: Option<Words>) -> Option<Words> {
    let mark = if part(element, "use") == Some("old") { " [old]" } else { "" };
    words.map(|own| Words { text: own.text + mark, ..own })
}

/// `Mrs Ada Pellowe`.
pub fn human_name(name: &Element) -> Option<Words> {
    marked(name, parts_or_text(name, &["prefix", "given", "family", "suffix"], &["given", "family"], " "))
}

/// One line, without the keys and coordinates in its extensions.
pub fn address(address: &Element) -> Option<Words> {
    let parts = &["line", "city", "district", "state", "postalCode", "country"];
    marked(address, parts_or_text(address, parts, &["line"], ", "))
}

/// The display term, or else the code.
pub fn coding(coding: &Element) -> Option<Words> {
    only(coding, &["display"]).or_else(|| only(coding, &["code"]))
}

/// The text, or else the first display term, or else the first code.
pub fn codeable_concept(concept: &Element) -> Option<Words> {
    let first = |name| concept.children_named("coding").find_map(|coding| part(coding, name));
    only(concept, &["text"])
        .or_else(|| Some(Words { text: first("display").or(first("code"))?.to_owned(), parts: &[] }))
}

/// The value, with its system in parentheses.
pub fn identifier(id: &Element) -> Option<Words> {
    let text = wording::identifier(part(id, "value")?, part(id, "system"));
    marked(id, Some(Words { text, parts: &["value", "system"] }))
}

/// The number or address.
pub fn contact_point(contact: &Element) -> Option<Words> {
    marked(contact, only(contact, &["value"]))
}

/// What it is called, or else where it points.
pub fn reference(reference: &Element) -> Option<Words> {
    let own = only(reference, &["display"]).or_else(|| only(reference, &["reference"]));
    own.or_else(|| Some(Words { parts: &["identifier"], ..identifier(reference.child("identifier")?)? }))
}

/// `<5 mg`.
pub fn quantity(quantity: &Element) -> Option<Words> {
    let number = [part(quantity, "comparator").unwrap_or_default(), part(quantity, "value")?].concat();
    let code = part(quantity, "code");
    let (unit, parts): (_, &[_]) = match part(quantity, "unit").or(code.filter(|code| *code != "1")) {
        unit if unit == code => (unit, &["comparator", "value", "unit", "code"]),
        unit => (unit, &["comparator", "value", "unit"]),
    };
    Some(Words { text: joined(&mut [&*number].into_iter().chain(unit), " "), parts })
}

fn inner(parent: &Element, name: &str, wording: Wording) -> Option<String> {
    Some(or_missing(parent.child(name)?, wording))
}

/// `from 2026-03-14 to 2026-03-15`.
pub fn period(period: &Element) -> Option<Words> {
    let end = |name| {
        inner(period, name, |time| Some(Words { text: time.attribute("value")?.to_owned(), parts: &[] }))
    };
    Some(Words { text: span(end("start"), end("end"))?, parts: &["start", "end"] })
}

/// `from 1 mg to 2 mg`.
pub fn range(range: &Element) -> Option<Words> {
    let end = |name| inner(range, name, quantity);
    Some(Words { text: span(end("low"), end("high"))?, parts: &["low", "high"] })
}

/// `5 mg per 1 mL`.
pub fn ratio(ratio: &Element) -> Option<Words> {
    let term = |name| inner(ratio, name, quantity);
    Some(Words {
        text: format!("{} per {}", term("numerator")?, term("denominator")?),
        parts: &["numerator", "denominator"],
    })
}
