//! Decides when a section's narrative is composed from its entries.

use super::items::{self, Around, NOTHING};
use super::part::Part;
use crate::document::{Digest, Node, Notes};
use crate::engine::{Subject, digest_of};
use crate::tables::Model;
use crate::v3::{Narrative, NullFlavor};
use crate::{Content, Element};

/// How the style of a composed list starts. CDA leaves the styles that start with `x` to local use.
const MARK: &str = "xComposed";

impl Narrative {
    /// A narrative that lists the entries of its section, as they are when the section is written.
    pub fn from_entries() -> Self {
        let mut element = Element::unnamed();
        element.note(Notes::TO_COMPOSE, true);
        Self(element)
    }
}

pub(super) static ENTRIES: Subject = Subject::new(|section| Some(digest(section)));

fn digest(section: Node) -> Digest {
    digest_of(section, &["entry"]).unwrap_or(Digest::UNLIKE_ANY)
}

/// Composes a section's `text` if that asks for it, or if it only repeated entries that have changed.
pub(super) fn refresh(section: &mut Element, model: &'static Model) {
    let Some(old) = section.child("text").filter(|_| model.closed().member("entry", 0).is_some()) else {
        return;
    };
    // It is as it was read, and the entries are not.
    let is_stale = |read: Node| {
        read.is("text")
            && !old.is_null()
            && Digest::of(read) == Digest::of(old.snapshot().node())
            && read
                .parent()
                .is_some_and(|own| own.is("section") && digest(own) != digest(section.snapshot().node()))
    };
    let mut text = match old.has(Notes::COMPOSED) || old.original().is_some_and(is_stale) {
        _ if old.has(Notes::TO_COMPOSE) => old.clone(),
        // Any other has words of its own, or targets that others refer to. It stays, and writing refuses it as stale.
        true if !has_targets(old) && is_derived(old, section) => Element::new("text"),
        _ => return,
    };
    let (whole, mut list) = (Part::section(section, model), Element::new("list"));
    let around = Around::section(section);
    for entry in whole.parts().filter(|part| part.name() == "entry") {
        items::link(&entry, around, &mut list);
    }
    if list.children().next().is_some() {
        list.set_attribute("styleCode", mark(&list));
        text.push(list);
    } else {
        text.push_text(whole.text().unwrap_or_else(|| NOTHING.to_owned()));
    }
    text.note(Notes::TO_COMPOSE, false);
    text.note(Notes::COMPOSED, true);
    section
        .children_mut()
        .find(|child| child.name() == "text")
        .into_iter()
        .for_each(|old| std::mem::swap(old, &mut text));
}

fn has_targets(narrative: &Element) -> bool {
    narrative.attribute("ID").is_some()
        || narrative.name() == "renderMultiMedia"
        || narrative.children().any(has_targets)
}

/// Whether a narrative said no more than its entries: it is as it was composed, or they declare that.
fn is_derived(narrative: &Element, section: &Element) -> bool {
    let is_blank = |own: &Content| matches!(own, Content::Text(text) if text.trim_ascii().is_empty());
    let is_marked = |list: &Element| list.attribute("styleCode").is_some_and(|style| style.contains(MARK));
    let is_reason = |text: &str| NullFlavor::ALL.iter().any(|flavor| text == format!("({flavor:#})"));
    let mut read = section.children_named("entry").filter(|entry| !entry.is_built()).peekable();
    match narrative.content().filter(|own| !is_blank(own)).collect::<Vec<_>>()[..] {
        [] => true,
        [Content::Text(text)] if text == NOTHING || is_reason(text) => true,
        [Content::Element(list)] if list.attribute("styleCode") == Some(&mark(list)) => true,
        // It has been edited since, whatever its entries declare.
        _ if narrative.children().any(is_marked) => false,
        _ => read.peek().is_some() && read.all(|entry| entry.attribute("typeCode") == Some("DRIV")),
    }
}

/// The style of a composed list. It ends in a checksum of the items, so that an edit voids it and new
/// indentation does not. A `Digest` would not do, since it may differ between releases.
fn mark(list: &Element) -> String {
    // FNV-1a, with a byte that no text has after each word.
    fn add(sum: u32, word: &str) -> u32 {
        word.bytes().chain([0]).fold(sum, |sum, byte| (sum ^ u32::from(byte)).wrapping_mul(0x0100_0193))
    }
    fn add_content(sum: u32, parent: &Element) -> u32 {
        parent.content().fold(sum, |sum, content| match content {
            Content::Text(text) => text.split_ascii_whitespace().fold(sum, add),
            Content::Element(child) => {
                let attributes = child.attributes().flat_map(|(name, value)| [name, value]);
                add(add_content(attributes.fold(add(sum, child.name()), add), child), "")
            }
        })
    }
    format!("{MARK}{:08x}", add_content(0x811c_9dc5, list))
}
