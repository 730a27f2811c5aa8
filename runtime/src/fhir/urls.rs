//! The URLs by which a message names its profiles, extensions and code systems.

use smallvec::SmallVec;

use super::CORE;
use super::references::resource_in;
use crate::engine::{Engine, Fault, Place, Spot, last_segment, without_version};
use crate::{Element, Severity};

/// The elements in which a resource claims profiles. A message also claims the definition that its header names.
pub(super) fn claims(resource: &Element) -> SmallVec<[&Element; 2]> {
    let mut claims = SmallVec::new();
    if let Some(meta) = resource.child("meta") {
        meta.children_named("profile").for_each(|profile| claims.push(profile));
    }
    if resource.name() == "Bundle"
        && let Some(header) =
            resource.child("entry").and_then(resource_in).filter(|own| own.name() == "MessageHeader")
    {
        claims.extend(header.child("definition"));
    }
    claims
}

pub(super) fn each(element: &mut Element, visit: &mut dyn FnMut(&mut Element, &'static str)) {
    match element.name() {
        "extension" | "modifierExtension" => visit(element, "url"),
        "system" | "profile" | "definition" => visit(element, "value"),
        _ => {}
    }
    element.children_mut().for_each(|child| each(child, visit));
}

/// Says, once in a document, that a claimed profile which no table has was not checked.
pub(super) fn inspect_claim<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>, url: &'e str) {
    let url = without_version(url);
    let name = last_segment(url);
    let mut listed = engine.kind.listed(name).1.iter();
    let is_core = || url.strip_suffix(name) == Some(CORE);
    let is_known = listed.any(|(_, template)| template.ids.iter().any(|id| id.0 == url))
        || (is_core() && engine.kind.named(name).is_some());
    if !is_known && engine.is_first("unknown-profile") {
        let message = format!(
            "the kind {} does not have this profile, so nothing is held to it; other such claims are not reported",
            engine.kind.name
        );
        engine.findings.add(
            Spot::element(place.element),
            Fault::Distinct,
            Severity::Info,
            "unknown-profile",
            message,
        );
    }
}
