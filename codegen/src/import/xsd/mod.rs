//! Reads XML Schema into tables.
//!
//! [`Schema::load`] reads the files. A [`Converter`] then turns the types that are asked for into
//! models, and collects the simple types and value sets that they reach.

mod content;
mod convert;
mod facets;
mod load;
mod pattern;
mod simple;
mod syntax;
#[cfg(test)]
mod tests;

pub(super) use convert::Converter;
pub(super) use load::Schema;
