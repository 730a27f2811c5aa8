//! What generated code and the generator call. This is no public API: it changes in step with the generator.
//!
//! It is the top layer, and the one place that joins a kind to its family and its envelopes.
#![allow(missing_docs)]

#[cfg(feature = "fhir")]
mod fhir_macros;
mod macros;
mod view_macros;

pub use crate::message::{GENERAL_RULES, is_rule};
pub use crate::sample::{check, example, instance, instance_passing, outline, received, shown_rows};
pub use crate::source::decode;
pub use crate::tables::*;
pub use crate::typed::{Reader, Writer, construct, display_member, find, named, rewrite, slice_of};

use crate::engine::Dialect;
use crate::message::{Conventions, Tables};
use crate::{Element, Kind, itk, sample};

#[cfg(feature = "v3")]
pub mod v3 {
    pub use crate::v3::dialect::{CONVENTIONS, DIALECT};
}

#[cfg(feature = "cda")]
pub mod cda {
    pub use crate::cda::{CONVENTIONS, DIALECT, respell};
    pub use crate::v3::content::null_rest;
}

#[cfg(feature = "fhir")]
pub mod fhir {
    pub use crate::fhir::{CONVENTIONS, DIALECT};
}

#[cfg(feature = "serde")]
pub mod view {
    pub use serde;

    pub use crate::view::*;
}

pub const fn kind(tables: fn() -> &'static KindTables, conventions: &'static Conventions) -> Kind {
    Kind { tables: Tables::Compiled(tables), conventions, envelopes: &itk::ENVELOPES }
}

pub fn lowered_kind(tables: &'static KindTables, conventions: &'static Conventions) -> Kind {
    Kind { tables: Tables::Lowered(tables), conventions, envelopes: &itk::ENVELOPES }
}

/// Whether an element that `instance` made passes a test, with nothing around it.
pub fn passes(element: &Element, test: &Test) -> bool {
    let dialects: &[&Dialect] = &[
        #[cfg(feature = "v3")]
        &v3::DIALECT,
        #[cfg(feature = "fhir")]
        &fhir::DIALECT,
    ];
    let own = dialects.iter().find(|dialect| dialect.home == element.0.home).or(dialects.first());
    own.is_some_and(|dialect| sample::passes(element, test, dialect))
}
