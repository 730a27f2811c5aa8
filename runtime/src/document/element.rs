//! The element that a program holds: a shared node, which is copied one level at a time as it is changed.

use std::borrow::Cow;
use std::fmt;

use once_cell::race::OnceBox;

use super::{BUILT, Doubt, Home, Node, Notes, Shared, same};

/// An element with its attributes and content, for whatever the generated types do not model.
///
/// A name in the message's own namespace is bare (`code`). A name in another has one of the prefixes
/// `sdtc`, `npfitlc`, `xhtml`, `xsi` and `xml`, or from an envelope `itk`, `soap`, `soap12`, `wsa`, `wsse` and `wsu`,
/// whatever prefix the document used. Any other has the form `{uri}name`.
pub struct Element(pub(super) Form);

pub(super) enum Form {
    /// Its content is listed only when a caller borrows some.
    Shared(Shared, OnceBox<Vec<Child>>),
    Edited(Box<Edited>),
}

#[derive(Clone)]
pub(crate) struct Edited {
    pub name: String,
    pub attributes: Vec<(String, String)>,
    pub content: Vec<Child>,
    /// Where the element starts in its input, or `BUILT`.
    pub offset: u32,
    pub notes: Notes,
    pub doubt: Option<Doubt>,
    /// The node that it was copied from.
    pub(super) base: Option<Shared>,
    /// It says no more than that node and what the node refers to.
    pub is_unchanged: bool,
}

#[derive(Clone)]
pub(crate) enum Child {
    Element(Element),
    Text(String),
    /// A processing instruction that stands before the document whose root this is, as it was written.
    Instruction(Box<str>),
}

/// One piece of an element's content.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content<'a> {
    /// A child element.
    Element(&'a Element),
    /// A run of text.
    Text(&'a str),
}

impl Child {
    pub fn as_element(&self) -> Option<&Element> {
        if let Self::Element(element) = self { Some(element) } else { None }
    }

    pub fn as_element_mut(&mut self) -> Option<&mut Element> {
        if let Self::Element(element) = self { Some(element) } else { None }
    }
}

impl Shared {
    fn content(&self) -> Vec<Child> {
        let child = |node: Node| match (node.as_text(), node.as_instruction()) {
            (Some(text), _) => Child::Text(text.into()),
            (_, Some(text)) => Child::Instruction(text.into()),
            _ => Child::Element(self.element(node)),
        };
        self.node().content().map(child).collect()
    }
}

impl Element {
    /// An empty element.
    pub fn new(name: &str) -> Self {
        Self(Form::Edited(Box::new(Edited {
            name: name.into(),
            attributes: Vec::new(),
            content: Vec::new(),
            offset: BUILT,
            notes: Notes::NONE,
            doubt: None,
            base: None,
            is_unchanged: false,
        })))
    }

    /// The element's name. That of a value which is not yet in a message is empty.
    pub fn name(&self) -> &str {
        match &self.0 {
            Form::Shared(shared, _) => shared.node().name(),
            Form::Edited(edited) => &edited.name,
        }
    }

    /// An attribute's value.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        match &self.0 {
            Form::Shared(shared, _) => shared.node().attribute(name),
            Form::Edited(edited) => Some(&edited.attributes.iter().find(|own| same(&own.0, name))?.1),
        }
    }

    /// The names and values of all attributes.
    pub fn attributes(&self) -> impl Iterator<Item = (&str, &str)> {
        (0..).map_while(|index| match &self.0 {
            Form::Shared(shared, _) => {
                let (node, own) = (shared.node(), shared.node().attribute_data().get(index)?);
                Some((node.name_of(own), node.value_of(own)))
            }
            Form::Edited(edited) => edited.attributes.get(index).map(|own| (&*own.0, &*own.1)),
        })
    }

    /// Child elements and text, in order.
    pub fn content(&self) -> impl Iterator<Item = Content<'_>> {
        self.parts().iter().filter_map(|part| match part {
            Child::Element(child) => Some(Content::Element(child)),
            Child::Text(text) => Some(Content::Text(text)),
            Child::Instruction(_) => None,
        })
    }

    /// Child elements, in order.
    pub fn children(&self) -> impl Iterator<Item = &Element> {
        self.parts().iter().filter_map(Child::as_element)
    }

    /// Child elements, to change.
    pub fn children_mut(&mut self) -> impl Iterator<Item = &mut Element> {
        let content = if self.is_empty() { &mut [][..] } else { &mut self.edit().content };
        content.iter_mut().filter_map(Child::as_element_mut)
    }

    /// The children with a name.
    pub fn children_named<'a>(&'a self, name: &str) -> impl Iterator<Item = &'a Element> {
        self.children().filter(move |child| child.name() == name)
    }

    /// The first child with a name.
    pub fn child(&self, name: &str) -> Option<&Element> {
        self.children_named(name).next()
    }

    /// All the text in the element and its descendants.
    pub fn text(&self) -> Cow<'_, str> {
        match &self.0 {
            Form::Shared(shared, _) => shared.node().text(),
            Form::Edited(edited) if let [Child::Text(text)] = &edited.content[..] => Cow::Borrowed(text),
            Form::Edited(_) => Cow::Owned(self.snapshot().node().text().into_owned()),
        }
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
        match attributes.iter_mut().find(|own| own.0 == name) {
            Some(own) => own.1 = value,
            None => attributes.push((name.into(), value)),
        }
    }

    /// Removes an attribute.
    pub fn remove_attribute(&mut self, name: &str) {
        if self.attribute(name).is_some() {
            self.edit().attributes.retain(|own| own.0 != name);
        }
    }

    /// Adds a child at the end.
    pub fn push(&mut self, child: Element) {
        self.edit().content.push(Child::Element(child));
    }

    /// Adds text at the end.
    pub fn push_text(&mut self, text: impl AsRef<str>) {
        let (content, text) = (&mut self.edit().content, text.as_ref());
        match content.last_mut() {
            _ if text.is_empty() => {}
            Some(Child::Text(last)) => last.push_str(text),
            _ => content.push(Child::Text(text.into())),
        }
    }

    /// Removes the children that fail a test.
    pub fn retain_children(&mut self, mut keep: impl FnMut(&Element) -> bool) {
        self.edit().content.retain(|part| part.as_element().is_none_or(&mut keep));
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
        self.snapshot().node().has_content_of(other.snapshot().node(), &|_, _| true)
    }
}

impl Element {
    pub(crate) fn unnamed() -> Self {
        Self::new("")
    }

    pub(crate) fn absent() -> Self {
        let mut element = Self::unnamed();
        element.note(Notes::ABSENT, true);
        element
    }

    /// Its node, unless it was built or has been changed.
    #[inline]
    pub(crate) fn shared(&self) -> Option<&Shared> {
        if let Form::Shared(shared, _) = &self.0 { Some(shared) } else { None }
    }

    /// Its node, or the one that it was copied from.
    pub(crate) fn base(&self) -> Option<&Shared> {
        match &self.0 {
            Form::Shared(shared, _) => Some(shared),
            Form::Edited(edited) => edited.base.as_ref(),
        }
    }

    /// Its node, if it says just what that does.
    #[inline]
    pub(crate) fn unchanged(&self) -> Option<Node<'_>> {
        match &self.0 {
            Form::Shared(shared, _) => Some(shared.node()),
            Form::Edited(edited) => edited.base.as_ref().filter(|_| edited.is_unchanged).map(Shared::node),
        }
    }

    /// The node that was read, of which this is a copy or an edit.
    pub(crate) fn original(&self) -> Option<Node<'_>> {
        self.base()?.node().original()
    }

    pub(crate) fn edit(&mut self) -> &mut Edited {
        if let Form::Shared(shared, _) = &self.0 {
            let node = shared.node();
            self.0 = Form::Edited(Box::new(Edited {
                name: node.name().into(),
                attributes: node.attributes().map(|(name, value)| (name.into(), value.into())).collect(),
                content: shared.content(),
                offset: node.offset(),
                notes: node.data.notes,
                doubt: node.doubt(),
                base: Some(shared.clone()),
                is_unchanged: false,
            }));
        }
        let Form::Edited(edited) = &mut self.0 else { unreachable!("it was copied above") };
        edited.notes.set(Notes::PLAIN, false);
        edited.is_unchanged = false;
        edited
    }

    /// Its content with its instructions, by position.
    pub(crate) fn parts(&self) -> &[Child] {
        match &self.0 {
            Form::Shared(shared, _) if shared.node().is_empty() => &[],
            Form::Shared(shared, content) => content.get_or_init(|| shared.content().into()),
            Form::Edited(edited) => &edited.content,
        }
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.shared().map_or_else(|| self.parts().is_empty(), |shared| shared.node().is_empty())
    }

    /// What tells it from other elements. The clones of one that is shared have the same.
    pub(crate) fn address(&self) -> usize {
        match &self.0 {
            Form::Shared(shared, _) => shared.node().address(),
            Form::Edited(edited) => std::ptr::from_ref::<Edited>(edited).addr(),
        }
    }

    /// Where it starts in its input, or `BUILT`.
    pub(crate) fn offset(&self) -> u32 {
        match &self.0 {
            Form::Shared(shared, _) => shared.node().offset(),
            Form::Edited(edited) => edited.offset,
        }
    }

    pub(crate) fn is_built(&self) -> bool {
        self.offset() == BUILT
    }

    #[inline]
    fn notes(&self) -> Notes {
        match &self.0 {
            Form::Shared(shared, _) => shared.node().data.notes,
            Form::Edited(edited) => edited.notes,
        }
    }

    #[inline]
    pub(crate) fn has(&self, notes: Notes) -> bool {
        self.notes().has(notes)
    }

    pub(crate) fn note(&mut self, notes: Notes, is_on: bool) {
        if self.has(notes) != is_on {
            self.edit().notes.set(notes, is_on);
        }
    }

    pub(crate) fn home(&self) -> Option<Home> {
        self.notes().home()
    }

    pub(crate) fn set_home(&mut self, home: Option<Home>) {
        if self.home() != home {
            let notes = &mut self.edit().notes;
            *notes = notes.with_home(home);
        }
    }

    pub(crate) fn doubt(&self) -> Option<Doubt> {
        match &self.0 {
            Form::Shared(shared, _) => shared.node().doubt(),
            Form::Edited(edited) => edited.doubt,
        }
    }

    /// Whether this is a placeholder that nothing has been put in.
    #[inline]
    pub(crate) fn is_absent(&self) -> bool {
        self.has(Notes::ABSENT) && self.attributes().next().is_none() && self.is_empty()
    }

    pub(crate) fn is_null(&self) -> bool {
        self.attribute("nullFlavor").is_some()
    }

    /// Adds a child, which is later moved to where the schema's order puts it.
    pub(crate) fn add(&mut self, child: Element) {
        self.push(child);
        self.note(Notes::UNORDERED, true);
    }

    pub(crate) fn insert(&mut self, position: usize, child: Element) {
        self.edit().content.insert(position, Child::Element(child));
    }

    /// The element that lies in this one where a node lies in this one's snapshot.
    pub(crate) fn at_mut(&mut self, positions: &[usize]) -> Option<&mut Element> {
        positions.iter().try_fold(self, |parent, at| parent.edit().content.get_mut(*at)?.as_element_mut())
    }

    pub(crate) fn at(&self, positions: &[usize]) -> Option<&Element> {
        positions.iter().try_fold(self, |parent, at| parent.parts().get(*at)?.as_element())
    }
}

impl From<Shared> for Element {
    #[inline]
    fn from(shared: Shared) -> Self {
        Self(Form::Shared(shared, OnceBox::new()))
    }
}

impl Clone for Element {
    fn clone(&self) -> Self {
        match &self.0 {
            Form::Shared(shared, _) => shared.clone().into(),
            Form::Edited(edited) => Self(Form::Edited(edited.clone())),
        }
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
        self.snapshot().node().fmt(f)
    }
}
