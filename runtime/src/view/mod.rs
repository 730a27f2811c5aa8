//! A message as its generated types hold it, in a form that needs none of them.
//!
//! The walk takes each field with the very readers that the types use, so the two cannot differ. This is no public
//! API: programs see it through `Serialize`.
#![allow(missing_docs)]

pub mod catalogue;
#[cfg(feature = "fhir")]
mod fhir;
#[cfg(feature = "commands")]
mod narratives;
mod node;
mod reply;
mod rest;
#[cfg(feature = "commands")]
mod seen;
mod serialize;
#[cfg(feature = "commands")]
mod timed;
#[cfg(feature = "v3")]
mod v3;
mod walk;

#[cfg(feature = "commands")]
pub use narratives::Narrative;
pub use node::{Field, Leftover, Node, Value};
#[cfg(feature = "commands")]
pub use seen::{Seen, see};
#[cfg(feature = "commands")]
pub use timed::{Point, Series};
pub use walk::of;

#[cfg(feature = "commands")]
pub use crate::markup::{Flow, alt, is_deleted, span};

/// The words of a narrative, with a line for each block.
#[cfg(feature = "commands")]
pub fn plain_text(markup: &crate::Element) -> std::borrow::Cow<'_, str> {
    crate::markup::text(markup)
}
