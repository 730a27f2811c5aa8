//! Lays a program's changes over what was read, and so makes a document of an element.

use super::element::{Edited, Form};
use super::{Builder, Child, Document, Element, Node, Shared, Source};

impl Element {
    /// The element as a node. This copies nothing unless the element was built or changed.
    #[inline]
    pub(crate) fn snapshot(&self) -> Shared {
        self.shared().cloned().unwrap_or_else(|| self.copied().into())
    }

    #[inline]
    pub(crate) fn into_snapshot(self) -> Shared {
        match self.0 {
            Form::Shared(shared, _) => shared,
            Form::Edited(_) => self.copied().into(),
        }
    }

    /// The same as the root of a document.
    pub(crate) fn into_root(self) -> Shared {
        match self.0 {
            Form::Shared(shared, _) if shared.index == 0 => shared,
            _ => self.copied().into(),
        }
    }

    /// The same as a document that counts as read, and holds nothing of another.
    pub(crate) fn into_original(self) -> Shared {
        self.into_snapshot().node().to_element().into_snapshot()
    }

    /// The same in a document of its own. That keeps a copy of only what was read in its place, so that writing
    /// still finds what is stale.
    pub(crate) fn detached(&self) -> Self {
        let (mut document, mut last) = (self.copied(), None::<(Shared, Shared)>);
        let originals = document.sources.iter_mut().filter_map(|source| source.original.as_mut());
        for own in document.outside.iter_mut().chain(originals) {
            let outer = own.node().lineage().nth(own.wrappers.count.into()).unwrap_or(own.node());
            last.take_if(|(old, _)| !old.node().holds(outer));
            let (old, new) =
                last.get_or_insert_with(|| (own.at(outer.index()), outer.to_element().into_snapshot()));
            *own = Shared { wrappers: own.wrappers, ..new.at(own.index - old.index) };
        }
        Shared::from(document).into()
    }

    #[inline(never)]
    fn copied(&self) -> Document {
        let mut builder = Builder::new("");
        builder.copy_element(self);
        Document { outside: self.base().and_then(Shared::wrapped).cloned(), ..builder.finish() }
    }
}

impl Node<'_> {
    /// A copy that counts as read.
    pub(crate) fn to_element(self) -> Element {
        let mut builder = Builder::new("");
        builder.copy(self, None);
        Shared::from(builder.finish()).into()
    }
}

impl Shared {
    /// Where a node of this document came from.
    fn source_of(&self, node: Node) -> Source {
        let own = || Source { original: node.original().map(|_| self.at(node.index())), doubt: None };
        self.document.sources.get(node.index() as usize).cloned().unwrap_or_else(own)
    }
}

impl Builder<'_> {
    /// Adds a node and all in it, at their own offsets or else all at one. Gives its index.
    pub fn copy(&mut self, node: Node, offset: Option<u32>) -> u32 {
        node.attributes().for_each(|(name, value)| self.attribute(name, value));
        let text = self.document.append(node.name());
        let index = self.push(node.key(), text, offset.unwrap_or(node.offset()), node.data.notes);
        if let Some(spelling) = node.spelling().filter(|_| offset.is_none()) {
            self.spelling(index, spelling);
        }
        self.enter();
        for child in node.content() {
            self.copy(child, offset);
        }
        self.leave();
        index
    }

    fn copy_element(&mut self, element: &Element) {
        match &element.0 {
            Form::Edited(edited) => self.copy_edited(edited),
            Form::Shared(shared, _) => {
                self.copy(shared.node(), None);
                self.document.sources.extend(shared.node().subtree().map(|node| shared.source_of(node)));
            }
        }
    }

    fn copy_edited(&mut self, edited: &Edited) {
        edited.attributes.iter().for_each(|(name, value)| self.attribute(name, value));
        let index = self.element(&edited.name, edited.offset, edited.notes);
        if let Some(spelling) = edited.base.as_ref().and_then(|base| base.node().spelling()) {
            self.spelling(index, spelling);
        }
        let original = edited.base.as_ref().and_then(|base| base.source_of(base.node()).original);
        self.document.sources.push(Source { original, doubt: edited.doubt });
        self.enter();
        for child in &edited.content {
            match child {
                Child::Element(child) => self.copy_element(child),
                Child::Text(text) => self.run(text),
                Child::Instruction(text) => self.instruction(text),
            }
            self.document.sources.resize_with(self.document.len(), Source::default);
        }
        self.leave();
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use crate::Element;

    #[test]
    fn what_is_detached_lets_go_of_its_document() {
        let part = Element::new("b").with_child(Element::new("c").with_text("kept"));
        let whole = Element::new("a").with_child(part).into_original();
        let mut changed = Element::from(whole.at(1)).with_attribute("d", "e");
        changed = changed.detached();
        assert_eq!(Arc::strong_count(&whole.document), 1);
        assert_eq!(format!("{changed:?}"), r#"<b d="e"><c>kept</></>"#);
    }
}
