//! Holds an element to a template that it need not claim: because a reference, a test or the caller asks for it.

use std::cell::{Cell, RefCell};

use foldhash::HashMap;

use super::{Engine, Findings, Location, Scope};
use crate::document::Node;
use crate::tables::{Model, Row};
use crate::{Options, Severity};

/// Each step along a chain of references takes some of the stack.
const LONGEST_CHAIN: usize = 24;

static NO_POLICY: Options = Options::new();

#[derive(Default)]
pub(super) struct Verdicts {
    /// By an element's index and a template's key.
    settled: RefCell<HashMap<(u32, usize), bool>>,
    depth: Cell<usize>,
}

impl<'e> Scope<'e> {
    /// The type that an element is declared with.
    pub fn type_at(&self, element: Node<'e>) -> Option<&'static Model> {
        let ((kind, root), name) = (self.typing?, element.name());
        let Some(parent) = element.parent().filter(|_| !element.is_same(self.root)) else {
            return Some(root);
        };
        let member = self.type_at(parent).and_then(|parent| parent.member(name, 0));
        member.map_or_else(|| kind.named(name), |(_, row)| row.model())
    }

    pub fn type_named(&self, name: &str) -> Option<&'static Model> {
        self.typing?.0.named(name)
    }

    /// Whether an element breaks nothing in a template. In a circle of references it is taken to, until it is shown not to.
    pub fn conforms(&self, element: Node<'e>, template: &'static Model) -> bool {
        let Some((kind, _)) = self.typing else { return self.claims(element, template) };
        if self.type_at(element).is_none_or(|own| !own.is_a(template.closed())) {
            return false;
        }
        let (key, settled) = ((element.index(), template.key()), &self.known().verdicts.settled);
        if let Some(verdict) = settled.borrow().get(&key) {
            return *verdict;
        }
        settled.borrow_mut().insert(key, true);
        let mut trial =
            Engine::new(self.clone(), template, kind, Findings::new(&NO_POLICY, NO_POLICY.max_findings));
        trial.apply_from_afar(element, template);
        let is_claimed = template.needed_id().is_none() || self.claims(element, template);
        let verdict = is_claimed && !trial.findings.has_errors();
        settled.borrow_mut().insert(key, verdict);
        verdict
    }
}

impl<'e> Engine<'e> {
    fn apply_from_afar(&mut self, element: Node<'e>, template: &'static Model) {
        let depth = self.scope.known().verdicts.depth.get();
        if depth == LONGEST_CHAIN {
            let message =
                format!("the chain of references is too long, so this is not held to {}", template.name);
            let location = Location::element(element);
            return self.findings.add(location.distinct(), Severity::Info, "not-checked", message);
        }
        self.scope.known().verdicts.depth.set(depth + 1);
        self.apply(element, template);
        self.scope.known().verdicts.depth.set(depth);
    }

    /// Holds what a reference points to to the templates that its row has for that type.
    pub(super) fn follow(&mut self, reference: Node<'e>, row: &'static Row) {
        let Some(target) = (self.scope.dialect.resolve)(reference) else { return };
        let fitting =
            row.targets.iter().map(|link| link.get()).filter(|own| own.closed().name == target.name());
        match (fitting.clone().next(), fitting.clone().count()) {
            (Some(only), 1) => {
                // A template that an element claims is checked where the element stands.
                let is_new = self.followed.insert((target.index(), only.key()));
                if is_new && !self.scope.claims(target, only) {
                    self.apply_from_afar(target, only);
                }
            }
            (Some(_), _) if !fitting.clone().any(|template| self.scope.conforms(target, template)) => {
                let names = super::listing(&mut fitting.map(|template| template.name));
                let message = format!("expected a reference to something that follows {names}");
                self.findings.breach(Location::element(reference).wrong(), row, "wrong-type", message);
            }
            _ => {}
        }
    }

    /// Holds the root to the profile that the caller names.
    #[cold]
    pub(super) fn hold_to_profile(&mut self, root: Node<'e>, url: &str) {
        let location = Location::element(root);
        match self.kind.profile(url) {
            Some(profile) if self.model.closed().is_a(profile.closed()) => self.apply(root, profile),
            Some(profile) => {
                let message = format!("the profile {} is for {}", profile.name, profile.closed().name);
                self.findings.error(location.wrong(), "wrong-type", message);
            }
            None => {
                let message = format!("the kind {} has no profile `{url}`", self.kind.name);
                self.findings.error(location.distinct(), "unknown-profile", message);
            }
        }
    }
}
