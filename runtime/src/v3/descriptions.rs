//! The parts of a v3 message that only describe others, and so go stale when those change.

use crate::Element;
use crate::element::{Digest, Sieve, sieve_of};
use crate::engine::{Description, Place, Subject, digest_of};

/// The parts of an address that say where it is in another way than its lines.
pub(crate) const LOCATORS: [&str; 2] = ["addressKey", "additionalLocator"];

static VALUE: Subject = Subject { name: "a value", digest: |_, act| digest_of(act.element, &["value"]) };
static CODE: Subject =
    Subject { name: "a code", digest: |_, material| digest_of(material.element, &["code"]) };

/// An address, with the keys of the facility whose place it is.
static PLACE: Subject = Subject {
    name: "a place",
    digest: |_, address| {
        let keys = address.lineage().nth(2).filter(|role| is_facility(role.element));
        let keys = keys.into_iter().flat_map(|role| role.element.children_named("id"));
        Some(Digest::of_all(lines(address.element).chain(keys)).unwrap_or(Digest::UNLIKE_ANY))
    },
};

static ADDRESS: Subject = Subject {
    name: "an address",
    digest: |_, facility| Digest::of_all(lines(facility.element.child("location")?.child("addr")?)),
};

fn lines(address: &Element) -> impl Iterator<Item = &Element> {
    address.children().filter(|part| part.name() != "desc" && !LOCATORS.contains(&part.name()))
}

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
        "id" if is_facility(parent.element) => &ADDRESS,
        name if LOCATORS.contains(&name) => &PLACE,
        _ => return None,
    };
    Some((child, subject))
}
