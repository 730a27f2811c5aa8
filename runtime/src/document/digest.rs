//! Short summaries of content, by which two elements are compared. They are no defence against forgery.

use std::hash::{BuildHasher, Hash};

use foldhash::quality::FixedState;

use super::Node;

/// Template ids and `xsi:type` do not count, since they only name the form.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Digest(pub u64);

fn hash(value: impl Hash) -> Digest {
    Digest(FixedState::default().hash_one(value))
}

impl Digest {
    /// The digest of no content that can be written.
    pub const UNLIKE_ANY: Self = Self(0);

    /// That of an element's attributes and content, whatever its name.
    pub fn of(element: Node) -> Self {
        // A sum, since attributes have no order.
        let attributes = element.attributes().filter(|own| own.0 != "xsi:type");
        let start = hash(attributes.fold(0, |sum: u64, own| sum.wrapping_add(hash(own).0)));
        element.content().fold(start, |all, own| match own.as_text() {
            Some(text) => all.and(text),
            None if !own.is_element() || own.is("templateId") => all,
            None => all.with(own),
        })
    }

    fn with(self, element: Node) -> Self {
        hash((self, element.name(), Self::of(element)))
    }

    /// That of some elements and their names, unless there are none.
    pub fn of_all<'e>(elements: impl Iterator<Item = Node<'e>>) -> Option<Self> {
        elements.fold(None, |all, element| Some(all.unwrap_or(Self::UNLIKE_ANY).with(element)))
    }

    /// That of this content and a text together.
    pub fn and(self, text: &str) -> Self {
        hash((self, text))
    }

    /// That of the words in some texts, whatever spaces and commas divide them, unless there are none.
    pub fn of_words<'t>(texts: impl IntoIterator<Item = &'t str>) -> Option<Self> {
        let words = texts.into_iter().flat_map(|text| text.split([' ', ',', '\n', '\r', '\t']));
        let words = words.filter(|word| !word.is_empty());
        words.fold(None, |all, word| Some(all.unwrap_or(Self::UNLIKE_ANY).and(word)))
    }
}

#[cfg(test)]
mod tests {
    use super::Digest;
    use crate::Element;

    #[test]
    fn only_what_an_element_says_counts() {
        let digest = |element: Element| Digest::of(element.snapshot().node()).0;
        let dose =
            |value: &str| Element::new("dose").with_attribute("value", value).with_attribute("unit", "mg");
        let turned = Element::new("other").with_attribute("unit", "mg").with_attribute("value", "5");
        assert_eq!(digest(dose("5")), digest(turned.with_attribute("xsi:type", "PQ")));

        let values =
            (0..2_000).map(|number| number.to_string()).chain((5..40).map(|length| "0".repeat(length)));
        let mut digests: Vec<_> = values.map(|value| digest(dose(&value))).collect();
        digests.sort_unstable();
        assert!(digests.windows(2).all(|pair| pair[0] != pair[1]));
    }
}
