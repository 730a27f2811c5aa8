//! The parts of a v3 message that only describe others, and so go stale when those change.

use crate::document::Node;
use crate::engine::{Description, Equivalent, Subject, digest_of};

/// The parts of an address that say where it is in another way than its lines.
pub(crate) const LOCATORS: [&str; 2] = ["addressKey", "additionalLocator"];

static VALUE: Subject = Subject::new(|act| digest_of(act, &["value"]));
static CODE: Subject = Subject::new(|material| digest_of(material, &["code"]));

fn is_facility(role: Node) -> bool {
    role.name().ends_with("ealthCareFacility")
}

pub(crate) fn description<'e>(parent: Node<'e>, child: Node<'e>) -> Option<Description<'e>> {
    let is_material =
        || matches!(parent.name(), "manufacturedMaterial" | "manufacturedLabeledDrug" | "playingEntity");
    let subject = match child.name() {
        "interpretationCode" => &VALUE,
        "name" | "desc" | "lotNumberText" if is_material() => &CODE,
        _ => return None,
    };
    Some((child, subject))
}

/// An address, its keys and coordinates, and the ids of the facility whose place it is.
pub(crate) fn equivalents<'e>(element: Node<'e>) -> Vec<Equivalent<'e>> {
    let mut found = Vec::new();
    let address = match element.name() {
        "addr" if !element.lineage().nth(2).is_some_and(is_facility) => Some(element),
        _ if is_facility(element) => {
            found.extend(element.children_named("id").map(Equivalent::whole));
            element.child("location").and_then(|element| element.child("addr"))
        }
        _ => None,
    };
    if let Some(holder) = address {
        let is_locator = |part: &Node| LOCATORS.contains(&part.name());
        found.extend(holder.children().filter(is_locator).map(Equivalent::whole));
        let lines = holder.children().filter(|part| part.name() != "desc" && !is_locator(part));
        found.push(match holder.children().next() {
            Some(_) => Equivalent { holder, parts: lines.collect() },
            None => Equivalent::whole(holder),
        });
    }
    found.retain(|own| !own.parts.is_empty() && !own.holder.is_null());
    found
}
