//! What an element is made of.

use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use compact_str::CompactString;
use smallvec::SmallVec;

use super::Element;
use crate::tables::Row;

pub(crate) type Text = CompactString;

pub(crate) struct Data {
    pub name: Text,
    pub attributes: SmallVec<[Attribute; 2]>,
    pub nodes: Vec<Node>,
    /// The wrapper that a typed value was taken from. It travels with the value, so that what it says
    /// can never end up around another.
    pub carrier: Option<Element>,
    /// Where the element starts in its source, or `BUILT`.
    pub offset: u32,
    /// The namespace of bare names, where the source or the message type settles it.
    pub home: Option<Home>,
    /// A placeholder for a required part that the source lacks.
    pub absent: bool,
    /// Its code system and display name came from a value set, and give way to what the model allows.
    pub suggested: bool,
    /// A child was added out of turn.
    pub unordered: bool,
    /// The writer made it from fixed values.
    pub is_supplied: bool,
    /// A narrative that the writer is to compose from its section's entries.
    pub is_composed: bool,
    /// FHIR: a resource that a typed field holds inside its Reference, or the entry that it is a copy of.
    pub is_inlined: bool,
    /// FHIR: a primitive for which JSON gave `null` beside its extensions.
    pub is_padded: bool,
    pub marks: Marks,
}

impl Data {
    #[inline]
    pub(super) fn blank() -> Self {
        Self {
            name: Text::const_new(""),
            attributes: SmallVec::new(),
            nodes: Vec::new(),
            carrier: None,
            offset: BUILT,
            home: None,
            absent: false,
            suggested: false,
            unordered: false,
            is_supplied: false,
            is_composed: false,
            is_inlined: false,
            is_padded: false,
            marks: Marks::default(),
        }
    }

    /// Makes it blank again. Its room for attributes and nodes stays, unless that is more than most elements need.
    #[inline]
    pub(super) fn clear(&mut self) {
        const MOST_ROOM: usize = 12;
        self.name = Text::const_new("");
        self.carrier = None;
        while self.attributes.pop().is_some() {}
        self.nodes.clear();
        if self.nodes.capacity().max(self.attributes.capacity()) > MOST_ROOM {
            (self.nodes, self.attributes) = Default::default();
        }
        self.copy_facts(&Self::blank());
    }

    /// Fills a blank element. A copy has no marks, since it may be edited.
    #[inline]
    pub(super) fn copy_from(&mut self, other: &Self) {
        self.name = other.name.clone();
        other.attributes.iter().for_each(|attribute| self.attributes.push(attribute.clone()));
        if !other.nodes.is_empty() {
            self.nodes.extend_from_slice(&other.nodes);
        }
        if other.carrier.is_some() {
            self.carrier.clone_from(&other.carrier);
        }
        self.copy_facts(other);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn copy_facts(&mut self, other: &Self) {
        // Without `..`, a new field cannot be forgotten here.
        let Self {
            name: _,
            attributes: _,
            nodes: _,
            carrier: _,
            marks: _,
            offset,
            home,
            absent,
            suggested,
            unordered,
            is_supplied,
            is_composed,
            is_inlined,
            is_padded,
        } = *other;
        (self.offset, self.home, self.marks) = (offset, home, Marks::default());
        (self.absent, self.suggested, self.unordered) = (absent, suggested, unordered);
        (self.is_supplied, self.is_composed, self.is_inlined, self.is_padded) =
            (is_supplied, is_composed, is_inlined, is_padded);
    }
}

pub(crate) const BUILT: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    V3,
    Fhir,
}

#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub name: Text,
    pub value: Text,
}

#[derive(Clone)]
pub(crate) enum Node {
    Element(Element),
    Text(Text),
    /// Where a typed field's value stood, and that value's offset.
    Hole(&'static Row, u32),
}

/// What validation learnt of an element.
#[derive(Default)]
pub(crate) struct Marks {
    template: AtomicU32,
    repeats: AtomicBool,
}

impl Marks {
    /// The key of the one template that the element claims, or 0 if that is not known.
    pub fn template(&self) -> u32 {
        self.template.load(Relaxed)
    }

    pub fn set_template(&self, key: u32) {
        self.template.store(key, Relaxed);
    }

    pub fn repeats(&self) -> bool {
        self.repeats.load(Relaxed)
    }

    pub fn set_repeats(&self) {
        self.repeats.store(true, Relaxed);
    }
}
