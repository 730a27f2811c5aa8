//! The URLs by which a message names its profiles, extensions and code systems.

use smallvec::SmallVec;

use super::references::{is_resource_type, resource_in};
use super::{CORE, is_resource_name};
use crate::document::Node;
use crate::engine::{Engine, Fault, without_version};
use crate::{Element, Severity};

/// The elements in which a resource claims profiles. A message also claims the definition that its header names.
pub(super) fn claims(resource: Node<'_>) -> SmallVec<[Node<'_>; 2]> {
    let mut claims = SmallVec::new();
    if let Some(meta) = resource.child("meta") {
        meta.children_named("profile").for_each(|profile| claims.push(profile));
    }
    if resource.is("Bundle")
        && let Some(header) =
            resource.child("entry").and_then(resource_in).filter(|own| own.is("MessageHeader"))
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

/// Refuses a claim to be of another core type. Says, once in a document, that a claimed profile which no table has
/// was not checked.
pub(super) fn inspect_claim<'e>(engine: &mut Engine<'e>, element: Node<'e>, canonical: &'e str) {
    if engine.kind.profile(canonical).is_some() {
        return;
    }
    let name = without_version(canonical).strip_prefix(CORE).unwrap_or_default();
    let claimed = engine.kind.named(name);
    if claimed.is_some() || (is_resource_name(name) && is_resource_type(&engine.scope, name)) {
        let own = element.lineage().nth(2).and_then(|resource| engine.kind.named(resource.name()));
        if own.is_some_and(|own| claimed.is_none_or(|claimed| !own.is_a(claimed))) {
            let message = "this is the definition of another type than the resource's";
            engine.findings.error(Fault::value(element), "wrong-type", message);
        }
    } else if engine.is_first("unknown-profile") {
        let message = format!(
            "the kind {} does not have this profile, so nothing is held to it; other such claims are not reported",
            engine.kind.name
        );
        engine.findings.add(Fault::element(element), Severity::Info, "unknown-profile", message);
    }
}
