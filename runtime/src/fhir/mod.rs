//! FHIR's primitive types.
//!
//! A primitive has a value, extensions, or both, so each accessor gives an `Option`. Constructors do not check
//! their input. Validation does, when the message is written.

mod concept;
mod inspect;
pub(crate) mod narrative;
mod primitives;
#[doc(hidden)]
pub mod profile;
pub(crate) mod recognise;
mod references;
mod time;
#[doc(hidden)]
pub mod wire;

pub(crate) use inspect::{inspect, inspect_wildcard};
pub use primitives::{
    Base64Binary, Boolean, Canonical, Code, Decimal, FhirString, Id, Integer, Markdown, Oid, PositiveInt,
    UnsignedInt, Uri, Url, Uuid, Xhtml,
};
pub(crate) use references::{References, resolve};
pub(crate) use time::exceeds;
pub use time::{Date, DateTime, Instant, Time};

use crate::Element;

/// The value of the primitive child with a name.
#[inline]
fn value_of<'a>(parent: &'a Element, name: &str) -> Option<&'a str> {
    parent.child(name)?.attribute("value")
}

pub(crate) fn primitive(name: &str, value: impl AsRef<str>) -> Element {
    Element::new(name).with_attribute("value", value)
}

/// Only a resource's name starts with a capital.
pub(crate) fn is_resource_name(name: &str) -> bool {
    name.starts_with(|c: char| c.is_ascii_uppercase())
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric())
}
