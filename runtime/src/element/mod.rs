//! The tree that every message is read into, checked as and written from.

mod attributes;
mod data;
mod digest;
mod hash;
mod history;
mod marks;
mod name;
mod notes;
mod pool;

use std::borrow::Cow;
use std::fmt;

pub(crate) use attributes::{Attribute, Text};
pub(crate) use data::{BUILT, Data, Hole, Home, Node};
pub(crate) use digest::content;
pub(crate) use history::{CONFIRMED, Digest, Doubt, EXCHANGED, Seal};
pub(crate) use marks::Marks;
pub use name::Sieve;
pub(crate) use name::{Name, same, sieve, sieve_of};
pub(crate) use notes::Note;
use pool::Pooled;
pub(crate) use pool::Spare;

/// An element with its attributes and content, for whatever the generated types do not model.
///
/// A name in the message's own namespace is bare (`code`). A name in another has one of the prefixes
/// `sdtc`, `npfitlc`, `xhtml`, `xsi` and `xml`, or from an envelope `itk`, `soap`, `soap12`, `wsa`, `wsse` and `wsu`,
/// whatever prefix the document used. Any other has the form `{uri}name`.
#[derive(Clone)]
pub struct Element(pub(crate) Pooled);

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
    pub(crate) fn named(name: Name) -> Self {
        let mut data = Pooled::blank();
        data.name = name;
        Self(data)
    }

    #[inline]
    pub(crate) fn unnamed() -> Self {
        Self(Pooled::blank())
    }

    pub(crate) fn absent() -> Self {
        let mut element = Self::unnamed();
        element.0.absent = true;
        element
    }

    /// What tells this element from all others for as long as it lives.
    #[inline]
    pub(crate) fn address(&self) -> usize {
        std::ptr::from_ref::<Data>(&self.0).addr()
    }

    #[inline]
    pub(crate) fn is_built(&self) -> bool {
        self.0.offset == BUILT
    }

    /// Whether this element or any inside it passes a test.
    pub(crate) fn any_within(&self, test: &impl Fn(&Element) -> bool) -> bool {
        test(self) || self.children().any(|child| child.any_within(test))
    }

    /// Whether this is a placeholder that nothing has been put in.
    #[inline]
    pub(crate) fn is_absent(&self) -> bool {
        self.0.absent && self.0.attributes.is_empty() && self.content().next().is_none()
    }

    #[inline]
    pub(crate) fn is_null(&self) -> bool {
        self.attribute("nullFlavor").is_some()
    }

    #[inline]
    pub(crate) fn is_nil(&self) -> bool {
        self.attribute("xsi:nil").is_some_and(|nil| matches!(nil.trim_ascii(), "true" | "1"))
    }

    /// The element's name. That of a value which is not yet in a message is empty.
    #[inline]
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// An attribute's value.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.0.attributes.value(name)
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
            Node::Hole(_) | Node::Instruction(_) => None,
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

    /// False if no child has any of these names.
    #[inline]
    pub(crate) fn may_have(&self, names: Sieve) -> bool {
        self.0.marks.children() & names != 0
    }

    /// The children with a name.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn children_named<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Element> {
        Named {
            nodes: if self.may_have(sieve(name)) { self.0.nodes.iter() } else { [].iter() },
            name,
            sieve: sieve(name),
        }
    }

    /// The first child with a name.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn child(&self, name: &str) -> Option<&Element> {
        self.children_named(name).next()
    }

    /// All the text in the element and its descendants.
    pub fn text(&self) -> Cow<'_, str> {
        match self.0.nodes.as_slice() {
            [] => Cow::Borrowed(""),
            [Node::Text(text)] => Cow::Borrowed(text),
            _ => {
                let mut text = String::new();
                self.any_text(&mut |piece| {
                    text.push_str(piece);
                    false
                });
                Cow::Owned(text)
            }
        }
    }

    /// Whether any run of that text passes a test.
    pub(crate) fn any_text(&self, test: &mut dyn FnMut(&str) -> bool) -> bool {
        self.content().any(|content| match content {
            Content::Element(child) => child.any_text(test),
            Content::Text(text) => test(text),
        })
    }

    fn edit(&mut self) -> &mut Data {
        self.0.marks = Default::default();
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
        match attributes.iter().position(|attribute| same(&attribute.name, name)) {
            Some(index) => attributes.set_value(index, value),
            None => attributes.push(name.into(), value),
        }
    }

    /// Removes an attribute.
    pub fn remove_attribute(&mut self, name: &str) {
        self.edit().attributes.retain(&|own| !same(own, name));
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

    /// Whether another is this one unchanged, with not even an equal part set anew.
    pub(crate) fn is_copy(&self, other: &Self) -> bool {
        let (mut these, mut those) = (self.content(), other.content());
        self.0.offset == other.0.offset
            && self.0.notes.has(CONFIRMED) == other.0.notes.has(CONFIRMED)
            && self.0.attributes.are_like(&other.0.attributes)
            && these.all(|this| match (this, those.next()) {
                (Content::Element(this), Some(Content::Element(that))) => {
                    this.0.name == that.0.name && this.is_copy(that)
                }
                (this, that) => Some(this) == that,
            })
            && those.next().is_none()
    }

    /// Equality of values: their names belong to where they stand.
    #[doc(hidden)]
    pub fn has_content_of(&self, other: &Self) -> bool {
        self.0.attributes.are_like(&other.0.attributes) && self.content().eq(other.content())
    }
}

struct Named<'a, 'n> {
    nodes: std::slice::Iter<'a, Node>,
    name: &'n str,
    sieve: Sieve,
}

impl<'a> Iterator for Named<'a, '_> {
    type Item = &'a Element;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<&'a Element> {
        for node in &mut self.nodes {
            if let Node::Element(child) = node
                && child.0.name.is(self.name, self.sieve)
            {
                return Some(child);
            }
        }
        None
    }
}

/// Attributes may differ in order.
impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        self.0.name == other.0.name && self.has_content_of(other)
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
