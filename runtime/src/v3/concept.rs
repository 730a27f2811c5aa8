//! Coded values.

use std::borrow::Cow;

use super::{data_type, known};
use crate::bind::named;
use crate::document::Notes;
use crate::{CodeCarrier, Concept, Element, Part, ValueSet};

data_type! {
    /// A coded value: CD, or one of its restrictions.
    Cd, text = "code": "CD" | "CE" | "CV" | "CO" | "CS"
}

impl Cd {
    /// A code of the system with this OID.
    pub fn new(code: impl AsRef<str>, system: impl AsRef<str>) -> Self {
        Self(Self::simple(code).0.with_attribute("codeSystem", system))
    }

    /// A code whose system follows from where it stands.
    pub fn simple(code: impl AsRef<str>) -> Self {
        Self(Element::unnamed().with_attribute("code", code))
    }

    /// The value with a display name.
    #[must_use]
    pub fn with_display(self, display: impl AsRef<str>) -> Self {
        Self(self.0.with_attribute("displayName", display))
    }

    /// The value with the text that was coded.
    #[must_use]
    pub fn with_original_text(mut self, text: impl AsRef<str>) -> Self {
        self.0.retain_children(|child| child.name() != "originalText");
        self.0.insert(0, Element::new("originalText").with_text(text));
        self
    }

    /// The value with the same concept in another system.
    #[must_use]
    pub fn with_translation(self, translation: &Cd) -> Self {
        Self(self.0.with_child(named("translation", translation)))
    }

    /// The code.
    pub fn code(&self) -> Option<&str> {
        known(&self.0, "code").map(str::trim_ascii)
    }

    /// The OID of the code system.
    pub fn system(&self) -> Option<&str> {
        self.0.attribute("codeSystem")
    }

    /// The display name.
    pub fn display(&self) -> Option<&str> {
        self.0.attribute("displayName")
    }

    /// The text that was coded, which a null may have too.
    pub fn original_text(&self) -> Option<Cow<'_, str>> {
        self.0.child("originalText").and_then(super::text::plain_text)
    }

    /// The same concept in other systems.
    pub fn translations(&self) -> impl Iterator<Item = Cd> {
        self.0.children_named("translation").map(Part::convert)
    }
}

impl CodeCarrier for Cd {
    fn from_concept(concept: &Concept) -> Self {
        let mut element = Self::simple(concept.code()).0;
        for (attribute, value) in [("codeSystem", concept.system()), ("displayName", concept.display())] {
            value.into_iter().for_each(|value| element.set_attribute(attribute, value));
        }
        element.note(Notes::SUGGESTED, true);
        Self(element)
    }

    fn concepts(&self) -> Vec<Concept> {
        let concept =
            |code| Concept::new(code, self.system().unwrap_or("")).with_display(self.display().unwrap_or(""));
        self.code().map(concept).into_iter().collect()
    }
}

impl<V: ValueSet> From<V> for Cd {
    fn from(member: V) -> Self {
        Self::from_concept(&member.to_concept())
    }
}
