//! The tree that every message is read into, checked as and written from.

use std::borrow::Cow;
use std::fmt;
use std::sync::atomic::{AtomicBool, AtomicU32, Ordering::Relaxed};

use compact_str::CompactString;
use smallvec::SmallVec;

use crate::tables::Row;

pub(crate) type Text = CompactString;

/// An element with its attributes and content, for whatever the generated types do not model.
///
/// A name in the message's own namespace is bare (`code`). A name in another has one of the prefixes
/// `sdtc`, `npfitlc`, `xhtml`, `xsi` and `xml`, whatever prefix the document used, or else the form
/// `{uri}name`.
#[derive(Clone)]
pub struct Element(pub(crate) Box<Data>);

#[derive(Clone)]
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

/// What validation learnt of an element. A copy starts without it, since a copy may be edited.
#[derive(Default)]
pub(crate) struct Marks {
    template: AtomicU32,
    repeats: AtomicBool,
}

impl Clone for Marks {
    fn clone(&self) -> Self {
        Self::default()
    }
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

/// One piece of an element's content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content<'a> {
    /// A child element.
    Element(&'a Element),
    /// A run of text.
    Text(&'a str),
}

impl Element {
    /// An empty element.
    pub fn new(name: &str) -> Self {
        Self::named(name.into())
    }

    #[inline]
    pub(crate) fn named(name: Text) -> Self {
        Self(Box::new(Data {
            name,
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
        }))
    }

    pub(crate) fn unnamed() -> Self {
        Self::named(Text::const_new(""))
    }

    pub(crate) fn absent() -> Self {
        let mut element = Self::unnamed();
        element.0.absent = true;
        element
    }

    pub(crate) fn is_built(&self) -> bool {
        self.0.offset == BUILT
    }

    /// Whether this is a placeholder that nothing has been put in.
    pub(crate) fn is_absent(&self) -> bool {
        self.0.absent && self.0.attributes.is_empty() && self.content().next().is_none()
    }

    pub(crate) fn is_null(&self) -> bool {
        self.attribute("nullFlavor").is_some()
    }

    /// The element's name. That of a value which is not yet in a message is empty.
    #[inline]
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// An attribute's value.
    #[inline]
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.0.attributes.iter().find(|attribute| same(&attribute.name, name)).map(|found| &*found.value)
    }

    /// The names and values of all attributes.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0.attributes.iter().map(|attribute| (&*attribute.name, &*attribute.value))
    }

    /// Child elements and text, in order.
    pub fn content(&self) -> impl Iterator<Item = Content<'_>> {
        self.0.nodes.iter().filter_map(|node| match node {
            Node::Element(child) => Some(Content::Element(child)),
            Node::Text(text) => Some(Content::Text(text)),
            Node::Hole(..) => None,
        })
    }

    /// Child elements, in order.
    #[inline]
    pub fn children(&self) -> impl Iterator<Item = &Element> {
        self.0
            .nodes
            .iter()
            .filter_map(|node| if let Node::Element(child) = node { Some(child) } else { None })
    }

    /// Child elements, to change.
    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Element> {
        self.edit()
            .nodes
            .iter_mut()
            .filter_map(|node| if let Node::Element(child) = node { Some(child) } else { None })
    }

    /// The children with a name.
    #[inline]
    pub fn children_named<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Element> {
        self.children().filter(move |child| same(child.name(), name))
    }

    /// The first child with a name.
    #[inline]
    pub fn child(&self, name: &str) -> Option<&Element> {
        self.children().find(|child| same(child.name(), name))
    }

    /// All the text in the element and its descendants.
    pub fn text(&self) -> Cow<'_, str> {
        match self.0.nodes.as_slice() {
            [] => Cow::Borrowed(""),
            [Node::Text(text)] => Cow::Borrowed(text),
            _ => Cow::Owned(
                self.content()
                    .map(|content| match content {
                        Content::Element(child) => child.text(),
                        Content::Text(text) => Cow::Borrowed(text),
                    })
                    .collect(),
            ),
        }
    }

    fn edit(&mut self) -> &mut Data {
        self.0.marks = Marks::default();
        &mut self.0
    }

    /// Renames the element.
    pub fn set_name(&mut self, name: &str) {
        if !same(self.name(), name) {
            self.edit().name = name.into();
        }
    }

    /// Sets an attribute.
    pub fn set_attribute(&mut self, name: &str, value: impl AsRef<str>) {
        let (attributes, value) = (&mut self.edit().attributes, value.as_ref().into());
        match attributes.iter_mut().find(|attribute| same(&attribute.name, name)) {
            Some(attribute) => attribute.value = value,
            None => attributes.push(Attribute { name: name.into(), value }),
        }
    }

    /// Removes an attribute.
    pub fn remove_attribute(&mut self, name: &str) {
        self.edit().attributes.retain(|attribute| !same(&attribute.name, name));
    }

    /// Adds a child at the end.
    pub fn push(&mut self, child: Element) {
        self.edit().nodes.push(Node::Element(child));
    }

    /// Adds text at the end.
    pub fn push_text(&mut self, text: impl AsRef<str>) {
        let (nodes, text) = (&mut self.edit().nodes, text.as_ref());
        match nodes.last_mut() {
            _ if text.is_empty() => {}
            Some(Node::Text(last)) => last.push_str(text),
            _ => nodes.push(Node::Text(text.into())),
        }
    }

    /// Removes the children that fail a test.
    pub fn retain_children(&mut self, mut keep: impl FnMut(&Element) -> bool) {
        self.edit().nodes.retain(|node| !matches!(node, Node::Element(child) if !keep(child)));
    }

    /// The element with an attribute set.
    #[must_use]
    pub fn with_attribute(mut self, name: &str, value: impl AsRef<str>) -> Self {
        self.set_attribute(name, value);
        self
    }

    /// The element with a child added.
    #[must_use]
    pub fn with_child(mut self, child: Element) -> Self {
        self.push(child);
        self
    }

    /// The element with text added.
    #[must_use]
    pub fn with_text(mut self, text: impl AsRef<str>) -> Self {
        self.push_text(text);
        self
    }

    /// Equality of values: their names belong to where they stand.
    #[doc(hidden)]
    pub fn has_content_of(&self, other: &Self) -> bool {
        self.0.attributes.len() == other.0.attributes.len()
            && self.attributes().all(|(name, value)| other.attribute(name) == Some(value))
            && self.content().eq(other.content())
    }
}

/// String equality that needs no call for names, which are short.
#[inline]
pub(crate) fn same(a: &str, b: &str) -> bool {
    fn ends<const N: usize>(a: &[u8], b: &[u8]) -> bool {
        a.last_chunk::<N>() == b.last_chunk::<N>() && a.first_chunk::<N>() == b.first_chunk::<N>()
    }
    let (a, b) = (a.as_bytes(), b.as_bytes());
    a.len() == b.len()
        && match a.len() {
            0..2 => a.first() == b.first(),
            2..4 => ends::<2>(a, b),
            4..8 => ends::<4>(a, b),
            length => ends::<8>(a, b) && (length <= 16 || a == b),
        }
}

/// Attributes may differ in order.
impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name() && self.has_content_of(other)
    }
}

impl Eq for Element {}

impl fmt::Debug for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.is_absent() {
            return f.write_str("absent");
        }
        write!(f, "<{}", self.name())?;
        self.attributes().try_for_each(|(name, value)| write!(f, " {name}={value:?}"))?;
        if self.content().next().is_none() {
            return f.write_str("/>");
        }
        f.write_str(">")?;
        self.content().try_for_each(|content| match content {
            Content::Element(child) => child.fmt(f),
            Content::Text(text) => write!(f, "{}", text.escape_debug()),
        })?;
        f.write_str("</>")
    }
}
