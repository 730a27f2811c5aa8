//! What an element is made of.

use std::mem::ManuallyDrop;

use super::Element;
use super::attributes::{Attributes, Text};
use super::history::{Digest, Doubt, History};
use super::marks::Marks;
use super::name::Name;
use super::notes::Notes;

pub(crate) struct Data {
    pub name: Name,
    pub attributes: Attributes,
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
    /// A child was added out of turn.
    pub unordered: bool,
    /// The writer made it from fixed values.
    pub is_supplied: bool,
    pub doubt: Option<Doubt>,
    pub history: History,
    pub notes: Notes,
    pub marks: Marks,
    /// Where its box belongs in a pool.
    pub(super) place: u16,
}

impl Data {
    pub(super) fn boxed(place: u16) -> Box<Self> {
        Box::new(Self { place, ..Self::blank() })
    }

    #[inline]
    fn blank() -> Self {
        Self {
            name: Name::NONE,
            attributes: Attributes::default(),
            nodes: Vec::new(),
            carrier: None,
            offset: BUILT,
            home: None,
            absent: false,
            unordered: false,
            is_supplied: false,
            doubt: None,
            history: History::default(),
            notes: Notes::default(),
            marks: Marks::default(),
            place: 0,
        }
    }

    /// Makes it blank again, once its attributes, its nodes and its carrier are gone. The room for them stays.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn clear(&mut self) {
        self.name = Name::NONE;
        self.copy_facts(&ManuallyDrop::new(Self::blank()));
        self.marks = Default::default();
    }

    /// Frees the room for nodes, if that is more than most elements need.
    #[inline]
    pub(super) fn give_up_room(&mut self) {
        if self.nodes.capacity() > MOST_ROOM {
            self.nodes = Vec::new();
        }
    }

    /// Fills a blank element, but for its attributes, its nodes and its carrier. A copy has none of the marks
    /// that only hold where the original stands.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn copy_own(&mut self, other: &Self) {
        self.name = other.name.clone();
        self.copy_facts(other);
        self.marks.set_names(other.marks.children(), other.marks.grandchildren());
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
            place: _,
            offset,
            home,
            absent,
            unordered,
            is_supplied,
            doubt,
            ref history,
            notes,
        } = *other;
        (self.doubt, self.history) = (doubt, history.clone());
        (self.offset, self.home) = (offset, home);
        (self.absent, self.unordered, self.is_supplied, self.notes) = (absent, unordered, is_supplied, notes);
    }
}

/// For how many nodes or attributes a blank element keeps its room.
pub(super) const MOST_ROOM: usize = 32;

pub(crate) const BUILT: u32 = u32::MAX;

/// A namespace in which a message's own names are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    V3,
    Fhir,
}

pub(crate) enum Node {
    Element(Element),
    Text(Text),
    Hole(Hole),
    /// A processing instruction that stands before the document whose root this is, as it was written.
    Instruction(Box<str>),
}

/// Where a value was taken out.
pub(crate) struct Hole {
    /// A number by which the taker knows the place.
    pub place: usize,
    /// Where what was taken starts in its source.
    pub offset: u32,
    /// The digest of the value, if its wrappers stayed.
    pub value: Digest,
    /// The wrappers that stayed behind, with a hole of their own inside.
    pub wrappers: Option<Element>,
}

// Reading is bound by how much of a message fits in the processor's caches.
const _: () = assert!(size_of::<Node>() <= 32 && size_of::<Data>() <= 184);
