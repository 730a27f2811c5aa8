//! The rule engine: one walk of a tree against a kind's static tables.

mod binding;
mod checks;
mod claim;
mod compare;
mod dialect;
mod findings;
mod index;
mod narrowing;
mod order;
mod paths;
mod spot;
mod structure;
mod templates;
mod test;
mod value;

use std::cell::OnceCell;
use std::collections::HashMap;

pub(crate) use checks::is_uuid;
pub(crate) use claim::{Claim, last_segment};
pub use dialect::Dialect;
pub(crate) use dialect::{Code, Codes};
pub(crate) use findings::Findings;
pub(crate) use index::Index;
pub(crate) use spot::{Fault, Spot};

use crate::tables::{KindTables, Model};
use crate::{Element, Finding, Options};

/// An element and the way down to it.
pub(crate) struct Place<'e, 'p> {
    pub element: &'e Element,
    pub parent: Option<&'p Place<'e, 'p>>,
}

/// The document that tests run in, with indexes that are made on first use.
pub(crate) struct Scope<'e> {
    pub root: &'e Element,
    pub dialect: &'static Dialect,
    /// How many elements have each id.
    ids: OnceCell<HashMap<&'e str, usize>>,
    /// For the dialect's `resolve`, which may keep one for the usual names and one for the rare.
    pub targets: [OnceCell<Index<'e>>; 2],
}

impl<'e> Scope<'e> {
    #[inline]
    pub fn new(root: &'e Element, dialect: &'static Dialect) -> Self {
        Self { root, dialect, ids: OnceCell::new(), targets: [OnceCell::new(), OnceCell::new()] }
    }
}

pub(crate) struct Engine<'e> {
    pub kind: &'static KindTables,
    /// The type or template of the root.
    pub model: &'static Model,
    pub scope: Scope<'e>,
    pub findings: Findings<'e>,
    /// How often each id has been met so far.
    seen_ids: HashMap<&'e str, usize>,
    /// The rules that are reported once a document, and have been.
    said: Vec<&'static str>,
}

/// The findings on a tree, each with its offset.
pub(crate) fn check(
    root: &Element,
    model: &'static Model,
    kind: &'static KindTables,
    dialect: &'static Dialect,
    options: &Options,
) -> Vec<(usize, Finding)> {
    let (scope, findings) = (Scope::new(root, dialect), Findings::new(options));
    let mut engine = Engine { kind, model, scope, findings, seen_ids: HashMap::new(), said: Vec::new() };
    let place = Place { element: root, parent: None };
    engine.visit(&place, model.closed(), false);
    // A template that the root claims was checked on the way.
    if model.is_template && !engine.scope.claims(&place, model) {
        engine.apply(&place, model);
    }
    engine.findings.finish(root)
}

impl Engine<'_> {
    /// Whether a rule that is reported once a document comes up for the first time.
    pub fn is_first(&mut self, rule: &'static str) -> bool {
        let is_first = !self.said.contains(&rule);
        if is_first {
            self.said.push(rule);
        }
        is_first
    }
}
