//! Puts the fields of a generated type back into an element.

use super::supply::{complete, fit};
use super::{Part, Rest};
use crate::Element;
use crate::element::{Name, Node};
use crate::engine::Dialect;
use crate::tables::{Model, Role, Row, Shape};

/// Takes a model's fields one after another, in the order of its rows.
pub struct Writer {
    element: Element,
    model: &'static Model,
    dialect: &'static Dialect,
    next_row: usize,
    /// No hole for the current field comes before this node.
    next_node: usize,
    holes: usize,
    /// A field holds another value than the one that was read.
    has_changed: bool,
}

/// Names a value for its row, and puts it inside the wrappers that the row needs.
fn place(mut value: Element, row: &'static Row, dialect: &'static Dialect) -> Element {
    let inner_row =
        (row.role == Role::Wrapper).then(|| row.inner().iter().find(|row| row.is_field())).flatten();
    let Some(inner_row) = inner_row else {
        if let Some(row) = if row.shape == Shape::Choice { row.naming(value.name()) } else { Some(row) } {
            fit(&mut value, row, dialect);
        }
        return value;
    };
    let mut inner = place(value, inner_row, dialect);
    let hole_in = |wrapper: &Element| {
        wrapper.0.nodes.iter().position(|node| matches!(node, Node::Hole(of, _) if *of == inner_row.key()))
    };
    let carrier = inner.0.carrier.take().filter(|carrier| carrier.name() == row.name);
    if let Some((hole, mut wrapper)) = carrier.and_then(|carrier| Some((hole_in(&carrier)?, carrier))) {
        wrapper.0.nodes[hole] = Node::Element(inner);
        return wrapper;
    }
    let mut wrapper = Element::named(Name::fixed(row.name)).with_child(inner);
    fit(&mut wrapper, row, dialect);
    wrapper
}

impl Writer {
    pub fn new(rest: &Rest, model: &'static Model, dialect: &'static Dialect) -> Self {
        let element = rest.0.clone().unwrap_or_else(Element::unnamed);
        let holes = element.0.nodes.iter().filter(|node| matches!(node, Node::Hole(..))).count();
        Self { element, model, dialect, next_row: 0, next_node: 0, holes, has_changed: false }
    }

    fn advance(&mut self) -> &'static Row {
        let rows = self.model.rows;
        self.next_row += rows[self.next_row..].iter().take_while(|row| !row.is_field()).count() + 1;
        self.next_node = 0;
        &rows[self.next_row - 1]
    }

    fn put(&mut self, row: &'static Row, value: Element) {
        if value.is_absent() {
            return;
        }
        let value = place(value, row, self.dialect);
        let nodes = &mut self.element.0.nodes;
        let is_hole = |node: &Node| matches!(node, Node::Hole(of, _) if *of == row.key());
        let hole = if self.holes == 0 { None } else { nodes[self.next_node..].iter().position(is_hole) };
        if let Some(hole) = hole.map(|found| self.next_node + found) {
            self.has_changed |= !matches!(nodes[hole], Node::Hole(_, offset) if offset == value.0.offset);
            nodes[hole] = Node::Element(value);
            self.holes -= 1;
            self.next_node = hole + 1;
        } else {
            nodes.push(Node::Element(value));
            self.next_node = nodes.len();
            self.has_changed = true;
            self.element.0.unordered = true;
        }
    }

    fn single(&mut self, value: Option<Element>, text: &str) {
        let row = self.advance();
        match value {
            Some(value) if row.shape != Shape::Attribute => self.put(row, value),
            // An empty string reads as a placeholder, and must not undo an attribute that was empty.
            Some(value) if value.is_absent() && self.element.attribute(row.name) == Some("") => {}
            _ if row.shape != Shape::Attribute => {}
            value => match value.as_ref().and_then(|value| value.attribute(text)) {
                Some(text) => self.element.set_attribute(row.name, text),
                None => self.element.remove_attribute(row.name),
            },
        }
    }

    // These are compiled again for each type of field, so they call as little generic code as they can.

    pub fn required<T: Part>(&mut self, value: &T) {
        self.single(Some(value.to_element()), T::TEXT);
    }

    pub fn optional<T: Part>(&mut self, value: &Option<T>) {
        match value {
            Some(value) => self.single(Some(value.to_element()), T::TEXT),
            None => self.single(None, T::TEXT),
        }
    }

    pub fn list<T: Part>(&mut self, mut values: &[T]) {
        let row = self.advance();
        while let [value, others @ ..] = values {
            self.put(row, value.to_element());
            values = others;
        }
    }

    pub fn non_empty<T: Part>(&mut self, values: &[T]) {
        self.list(values);
    }

    pub fn finish(mut self) -> Element {
        if self.holes > 0 {
            self.element.0.nodes.retain(|node| !matches!(node, Node::Hole(..)));
        }
        if !self.element.is_absent() {
            complete(&mut self.element, self.model, self.has_changed, self.dialect);
        }
        self.element
    }
}
