//! Makes a document, one node after another.

use super::name::{INSTRUCTION, TEXT};
use super::{AttributeData, Document, Key, NO_NODE, NodeData, Notes, Span, key};

pub(crate) struct Builder<'i> {
    input: &'i str,
    pub(super) document: Document,
    /// The element that takes the next node, and how many it has.
    parent: u32,
    count: u32,
    /// The attributes from this one on are for the next element.
    first_attribute: usize,
}

impl<'i> Builder<'i> {
    /// Whatever is a slice of the input is not copied again.
    pub fn new(input: &'i str) -> Self {
        let document = Document {
            text: String::with_capacity(input.len() + input.len() / 16) + input,
            nodes: Vec::with_capacity(input.len() / 36),
            attributes: Vec::with_capacity(input.len() / 40),
            ..Document::default()
        };
        Self { input, document, parent: NO_NODE, count: 0, first_attribute: 0 }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn span(&mut self, text: &str) -> Span {
        match text.as_ptr().addr().wrapping_sub(self.input.as_ptr().addr()) {
            start if start < self.input.len() => Span::of_input(start, start + text.len()),
            _ => self.document.append(text),
        }
    }

    /// The bytes of text that are held beside the input.
    pub fn copied(&self) -> usize {
        self.document.text.len() - self.input.len()
    }

    /// The attributes that the next element has so far.
    #[inline]
    pub fn attributes(&self) -> &[AttributeData] {
        &self.document.attributes[self.first_attribute..]
    }

    pub fn has_attribute(&self, name: &str) -> bool {
        self.attributes().iter().any(|own| self.document.str(own.name) == name)
    }

    pub fn forget_attributes(&mut self) {
        self.document.attributes.truncate(self.first_attribute);
    }

    /// Gives the next element an attribute.
    #[inline]
    pub fn attribute(&mut self, name: &str, value: &str) {
        let (key, name, value) = (key(name), self.span(name), self.span(value));
        self.attribute_at(key, name, value);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn attribute_at(&mut self, key: Key, name: Span, value: Span) {
        self.document.attributes.push(AttributeData { key, name, value });
    }

    /// Adds an element without content, and gives its index.
    #[inline]
    pub fn element(&mut self, name: &str, offset: u32, notes: Notes) -> u32 {
        let span = self.span(name);
        self.push(key(name), span, offset, notes)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push(&mut self, key: Key, text: Span, offset: u32, notes: Notes) -> u32 {
        let (index, attributes) = (self.document.nodes.len() as u32, self.document.attributes.len());
        self.document.nodes.push(NodeData {
            key,
            text,
            end: index + 1,
            parent: self.parent,
            position: self.count,
            offset,
            first_attribute: self.first_attribute as u32,
            attribute_count: (attributes - self.first_attribute)
                .try_into()
                .expect("an element has fewer than 65,536 attributes"),
            notes,
        });
        (self.count, self.first_attribute) = (self.count + 1, attributes);
        index
    }

    /// Makes the nodes from now on the content of the element that was added last.
    #[inline]
    pub fn enter(&mut self) {
        (self.parent, self.count) = (self.document.nodes.len() as u32 - 1, 0);
    }

    #[inline]
    pub fn leave(&mut self) {
        let end = self.document.nodes.len() as u32;
        let element = &mut self.document.nodes[self.parent as usize];
        (element.end, self.parent, self.count) = (end, element.parent, element.position + 1);
    }

    /// Whether the element that was entered has any content yet.
    #[inline]
    pub fn has_content(&self) -> bool {
        self.count > 0
    }

    /// Adds text, to the run before it if there is one.
    pub fn text(&mut self, text: &str) {
        let last = self.document.nodes.len() - 1;
        match self.document.nodes[last] {
            _ if text.is_empty() => {}
            NodeData { key: TEXT, parent, text: mut run, .. } if parent == self.parent => {
                if run.end as usize != self.document.text.len() {
                    let start = self.document.text.len() as u32;
                    self.document.text.extend_from_within(run.start as usize..run.end as usize);
                    run.start = start;
                }
                self.document.nodes[last].text = Span { start: run.start, ..self.document.append(text) };
            }
            _ => self.run(text),
        }
    }

    /// The same for a range of the input.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn text_at(&mut self, start: usize, end: usize) {
        match self.document.nodes.last() {
            Some(last) if last.key == TEXT && last.parent == self.parent => {
                self.text(&self.input[start..end])
            }
            _ => drop(self.push(TEXT, Span::of_input(start, end), 0, Notes::NONE)),
        }
    }

    /// Adds text as a run of its own.
    #[inline]
    pub(super) fn run(&mut self, text: &str) {
        let span = self.span(text);
        self.push(TEXT, span, 0, Notes::NONE);
    }

    /// Adds processing instructions to the root, once that is complete.
    pub fn instructions(&mut self, all: &[&str]) {
        let count = if all.is_empty() { 0 } else { self.document.root().content().count() };
        (self.parent, self.count) = (0, count as u32);
        all.iter().for_each(|text| self.instruction(text));
        self.leave();
    }

    pub(super) fn instruction(&mut self, text: &str) {
        let span = self.span(text);
        self.push(INSTRUCTION, span, 0, Notes::NONE);
    }

    /// Keeps how the input spelled an element.
    pub fn spelling(&mut self, index: u32, text: &str) {
        let span = self.span(text);
        self.document.spellings.push((index, span));
    }

    pub fn finish(mut self) -> Document {
        self.document.spellings.sort_unstable_by_key(|own| own.0);
        self.document
    }
}

impl Span {
    #[inline]
    pub fn of_input(start: usize, end: usize) -> Self {
        Self { start: start as u32, end: end as u32 }
    }
}
