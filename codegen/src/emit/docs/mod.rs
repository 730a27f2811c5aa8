//! Documentation: what a thing means, from the pack's descriptions, and then what the tables know of it.

mod examples;
mod fields;
mod makers;
mod page;
mod rules;
mod types;

pub(super) use examples::{of_crate, of_pack};
pub(super) use fields::{field_aliases, of_field};
pub(super) use page::Docs;
pub(super) use types::{of_module, of_struct};
