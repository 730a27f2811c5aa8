//! Codes in the generated `Coding` and `CodeableConcept`.

use super::{primitive, value_of};
use crate::engine::{Code, Codes, Spot};
use crate::tables::Row;
use crate::{Concept, Element};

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
        let part = |name| value_of(coding, name).unwrap_or_default();
        Some(Concept::new(value_of(coding, "code")?, part("system")).with_display(part("display")))
    };
    std::iter::once(element).chain(element.children_named("coding")).filter_map(concept).collect()
}

/// The codes of a code, a Coding or a CodeableConcept, for the engine to check.
pub(super) fn codes(element: &Element) -> Codes<'_> {
    fn own(element: &Element) -> Option<Code<'_>> {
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
    let mut codes = Codes::new();
    for found in std::iter::once(element).chain(element.children_named("coding")).filter_map(own) {
        codes.push(found);
    }
    codes
}

/// A primitive may give an extension in place of its value.
pub(super) fn missing_code<'e>(element: &'e Element, row: &Row) -> Option<Spot<'e>> {
    row.model().is_some_and(|model| !model.is_data_type).then(|| Spot::element(element))
}
