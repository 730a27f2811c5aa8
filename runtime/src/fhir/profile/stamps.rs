//! The `meta` of a message whose guide wants each resource to say its profile and when it last changed.
//!
//! A receiver may pass over a resource whose time has not moved, so a change must move it.

use super::entries::{State, resource_at};
use super::supply::{Constants, supply};
use crate::Element;
use crate::element::{Digest, Seal};
use crate::engine::{Place, Scope};
use crate::fhir::placement::{resources, slot_of};
use crate::fhir::{DIALECT, primitive, value_of};
use crate::tables::Model;
use crate::typed::supply::order;

const TIME: &str = "lastUpdated";

/// A resource's time, and what a seal on it would be now.
fn time_of(resource: &Element) -> Option<(&Element, Seal)> {
    let time = resource.child("meta")?.child(TIME)?;
    let subject = Digest::of_all(resource.children().filter(|child| !matches!(child.name(), "id" | "meta")))?;
    Some((time, Seal { own: Digest::of(time), subject }))
}

/// Notes with each resource's time what the resource says.
pub(super) fn seal(bundle: &Element) {
    for (time, seal) in resources(bundle).filter_map(|(.., resource)| time_of(resource)) {
        time.0.history.set_seal(Some(seal));
    }
}

fn is_behind(resource: &Element) -> bool {
    time_of(resource).is_some_and(|(time, now)| {
        time.0.history.seal().is_some_and(|then| then.own == now.own && then.subject != now.subject)
    })
}

fn stamp(resource: &mut Element, template: Option<&'static Model>, time: Option<&str>) {
    let Some(template) = template else { return };
    let Some(row) = template.rows.iter().find(|row| row.name == "meta") else { return };
    if resource.child("meta").is_none() {
        resource.push(Element::new("meta"));
        resource.0.unordered = true;
    }
    for meta in resource.children_mut().filter(|child| child.name() == "meta") {
        if let Some(time) = time {
            meta.retain_children(|child| child.name() != TIME);
            meta.push(primitive(TIME, time));
            meta.0.unordered = true;
        }
        supply(meta, row, Constants::WithDefaults);
    }
    order(resource, template.closed());
}

/// Gives each resource that is new or has changed the bundle's timestamp, unless the program gave it a time.
pub(super) fn apply(bundle: &mut Element, model: &'static Model, states: &[State]) {
    let (scope, root) = (Scope::new(bundle, &DIALECT), Place { element: bundle, parent: None });
    let changed: Vec<_> = resources(bundle)
        .filter(|(index, _, own)| !own.0.absent && (states[*index] != State::AsRead || is_behind(own)))
        .filter_map(|(index, element, _)| {
            Some((index, slot_of(&scope, model, &Place { element, parent: Some(&root) })?))
        })
        .collect();
    drop(scope);
    if changed.is_empty() {
        return;
    }
    let now = value_of(bundle, "timestamp").map(str::to_owned);
    for (index, row) in changed {
        let Some(resource) = resource_at(bundle, index) else { continue };
        let time = now.as_deref().filter(|_| is_behind(resource) || time_of(resource).is_none());
        stamp(resource, row.inner_template(), time);
    }
    stamp(bundle, Some(model), now.as_deref());
}
