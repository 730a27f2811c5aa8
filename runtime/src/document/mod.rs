//! A message as one immutable list of nodes, and the elements that share it.
//!
//! A [`Node`] is a borrowed place in a [`Document`], and is what checking, binding and writing look at. An
//! [`Element`] is what a program holds: a shared node, until it is changed.

mod builder;
mod digest;
mod element;
mod name;
mod node;
mod notes;
mod snapshot;

use std::sync::{Arc, OnceLock};

pub(crate) use builder::Builder;
pub(crate) use digest::Digest;
pub(crate) use element::Child;
pub use element::{Content, Element};
pub(crate) use name::{Key, Name, key, key_of_bytes, same, same_bytes};
pub use node::Node;
pub(crate) use notes::{Doubt, Home, Notes};

/// The offset of an element that a program made.
pub(crate) const BUILT: u32 = u32::MAX;

/// In place of the index of a node.
pub(crate) const NO_NODE: u32 = u32::MAX;

/// From this position on, an index finds an element's children by name. Otherwise many references could each search
/// one large resource.
const WIDE: u32 = 64;

#[derive(Clone, Default)]
pub(crate) struct Document {
    /// The input, and after it each name or value that the input spells in another way.
    text: String,
    /// In the order of their start tags, so the root is first and all that lies in an element follows it.
    nodes: Vec<NodeData>,
    attributes: Vec<AttributeData>,
    /// How the input spelled some elements, in the order of their nodes.
    spellings: Vec<(u32, Span)>,
    /// For each node of a snapshot. A document that was read has none, since it is its own original.
    sources: Vec<Source>,
    /// Where the root of a snapshot stood, if wrappers were around it.
    outside: Option<Shared>,
    /// What the check of a document that was read has decided, for each node.
    pub decisions: Vec<Decision>,
    /// For each node, the one that it refers to.
    targets: OnceLock<Box<[u32]>>,
    /// The indexes of the nodes at such positions, in order of their parents and keys.
    far_children: OnceLock<Box<[u32]>>,
}

/// Some of a document's text.
#[derive(Clone, Copy)]
pub(crate) struct Span {
    start: u32,
    end: u32,
}

/// An element, a run of text or a processing instruction.
#[derive(Clone, Copy)]
struct NodeData {
    key: Key,
    /// The element's name, or the text.
    text: Span,
    /// The index of the first node after it and its content.
    end: u32,
    parent: u32,
    /// Its index in its parent's content.
    position: u32,
    /// Where it starts in its input, or `BUILT`.
    offset: u32,
    first_attribute: u32,
    attribute_count: u16,
    notes: Notes,
}

#[derive(Clone, Copy)]
pub(crate) struct AttributeData {
    pub key: Key,
    name: Span,
    value: Span,
}

#[derive(Clone, Default)]
struct Source {
    /// The node that was read, of which this is a copy or an edit.
    original: Option<Shared>,
    doubt: Option<Doubt>,
}

/// What was decided about an element, so that it is decided once. Plans and templates are given by their ids.
#[derive(Clone, Copy, Default)]
pub(crate) struct Decision {
    /// The plan whose slices were last tried on it.
    pub plan: u32,
    /// The first of the rows for its name whose test it passed, if any.
    pub slice: u32,
    /// The one template that it follows, or 0 if that is not known.
    pub template: u32,
    /// It passed the test of a later row too.
    pub has_more_slices: bool,
    /// It was taken for that template in spite of its ids.
    pub is_adopted: bool,
    /// Its row allows others of its name, so a path gives its position.
    pub repeats: bool,
}

/// A node that keeps its document alive.
#[derive(Clone)]
pub struct Shared {
    document: Arc<Document>,
    index: u32,
    pub(crate) wrappers: Wrappers,
}

/// The elements around a value that go wherever it does.
#[derive(Clone, Copy, Default)]
pub(crate) struct Wrappers {
    pub count: u8,
    /// The mark of the value's row in the innermost.
    pub row: u16,
    /// Its field had taken the value from among them.
    pub is_bound: bool,
}

impl Document {
    #[inline]
    pub fn root(&self) -> Node<'_> {
        self.node(0)
    }

    #[inline]
    pub fn node(&self, index: u32) -> Node<'_> {
        Node { document: self, data: &self.nodes[index as usize] }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    /// The bytes of its text.
    pub fn size(&self) -> usize {
        self.text.len()
    }

    /// Whether it is a message as it was read.
    #[inline]
    pub fn is_original(&self) -> bool {
        self.sources.is_empty()
    }

    #[inline]
    fn bytes(&self, span: Span) -> &[u8] {
        &self.text.as_bytes()[span.start as usize..span.end as usize]
    }

    #[inline]
    fn str(&self, span: Span) -> &str {
        &self.text[span.start as usize..span.end as usize]
    }

    /// The index of the next of a far child's siblings that has a key, or else `NO_NODE`.
    #[cold]
    fn next_with_key(&self, child: Node, key: Key) -> u32 {
        let order =
            |index: &u32| (self.nodes[*index as usize].parent, self.nodes[*index as usize].key, *index);
        let all = self.far_children.get_or_init(|| {
            let far = (0..).zip(&self.nodes).filter(|own| own.1.position >= WIDE);
            let mut all: Box<[_]> = far.map(|own| own.0).collect();
            all.sort_unstable_by_key(order);
            all
        });
        let found = all.get(all.partition_point(|own| order(own) <= (child.data.parent, key, child.index())));
        found.map(order).filter(|own| (own.0, own.1) == (child.data.parent, key)).map_or(NO_NODE, |own| own.2)
    }

    fn append(&mut self, text: &str) -> Span {
        let start = self.text.len() as u32;
        self.text.push_str(text);
        Span { start, end: self.text.len().try_into().expect("a document has less than 4 GiB of text") }
    }

    // These finish a document that nothing shares yet.

    pub fn note(&mut self, index: u32, notes: Notes, is_on: bool) {
        self.nodes[index as usize].notes.set(notes, is_on);
    }

    pub fn raise_doubt(&mut self, index: u32, doubt: Doubt) {
        self.sources[index as usize].doubt.get_or_insert(doubt);
    }

    /// Changes an attribute that an element has.
    pub fn set_value(&mut self, index: u32, attribute: &str, value: &str) {
        let first = self.nodes[index as usize].first_attribute as usize;
        let found = self.node(index).attributes().position(|own| own.0 == attribute);
        if let Some(found) = found {
            self.attributes[first + found].value = self.append(value);
            self.note(index, Notes::PLAIN, false);
        }
    }
}

impl AttributeData {
    /// The bytes of its value.
    pub fn length(&self) -> usize {
        (self.value.end - self.value.start) as usize
    }
}

impl Shared {
    #[inline]
    pub(crate) fn node(&self) -> Node<'_> {
        self.document.node(self.index)
    }

    /// Another node of the same document.
    #[inline]
    pub(crate) fn at(&self, index: u32) -> Self {
        Self { document: Arc::clone(&self.document), index, wrappers: Wrappers::default() }
    }

    /// The same as an element.
    #[inline]
    pub(crate) fn element(&self, node: Node) -> Element {
        debug_assert!(std::ptr::eq(node.document, &*self.document));
        self.at(node.index()).into()
    }

    /// Its document, which is copied first if anything else shares it.
    pub(crate) fn document_mut(&mut self) -> &mut Document {
        Arc::make_mut(&mut self.document)
    }

    /// The node whose ancestors are this one's wrappers.
    pub(crate) fn wrapped(&self) -> Option<&Self> {
        match self.wrappers.is_bound {
            true => Some(self),
            false => self.document.outside.as_ref().filter(|_| self.index == 0),
        }
    }
}

impl From<Document> for Shared {
    fn from(document: Document) -> Self {
        Self { document: Arc::new(document), index: 0, wrappers: Wrappers::default() }
    }
}
