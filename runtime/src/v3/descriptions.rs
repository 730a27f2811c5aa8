//! The parts of a v3 message that only describe others, and so go stale when those change.

use crate::Element;
use crate::element::{Sieve, sieve_of};
use crate::engine::{Description, Equivalent, Place, Subject, digest_of};

/// The parts of an address that say where it is in another way than its lines.
pub(crate) const LOCATORS: [&str; 2] = ["addressKey", "additionalLocator"];

static VALUE: Subject = Subject::new(|_, act| digest_of(act.element, &["value"]));
static CODE: Subject = Subject::new(|_, material| digest_of(material.element, &["code"]));

fn is_facility(role: &Element) -> bool {
    role.name().ends_with("ealthCareFacility")
}

pub(crate) const DESCRIBING: Sieve =
    sieve_of(&["interpretationCode", "name", "desc", "lotNumberText", "id"]) | sieve_of(&LOCATORS);

pub(crate) fn description<'e>(parent: &Place<'e, '_>, child: &'e Element) -> Option<Description<'e>> {
    let is_material = || {
        matches!(parent.element.name(), "manufacturedMaterial" | "manufacturedLabeledDrug" | "playingEntity")
    };
    let subject = match child.name() {
        "interpretationCode" => &VALUE,
        "name" | "desc" | "lotNumberText" if is_material() => &CODE,
        _ => return None,
    };
    Some((child, subject))
}

/// An address, its keys and coordinates, and the ids of the facility whose place it is.
pub(crate) fn equivalents<'e>(place: &Place<'e, '_>) -> Vec<Equivalent<'e>> {
    let (element, mut found) = (place.element, Vec::new());
    let address = match element.name() {
        "addr" if !place.lineage().nth(2).is_some_and(|role| is_facility(role.element)) => Some(element),
        _ if is_facility(element) => {
            found.extend(element.children_named("id").map(Equivalent::whole));
            element.child("location").and_then(|place| place.child("addr"))
        }
        _ => None,
    };
    if let Some(holder) = address {
        let is_locator = |part: &&Element| LOCATORS.contains(&part.name());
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
