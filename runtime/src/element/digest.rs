//! Makes digests. They are no defence against forgery.

use super::hash::{add, mix};
use super::history::Digest;
use super::{Attribute, Element, Node, sieve};

impl Digest {
    /// The digest of no content that can be written.
    pub const UNLIKE_ANY: Self = Self(2);

    /// That of an element's attributes and content, whatever its name.
    pub fn of(element: &Element) -> Self {
        Self(element.0.marks.digest(|| Self::finish(content(element)).0))
    }

    /// That of some elements and their names, unless there are none.
    #[inline]
    pub fn of_all<'e>(elements: impl Iterator<Item = &'e Element>) -> Option<Self> {
        let mut state = None;
        for element in elements {
            state = Some(mix(
                state.unwrap_or(0) ^ u64::from(element.0.name.digest()),
                Self::of(element).0.into(),
            ));
        }
        state.map(Self::finish)
    }

    /// That of this content and a text together.
    pub fn and(self, text: &str) -> Self {
        Self::finish(add(self.0.into(), text))
    }

    /// That of the words in some texts, whatever spaces and commas divide them, unless there are none.
    pub fn of_words<'t>(texts: impl IntoIterator<Item = &'t str>) -> Option<Self> {
        let words = texts.into_iter().flat_map(|text| text.split([' ', ',', '\n', '\r', '\t']));
        let state = words
            .filter(|word| !word.is_empty())
            .fold(None, |state: Option<u64>, word| Some(add(state.unwrap_or(0), word)));
        state.map(Self::finish)
    }

    fn finish(state: u64) -> Self {
        Self(mix(state, 0) as u32 | 1)
    }
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn named(state: u64, element: &Element) -> u64 {
    let own = attributes(element);
    let own = if element.0.nodes.is_empty() { own } else { nodes(own, element) };
    mix(state ^ u64::from(element.0.name.digest()), own)
}

/// All the bits from which an element's digest is taken.
pub(crate) fn content(element: &Element) -> u64 {
    nodes(attributes(element), element)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn attributes(element: &Element) -> u64 {
    // A sum, since attributes have no order.
    let mut state = 0_u64;
    for Attribute { name, value } in element.0.attributes.iter() {
        if !name.is("xsi:type", sieve("xsi:type")) {
            state = state.wrapping_add(add(u64::from(name.digest()) << 32, value));
        }
    }
    state
}

fn nodes(mut state: u64, element: &Element) -> u64 {
    for node in &element.0.nodes {
        match node {
            Node::Element(child) if !child.0.name.is("templateId", sieve("templateId")) => {
                state = named(state, child)
            }
            Node::Text(text) => state = add(state, text),
            _ => {}
        }
    }
    state
}

#[cfg(test)]
mod tests {
    use super::{Digest, Element};

    #[test]
    fn only_what_an_element_says_counts() {
        let dose =
            |value: &str| Element::new("dose").with_attribute("value", value).with_attribute("unit", "mg");
        let turned = Element::new("other").with_attribute("unit", "mg").with_attribute("value", "5");
        assert!(Digest::of(&dose("5")) == Digest::of(&turned.with_attribute("xsi:type", "PQ")));

        let values =
            (0..2_000).map(|number| number.to_string()).chain((5..40).map(|length| "0".repeat(length)));
        let mut digests: Vec<_> = values.map(|value| Digest::of(&dose(&value)).0).collect();
        digests.sort_unstable();
        assert!(digests.windows(2).all(|pair| pair[0] != pair[1]));
    }
}
