//! Whole messages: reading, validating and writing them.

mod conventions;
mod example;
mod general_rules;
mod kind;
mod open;
mod rules;
mod tree;
mod typed;
mod urls;
mod validator;
mod vocabulary;

pub use conventions::Conventions;
pub(crate) use conventions::{Carried, Content, Envelopes, Json};
pub use example::example;
pub use general_rules::GENERAL_RULES;
pub(crate) use kind::about;
#[cfg(feature = "commands")]
pub(crate) use open::Outcome;
pub(crate) use open::open_one;
pub use rules::is_rule;
pub use typed::{Message, Reading};
pub use validator::Validator;
pub(crate) use vocabulary::Vocabulary;

use crate::document::Shared;
use crate::tables::{KindTables, Root};

/// A kind of message that a generated crate knows.
#[derive(Clone, Copy)]
pub struct Kind {
    pub(crate) tables: Tables,
    pub(crate) conventions: &'static Conventions,
    pub(crate) envelopes: &'static Envelopes,
}

#[derive(Clone, Copy)]
pub(crate) enum Tables {
    /// A function hides them from the compiler, which would walk them all again for each constant that holds a kind.
    Compiled(fn() -> &'static KindTables),
    Lowered(&'static KindTables),
}

/// The kinds that a document may be.
#[derive(Clone, Copy)]
pub(crate) enum Expected<'a> {
    Any(&'a [Kind]),
    Only(&'a Kind),
    /// What one Rust type stands for. A document is not just taken for that, as it is for a kind that is named.
    Typed(&'a Kind, &'static Root),
}

/// The root of a message's document, with the tables for it.
pub(crate) struct Tree {
    pub element: Shared,
    pub kind: Kind,
    pub root: &'static Root,
}

/// How a message is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Syntax {
    /// XML, which every kind has.
    Xml,
    /// JSON, which FHIR has.
    Json,
}

/// How much an example holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Detail {
    /// What is required or recommended.
    Minimal,
    /// Also the optional parts, the first time that each type or template occurs.
    Full,
}
