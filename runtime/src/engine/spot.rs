//! Where a fault is, and of what sort.

use crate::Element;
use crate::tables::{Row, Shape};

/// An element, or an attribute, missing child or text of one.
#[derive(Clone, Copy)]
pub(crate) struct Spot<'e> {
    pub(super) element: &'e Element,
    pub(super) sigil: &'static str,
    pub(super) part: &'e str,
    pub(super) slice: &'static str,
}

impl<'e> Spot<'e> {
    pub fn element(element: &'e Element) -> Self {
        Self { element, sigil: "", part: "", slice: "" }
    }

    pub fn attribute(element: &'e Element, name: &'e str) -> Self {
        Self { element, sigil: "/@", part: name, slice: "" }
    }

    pub fn text(element: &'e Element) -> Self {
        Self { element, sigil: "/", part: "text()", slice: "" }
    }

    /// Where a child would be.
    pub fn missing(parent: &'e Element, name: &'static str) -> Self {
        Self { element: parent, sigil: "/", part: name, slice: "" }
    }

    /// Where a row's attribute, text or child is, or would be.
    pub fn of_row(element: &'e Element, row: &'static Row) -> Self {
        match row.shape {
            Shape::Attribute => Self::attribute(element, row.name),
            Shape::Text => Self::text(element),
            Shape::Element => Self { slice: row.slice, ..Self::missing(element, row.name) },
            _ => Self { slice: row.name, ..Self::element(element) },
        }
    }
}

/// What is wrong. Two findings of one sort at one spot are one fault.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) enum Fault {
    Missing,
    Excess,
    Value,
    /// One that only its own rule reports.
    Distinct,
}
