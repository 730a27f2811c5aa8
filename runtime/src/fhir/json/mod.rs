//! FHIR's JSON syntax, to and from a document. The tables say which elements repeat and how values are typed.

mod read;
mod write;

pub(crate) use read::{read, resource_type};
pub(crate) use write::write;

use super::{KEPT, is_kept};
use crate::document::Node;
use crate::json::Kind;
use crate::report::{Notice, shown};
use crate::tables::{Model, Shape};

pub(super) const RESOURCE_TYPE: &str = "resourceType";

/// The refusal to write XML for an element that holds kept JSON.
pub(crate) fn refusal_of_xml(element: Node) -> Option<Notice> {
    let refusal = match element.child(KEPT).map(|kept| kept.attribute("key")) {
        Some(Some(key)) => unwritable("this member has no XML form").at(format!("/{}", shown(key))),
        Some(None) => unconvertible(),
        None => element.children().find_map(refusal_of_xml)?,
    };
    Some(refusal.inside(element))
}

fn unwritable(message: impl Into<String>) -> Notice {
    Notice::error("unwritable", 0, message)
}

fn unconvertible() -> Notice {
    unwritable("this type of resource is not generated, so it cannot be converted between XML and JSON")
}

/// How JSON writes an element of a type.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Form {
    Scalar(Kind),
    Narrative,
    Object,
    /// An element that only holds a resource, and that JSON leaves out.
    Resource,
}

impl Form {
    fn of(model: &Model) -> Self {
        match (model.is_data_type, model.name, model.rows) {
            (true, "boolean", _) => Self::Scalar(Kind::Boolean),
            (true, "integer" | "unsignedInt" | "positiveInt" | "decimal", _) => Self::Scalar(Kind::Number),
            (true, "xhtml", _) => Self::Narrative,
            (true, ..) => Self::Scalar(Kind::String),
            (false, _, [only]) if only.shape == Shape::Choice => Self::Resource,
            (false, ..) => Self::Object,
        }
    }
}
