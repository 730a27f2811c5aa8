//! Reports all that a message holds and its typed form does not.

use smallvec::SmallVec;

use super::placement::{self, Copies, Placed, SUBJECTS, Slots, Standing, add};
use super::references::resolve;
use super::value_of;
use crate::Severity;
use crate::document::Node;
use crate::engine::{Engine, Fault};
use crate::tables::{Candidate, Model, Plan, Row, Step};

/// A message has a field for each of its slices of entries.
pub(super) fn inspect<'e>(engine: &mut Engine<'e>) {
    if !engine.model.rows.iter().any(|row| row.name == "entry" && row.select.is_some()) {
        return;
    }
    let all = placement::place(&engine.scope, engine.model);
    let mut parts = Parts { engine, copies: Copies::default(), unread: Vec::new(), targets: Vec::new() };
    let (mut slots, mut filled) = (Slots::new(), Slots::new());
    for slot in all.iter().filter(|own| own.is_held()).filter_map(|own| own.slot) {
        add(&mut filled, slot);
    }
    for own in &all {
        let is_first = own.slot.is_some_and(|slot| add(&mut slots, slot));
        match own.standing {
            Standing::Held => {
                if let Some(profile) = own.profile {
                    parts.resource(own.resource, profile);
                }
            }
            Standing::Unread => parts.engine.unread(own.entry, Severity::Warning),
            // The finding on the count is at the later ones.
            Standing::Surplus if is_first => parts.engine.unread(own.entry, Severity::Warning),
            Standing::Surplus => parts.engine.list_as_unread(own.entry),
            Standing::Withheld(modifier) => {
                parts.engine.withheld(modifier, gravity(own, &filled));
                parts.engine.list_as_unread(own.entry);
            }
        }
    }
}

/// A message is usable without an item of a list, but not without its one request or place.
fn gravity(withheld: &Placed, filled: &Slots) -> Severity {
    let is_needed =
        |slot: &'static Row| slot.max == 1 && !slot.is_optional() && !filled.contains(&slot.key());
    if withheld.slot.is_some_and(is_needed) { Severity::Error } else { Severity::Warning }
}

/// The search of a resource for what its struct does not show.
struct Parts<'a, 'e> {
    engine: &'a mut Engine<'e>,
    copies: Copies,
    unread: Vec<Node<'e>>,
    /// The addresses of the resources that its fields hold through references.
    targets: Vec<usize>,
}

impl<'e> Parts<'_, 'e> {
    fn resource(&mut self, element: Node<'e>, profile: &'static Model) {
        self.targets.clear();
        self.children(element, profile.closed(), &[profile.plan()]);
        self.targets.sort_unstable();
        for part in self.unread.drain(..) {
            let is_target = |inner: Node| self.targets.binary_search(&inner.address()).is_ok();
            if !(part.is("contained") && part.children().any(is_target)) {
                self.engine.unread_part(part);
            }
        }
    }

    /// Collects the outermost parts that are unread. Tells whether any other is a field, a link or a constant.
    fn children(&mut self, parent: Node<'e>, model: &'static Model, layers: &[&Plan]) -> bool {
        let (mut has_known, is_resource) = (false, model.attribute_count == 0);
        for element in parent.children().filter(|child| !is_technical(*child, model)) {
            let (name, mut found) = (element.name(), SmallVec::<[_; 4]>::new());
            for plan in layers {
                self.engine.scope.rows_of(plan, element).for_each(|own| found.push(own));
            }
            let rows = || found.iter().map(|own| own.row);
            if let Some(field) = found.iter().find(|own| own.is_named) {
                self.count_copy(element, field);
                has_known = true;
                continue;
            }
            // What is unknown, forbidden or withheld has a finding of its own.
            let Some(own) = model.member(name, 0).map(|found| found.1) else { continue };
            let is_reported =
                |row: &Row| row.max == 0 || self.engine.scope.modifier(element, row.modifiers).is_some();
            // The generator gives a field or a link to these where a profile leaves them unsaid.
            let is_unsaid = is_resource && found.is_empty() && (own.min > 0 || SUBJECTS.contains(&name));
            if is_unsaid
                || rows().any(|row| row.default.is_some() || is_reported(row) || is_constant(element, row))
            {
                has_known = true;
            } else if let Some(path) =
                model.modifiers.iter().find(|path| matches!(path, [Step::Child(own), ..] if *own == name))
                && rows().all(|row| row.rows.is_empty())
            {
                self.shown_modifier(parent, path, element);
            } else {
                let (before, inner) = (
                    self.unread.len(),
                    found.iter().filter_map(|own| own.narrowing.as_deref()).collect::<SmallVec<[_; 3]>>(),
                );
                if !found.is_empty() && own.model().is_some_and(|model| self.children(element, model, &inner))
                {
                    has_known = true;
                } else {
                    self.unread.truncate(before);
                    self.unread.push(element);
                }
            }
        }
        has_known
    }

    /// A modifier that the profile has no field for, and that leaves its resource held. If it changes anything, the
    /// generator has added a field.
    fn shown_modifier(&mut self, parent: Node<'e>, path: &'static [Step], element: Node<'e>) {
        if parent.is_in("resource") && self.engine.scope.modifier(parent, &[path]).is_some() {
            let message = "this changes what the resource means, so look at its field before you act";
            self.engine.findings.warning(Fault::element(element), "changed-meaning", message);
        }
    }

    fn count_copy(&mut self, element: Node<'e>, field: &Candidate) {
        let is_reference = field.model.is_some_and(|model| model.name == "Reference");
        let Some(target) = is_reference.then(|| resolve(element)).flatten() else { return };
        self.targets.push(target.address());
        if !self.copies.add(self.engine.scope.root, target) && self.engine.is_first("limit-copies") {
            let message = format!(
                "the resources that fields would hold through references pass the limit of {} times the message's size",
                Copies::MOST
            );
            self.engine.findings.error(Fault::element(element), "limit-copies", message);
        }
    }
}

/// What only manages a resource, or repeats what stands beside it.
fn is_technical(child: Node, parent: &Model) -> bool {
    match (parent.name, child.name()) {
        ("Coding", "system" | "version" | "display" | "userSelected") | ("Reference", "display" | "type") => {
            true
        }
        (_, "id" | "meta" | "language") => parent.attribute_count == 0,
        (_, "text") => matches!(value_of(child, "status"), Some("generated" | "empty")),
        _ => false,
    }
}

/// Whether a primitive has the value that the writer would give it. One that breaks a fixed value has its finding.
fn is_constant(element: Node, row: &Row) -> bool {
    let is_default = |own: &Row| {
        own.default.zip(element.attribute("value")).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
    };
    row.rows.iter().any(|own| own.name == "value" && (own.fixed.is_some() || is_default(own)))
}
