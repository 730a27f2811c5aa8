//! What FHIR demands of a bundle's entries.

use super::references::{is_resource_type, resource_in, type_and_id, version_of};
use super::{document, is_resource_name, unread, value_of, values};
use crate::engine::{Engine, Fault, Place, Spot};
use crate::tables::search::{ending, last_segment};
use crate::{Element, sorting};

#[inline(never)]
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>) {
    let (bundle, sort) = (place.element, value_of(place.element, "type"));
    let sought = if sort == Some("searchset") { sought_type(engine, bundle) } else { None };
    for entry in bundle.children_named("entry") {
        full_url(engine, entry, matches!(sort, Some("message" | "document" | "collection")));
        if sort == Some("searchset") {
            search_result(engine, entry, sought);
        }
    }
    if sort != Some("history") {
        distinct_urls(engine, bundle);
    }
    // The invariants on the first entry come out empty, and not false, where there is none.
    if bundle.child("entry").is_none()
        && !engine.model.is_template
        && matches!(sort, Some("document" | "message"))
    {
        let rule = if sort == Some("document") { "bdl-11" } else { "bdl-12" };
        let message = "a document must start with its Composition, and a message with its MessageHeader";
        engine.findings.error(Spot::missing(bundle, "entry"), Fault::Missing, rule, message);
    } else if sort == Some("document") {
        document::inspect(engine, place);
    }
    if place.parent.is_none() && engine.model.is_template {
        unread::inspect(engine, place);
    }
}

/// Whether a place lies in the Composition that heads a document, outside its extensions and contained resources.
pub(super) fn is_in_composition(place: &Place) -> bool {
    let mut around = place.lineage().map(|place| place.element);
    let is_owner =
        |own: &&Element| is_resource_name(own.name()) || matches!(own.name(), "extension" | "relatesTo");
    around.find(is_owner).is_some_and(|owner| owner.name() == "Composition")
        && around.nth(2).is_some_and(|bundle| value_of(bundle, "type") == Some("document"))
}

/// Whether a place is a `focus` of the header of a message.
#[inline]
pub(super) fn is_focus(place: &Place) -> bool {
    let heads_message = |entry: &Place| {
        let bundle =
            entry.parent.map(|bundle| bundle.element).filter(|own| value_of(own, "type") == Some("message"));
        bundle.and_then(|own| own.child("entry")).is_some_and(|first| std::ptr::eq(first, entry.element))
    };
    place.element.name() == "focus"
        && place.is_in("MessageHeader")
        && place.lineage().nth(3).is_some_and(heads_message)
}

/// The type that a search was for, as its own link tells. A named query may find any.
fn sought_type<'e>(engine: &Engine<'e>, bundle: &'e Element) -> Option<&'e str> {
    let link = bundle.children_named("link").find(|own| value_of(own, "relation") == Some("self"))?;
    let url = value_of(link, "url").filter(|url| !url.contains("_query=") && !url.contains("_contained="))?;
    let last = last_segment(url.split('?').next()?.trim_end_matches("/_search"));
    (is_resource_name(last) && is_resource_type(&engine.scope, last)).then_some(last)
}

fn search_result<'e>(engine: &mut Engine<'e>, entry: &'e Element, sought: Option<&str>) {
    let Some(resource) = resource_in(entry) else { return };
    let expected = match entry.child("search").and_then(|search| value_of(search, "mode")) {
        Some("outcome") => Some(("outcome", "OperationOutcome")),
        Some("match") => sought.map(|name| ("match", name)),
        _ => None,
    };
    if let Some((mode, name)) = expected.filter(|own| own.1 != resource.name()) {
        let message = format!("expected the type {name}, since the entry's search mode is `{mode}`");
        engine.findings.error(Spot::element(resource), Fault::Value, "wrong-type", message);
    } else if resource.name() != "OperationOutcome" && resource.child("id").is_none() {
        let message = "a resource that a search has found needs its `id`";
        engine.findings.error(Spot::missing(resource, "id"), Fault::Missing, "required", message);
    }
}

fn full_url<'e>(engine: &mut Engine<'e>, entry: &'e Element, is_needed: bool) {
    let Some(resource) = resource_in(entry) else { return };
    // A typed message reads its entries by their types, and is usable without.
    let severity = values::unless_usable(engine);
    let Some(holder) = entry.child("fullUrl") else {
        if is_needed {
            let message = "an entry needs a `fullUrl`, by which others refer to it";
            engine.findings.general(
                Spot::missing(entry, "fullUrl"),
                Fault::Missing,
                severity,
                "full-url",
                message,
            );
        }
        return;
    };
    let url = holder.attribute("value").filter(|url| url.starts_with("http"));
    let Some((name, id)) = url.and_then(type_and_id) else { return };
    // Any URL may end in a word with a capital and one more step. Only a resource's name makes it RESTful.
    if is_needed && name == resource.name() && resource.child("id").is_none() {
        let message = "the entry's URL ends in an id, so its resource needs that id";
        return engine.findings.general(
            Spot::missing(resource, "id"),
            Fault::Missing,
            severity,
            "full-url",
            message,
        );
    }
    let disagrees = if name == resource.name() {
        value_of(resource, "id").is_some_and(|own| own != id)
    } else {
        is_resource_type(&engine.scope, name)
    };
    if disagrees {
        let message = "the URL must end with the type and the id of the entry's resource";
        engine.findings.error(Spot::attribute(holder, "value"), Fault::Value, "full-url", message);
    }
}

fn distinct_urls<'e>(engine: &mut Engine<'e>, bundle: &'e Element) {
    let identity = |entry| Some(((value_of(entry, "fullUrl")?, resource_in(entry)), entry.child("fullUrl")?));
    let mut urls: Vec<_> = bundle.children_named("entry").filter_map(identity).collect();
    // URLs start alike, so their last bytes settle most comparisons.
    sorting::by_rank(&mut urls, |own| ending(own.0.0));
    for alike in urls.chunk_by_mut(|a, b| ending(a.0.0) == ending(b.0.0)).filter(|alike| alike.len() > 1) {
        let key = |(url, resource): (&'e str, Option<&'e Element>)| (url, resource.and_then(version_of));
        sorting::by(alike, &|a, b| key(a.0).cmp(&key(b.0)));
        for pair in alike.windows(2).filter(|pair| key(pair[0].0) == key(pair[1].0)) {
            let message = "an earlier entry has the same `fullUrl` and version";
            engine.findings.error(Spot::element(pair[1].1), Fault::Distinct, "bdl-7", message);
        }
    }
}
