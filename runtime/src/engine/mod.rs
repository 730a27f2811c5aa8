//! The rule engine: one walk of a document against a kind's static tables.

mod adoption;
mod binding;
mod checks;
mod claim;
mod classify;
mod compare;
mod counts;
mod data;
mod dialect;
mod evaluate;
mod field_paths;
mod findings;
mod location;
mod memo;
mod narrowing;
mod order;
mod paths;
mod profiles;
mod review;
mod stale;
mod structure;
mod suggestions;
mod templates;
mod test;
mod unread;
mod value;
mod wording;

use std::cell::{Cell, OnceCell};
use std::rc::Rc;

use foldhash::{HashMap, HashSet};

pub(crate) use checks::is_uuid;
pub(crate) use claim::{Claim, STAND_IN, without_version};
pub(crate) use data::{DataModel, Part};
pub use dialect::Dialect;
pub(crate) use dialect::{Code, Codes, Description, Equivalent, Subject};
pub(crate) use findings::Findings;
pub(crate) use location::{Fault, Location};
pub(crate) use review::review;
pub(crate) use stale::{confirm, digest_of, settle};
pub(crate) use suggestions::Suggestion;
pub(crate) use unread::Entries;
pub(crate) use wording::listing;

use self::counts::Counts;
use crate::document::{Decision, Node};
use crate::scalar::Undecided;
use crate::tables::{KindTables, Model, Openings};
use crate::{Finding, Options, Severity};

/// The document that tests run in. Its copies share what they have worked out.
pub(crate) struct Scope<'e> {
    pub root: Node<'e>,
    pub dialect: &'static Dialect,
    /// The kind and the root's type, without which no test knows an element's.
    typing: Option<(&'static KindTables, &'static Model)>,
    /// During a check, one for each node from the root on.
    decisions: &'e [Cell<Decision>],
    known: OnceCell<Rc<Known<'e>>>,
    /// Why the last expression was neither true nor false.
    undecided: Cell<Option<Undecided>>,
}

/// Indexes of a document, each made on first use.
#[derive(Default)]
struct Known<'e> {
    /// How many elements have each id.
    ids: OnceCell<HashMap<&'e str, usize>>,
    memo: memo::Memo,
    verdicts: profiles::Verdicts,
    /// The work that expressions have done.
    steps: Cell<usize>,
}

impl<'e> Scope<'e> {
    /// That of the document in which a node is.
    #[inline]
    pub fn new(node: Node<'e>, dialect: &'static Dialect) -> Self {
        let (root, known) = (node.document().root(), OnceCell::new());
        Self { root, dialect, typing: None, decisions: &[], known, undecided: Cell::new(None) }
    }

    #[inline]
    fn known(&self) -> &Rc<Known<'e>> {
        self.known.get_or_init(Rc::default)
    }

    /// Where the check that is under way records what it decides about an element.
    #[inline]
    fn decision(&self, element: Node) -> Option<&'e Cell<Decision>> {
        self.decisions.get(element.distance_from(self.root))
    }

    #[inline]
    fn decide(&self, element: Node, change: impl FnOnce(Decision) -> Decision) {
        if let Some(decision) = self.decision(element) {
            decision.update(change);
        }
    }
}

impl Clone for Scope<'_> {
    fn clone(&self) -> Self {
        Self { known: Rc::clone(self.known()).into(), undecided: Cell::new(None), ..*self }
    }
}

/// What an element is to be checked against.
#[derive(Clone, Copy)]
pub(crate) struct Check<'a> {
    pub kind: &'static KindTables,
    /// The element's type or template.
    pub model: &'static Model,
    pub dialect: &'static Dialect,
    pub options: &'a Options,
    /// What other messages of the same input have left of the options' limit.
    pub max_findings: usize,
}

impl Check<'_> {
    /// The findings on an element that was read, each with its offset, and what was decided about its nodes.
    pub fn read(self, root: Node) -> (Vec<(usize, Finding)>, Vec<Decision>) {
        self.run(root, |mut engine| {
            engine.run();
            engine.findings.finish(&engine.scope)
        })
    }

    /// The findings on one that was written from typed values, which a program may have changed.
    pub fn written(self, root: Node) -> Vec<(usize, Finding)> {
        let found = self.run(root, |mut engine| {
            engine.is_written = true;
            engine.run();
            review(&engine.scope, self.model, &mut engine.findings);
            engine.findings.finish(&engine.scope)
        });
        found.0
    }

    /// The indexes of the entries that no field holds, in order.
    pub fn unread(self, root: Node) -> Vec<u32> {
        let (mut unread, _) = self.run(root, |mut engine| {
            engine.unread = Some(Vec::new());
            engine.run();
            engine.unread.unwrap_or_default()
        });
        unread.sort_unstable();
        // What lies in such an entry goes with it.
        unread.dedup_by(|own, outer| root.document().node(*outer).holds(root.document().node(*own)));
        unread
    }

    fn run<R>(self, root: Node, work: impl FnOnce(Engine) -> R) -> (R, Vec<Decision>) {
        let mut record = vec![Decision::default(); root.subtree().len()];
        let (typing, decisions) = (Some((self.kind, self.model.closed())), Cell::from_mut(&mut record[..]));
        let scope = Scope {
            root,
            typing,
            decisions: decisions.as_slice_of_cells(),
            ..Scope::new(root, self.dialect)
        };
        (
            work(Engine::new(scope, self.model, self.kind, Findings::new(self.options, self.max_findings))),
            record,
        )
    }
}

pub(crate) struct Engine<'e> {
    pub kind: &'static KindTables,
    /// The type or template of the root.
    pub model: &'static Model,
    pub scope: Scope<'e>,
    pub findings: Findings<'e>,
    /// The names that have been met, each with its sort and the index of the element within which it holds.
    names: HashSet<(u32, &'static str, &'e str)>,
    /// The rules that are reported once a document, and have been.
    said: Vec<&'static str>,
    /// The elements around this one that follow templates, with the nearest last.
    enclosing: Vec<(Node<'e>, &'static Model)>,
    /// The elements that a reference has held to a template, each by its index and the template's key.
    followed: HashSet<(u32, usize)>,
    /// The template whose rows are being checked.
    applied: Option<&'static Model>,
    openings: Openings,
    /// The document was written from typed values, so no reader's findings go with the engine's.
    pub is_written: bool,
    /// The indexes of the entries that no field holds, if they are asked for.
    unread: Option<Vec<u32>>,
}

impl<'e> Engine<'e> {
    fn new(
        scope: Scope<'e>,
        model: &'static Model,
        kind: &'static KindTables,
        findings: Findings<'e>,
    ) -> Self {
        let (names, said, enclosing, followed, applied, openings, is_written, unread) = Default::default();
        Self {
            kind,
            model,
            scope,
            findings,
            names,
            said,
            enclosing,
            followed,
            applied,
            openings,
            is_written,
            unread,
        }
    }

    fn run(&mut self) {
        let (root, model) = (self.scope.root, self.model);
        self.enclosing.extend(model.is_template.then_some((root, model)));
        self.visit(root, model.closed(), false);
        if model.is_template {
            // A template that the root claims was checked on the way.
            if !self.scope.claims(root, model) {
                self.apply(root, model);
            }
            self.entries(root, model.plan(), None);
        }
        if let Some(url) = &self.findings.options.profile {
            self.hold_to_profile(root, url);
        }
    }

    /// How grave it is that an element contradicts itself. One that was read is usable, but the program's own is not sent.
    pub fn gravity(&self, element: Node) -> Severity {
        if self.is_written && element.is_built() { Severity::Error } else { Severity::Warning }
    }

    /// Notes a name of some sort within an element, and tells whether it is new there.
    pub fn note(&mut self, owner: Node, sort: &'static str, name: &'e str) -> bool {
        self.names.insert((owner.index(), sort, name))
    }

    pub fn has_noted(&self, owner: Node, sort: &'static str, name: &'e str) -> bool {
        self.names.contains(&(owner.index(), sort, name))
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
