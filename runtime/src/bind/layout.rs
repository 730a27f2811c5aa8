//! Where the fields of a generated struct lie in its element.

use super::field::{Field, Hit, Hits, Values};
use super::{Rest, Rows, overlay};
use crate::Element;
use crate::document::{Node, Shared};
use crate::tables::Model;

/// Each field is one of a model's [rows](Rows), or else lies at paths, which only FHIR's profiles need.
pub trait Layout: Sync {
    fn model(&self) -> &'static Model;

    fn fields(&'static self) -> &'static [Field];

    fn as_rows(&'static self) -> Option<&'static Rows> {
        None
    }

    /// The node from which the fields of an element are read.
    fn bind(&self, element: Element) -> Shared {
        element.into_snapshot()
    }

    /// Adds what each field finds in such a node, in the order of the fields.
    fn locate(&'static self, bound: Node, hits: &mut Hits);

    /// The value of an indirect hit. An attribute's goes into the attribute `text`.
    fn value(&'static self, bound: &Shared, hit: &Hit, text: &str) -> Element;

    /// Whether a value is the one of such a hit.
    fn is_value(&'static self, bound: &Shared, hit: &Hit, value: &Element, text: &str) -> bool;

    /// Lays some fields' values over the element in `rest`, in which there were some hits.
    fn overlay(&'static self, rest: &Rest, hits: &[Hit], values: Vec<Values>, has_changed: bool) -> Element;
}

impl Layout for Rows {
    fn model(&self) -> &'static Model {
        self.model
    }

    fn fields(&'static self) -> &'static [Field] {
        &self.index().fields
    }

    fn as_rows(&'static self) -> Option<&'static Rows> {
        Some(self)
    }

    fn locate(&'static self, bound: Node, hits: &mut Hits) {
        self.find(bound, hits);
    }

    fn value(&'static self, bound: &Shared, hit: &Hit, text: &str) -> Element {
        let value = bound.node().attribute(self.row(hit.field as usize).name);
        Element::unnamed().with_attribute(text, value.unwrap_or_default())
    }

    fn is_value(&'static self, bound: &Shared, hit: &Hit, value: &Element, text: &str) -> bool {
        let read = bound.node().attribute(self.row(hit.field as usize).name);
        value.attribute(text) == read && value.attributes().nth(1).is_none()
    }

    fn overlay(&'static self, rest: &Rest, hits: &[Hit], values: Vec<Values>, has_changed: bool) -> Element {
        match rest.element().and_then(Element::shared) {
            Some(read) if !has_changed && read.node().document().is_original() => read.clone().into(),
            _ => overlay::overlay(self, rest, hits, values),
        }
    }
}
