//! What FHIR demands of every release and no table says: the invariants beyond the rule form, among others.

use std::collections::HashSet;

use super::references::{resolve, resource_in};
use super::{json, narrative, value_of};
use crate::engine::{Engine, Fault, Place, Spot, is_uuid, last_segment};
use crate::tables::Model;
use crate::{Element, Severity, sorting};

/// Checks what holds for every element of a FHIR message, after its type and templates.
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>, model: Option<&'static Model>) {
    let Some(model) = model else { return wildcard(engine, place) };
    let element = place.element;
    if model.attribute_count == 0 {
        return resource(engine, element);
    }
    if model.is_data_type {
        match (model.name, element.attribute("value")) {
            ("xhtml", _) => return narrative::inspect(engine, element),
            ("uri", Some(uri)) => return urn(engine, element, uri),
            ("integer" | "positiveInt" | "unsignedInt", Some(digits)) if digits.parse::<i32>().is_err() => {
                let spot = Spot::attribute(element, "value");
                return engine.findings.error(
                    spot,
                    Fault::Value,
                    "value-format",
                    "expected a 32-bit integer",
                );
            }
            (_, Some(_)) => return,
            _ => {}
        }
    } else if model.name == "Reference" {
        reference(engine, place);
    } else if element.name() == "modifierExtension" {
        modifier(engine, place);
    }
    // Where something is required or was put in the wrong place, that finding says more.
    let is_reported = || model.demands_content || element.attributes().any(|(name, _)| name != "id");
    if element.0.nodes.is_empty() && !is_reported() {
        engine.findings.error(
            Spot::element(element),
            Fault::Distinct,
            "ele-1",
            "expected a value or children",
        );
    }
}

fn wildcard<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>) {
    if place.parent.is_some_and(|parent| parent.element.name() != narrative::DIV) {
        let message = "this type of resource is not generated, so it is kept as it came and not checked";
        let spot = Spot::element(place.element);
        engine.findings.add(spot, Fault::Value, Severity::Info, "not-checked", message.to_owned(), |_| {});
    }
}

fn urn<'e>(engine: &mut Engine<'e>, element: &'e Element, uri: &str) {
    let Some(uuid) = uri.strip_prefix("urn:uuid:") else { return };
    let (severity, message) = match is_uuid(uuid) {
        false => (Severity::Error, "expected a UUID after `urn:uuid:`"),
        true if uuid.bytes().fold(false, |found, byte| found | byte.is_ascii_uppercase()) => {
            (Severity::Warning, "a UUID should be in lower case")
        }
        true => return,
    };
    engine.findings.add(
        Spot::attribute(element, "value"),
        Fault::Value,
        severity,
        "uuid",
        message.to_owned(),
        |_| {},
    );
}

fn reference<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>) {
    let Some(holder) = place.element.child("reference") else { return };
    let url = holder.attribute("value").unwrap_or_default();
    // A URN names nothing outside its bundle, whereas a URL may name a resource on a server.
    let (severity, rule, message) = match url {
        _ if url.starts_with('#') => (Severity::Error, "ref-1", "no contained resource has this id"),
        _ if url.starts_with("urn:") && engine.scope.root.name() == "Bundle" => {
            let is_self_contained = engine.kind.roots.iter().any(|root| root.model.is_self_contained);
            (
                if is_self_contained { Severity::Error } else { Severity::Warning },
                "reference",
                "no entry of the bundle has this `fullUrl`",
            )
        }
        _ => return,
    };
    if resolve(&engine.scope, place).is_none() {
        engine.findings.add(
            Spot::attribute(holder, "value"),
            Fault::Value,
            severity,
            rule,
            message.to_owned(),
            |_| {},
        );
    }
}

#[cold]
fn modifier<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>) {
    let name = last_segment(place.element.attribute("url").unwrap_or_default());
    let mut templates = engine.kind.templates.iter().filter(|(key, _)| *key == name);
    if !templates.any(|(_, template)| engine.scope.claims(place, template)) {
        let message = "this modifier extension is not known, and it may change the meaning of what holds it";
        engine.findings.error(Spot::element(place.element), Fault::Distinct, "unknown-modifier", message);
    }
}

fn resource<'e>(engine: &mut Engine<'e>, resource: &'e Element) {
    if resource.name() == "Bundle" && value_of(resource, "type") != Some("history") {
        let identity = |entry| {
            let version =
                resource_in(entry).and_then(|resource| value_of(resource.child("meta")?, "versionId"));
            Some(((value_of(entry, "fullUrl")?, version), entry.child("fullUrl")?))
        };
        let mut urls: Vec<_> = resource.children_named("entry").filter_map(identity).collect();
        sorting::by(&mut urls, &|a, b| a.0.cmp(&b.0));
        for pair in urls.windows(2).filter(|pair| pair[0].0 == pair[1].0) {
            let message = "an earlier entry has the same `fullUrl` and version";
            engine.findings.error(Spot::element(pair[1].1), Fault::Distinct, "bdl-7", message);
        }
    }
    if resource.child("contained").is_some() {
        let used = local_ids(resource);
        for contained in resource.children_named("contained").flat_map(Element::children) {
            let is_used = value_of(contained, "id").is_some_and(|id| used.contains(id));
            if !is_used && !local_ids(contained).contains("") {
                let message = "nothing in the resource refers to this contained resource";
                engine.findings.error(Spot::element(contained), Fault::Distinct, "dom-3", message);
            }
        }
    }
}

/// What follows the `#` in each value under an element that starts with one.
fn local_ids(element: &Element) -> HashSet<&str> {
    fn collect<'e>(element: &'e Element, ids: &mut HashSet<&'e str>) {
        for (_, value) in element.attributes() {
            match json::is_kept(element) {
                true => ids.extend(value.split("\"#").skip(1).filter_map(|rest| rest.split('"').next())),
                false => ids.extend(value.strip_prefix('#')),
            }
        }
        element.children().for_each(|child| collect(child, ids));
    }
    let mut ids = HashSet::new();
    collect(element, &mut ids);
    ids
}
