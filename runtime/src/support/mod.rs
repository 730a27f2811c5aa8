//! What generated code and the generator call. This is no public API: it changes in step with the generator.
//!
//! It is the top layer, and the one place that joins a kind to its family and its envelopes.
#![allow(missing_docs)]

#[cfg(feature = "fhir")]
mod fhir_macros;
mod macros;
mod trees;
mod view_macros;

pub use trees::{check, complete, passes, received, to_xml};

pub use crate::bind::{
    Layout, Reader, Rows, Writer, construct, display_member, find, named, rewrite, slice_of,
};
pub use crate::message::{GENERAL_RULES, example, is_rule};
pub use crate::source::decode;
pub use crate::tables::*;

use crate::message::{Conventions, Tables};
use crate::{Kind, itk};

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
