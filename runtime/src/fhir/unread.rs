//! Reports all that a message holds and its typed form does not.

use smallvec::SmallVec;

use super::placement::{self, Copies, Placed, SUBJECTS, Standing, at_resource, slot_index};
use super::value_of;
use crate::engine::{Engine, Fault, Place, Spot};
use crate::tables::{Model, Row, Step};
use crate::{Element, Severity};

/// A message has a field for each of its slices of entries.
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, bundle: &Place<'e, '_>) {
    if !engine.model.rows.iter().any(|row| row.name == "entry" && row.select.is_some()) {
        return;
    }
    for element in bundle.element.children_named("entry") {
        // The message's reader comes next, and asks the same.
        if let Some(index) = slot_index(&engine.scope, engine.model, &Place { element, parent: Some(bundle) })
        {
            element.0.marks.set_slice(index);
        }
    }
    let (all, scope) = (placement::place(&engine.scope, engine.model), engine.scope.clone());
    let mut parts = Parts { engine, copies: Copies::default(), unread: Vec::new(), targets: Vec::new() };
    let filled: Vec<_> =
        all.iter().filter(|own| own.is_held()).filter_map(|own| own.slot).map(Row::key).collect();
    let is_first = |own: &Placed| {
        let first = own.slot.and_then(|slot| all.iter().find(|other| other.is_in(slot)));
        first.is_some_and(|first| first.node == own.node)
    };
    for own in &all {
        match own.standing {
            Standing::Held => {
                if let Some(profile) = own.profile() {
                    at_resource(&scope, own.entry, own.resource, |place| parts.resource(place, profile));
                }
            }
            Standing::Unread => parts.engine.unread(own.entry, Severity::Warning),
            // The finding on the count is at the later ones.
            Standing::Surplus if is_first(own) => parts.engine.unread(own.entry, Severity::Warning),
            Standing::Surplus => parts.engine.list_as_unread(own.entry),
            Standing::Withheld(modifier) => {
                parts.engine.withheld(modifier, gravity(own, &filled));
                parts.engine.list_as_unread(own.entry);
            }
        }
    }
}

/// A message is usable without an item of a list, but not without its one request or place.
fn gravity(withheld: &Placed, filled: &[usize]) -> Severity {
    let is_needed =
        |slot: &'static Row| slot.max == 1 && !slot.is_optional() && !filled.contains(&slot.key());
    if withheld.slot.is_some_and(is_needed) { Severity::Error } else { Severity::Warning }
}

/// The search of a resource for what its struct does not show.
struct Parts<'a, 'e> {
    engine: &'a mut Engine<'e>,
    copies: Copies,
    unread: Vec<&'e Element>,
    /// The addresses of the resources that its fields hold through references.
    targets: Vec<usize>,
}

impl<'e> Parts<'_, 'e> {
    fn resource(&mut self, place: &Place<'e, '_>, profile: &'static Model) {
        self.targets.clear();
        self.children(place, profile.closed(), &[profile.rows]);
        self.targets.sort_unstable();
        for part in self.unread.drain(..) {
            let is_target = |inner: &Element| self.targets.binary_search(&inner.address()).is_ok();
            if !(part.name() == "contained" && part.children().any(is_target)) {
                self.engine.unread_part(part);
            }
        }
    }

    /// Collects the outermost parts that are unread. Tells whether any other is a field, a link or a constant.
    fn children(&mut self, parent: &Place<'e, '_>, model: &'static Model, layers: &[&'static [Row]]) -> bool {
        let (mut has_known, is_resource) = (false, model.attribute_count == 0);
        for element in parent.element.children().filter(|child| !is_technical(child, model)) {
            let (place, name) = (Place { element, parent: Some(parent) }, element.name());
            let named = layers
                .iter()
                .copied()
                .flatten()
                .filter_map(|row| row.naming_sieved(name, element.0.name.sieve()));
            let rows: SmallVec<[_; 3]> = named.filter(|row| self.engine.scope.selects(&place, row)).collect();
            if let Some(field) = rows.iter().find(|row| !row.field_name.is_empty()) {
                self.count_copy(&place, field);
                has_known = true;
                continue;
            }
            // What is unknown, forbidden or withheld has a finding of its own.
            let Some(own) = model.member(name, 0).map(|found| found.1) else { continue };
            let is_reported =
                |row: &&Row| row.max == 0 || self.engine.scope.modifier(&place, row.modifiers).is_some();
            // The generator gives a field or a link to these where a profile leaves them unsaid.
            let is_unsaid = is_resource && rows.is_empty() && (own.min > 0 || SUBJECTS.contains(&name));
            if is_unsaid
                || rows
                    .iter()
                    .any(|row| row.default.is_some() || is_reported(row) || is_constant(element, row))
            {
                has_known = true;
            } else if let Some(path) =
                model.modifiers.iter().find(|path| matches!(path, [Step::Child(own), ..] if *own == name))
                && rows.iter().all(|row| row.rows.is_empty())
            {
                self.shown_modifier(parent, path, element);
            } else {
                let (before, inner) =
                    (self.unread.len(), rows.iter().map(|row| row.rows).collect::<SmallVec<[_; 3]>>());
                if !rows.is_empty() && own.model().is_some_and(|model| self.children(&place, model, &inner)) {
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
    fn shown_modifier(&mut self, parent: &Place<'e, '_>, path: &'static [Step], element: &'e Element) {
        if parent.is_in("entry") && self.engine.scope.modifier(parent, &[path]).is_some() {
            let message = "this changes what the resource means, so look at its field before you act";
            self.engine.findings.warning(Spot::element(element), Fault::Distinct, "changed-meaning", message);
        }
    }

    fn count_copy(&mut self, place: &Place<'e, '_>, field: &Row) {
        let is_reference = field.model().is_some_and(|model| model.name == "Reference");
        let Some(target) = is_reference.then(|| self.engine.scope.resolve(place)).flatten() else { return };
        self.targets.push(target.address());
        if !self.copies.add(self.engine.scope.root, target) && self.engine.is_first("limit-copies") {
            let message = format!(
                "the resources that fields would hold through references pass the limit of {} times the message's size",
                Copies::MOST
            );
            self.engine.findings.error(
                Spot::element(place.element),
                Fault::Distinct,
                "limit-copies",
                message,
            );
        }
    }
}

/// What only manages a resource, or repeats what stands beside it.
fn is_technical(child: &Element, parent: &Model) -> bool {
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
fn is_constant(element: &Element, row: &Row) -> bool {
    let is_default = |own: &Row| {
        own.default.zip(element.attribute("value")).is_some_and(|(a, b)| a.eq_ignore_ascii_case(b))
    };
    row.rows.iter().any(|own| own.name == "value" && (own.fixed.is_some() || is_default(own)))
}
