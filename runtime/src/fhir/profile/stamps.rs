//! The `meta` of a message whose guide wants each resource to say its profile and when it last changed.
//!
//! A receiver may pass over a resource whose time has not moved, so a change must move it.

use super::entries::{State, resource_at};
use super::supply::{Constants, supply};
use crate::Element;
use crate::bind::supply::order;
use crate::document::{Digest, Node};
use crate::engine::Scope;
use crate::fhir::placement::{resources, slot_of};
use crate::fhir::references::resource_in;
use crate::fhir::{DIALECT, primitive, value_of};
use crate::tables::Model;

const TIME: &str = "lastUpdated";

fn time_of(resource: Node) -> Option<Node> {
    resource.child("meta")?.child(TIME)
}

fn content(resource: Node) -> Option<Digest> {
    Digest::of_all(resource.children().filter(|child| !matches!(child.name(), "id" | "meta")))
}

/// Whether a resource has changed since it got its time. `before` is the one that its entry held.
fn is_behind(resource: Node, before: Option<Node>) -> bool {
    let Some(time) = time_of(resource) else { return false };
    let had_time = |old: &Node| time_of(*old).is_some_and(|own| own.is_copy(time));
    let before = time.original().and_then(|own| own.lineage().nth(2)).or(before).filter(had_time);
    before.and_then(content).zip(content(resource)).is_some_and(|(then, now)| then != now)
}

fn stamp(resource: &mut Element, template: Option<&'static Model>, time: Option<&str>) {
    let Some(template) = template else { return };
    let Some(row) = template.rows.iter().find(|row| row.name == "meta") else { return };
    if resource.child("meta").is_none() {
        resource.add(Element::new("meta"));
    }
    for meta in resource.children_mut().filter(|child| child.name() == "meta") {
        if let Some(time) = time {
            meta.retain_children(|child| child.name() != TIME);
            meta.add(primitive(TIME, time));
        }
        supply(meta, row, Constants::WithDefaults);
    }
    order(resource, template.closed());
}

/// Gives each resource that is new or has changed the bundle's timestamp, unless the program gave it a time.
pub(super) fn apply(bundle: &mut Element, model: &'static Model, states: &[State]) {
    let written = bundle.snapshot();
    let (scope, now, mut has_changed) =
        (Scope::new(written.node(), &DIALECT), value_of(written.node(), "timestamp"), false);
    for (entry, resource) in resources(written.node()).filter(|own| states[own.0.position()] != State::Vacant)
    {
        let before =
            bundle.at(&[entry.position()]).and_then(Element::base).and_then(|own| resource_in(own.node()));
        let is_behind = is_behind(resource, before);
        if (is_behind || states[entry.position()] != State::AsRead)
            && let Some(row) = slot_of(&scope, model, entry)
            && let Some(own) = resource_at(bundle, entry.position())
        {
            let has_time = time_of(resource).is_some() && content(resource).is_some();
            stamp(own, row.inner_template(), now.filter(|_| is_behind || !has_time));
            has_changed = true;
        }
    }
    if has_changed {
        stamp(bundle, Some(model), now);
    }
}
