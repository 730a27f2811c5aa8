//! FHIR's primitive types.
//!
//! A primitive has a value, extensions, or both, so each accessor gives an `Option`. Constructors do not check
//! their input. Validation does, when the message is written.

mod bundle;
mod concept;
mod contained;
mod data;
mod descriptions;
#[doc(hidden)]
pub mod display;
mod document;
mod extension;
mod inspect;
mod json;
mod narrative;
mod placement;
mod primitives;
#[doc(hidden)]
pub mod profile;
mod questionnaire;
mod recognise;
mod references;
mod time;
mod unread;
mod urls;
mod values;
#[doc(hidden)]
pub mod wire;

pub use primitives::{
    Base64Binary, Boolean, Canonical, Code, Decimal, FhirString, Id, Integer, Markdown, Oid, PositiveInt,
    UnsignedInt, Uri, Url, Uuid, Xhtml,
};
pub use time::{Date, DateTime, Instant, Time};

use crate::document::{Home, Node};
use crate::engine::{Claim, Dialect};
use crate::message::{Conventions, Json};
use crate::{Element, simd};

#[doc(hidden)]
pub static DIALECT: Dialect = Dialect {
    codes: concept::codes,
    missing_code: concept::missing_code,
    resolve: references::resolve,
    forbidden_target: references::forbidden_target,
    data: data::DATA,
    inspect: Some(inspect::inspect),
    tolerates: inspect::tolerates,
    description: descriptions::description,
    equivalents: descriptions::equivalents,
    ..Dialect::plain(
        Some(Home::Fhir),
        Claim::Url { attribute: "url", on: &["extension", "modifierExtension"], listed: urls::claims },
    )
};

#[doc(hidden)]
pub static CONVENTIONS: Conventions = Conventions {
    dialect: &DIALECT,
    json: Some(Json { open: recognise::open_json, write: json::write, refusal_of_xml: json::refusal_of_xml }),
    has_name: |name| matches!(name, json::RESOURCE_TYPE | "div") || narrative::has_name(name),
    choose_kind: Some(recognise::release),
    resembles: recognise::resembles,
    verbatim: Some(narrative::spelling),
    each_url: urls::each,
};

/// How the URL of a core definition starts.
const CORE: &str = "http://hl7.org/fhir/StructureDefinition/";

/// The name of a node that keeps JSON which the tables cannot place. No XML name is like it.
const KEPT: &str = "#json";

/// Whether an element is JSON that was kept as it came. The reader has reported it.
fn is_kept(element: Node) -> bool {
    element.is(KEPT)
}

/// The value of the primitive child with a name.
#[cfg_attr(not(debug_assertions), inline(always))]
fn value_of<'a>(parent: Node<'a>, name: &str) -> Option<&'a str> {
    parent.child(name)?.attribute("value")
}

/// The same in an element that a program holds.
fn child_value<'a>(parent: &'a Element, name: &str) -> Option<&'a str> {
    parent.child(name)?.attribute("value")
}

fn primitive(name: &str, value: impl AsRef<str>) -> Element {
    Element::new(name).with_attribute("value", value)
}

/// An id is the first element of every resource.
fn set_id(resource: &mut Element, id: &str) {
    resource.retain_children(|child| child.name() != "id");
    resource.insert(0, primitive("id", id));
}

/// Only a resource's name starts with a capital.
fn is_resource_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_uppercase())
        && !simd::any(name.as_bytes(), |byte| {
            (byte.wrapping_sub(b'0') > 9) & ((byte | 0x20).wrapping_sub(b'a') > 25)
        })
}
