//! What FHIR demands of a bundle's entries.

use super::references::{is_resource_type, resource_in, type_and_id, version_of};
use super::{document, is_resource_name, unread, value_of, values};
use crate::document::Node;
use crate::engine::{Engine, Fault, Location};
use crate::tables::search::last_segment;

#[inline(never)]
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, bundle: Node<'e>) {
    let sort = value_of(bundle, "type");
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
        engine.findings.error(Fault::missing(bundle, "entry"), rule, message);
    } else if sort == Some("document") {
        document::inspect(engine, bundle);
    }
    if bundle.parent().is_none() && engine.model.is_template {
        unread::inspect(engine);
    }
}

/// Whether an element lies in the Composition that heads a document, outside its extensions and contained resources.
pub(super) fn is_in_composition(element: Node) -> bool {
    let mut around = element.lineage();
    let is_owner =
        |own: &Node| is_resource_name(own.name()) || matches!(own.name(), "extension" | "relatesTo");
    around.find(is_owner).is_some_and(|owner| owner.is("Composition"))
        && around.nth(2).is_some_and(|bundle| value_of(bundle, "type") == Some("document"))
}

/// Whether an element is a `focus` of the header of a message.
#[inline]
pub(super) fn is_focus(element: Node) -> bool {
    let heads_message = |entry: Node| {
        let bundle = entry.parent().filter(|own| value_of(*own, "type") == Some("message"));
        bundle.and_then(|own| own.child("entry")).is_some_and(|first| first.is_same(entry))
    };
    element.is("focus")
        && element.is_in("MessageHeader")
        && element.lineage().nth(3).is_some_and(heads_message)
}

/// The type that a search was for, as its own link tells. A named query may find any.
fn sought_type<'e>(engine: &Engine<'e>, bundle: Node<'e>) -> Option<&'e str> {
    let link = bundle.children_named("link").find(|own| value_of(*own, "relation") == Some("self"))?;
    let url = value_of(link, "url").filter(|url| !url.contains("_query=") && !url.contains("_contained="))?;
    let last = last_segment(url.split('?').next()?.trim_end_matches("/_search"));
    (is_resource_name(last) && is_resource_type(&engine.scope, last)).then_some(last)
}

fn search_result<'e>(engine: &mut Engine<'e>, entry: Node<'e>, sought: Option<&str>) {
    let Some(resource) = resource_in(entry) else { return };
    let expected = match entry.child("search").and_then(|search| value_of(search, "mode")) {
        Some("outcome") => Some(("outcome", "OperationOutcome")),
        Some("match") => sought.map(|name| ("match", name)),
        _ => None,
    };
    if let Some((mode, name)) = expected.filter(|own| own.1 != resource.name()) {
        let message = format!("expected the type {name}, since the entry's search mode is `{mode}`");
        engine.findings.error(Location::element(resource).wrong(), "wrong-type", message);
    } else if resource.name() != "OperationOutcome" && resource.child("id").is_none() {
        let message = "a resource that a search has found needs its `id`";
        engine.findings.error(Fault::missing(resource, "id"), "required", message);
    }
}

fn full_url<'e>(engine: &mut Engine<'e>, entry: Node<'e>, is_needed: bool) {
    let Some(resource) = resource_in(entry) else { return };
    // A typed message reads its entries by their types, and is usable without.
    let severity = values::unless_usable(engine);
    let Some(holder) = entry.child("fullUrl") else {
        if is_needed {
            let message = "an entry needs a `fullUrl`, by which others refer to it";
            engine.findings.general(Fault::missing(entry, "fullUrl"), severity, "full-url", message);
        }
        return;
    };
    let url = holder.attribute("value").filter(|url| url.starts_with("http"));
    let Some((name, id)) = url.and_then(type_and_id) else { return };
    // Any URL may end in a word with a capital and one more step. Only a resource's name makes it RESTful.
    if is_needed && name == resource.name() && resource.child("id").is_none() {
        let message = "the entry's URL ends in an id, so its resource needs that id";
        return engine.findings.general(Fault::missing(resource, "id"), severity, "full-url", message);
    }
    let disagrees = if name == resource.name() {
        value_of(resource, "id").is_some_and(|own| own != id)
    } else {
        is_resource_type(&engine.scope, name)
    };
    if disagrees {
        let message = "the URL must end with the type and the id of the entry's resource";
        engine.findings.error(Fault::value(holder), "full-url", message);
    }
}

fn distinct_urls<'e>(engine: &mut Engine<'e>, bundle: Node<'e>) {
    let mut seen = foldhash::HashSet::with_capacity_and_hasher(28, Default::default());
    for (entry, holder) in
        bundle.children_named("entry").filter_map(|entry| Some((entry, entry.child("fullUrl")?)))
    {
        if holder
            .attribute("value")
            .is_some_and(|url| !seen.insert((url, resource_in(entry).and_then(version_of))))
        {
            let message = "an earlier entry has the same `fullUrl` and version";
            engine.findings.error(Fault::element(holder), "bdl-7", message);
        }
    }
}
