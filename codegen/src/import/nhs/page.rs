//! A page as a browser would have it: a tree of elements, each with its line.

use std::borrow::Cow;
use std::cell::{Cell, RefCell};
use std::path::Path;
use std::rc::{Rc, Weak};

use html5ever::interface::{ElementFlags, NodeOrText, QuirksMode, TreeSink};
use html5ever::tendril::{StrTendril, TendrilSink};
use html5ever::{Attribute, QualName, local_name, ns};

use crate::fault::{Fault, Place};
use crate::import::pattern;
use crate::input;
use crate::limits::{DEPTH, NODES};
use crate::text::plain;

pub(super) type Node = Rc<Data>;

pub(super) struct Data {
    name: QualName,
    attributes: Vec<Attribute>,
    /// That of a text node, which has no name.
    text: StrTendril,
    pub line: usize,
    parent: RefCell<Weak<Data>>,
    children: RefCell<Vec<Node>>,
}

pub(super) fn read(file: &Path) -> Result<Node, Fault> {
    // Some pages are XHTML, whose `<script/>` would swallow the rest in HTML.
    let empty = pattern!(r"(?i)<(script|title|style|textarea|iframe|a|table)\b([^<>]*)/>");
    let text = empty.replace_all(&input::read(file)?, "<$1$2></$1>").into_owned();
    let sink = Sink {
        document: Data::unnamed(StrTendril::new()),
        line: Cell::new(1),
        nodes: Cell::new(0),
        depth: Cell::new(0),
    };
    let mut parser = html5ever::parse_document(sink, Default::default());
    // The parser slows with the depth, so it is fed a tag at a time and stopped at a limit.
    for piece in text.split_inclusive('>') {
        parser.process(piece.into());
        let sink = &parser.tokenizer.sink.sink;
        let counts = [(NODES, sink.nodes.get()), (DEPTH, sink.depth.get())];
        if let Some((limit, _)) = counts.into_iter().find(|(limit, count)| *count > limit.most) {
            return Err(limit.fault(&Place::new(file, sink.line.get())));
        }
    }
    Ok(parser.finish())
}

impl Data {
    fn new(name: QualName, attributes: Vec<Attribute>, text: StrTendril, line: usize) -> Node {
        Rc::new(Self {
            name,
            attributes,
            text,
            line,
            parent: RefCell::default(),
            children: RefCell::default(),
        })
    }

    fn unnamed(text: StrTendril) -> Node {
        Self::new(QualName::new(None, ns!(), local_name!("")), Vec::new(), text, 0)
    }

    pub fn name(&self) -> &str {
        &self.name.local
    }

    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.attributes
            .iter()
            .find(|attribute| &*attribute.name.local == name)
            .map(|attribute| &*attribute.value)
    }

    pub fn children(&self) -> Vec<Node> {
        self.children.borrow().clone()
    }

    /// All that is inside it, in the order of the page.
    pub fn descendants(&self) -> impl Iterator<Item = Node> + use<> {
        let mut waiting: Vec<_> = self.children.borrow().iter().rev().cloned().collect();
        std::iter::from_fn(move || {
            waiting.pop().inspect(|node| waiting.extend(node.children.borrow().iter().rev().cloned()))
        })
    }

    pub fn named(&self, name: &'static str) -> impl Iterator<Item = Node> + use<> {
        self.descendants().filter(move |node| node.name() == name)
    }

    pub fn text(&self) -> String {
        let mut text = String::new();
        for node in self.descendants() {
            text += if matches!(node.name(), "br" | "p" | "li" | "td" | "th") { " " } else { &node.text };
        }
        plain(&text)
    }

    /// A table's own rows, without those of the tables inside it.
    pub fn rows(&self) -> Vec<Node> {
        self.children().iter().flat_map(|group| group.children()).filter(|row| row.name() == "tr").collect()
    }

    pub fn cells(&self) -> Vec<Node> {
        self.children().into_iter().filter(|cell| matches!(cell.name(), "td" | "th")).collect()
    }

    /// The texts of a table's cells.
    pub fn grid(&self) -> Vec<Vec<String>> {
        self.rows().iter().map(|row| row.cells().iter().map(|cell| cell.text()).collect()).collect()
    }

    fn parent(&self) -> Option<Node> {
        self.parent.borrow().upgrade()
    }
}

struct Sink {
    document: Node,
    line: Cell<usize>,
    nodes: Cell<usize>,
    /// The greatest so far.
    depth: Cell<usize>,
}

impl Sink {
    /// Without a sibling to go before, the child comes last.
    fn insert(&self, parent: &Node, child: NodeOrText<Node>, before: Option<&Node>) {
        let child = match child {
            NodeOrText::AppendNode(node) => node,
            NodeOrText::AppendText(_) if matches!(parent.name(), "script" | "style") => return,
            NodeOrText::AppendText(text) => Data::unnamed(text),
        };
        self.remove_from_parent(&child);
        self.depth
            .set(self.depth.get().max(std::iter::successors(parent.parent(), |node| node.parent()).count()));
        self.nodes.set(self.nodes.get() + 1 + child.attributes.len());
        *child.parent.borrow_mut() = Rc::downgrade(parent);
        let mut children = parent.children.borrow_mut();
        let at = before
            .and_then(|before| children.iter().position(|own| Rc::ptr_eq(own, before)))
            .unwrap_or(children.len());
        children.insert(at, child);
    }
}

impl TreeSink for Sink {
    type Handle = Node;
    type Output = Node;
    type ElemName<'a> = &'a QualName;

    fn finish(self) -> Node {
        self.document
    }

    fn get_document(&self) -> Node {
        self.document.clone()
    }

    fn elem_name<'a>(&'a self, target: &'a Node) -> &'a QualName {
        &target.name
    }

    fn create_element(&self, name: QualName, attributes: Vec<Attribute>, _: ElementFlags) -> Node {
        Data::new(name, attributes, StrTendril::new(), self.line.get())
    }

    fn create_comment(&self, _: StrTendril) -> Node {
        Data::unnamed(StrTendril::new())
    }

    fn create_pi(&self, _: StrTendril, _: StrTendril) -> Node {
        Data::unnamed(StrTendril::new())
    }

    fn append(&self, parent: &Node, child: NodeOrText<Node>) {
        self.insert(parent, child, None);
    }

    fn append_based_on_parent_node(&self, element: &Node, previous: &Node, child: NodeOrText<Node>) {
        self.insert(&element.parent().unwrap_or_else(|| previous.clone()), child, Some(element));
    }

    fn append_before_sibling(&self, sibling: &Node, child: NodeOrText<Node>) {
        self.append_based_on_parent_node(sibling, &self.document, child);
    }

    fn remove_from_parent(&self, target: &Node) {
        if let Some(parent) = target.parent.take().upgrade() {
            parent.children.borrow_mut().retain(|child| !Rc::ptr_eq(child, target));
        }
    }

    fn reparent_children(&self, node: &Node, new_parent: &Node) {
        node.children
            .take()
            .into_iter()
            .for_each(|child| self.append(new_parent, NodeOrText::AppendNode(child)));
    }

    fn get_template_contents(&self, target: &Node) -> Node {
        target.clone()
    }

    fn same_node(&self, a: &Node, b: &Node) -> bool {
        Rc::ptr_eq(a, b)
    }

    fn set_current_line(&self, line: u64) {
        self.line.set(line as usize);
    }

    fn parse_error(&self, _: Cow<'static, str>) {}
    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}
    fn set_quirks_mode(&self, _: QuirksMode) {}
    fn add_attrs_if_missing(&self, _: &Node, _: Vec<Attribute>) {}
}
