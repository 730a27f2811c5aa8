//! Makes digests. They are no defence against forgery.

use super::history::Digest;
use super::{Attribute, Element, Node};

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

const ODD: u64 = 0x9E37_79B9_7F4A_7C15;

#[inline]
fn mix(first: u64, second: u64) -> u64 {
    let product = u128::from(first ^ 0x243F_6A88_85A3_08D3) * u128::from(second ^ ODD);
    product as u64 ^ (product >> 64) as u64
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn add(state: u64, text: &str) -> u64 {
    let word = |bytes: &[u8; 8]| u64::from_le_bytes(*bytes);
    let (mut state, mut rest) = (state.wrapping_add((text.len() as u64).wrapping_mul(ODD)), text.as_bytes());
    while let Some((chunk, after @ [_, ..])) = rest.split_first_chunk::<16>() {
        let words = chunk.as_chunks().0;
        (state, rest) = (mix(state ^ word(&words[0]), word(&words[1])), after);
    }
    // The last two words may overlap, which the length makes up for.
    let (first, last) = if let (Some(first), Some(last)) = (rest.first_chunk(), rest.last_chunk()) {
        (word(first), word(last))
    } else if let (Some(first), Some(last)) = (rest.first_chunk(), rest.last_chunk()) {
        (u32::from_le_bytes(*first).into(), u32::from_le_bytes(*last).into())
    } else {
        (0, rest.iter().fold(0, |word, byte| word << 8 | u64::from(*byte)))
    };
    mix(state ^ first, last)
}

#[cfg_attr(not(debug_assertions), inline(always))]
fn named(state: u64, element: &Element) -> u64 {
    mix(add(state, element.name()), content(element))
}

/// All the bits from which an element's digest is taken.
pub(crate) fn content(element: &Element) -> u64 {
    // A sum, since attributes have no order.
    let mut state = 0_u64;
    for Attribute { name, value } in &element.0.attributes {
        state = state.wrapping_add(match &**name {
            "xsi:type" => 0,
            "value" => add(0, value),
            name => add(add(0, name), value),
        });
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
