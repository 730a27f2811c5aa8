//! Builds an element from its plan. If it breaks a rule, it is built again with what that rule requires.

use bluelight_runtime::{Element, Kind, support};

use super::plan::Plan;
use super::{FamilyHooks, Walk, requirements};

/// A cycle of required parts ends at this depth, and leaves an instance that does not validate.
const MAX_DEPTH: usize = 48;

/// Each attempt at an element builds all its content again. After this many, no optional part is added or retried.
const MAX_ATTEMPTS: usize = 50_000;

impl<'a> Walk<'a> {
    pub(super) fn new(kind: Kind, family: &'a dyn FamilyHooks) -> Self {
        Self { kind, family, expanded: Vec::new(), ancestors: Vec::new(), serial: 0, depth: 0, attempts: 0 }
    }

    pub(super) fn build_root(mut self, plan: Plan) -> Element {
        let name = plan.name;
        self.build(plan).unwrap_or_else(|| Element::new(name))
    }

    pub(super) fn build(&mut self, mut plan: Plan) -> Option<Element> {
        plan.is_full &= self.attempts < MAX_ATTEMPTS;
        self.family.prepare(self, &mut plan);
        if self.depth == MAX_DEPTH {
            return Some(Element::new(plan.name));
        }
        self.depth += 1;
        self.ancestors.push(plan.model.key());
        let element = self.build_until_rules_hold(plan);
        self.depth -= 1;
        self.ancestors.pop();
        element
    }

    /// Builds an element only to look at it, so that later elements are the same as without it.
    pub(super) fn preview(&mut self, plan: &Plan) -> Option<Element> {
        let (expanded, serial) = (self.expanded.len(), self.serial);
        let element = self.build(plan.clone());
        self.expanded.truncate(expanded);
        self.serial = serial;
        element
    }

    /// A broken rule adds its requirements only once, so the loop ends.
    fn build_until_rules_hold(&mut self, mut plan: Plan) -> Option<Element> {
        let (expanded, serial) = (self.expanded.len(), self.serial);
        loop {
            let element = self.family.element(self, &plan)?;
            self.attempts += 1;
            let broken = plan.rules.extract_if(.., |rule| !support::passes(self.kind, &element, rule.test));
            let needed: Vec<_> = broken.map(|rule| requirements::of(rule.test)).collect();
            // A rule that no addition can meet is most often broken by two optional parts that exclude each other.
            let is_too_full = plan.is_full && needed.iter().any(Vec::is_empty);
            if self.attempts > MAX_ATTEMPTS || (!is_too_full && needed.iter().all(Vec::is_empty)) {
                return Some(element);
            }
            plan.is_full &= !is_too_full;
            plan.requirements.extend(needed.concat());
            self.expanded.truncate(expanded);
            self.serial = serial;
        }
    }
}
