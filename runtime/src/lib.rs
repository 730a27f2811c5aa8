//! What the crates that Bluelight generates have in common: data types, XML and JSON, and the rule engine.
//!
//! A generated crate re-exports all of this, so a program depends on that crate alone.

mod cda;
mod decimal;
mod element;
mod engine;
mod envelope;
pub mod fhir;
#[doc(hidden)]
pub mod find;
mod json;
mod markup;
mod message;
mod options;
mod report;
mod sample;
mod source;
#[doc(hidden)]
pub mod tables;
mod typed;
pub mod v3;
mod xml;

pub use decimal::{Decimal, InvalidValue};
pub use element::{Content, Element};
pub use envelope::Envelope;
#[cfg(feature = "jiff")]
pub use jiff;
pub use message::{Kind, Message, Reading, Syntax, Validator};
pub use options::Options;
pub use report::{Finding, Report, Severity};
pub use sample::Detail;
pub use source::source_text;
pub use typed::{CodeCarrier, Coded, Concept, NonEmpty, Part, Rest, ValueSet};
#[cfg(feature = "uuid")]
pub use uuid;
