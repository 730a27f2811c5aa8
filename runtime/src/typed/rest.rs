//! What a generated type keeps beside its fields.

use std::fmt;

use super::Part;
use crate::Element;
use crate::element::Node;

/// Everything in an element that is no field of its type: fixed values as they were read, and whatever else
/// the base standard allows or the sender added. It is written back with the fields.
#[derive(Clone, Default)]
pub struct Rest(pub(crate) Option<Element>);

impl Rest {
    fn element_mut(&mut self) -> &mut Element {
        self.0.get_or_insert_with(Element::unnamed)
    }

    /// An attribute's value.
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.0.as_ref()?.attribute(name)
    }

    /// Sets an attribute. It takes the place of a value that the writer would supply.
    pub fn set_attribute(&mut self, name: &str, value: impl AsRef<str>) {
        self.element_mut().set_attribute(name, value);
    }

    /// Removes an attribute.
    pub fn remove_attribute(&mut self, name: &str) {
        self.element_mut().remove_attribute(name);
    }

    /// The child elements that no field holds. One that stands around a field's data value is here too if it
    /// holds more than that, as a `consumable` may hold a lot number beside the drug's code.
    pub fn children(&self) -> impl Iterator<Item = &Element> {
        self.0.iter().flat_map(|element| &element.0.nodes).filter_map(|node| match node {
            Node::Element(child) => Some(child),
            Node::Hole(hole) => hole.wrappers.as_ref(),
            _ => None,
        })
    }

    /// The first such child with a name, as a type.
    pub fn get<T: Part>(&self, name: &str) -> Option<T> {
        self.get_all(name).next()
    }

    /// All such children with a name, as a type.
    pub fn get_all<T: Part>(&self, name: &str) -> impl Iterator<Item = T> {
        self.children().filter(move |child| child.name() == name).map(Part::convert)
    }

    /// Adds a child. It is written where the standard's order puts it.
    pub fn add(&mut self, name: &str, part: &impl Part) {
        let element = self.element_mut();
        element.push(super::named(name, part));
        element.0.unordered = true;
    }

    /// Replaces the children with a name.
    pub fn set(&mut self, name: &str, part: &impl Part) {
        self.remove(name);
        self.add(name, part);
    }

    /// Removes the children with a name.
    pub fn remove(&mut self, name: &str) {
        let element = self.element_mut();
        element.retain_children(|child| child.name() != name);
        for node in &mut element.0.nodes {
            if let Node::Hole(hole) = node {
                hole.wrappers.take_if(|wrappers| wrappers.name() == name);
            }
        }
    }

    /// The elements that stood around this one and are no types of their own, from the inside out.
    pub fn wrappers(&self) -> impl Iterator<Item = &Element> {
        std::iter::successors(self.0.as_ref(), |element| element.0.carrier.as_ref()).skip(1)
    }
}

impl fmt::Debug for Rest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Some(element) => element.fmt(f),
            None => f.write_str("none"),
        }
    }
}
