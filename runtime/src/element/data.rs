//! What an element is made of.

use std::mem::ManuallyDrop;
use std::sync::atomic::{AtomicBool, AtomicU64, AtomicUsize, Ordering::Relaxed};

use compact_str::CompactString;
use smallvec::SmallVec;

use super::Element;
use super::history::{Digest, Doubt, History};
use super::name::{Name, Sieve};

pub(crate) type Text = CompactString;

pub(crate) struct Data {
    pub name: Name,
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
    /// A child was added out of turn.
    pub unordered: bool,
    /// The writer made it from fixed values.
    pub is_supplied: bool,
    pub doubt: Option<Doubt>,
    pub history: History,
    pub notes: Notes,
    pub marks: Marks,
}

impl Data {
    #[inline]
    pub(super) fn blank() -> Self {
        Self {
            name: Name::fixed(""),
            attributes: SmallVec::new(),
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
        }
    }

    /// Makes it blank again, once its nodes and its carrier are gone. Its room for attributes and nodes stays,
    /// unless that is more than most elements need.
    #[inline]
    pub(super) fn clear(&mut self) {
        const MOST_ROOM: usize = 16;
        self.name = Name::fixed("");
        while self.attributes.pop().is_some() {}
        if self.nodes.capacity().max(self.attributes.capacity()) > MOST_ROOM {
            (self.nodes, self.attributes) = Default::default();
        }
        self.copy_facts(&ManuallyDrop::new(Self::blank()));
    }

    /// Fills a blank element. A copy has none of the marks that an edit could leave wrong.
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
        self.marks.set_children(other.marks.children());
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
            unordered,
            is_supplied,
            doubt,
            ref history,
            notes,
        } = *other;
        (self.doubt, self.history) = (doubt, history.clone());
        (self.offset, self.home, self.marks) = (offset, home, Marks::default());
        (self.absent, self.unordered, self.is_supplied, self.notes) = (absent, unordered, is_supplied, notes);
    }
}

pub(crate) const BUILT: u32 = u32::MAX;

/// A namespace in which a message's own names are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Home {
    V3,
    Fhir,
}

#[derive(Clone, Debug)]
pub(crate) struct Attribute {
    pub name: Name,
    pub value: Text,
}

#[derive(Clone)]
pub(crate) enum Node {
    Element(Element),
    Text(Text),
    Hole(Hole),
    /// A processing instruction that stands before the document whose root this is, as it was written.
    Instruction(Box<str>),
}

/// Where a value was taken out.
#[derive(Clone)]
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

const _: () = assert!(size_of::<Node>() <= 32);

/// Something that a family remembers about an element. The tree keeps it, and does not know what it means.
#[derive(Clone, Copy)]
pub(crate) struct Note(u8);

impl Note {
    /// Each note has a number of its own below 8, since a program can move an element between families.
    pub const fn numbered(number: u8) -> Self {
        Self(1 << number)
    }
}

#[derive(Clone, Copy, Default)]
pub(crate) struct Notes(u8);

impl Notes {
    #[inline]
    pub fn has(self, note: Note) -> bool {
        self.0 & note.0 != 0
    }

    pub fn set(&mut self, note: Note, is_on: bool) {
        self.0 = if is_on { self.0 | note.0 } else { self.0 & !note.0 };
    }
}

/// What reading and validation learnt of an element.
#[derive(Default)]
pub(crate) struct Marks {
    template: AtomicUsize,
    repeats: AtomicBool,
    /// The opposite of `children`, so that by default nothing is ruled out.
    no_children: AtomicU64,
}

impl Marks {
    /// The names that the element's children may have.
    #[inline]
    pub fn children(&self) -> Sieve {
        !self.no_children.load(Relaxed)
    }

    #[inline]
    pub fn set_children(&self, names: Sieve) {
        self.no_children.store(!names, Relaxed);
    }

    /// Every way to change an element or its children leads through here, so `children` is never out of date.
    #[inline]
    pub(super) fn forget_children(&mut self) {
        *self.no_children.get_mut() = 0;
    }

    /// The key of the one template that the element claims, or 0 if that is not known.
    pub fn template(&self) -> usize {
        self.template.load(Relaxed)
    }

    pub fn set_template(&self, key: usize) {
        self.template.store(key, Relaxed);
    }

    pub fn repeats(&self) -> bool {
        self.repeats.load(Relaxed)
    }

    pub fn set_repeats(&self) {
        self.repeats.store(true, Relaxed);
    }
}
