//! The rule engine: one walk of a tree against a kind's static tables.

mod binding;
mod checks;
mod findings;
mod narrowing;
mod order;
mod paths;
mod structure;
mod templates;
mod test;
mod value;

use std::collections::HashSet;

pub(crate) use checks::is_uuid;
pub(crate) use findings::{Fault, Findings, Spot};
pub(crate) use templates::claims;
pub(crate) use test::{Place, Scope};
pub(crate) use value::last_segment;

use crate::tables::{KindTables, Model, Root};
use crate::{Element, Options};

pub(crate) struct Engine<'e> {
    pub kind: &'static KindTables,
    pub scope: Scope<'e>,
    pub findings: Findings<'e>,
    seen_ids: HashSet<&'e str>,
    has_warned_of_spelling: bool,
    has_noted_tolerated: bool,
    /// Elements with this prefix pass unchecked where no row declares them.
    tolerated_prefix: Option<&'static str>,
}

impl<'e> Engine<'e> {
    pub fn new(root: &'e Element, kind: &'static KindTables, options: &'e Options) -> Self {
        Self {
            kind,
            scope: Scope::new(root),
            findings: Findings::new(options),
            seen_ids: HashSet::new(),
            has_warned_of_spelling: false,
            has_noted_tolerated: false,
            tolerated_prefix: None,
        }
    }

    /// Lets undeclared elements with this prefix pass.
    pub fn tolerate(&mut self, prefix: &'static str) {
        self.tolerated_prefix = Some(prefix);
    }

    pub fn run(&mut self, root: &Root) {
        let place = Place { element: self.scope.root, parent: None };
        let model: &'static Model = root.model;
        self.visit(&place, model.closed(), false);
        // A template that the root claims was checked on the way.
        if model.is_template && !claims(&self.scope, &place, model) {
            self.apply(&place, model);
        }
    }
}
