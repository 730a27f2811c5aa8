//! Codes in the generated `Coding` and `CodeableConcept`.

use super::{child_value, primitive, value_of};
use crate::document::Node;
use crate::engine::{Code, Codes, Engine, Location};
use crate::tables::{Row, search};
use crate::{Concept, Element, Severity};

/// The element of a Coding.
pub fn coding(concept: &Concept) -> Element {
    let parts =
        [("system", concept.system()), ("code", Some(concept.code())), ("display", concept.display())];
    let parts = parts.into_iter().filter_map(|(name, value)| Some(primitive(name, value?)));
    parts.fold(Element::new("coding"), Element::with_child)
}

/// The element of a CodeableConcept with one coding.
pub fn codeable_concept(concept: &Concept) -> Element {
    Element::unnamed().with_child(coding(concept))
}

/// The concepts in a Coding or a CodeableConcept.
pub fn concepts(element: &Element) -> Vec<Concept> {
    let concept = |coding| {
        let part = |name| child_value(coding, name).unwrap_or_default();
        Some(Concept::new(child_value(coding, "code")?, part("system")).with_display(part("display")))
    };
    std::iter::once(element).chain(element.children_named("coding")).filter_map(concept).collect()
}

/// The codes of a code, a Coding or a CodeableConcept, for the engine to check.
pub(super) fn codes(element: Node<'_>) -> Codes<'_> {
    fn own(element: Node<'_>) -> Option<Code<'_>> {
        let (holder, system) = match element.attribute("value") {
            Some(_) => (element, None),
            None => (element.child("code")?, Some(value_of(element, "system").unwrap_or_default())),
        };
        Some(Code {
            code: holder.attribute("value")?,
            system,
            holder: (holder, "value"),
            display: element.child("display").map(|display| (display, "value")),
            system_attribute: None,
        })
    }
    std::iter::once(element).chain(element.children_named("coding")).filter_map(own).collect()
}

/// Not even an extension that says why it is absent stands in for a code that a binding requires.
pub(super) fn missing_code<'e>(element: Node<'e>, _: &Row) -> Option<Location<'e>> {
    Some(Location::element(element))
}

/// Holds a Coding to its own system, if the kind knows all of that. Another version may have other codes.
#[inline(never)]
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, coding: Node<'e>) {
    let Some((system, holder)) = value_of(coding, "system").zip(coding.child("code")) else { return };
    if let Some((url, list)) = search::named(engine.kind.systems, |known| known.0, system)
        && holder.attribute("value").is_some_and(|code| !list.contains(code, Some(system)))
        && coding.child("version").is_none()
    {
        let (location, message) =
            (Location::attribute(holder, "value"), format!("expected a code of the system `{url}`"));
        engine.findings.general(location.wrong(), Severity::Error, "unknown-code", &message);
    }
}
