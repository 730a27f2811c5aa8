//! The rule engine: one walk of a tree against a kind's static tables.

mod adoption;
mod binding;
mod checks;
mod claim;
mod compare;
mod data;
mod dialect;
mod evaluate;
mod field_paths;
mod fields;
mod findings;
mod history;
mod index;
mod memo;
mod narrowing;
mod order;
mod paths;
mod profiles;
mod review;
mod slips;
mod spot;
mod structure;
mod templates;
mod test;
mod value;
mod wording;

use std::cell::{Cell, OnceCell};
use std::collections::HashMap;
use std::collections::HashSet;
use std::rc::Rc;

pub(crate) use checks::is_uuid;
pub(crate) use claim::{Claim, STAND_IN, without_version};
pub(crate) use data::{DataModel, Part};
pub use dialect::Dialect;
pub(crate) use dialect::{Code, Codes, Description, Equivalent, Subject};
pub(crate) use fields::Entries;
pub(crate) use findings::Findings;
pub(crate) use history::{confirm, digest_of, seal, settle};
pub(crate) use index::Index;
pub(crate) use review::review;
pub(crate) use slips::Meant;
pub(crate) use spot::{Fault, Spot};
pub(crate) use wording::listing;

use crate::scalar::Undecided;
use crate::tables::{KindTables, Model, Openings};
use crate::{Element, Finding, Options, Severity};

/// An element and the way down to it.
pub(crate) struct Place<'e, 'p> {
    pub element: &'e Element,
    pub parent: Option<&'p Place<'e, 'p>>,
}

impl<'e, 'p> Place<'e, 'p> {
    /// This place and those around it, from the inside out.
    pub fn lineage(&self) -> impl Iterator<Item = &Place<'e, 'p>> {
        std::iter::successors(Some(self), |place| place.parent)
    }

    /// Whether the element's parent has a name.
    pub fn is_in(&self, name: &str) -> bool {
        self.parent.is_some_and(|parent| parent.element.name() == name)
    }
}

/// The document that tests run in. Its copies share what they have worked out.
pub(crate) struct Scope<'e> {
    pub root: &'e Element,
    pub dialect: &'static Dialect,
    /// The kind and the root's type, without which no test knows an element's.
    typing: Option<(&'static KindTables, &'static Model)>,
    known: OnceCell<Rc<Known<'e>>>,
    /// Why the last expression was neither true nor false.
    undecided: Cell<Option<Undecided>>,
}

/// Indexes of a document, each made on first use.
#[derive(Default)]
pub(crate) struct Known<'e> {
    /// How many elements have each id.
    ids: OnceCell<HashMap<&'e str, usize>>,
    /// For the dialect's `resolve`, which may keep one for the usual names and one for the rare.
    pub targets: [OnceCell<Index<'e>>; 2],
    memo: memo::Memo<'e>,
    verdicts: profiles::Verdicts,
    /// The work that expressions have done.
    steps: Cell<usize>,
}

impl<'e> Scope<'e> {
    #[inline]
    pub fn new(root: &'e Element, dialect: &'static Dialect) -> Self {
        Self { root, dialect, typing: None, known: OnceCell::new(), undecided: Cell::new(None) }
    }

    #[inline]
    pub fn known(&self) -> &Rc<Known<'e>> {
        self.known.get_or_init(Rc::default)
    }
}

impl Clone for Scope<'_> {
    fn clone(&self) -> Self {
        Self { known: Rc::clone(self.known()).into(), undecided: Cell::new(None), ..*self }
    }
}

pub(crate) struct Engine<'e> {
    pub kind: &'static KindTables,
    /// The type or template of the root.
    pub model: &'static Model,
    pub scope: Scope<'e>,
    pub findings: Findings<'e>,
    /// The names that have been met, each with its sort and the address of the element within which it holds.
    names: HashSet<(usize, &'static str, &'e str)>,
    /// The rules that are reported once a document, and have been.
    said: Vec<&'static str>,
    /// The elements around this one that follow templates, with the nearest last.
    enclosing: Vec<(&'e Element, &'static Model)>,
    /// The elements that a reference has held to a template, each by its address and the template's key.
    followed: HashSet<(usize, usize)>,
    /// The template whose rows are being checked.
    applied: Option<&'static Model>,
    openings: Openings,
    /// The tree was written from typed values, so no reader's findings go with the engine's.
    pub is_written: bool,
    /// The addresses of the entries that no field holds, if they are asked for.
    unread: Option<HashSet<usize>>,
}

impl<'e> Engine<'e> {
    pub fn new(
        root: &'e Element,
        model: &'static Model,
        kind: &'static KindTables,
        dialect: &'static Dialect,
        options: &'e Options,
    ) -> Self {
        let scope = Scope { typing: Some((kind, model.closed())), ..Scope::new(root, dialect) };
        Self::within(scope, model, kind, options)
    }

    fn within(
        scope: Scope<'e>,
        model: &'static Model,
        kind: &'static KindTables,
        options: &'e Options,
    ) -> Self {
        let (names, said, enclosing, followed, unread) = Default::default();
        Self {
            kind,
            model,
            scope,
            findings: Findings::new(options),
            names,
            said,
            enclosing,
            followed,
            applied: None,
            openings: Openings::default(),
            is_written: false,
            unread,
        }
    }

    fn run(&mut self) {
        let (place, model) = (Place { element: self.scope.root, parent: None }, self.model);
        self.enclosing.extend(model.is_template.then_some((place.element, model)));
        self.visit(&place, model.closed(), false);
        if model.is_template {
            // A template that the root claims was checked on the way.
            if !self.scope.claims(&place, model) {
                self.apply(&place, model);
            }
            self.entries(&place, model.rows, None);
        }
        if let Some(url) = &self.findings.options.profile {
            self.hold_to_profile(&place, url);
        }
    }

    /// The findings on a tree, each with its offset.
    pub fn check(mut self) -> Vec<(usize, Finding)> {
        self.run();
        if self.is_written {
            review(&self.scope, self.model, &mut self.findings);
        }
        self.findings.finish(self.scope.root)
    }

    /// The same for a tree that was written from typed values, which a program may have changed.
    pub fn check_written(self) -> Vec<(usize, Finding)> {
        Self { is_written: true, ..self }.check()
    }

    /// The outermost entries that no field holds, in their order.
    pub fn list_unread(mut self) -> Vec<&'e Element> {
        fn collect<'e>(parent: &'e Element, unread: &HashSet<usize>, found: &mut Vec<&'e Element>) {
            for child in parent.children() {
                if unread.contains(&child.address()) {
                    found.push(child)
                } else {
                    collect(child, unread, found)
                }
            }
        }
        self.unread = Some(HashSet::new());
        self.run();
        let mut found = Vec::new();
        collect(self.scope.root, &self.unread.unwrap_or_default(), &mut found);
        found
    }

    /// How grave it is that an element contradicts itself. One that was read is usable, but the program's own is not sent.
    pub fn gravity(&self, element: &Element) -> Severity {
        if self.is_written && element.is_built() { Severity::Error } else { Severity::Warning }
    }

    /// Notes a name of some sort within an element, and tells whether it is new there.
    pub fn note(&mut self, owner: &Element, sort: &'static str, name: &'e str) -> bool {
        self.names.insert((owner.address(), sort, name))
    }

    pub fn has_noted(&self, owner: &Element, sort: &'static str, name: &'e str) -> bool {
        self.names.contains(&(owner.address(), sort, name))
    }

    /// Whether a rule that is reported once a document comes up for the first time.
    pub fn is_first(&mut self, rule: &'static str) -> bool {
        let is_first = !self.said.contains(&rule);
        if is_first {
            self.said.push(rule);
        }
        is_first
    }
}
