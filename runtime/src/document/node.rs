//! A borrowed place in a document.

use std::borrow::Cow;
use std::fmt;

use super::name::{INSTRUCTION, TEXT};
use super::{
    AttributeData, BUILT, Decision, Document, Doubt, Home, Key, Name, NodeData, Notes, Shared, WIDE,
};

/// An element, unless it comes from [`content`](Self::content).
#[derive(Clone, Copy)]
pub struct Node<'d> {
    pub(super) document: &'d Document,
    pub(super) data: &'d NodeData,
}

/// The nodes that lie side by side in an element.
#[derive(Clone)]
pub(crate) struct Siblings<'d> {
    document: &'d Document,
    next: u32,
    /// The document's nodes, up to the element's end.
    nodes: &'d [NodeData],
}

impl<'d> Iterator for Siblings<'d> {
    type Item = Node<'d>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Node<'d>> {
        let data = self.nodes.get(self.next as usize)?;
        self.next = data.end;
        Some(Node { document: self.document, data })
    }
}

/// Those of them that have a name.
pub(crate) struct Named<'d, 'n>(Siblings<'d>, Name<'n>);

impl<'d> Iterator for Named<'d, '_> {
    type Item = Node<'d>;

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn next(&mut self) -> Option<Node<'d>> {
        loop {
            let child = self.0.next()?;
            if child.has_name(self.1) {
                return Some(child);
            } else if child.data.position >= WIDE {
                self.0.next = self.0.document.next_with_key(child, self.1.key);
            }
        }
    }
}

impl<'d> Node<'d> {
    #[inline]
    pub(crate) fn document(self) -> &'d Document {
        self.document
    }

    #[inline]
    pub(crate) fn index(self) -> u32 {
        ((self.address() - self.document.nodes.as_ptr().addr()) / size_of::<NodeData>()) as u32
    }

    /// How many nodes after another of its document it is.
    #[inline]
    pub(crate) fn distance_from(self, other: Node) -> usize {
        self.address().wrapping_sub(other.address()) / size_of::<NodeData>()
    }

    /// Whether another is this one or lies in it.
    #[inline]
    pub(crate) fn holds(self, other: Node) -> bool {
        other.distance_from(self) < self.subtree().len()
    }

    /// What tells it from the nodes of all documents.
    #[inline]
    pub(crate) fn address(self) -> usize {
        std::ptr::from_ref(self.data).addr()
    }

    #[inline]
    pub(crate) fn is_same(self, other: Node) -> bool {
        std::ptr::eq(self.data, other.data)
    }

    #[inline]
    pub(crate) fn key(self) -> Key {
        self.data.key
    }

    #[inline]
    pub(crate) fn name(self) -> &'d str {
        self.document.str(self.data.text)
    }

    #[inline]
    pub(crate) fn name_bytes(self) -> &'d [u8] {
        self.document.bytes(self.data.text)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn has_name(self, name: Name) -> bool {
        name.is(self.data.key, || self.name_bytes())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is(self, name: &str) -> bool {
        self.has_name(Name::new(name))
    }

    #[inline]
    pub(crate) fn is_element(self) -> bool {
        self.data.key > INSTRUCTION
    }

    #[inline]
    pub(crate) fn as_text(self) -> Option<&'d str> {
        (self.data.key == TEXT).then(|| self.name())
    }

    pub(crate) fn as_instruction(self) -> Option<&'d str> {
        (self.data.key == INSTRUCTION).then(|| self.name())
    }

    #[inline]
    pub(crate) fn attribute_data(self) -> &'d [AttributeData] {
        &self.document.attributes[self.data.first_attribute as usize..][..self.data.attribute_count.into()]
    }

    #[inline]
    pub(crate) fn name_of(self, attribute: &AttributeData) -> &'d str {
        self.document.str(attribute.name)
    }

    #[inline]
    pub(crate) fn value_of(self, attribute: &AttributeData) -> &'d str {
        self.document.str(attribute.value)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_named(self, attribute: &AttributeData, name: Name) -> bool {
        name.is(attribute.key, || self.document.bytes(attribute.name))
    }

    #[inline]
    pub(crate) fn attributes(self) -> impl ExactSizeIterator<Item = (&'d str, &'d str)> {
        self.attribute_data().iter().map(move |own| (self.name_of(own), self.value_of(own)))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn attribute(self, name: &str) -> Option<&'d str> {
        self.attribute_named(Name::new(name))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn attribute_named(self, name: Name) -> Option<&'d str> {
        for own in self.attribute_data() {
            if self.is_named(own, name) {
                return Some(self.value_of(own));
            }
        }
        None
    }

    /// Its children, its text and its instructions.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn content(self) -> Siblings<'d> {
        let nodes = &self.document.nodes[..self.data.end as usize];
        Siblings { document: self.document, next: self.index() + 1, nodes }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn children(self) -> impl Iterator<Item = Node<'d>> + Clone {
        self.content().filter(|own| own.is_element())
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn children_named<'n>(self, name: &'n str) -> Named<'d, 'n> {
        Named(self.content(), Name::new(name))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn child(self, name: &str) -> Option<Node<'d>> {
        self.children_named(name).next()
    }

    /// Itself and all nodes in it, in the document's order.
    #[inline]
    pub(crate) fn subtree(self) -> impl ExactSizeIterator<Item = Node<'d>> + DoubleEndedIterator {
        let nodes = &self.document.nodes[self.index() as usize..self.data.end as usize];
        nodes.iter().map(move |data| Node { data, ..self })
    }

    /// The elements among those.
    #[inline]
    pub(crate) fn elements(self) -> impl Iterator<Item = Node<'d>> {
        self.subtree().filter(|own| own.is_element())
    }

    #[inline]
    pub(crate) fn is_empty(self) -> bool {
        self.data.end == self.index() + 1
    }

    /// The runs of text in it and its descendants.
    pub(crate) fn texts(self) -> impl Iterator<Item = &'d str> {
        self.subtree().filter_map(Node::as_text)
    }

    pub(crate) fn text(self) -> Cow<'d, str> {
        let mut texts = self.texts();
        match (texts.next(), texts.next()) {
            (Some(_), Some(_)) => Cow::Owned(self.texts().collect()),
            (only, _) => Cow::Borrowed(only.unwrap_or_default()),
        }
    }

    #[inline]
    pub(crate) fn parent(self) -> Option<Node<'d>> {
        Some(Node { data: self.document.nodes.get(self.data.parent as usize)?, ..self })
    }

    /// Itself and the elements around it, from the inside out.
    #[inline]
    pub(crate) fn lineage(self) -> impl Iterator<Item = Node<'d>> {
        std::iter::successors(Some(self), |own| own.parent())
    }

    /// Whether its parent has a name.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_in(self, name: &str) -> bool {
        self.parent().is_some_and(|parent| parent.is(name))
    }

    /// Its index in its parent's content.
    #[inline]
    pub(crate) fn position(self) -> usize {
        self.data.position as usize
    }

    /// Where it starts in its input, or `BUILT`.
    #[inline]
    pub(crate) fn offset(self) -> u32 {
        self.data.offset
    }

    #[inline]
    pub(crate) fn is_built(self) -> bool {
        self.data.offset == BUILT
    }

    #[inline]
    pub(crate) fn has(self, notes: Notes) -> bool {
        self.data.notes.has(notes)
    }

    #[inline]
    pub(crate) fn home(self) -> Option<Home> {
        self.data.notes.home()
    }

    #[inline]
    pub(crate) fn is_null(self) -> bool {
        self.attribute("nullFlavor").is_some()
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn is_nil(self) -> bool {
        !self.has(Notes::PLAIN)
            && self.attribute("xsi:nil").is_some_and(|nil| matches!(nil.trim_ascii(), "true" | "1"))
    }

    /// The name of the type that it says it has.
    #[inline]
    pub(crate) fn stated_type(self) -> Option<&'d str> {
        if self.has(Notes::PLAIN) { None } else { self.attribute("xsi:type") }
    }

    pub(crate) fn doubt(self) -> Option<Doubt> {
        self.document.sources.get(self.index() as usize)?.doubt
    }

    /// The node that was read, of which this is a copy or an edit.
    #[inline]
    pub(crate) fn original(self) -> Option<Node<'d>> {
        match self.document.sources.get(self.index() as usize) {
            Some(source) => source.original.as_ref().map(Shared::node),
            None => Some(self).filter(|own| !own.is_built()),
        }
    }

    /// What the check of its document decided, if that was read and checked.
    #[inline]
    pub(crate) fn decision(self) -> Option<Decision> {
        self.document.decisions.get(self.index() as usize).copied()
    }

    /// How its input spelled it, if that was kept.
    pub(crate) fn spelling(self) -> Option<&'d str> {
        let spellings = &self.document.spellings;
        Some(self.document.str(spellings[spellings.binary_search_by_key(&self.index(), |own| own.0).ok()?].1))
    }

    /// The element that it refers to. `resolve` gives that of every node in the document, and is called once.
    #[inline]
    pub(crate) fn target(self, resolve: fn(&Document) -> Box<[u32]>) -> Option<Node<'d>> {
        let index = self.document.targets.get_or_init(|| resolve(self.document))[self.index() as usize];
        Some(Node { data: self.document.nodes.get(index as usize)?, ..self })
    }

    /// Whether another has the same attributes in any order, and the same content, and each pair of elements in
    /// the two passes a test.
    pub(crate) fn has_content_of(self, other: Node, test: &dyn Fn(Node, Node) -> bool) -> bool {
        fn content(node: Node) -> impl Iterator<Item = Node> {
            node.content().filter(|own| own.data.key != INSTRUCTION)
        }
        let is_like = |this: Node, that: Node| {
            this.key() == that.key()
                && this.name_bytes() == that.name_bytes()
                && (!this.is_element() || this.has_content_of(that, test))
        };
        let mut others = content(other);
        self.is_same(other)
            || (test(self, other)
                && self.attributes().len() == other.attributes().len()
                && self.attributes().all(|(name, value)| other.attribute(name) == Some(value))
                && content(self).all(|this| others.next().is_some_and(|that| is_like(this, that)))
                && others.next().is_none())
    }

    /// Whether another is this one unchanged, with not even an equal part set anew.
    pub(crate) fn is_copy(self, other: Node) -> bool {
        self.has_content_of(other, &|this, that| {
            this.offset() == that.offset() && this.has(Notes::CONFIRMED) == that.has(Notes::CONFIRMED)
        })
    }

    /// Whether another has the same name and content.
    pub(crate) fn equals(self, other: Node) -> bool {
        self.name() == other.name() && self.has_content_of(other, &|_, _| true)
    }
}

impl fmt::Debug for Node<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.is_element() {
            return write!(f, "{}", self.as_text().unwrap_or_default().escape_debug());
        }
        let is_empty = self.content().all(|own| own.data.key == INSTRUCTION);
        if self.has(Notes::ABSENT) && is_empty && self.attributes().len() == 0 {
            return f.write_str("absent");
        }
        write!(f, "<{}", self.name())?;
        self.attributes().try_for_each(|(name, value)| write!(f, " {name}={value:?}"))?;
        if is_empty {
            return f.write_str("/>");
        }
        f.write_str(">")?;
        self.content().try_for_each(|own| own.fmt(f))?;
        f.write_str("</>")
    }
}

#[cfg(test)]
mod tests {
    use crate::Element;

    #[test]
    fn a_search_by_name_finds_the_same_in_a_wide_element() {
        let names = ["a", "b", "a", "a", "a-long-name", "c"];
        let wide = |count: usize| {
            let children = (0..count).map(|at| Element::new(names[at * at / 97 % names.len()]));
            children.fold(Element::new("a"), Element::with_child)
        };
        let root = wide(300).with_child(wide(200)).with_child(Element::new("last")).into_snapshot();
        for parent in root.node().elements() {
            for name in names.into_iter().chain(["last", "none"]) {
                let expected = parent.children().filter(|own| own.name() == name).map(|own| own.index());
                assert!(parent.children_named(name).map(|own| own.index()).eq(expected), "{name}");
            }
        }
    }
}
