//! Holds an element to a template that it need not claim: because a reference, a test or the caller asks for it.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use super::{Engine, Fault, Place, Scope, Spot};
use crate::tables::{Model, Row};
use crate::{Options, Severity};

/// Each step along a chain of references takes some of the stack.
const LONGEST_CHAIN: usize = 24;

static NO_POLICY: Options = Options::new();

#[derive(Default)]
pub(super) struct Verdicts {
    /// By an element's address and a template's key.
    settled: RefCell<HashMap<(usize, usize), bool>>,
    depth: Cell<usize>,
}

impl<'e> Scope<'e> {
    /// The type that an element is declared with.
    pub fn type_at(&self, place: &Place<'e, '_>) -> Option<&'static Model> {
        let ((kind, root), name) = (self.typing?, place.element.name());
        let Some(parent) = place.parent else { return Some(root) };
        // What a reference points to is no member of it.
        let member = self.type_at(parent).and_then(|parent| parent.member(name, 0));
        member.map_or_else(|| kind.named(name), |(_, row)| row.model())
    }

    pub fn type_named(&self, name: &str) -> Option<&'static Model> {
        self.typing?.0.named(name)
    }

    /// Whether an element breaks nothing in a template. In a circle of references it is taken to, until it is shown not to.
    pub fn conforms(&self, place: &Place<'e, '_>, template: &'static Model) -> bool {
        let Some((kind, _)) = self.typing else { return self.claims(place, template) };
        if self.type_at(place).is_none_or(|own| !own.is_a(template.closed())) {
            return false;
        }
        let (key, settled) = ((place.element.address(), template.key()), &self.known().verdicts.settled);
        if let Some(verdict) = settled.borrow().get(&key) {
            return *verdict;
        }
        settled.borrow_mut().insert(key, true);
        let mut trial = Engine::within(self.clone(), template, kind, &NO_POLICY);
        trial.apply_from_afar(place, template);
        let is_claimed = template.needed_id().is_none() || self.claims(place, template);
        let verdict = is_claimed && !trial.findings.has_errors();
        settled.borrow_mut().insert(key, verdict);
        verdict
    }
}

impl<'e> Engine<'e> {
    fn apply_from_afar(&mut self, place: &Place<'e, '_>, template: &'static Model) {
        let depth = self.scope.known().verdicts.depth.get();
        if depth == LONGEST_CHAIN {
            let message =
                format!("the chain of references is too long, so this is not held to {}", template.name);
            let spot = Spot::element(place.element);
            return self.findings.add(spot, Fault::Distinct, Severity::Info, "not-checked", message);
        }
        self.scope.known().verdicts.depth.set(depth + 1);
        self.apply(place, template);
        self.scope.known().verdicts.depth.set(depth);
    }

    /// Holds what a reference points to to the templates that its row has for that type.
    pub(super) fn follow(&mut self, reference: &Place<'e, '_>, row: &'static Row) {
        let Some(element) = self.scope.resolve(reference) else { return };
        let target = Place { element, parent: Some(reference) };
        let fitting =
            row.targets.iter().map(|link| link.get()).filter(|own| own.closed().name == element.name());
        match (fitting.clone().next(), fitting.clone().count()) {
            (Some(only), 1) => {
                // A template that an element claims is checked where the element stands.
                let is_claimed = self.scope.claims(&target, only);
                if !is_claimed && self.followed.insert((element.address(), only.key())) {
                    self.apply_from_afar(&target, only);
                }
            }
            (Some(_), _) if !fitting.clone().any(|template| self.scope.conforms(&target, template)) => {
                let names = super::listing(&mut fitting.map(|template| template.name));
                let message = format!("expected a reference to something that follows {names}");
                self.findings.breach(
                    Spot::element(reference.element),
                    Fault::Value,
                    row,
                    "wrong-type",
                    message,
                );
            }
            _ => {}
        }
    }

    /// Holds the root to the profile that the caller names.
    #[cold]
    pub(super) fn hold_to_profile(&mut self, root: &Place<'e, '_>, url: &str) {
        let spot = Spot::element(root.element);
        match self.kind.profile(url) {
            Some(profile) if self.model.closed().is_a(profile.closed()) => self.apply(root, profile),
            Some(profile) => {
                let message = format!("the profile {} is for {}", profile.name, profile.closed().name);
                self.findings.error(spot, Fault::Value, "wrong-type", message);
            }
            None => {
                let message = format!("the kind {} has no profile `{url}`", self.kind.name);
                self.findings.error(spot, Fault::Distinct, "unknown-profile", message);
            }
        }
    }
}
