//! Makes digests. They are no defence against forgery.

use super::history::Digest;
use super::{Element, Node};

impl Digest {
    /// The digest of no content that can be written.
    pub const UNLIKE_ANY: Self = Self(2);

    /// That of an element's attributes and content, whatever its name.
    pub fn of(element: &Element) -> Self {
        Self::finish(content(element))
    }

    /// That of some elements and their names, unless there are none.
    pub fn of_all(elements: &mut dyn Iterator<Item = &Element>) -> Option<Self> {
        let mut state = None;
        for element in elements {
            state = Some(named(state.unwrap_or(0), element));
        }
        state.map(Self::finish)
    }

    /// That of this content and a text together.
    pub fn and(self, text: &str) -> Self {
        Self::finish(add(self.0.into(), text))
    }

    fn finish(state: u64) -> Self {
        Self(mix(state, 0) as u32 | 1)
    }
}

#[inline]
fn mix(first: u64, second: u64) -> u64 {
    let product = u128::from(first ^ 0x243F_6A88_85A3_08D3) * u128::from(second ^ 0x9E37_79B9_7F4A_7C15);
    product as u64 ^ (product >> 64) as u64
}

#[inline]
fn add(state: u64, text: &str) -> u64 {
    let bytes = text.as_bytes();
    // The last word may overlap the one before it, which the length makes up for.
    let last = match bytes.last_chunk() {
        Some(last) => u64::from_le_bytes(*last),
        None => bytes.iter().fold(0, |word, byte| word << 8 | u64::from(*byte)),
    };
    let words = bytes.as_chunks().0.iter().map(|word| u64::from_le_bytes(*word));
    mix(words.fold(state.wrapping_add(bytes.len() as u64), mix), last)
}

fn named(state: u64, element: &Element) -> u64 {
    mix(add(state, element.name()), content(element))
}

/// All the bits from which an element's digest is taken.
pub(crate) fn content(element: &Element) -> u64 {
    // A sum, since attributes have no order.
    let mut state = 0_u64;
    for (name, value) in element.attributes().filter(|(name, _)| *name != "xsi:type") {
        state = state.wrapping_add(add(add(0, name), value));
    }
    for node in &element.0.nodes {
        match node {
            Node::Element(child) if child.name() != "templateId" => state = named(state, child),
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
