//! What the crates that Bluelight generates have in common: data types, XML and JSON, and the rule engine.
//!
//! A generated crate re-exports all of this, so a program depends on that crate alone. Each family of standards is
//! a feature (`v3`, `cda` and `fhir`), which the packs of that family turn on.

// The core offers each family what it needs, so a build without some family leaves a little of it unused.
#![cfg_attr(not(all(feature = "cda", feature = "fhir")), allow(dead_code, unused_imports, unused_macros))]

mod bind;
mod calendar;
#[cfg(feature = "cda")]
mod cda;
mod coded;
mod contact;
mod decimal;
mod document;
mod engine;
#[cfg(feature = "fhir")]
pub mod fhir;
pub mod itk;
mod json;
mod markup;
mod message;
mod options;
mod report;
mod scalar;
mod simd;
mod source;
#[doc(hidden)]
pub mod support;
#[doc(hidden)]
pub mod tables;
#[cfg(feature = "v3")]
pub mod v3;
#[cfg(feature = "serde")]
mod view;
mod wording;
mod xml;

pub use bind::{CodeCarrier, Concept, NonEmpty, Part, Rest, ValueSet};
pub use coded::Coded;
pub use decimal::{Decimal, InvalidValue};
pub use document::{Content, Element};
pub use itk::Envelope;
#[cfg(feature = "jiff")]
pub use jiff;
pub use message::{Detail, Kind, Message, Reading, Syntax, Validator};
pub use options::Options;
pub use report::{Finding, Report, Severity};
pub use source::source_text;
#[cfg(feature = "uuid")]
pub use uuid;
