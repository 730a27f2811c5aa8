//! Where a fault is, and of what sort.

use crate::document::Node;
use crate::tables::{Row, Shape};

/// An element, or an attribute, missing child or text of one.
#[derive(Clone, Copy)]
pub(crate) struct Location<'e> {
    pub(super) element: Node<'e>,
    pub(super) sigil: &'static str,
    pub(super) part: &'e str,
    pub(super) slice: &'static str,
}

impl<'e> Location<'e> {
    pub fn element(element: Node<'e>) -> Self {
        Self { element, sigil: "", part: "", slice: "" }
    }

    pub fn attribute(element: Node<'e>, name: &'e str) -> Self {
        Self { element, sigil: "/@", part: name, slice: "" }
    }

    pub fn text(element: Node<'e>) -> Self {
        Self { element, sigil: "/", part: "text()", slice: "" }
    }

    /// Where a row's attribute, text or child is, or would be.
    pub fn of_row(element: Node<'e>, row: &'static Row) -> Self {
        match row.shape {
            Shape::Attribute => Self::attribute(element, row.name),
            Shape::Text => Self::text(element),
            Shape::Element => Self { element, sigil: "/", part: row.name, slice: row.slice },
            _ => Self { slice: row.name, ..Self::element(element) },
        }
    }

    pub fn absent(self) -> Fault<'e> {
        Fault { location: self, sort: Sort::Missing }
    }

    pub fn excess(self) -> Fault<'e> {
        Fault { location: self, sort: Sort::Excess }
    }

    pub fn wrong(self) -> Fault<'e> {
        Fault { location: self, sort: Sort::Value }
    }

    pub fn distinct(self) -> Fault<'e> {
        Fault { location: self, sort: Sort::Distinct }
    }
}

/// What is wrong, and where. Two findings of one sort at one location are on one fault.
#[derive(Clone, Copy)]
pub(crate) struct Fault<'e> {
    pub(super) location: Location<'e>,
    pub(super) sort: Sort,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) enum Sort {
    Missing,
    Excess,
    Value,
    /// One that only its own rule reports.
    Distinct,
}

impl<'e> Fault<'e> {
    /// A breach of one rule by an element.
    pub fn element(element: Node<'e>) -> Self {
        Location::element(element).distinct()
    }

    /// A wrong `value` attribute.
    pub fn value(element: Node<'e>) -> Self {
        Location::attribute(element, "value").wrong()
    }

    pub fn missing(parent: Node<'e>, name: &'static str) -> Self {
        Location { element: parent, sigil: "/", part: name, slice: "" }.absent()
    }
}
