//! What FHIR demands of a bundle's entries, and whether a message's fields hold them all.

use super::references::{resource_in, type_and_id};
use super::{meaning, value_of};
use crate::element::same;
use crate::engine::{Engine, Fault, Place, Spot};
use crate::tables::{Model, Row, Step, Test};
use crate::{Element, Severity, sorting};

pub(super) fn inspect<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>) {
    let (bundle, sort) = (place.element, value_of(place.element, "type"));
    for entry in bundle.children_named("entry") {
        full_url(engine, entry, matches!(sort, Some("message" | "document")));
    }
    if sort != Some("history") {
        distinct_urls(engine, bundle);
    }
    if place.parent.is_none() && engine.model.is_template {
        unread(engine, place);
    }
}

fn full_url<'e>(engine: &mut Engine<'e>, entry: &'e Element, is_needed: bool) {
    let Some(resource) = resource_in(entry) else { return };
    let Some(holder) = entry.child("fullUrl") else {
        if is_needed {
            let message =
                "an entry of a message or a document needs a `fullUrl`, by which others refer to it";
            engine.findings.general(
                Spot::missing(entry, "fullUrl"),
                Fault::Missing,
                Severity::Warning,
                "full-url",
                message,
            );
        }
        return;
    };
    let url = holder.attribute("value").filter(|url| url.starts_with("http"));
    let Some((name, id)) = url.and_then(type_and_id) else { return };
    // Any URL may end in a word with a capital and one more step. Only a resource's name makes it RESTful.
    let is_restful =
        || engine.kind.types.iter().any(|model| model.attribute_count == 0 && model.name == name);
    let disagrees = if name == resource.name() {
        value_of(resource, "id").is_some_and(|own| own != id)
    } else {
        is_restful()
    };
    if disagrees {
        let message = "the URL must end with the type and the id of the entry's resource";
        engine.findings.error(Spot::attribute(holder, "value"), Fault::Value, "full-url", message);
    }
}

fn distinct_urls<'e>(engine: &mut Engine<'e>, bundle: &'e Element) {
    let identity = |entry| {
        let version = resource_in(entry).and_then(|resource| value_of(resource.child("meta")?, "versionId"));
        Some(((value_of(entry, "fullUrl")?, version), entry.child("fullUrl")?))
    };
    let mut urls: Vec<_> = bundle.children_named("entry").filter_map(identity).collect();
    sorting::by(&mut urls, &|a, b| a.0.cmp(&b.0));
    for pair in urls.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
        let message = "an earlier entry has the same `fullUrl` and version";
        engine.findings.error(Spot::element(pair[1].1), Fault::Distinct, "bdl-7", message);
    }
}

/// The type of resource that a slice of entries is for.
pub(super) fn resource_of(slice: &Row) -> Option<&'static str> {
    if let Some(Test::Exists([_, Step::Child(name)])) = slice.select { Some(name) } else { None }
}

/// The profile of the resources in a slice of entries.
pub(super) fn profile_of(slice: &'static Row) -> Option<&'static Model> {
    slice.template().or_else(|| slice.rows.iter().find_map(profile_of))
}

/// A message has a field for each of its slices of entries.
fn unread<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>) {
    let rows = engine.model.rows;
    let slices = || rows.iter().filter(|row| row.name == "entry" && row.select.is_some());
    let mut filled = Vec::new();
    for element in place.element.children_named("entry") {
        let (entry, Some(resource)) = (Place { element, parent: Some(place) }, resource_in(element)) else {
            continue;
        };
        let slice = slices().find(|row| match resource_of(row) {
            Some(name) => same(name, resource.name()),
            None => row.select.is_some_and(|select| engine.scope.selects(&entry, select)),
        });
        if slice.is_some() {
            engine.fill(element, slice, &mut filled);
            slice
                .and_then(profile_of)
                .into_iter()
                .for_each(|profile| meaning::inspect(engine, resource, profile));
        } else if slices().next().is_some() {
            engine.unread(element, Severity::Warning);
        }
    }
}
