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

    /// Fills a blank element, whose room for nodes is kept. A copy has no marks, since it may be edited.
    pub(super) fn copy_from(&mut self, other: &Self) {
        let mut nodes = std::mem::take(&mut self.nodes);
        nodes.extend_from_slice(&other.nodes);
        let (name, attributes, carrier) =
            (other.name.clone(), other.attributes.clone(), other.carrier.clone());
        *self = Self { name, attributes, nodes, carrier, marks: Marks::default(), ..*other };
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
