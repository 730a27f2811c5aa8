//! Codes in the generated `Coding` and `CodeableConcept`.

use super::{primitive, value_of};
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
