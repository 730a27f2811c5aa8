//! The parts of a resource that only describe others, and so go stale when those change.

use super::references::resolve;
use super::{is_resource_name, narrative};
use crate::Element;
use crate::element::{Digest, Sieve, sieve_of};
use crate::engine::{Description, Place, Subject, digest_of, last_segment};

/// All that a narrative tells of.
static CONTENT: Subject = Subject {
    name: "content",
    digest: |_, text| {
        let is_told = |child: &&Element| !matches!(child.name(), "id" | "meta" | "text");
        Some(Digest::of_all(text.parent?.element.children().filter(is_told)).unwrap_or(Digest::UNLIKE_ANY))
    },
};

/// The codes of a concept, and the parts of a name, an address, a range or a dosage.
static PARTS: Subject = Subject {
    name: "codes or parts",
    digest: |_, place| {
        let address = || digest_of(place.element, LINES);
        let others = [
            "coding", "family", "given", "prefix", "suffix", "low", "high", "dose*", "rate*", "route",
            "timing",
        ];
        digest_of(place.element, &others).or_else(address)
    },
};

const LINES: &[&str] = &["line", "city", "district", "state", "postalCode", "country"];

static CODE: Subject =
    Subject { name: "a code", digest: |_, place| digest_of(place.element, &["system", "code"]) };
static VALUE: Subject = Subject { name: "a value", digest: |_, place| digest_of(place.element, &["value*"]) };
static DATA: Subject =
    Subject { name: "data", digest: |_, place| digest_of(place.element, &["data", "url"]) };
static LINES_OF_ADDRESS: Subject =
    Subject { name: "an address", digest: |_, place| digest_of(place.element, LINES) };
static ADDRESS: Subject = Subject {
    name: "an address",
    digest: |_, location| digest_of(location.element.child("address")?, LINES),
};

/// Whether an element has anything but extensions.
static ABSENCE: Subject = Subject {
    name: "a missing value",
    digest: |_, Place { element, .. }| {
        let is_given = element.attribute("value").is_some()
            || element.children().any(|child| child.name() != "extension");
        Some(Digest::UNLIKE_ANY.and(if is_given { "given" } else { "" }))
    },
};

/// A code, or what names a reference's target, or else the reference itself.
static SHOWN: Subject = Subject {
    name: "a code or a target",
    digest: |scope, place| match resolve(scope, place) {
        Some(target) => {
            let names = digest_of(target, &["name", "title", "code", "medication*"])
                .or_else(|| digest_of(target, &["id"]));
            Some(names.unwrap_or(Digest::UNLIKE_ANY).and(target.name()))
        }
        None => digest_of(place.element, &["system", "code", "reference", "identifier"]),
    },
};

pub(super) const DESCRIBING: Sieve = sieve_of(&[
    narrative::DIV,
    "text",
    "display",
    "unit",
    "interpretation",
    "hash",
    "size",
    "position",
    "identifier",
    "extension",
]);

pub(super) fn description<'e>(parent: &Place<'e, '_>, child: &'e Element) -> Option<Description<'e>> {
    let owner = parent.element.name();
    let subject = match child.name() {
        narrative::DIV => &CONTENT,
        "text" if !is_resource_name(owner) => &PARTS,
        "display" => &SHOWN,
        "unit" => &CODE,
        "interpretation" => &VALUE,
        "hash" | "size" => &DATA,
        "position" | "identifier" if owner == "Location" => &ADDRESS,
        "extension" => return extension(owner, child),
        _ => return None,
    };
    Some((child, subject))
}

/// A field holds an extension's value, so that is what a program sets anew.
fn extension<'e>(owner: &str, extension: &'e Element) -> Option<Description<'e>> {
    let subject = match (owner, last_segment(extension.attribute("url")?)) {
        (_, "data-absent-reason" | "iso21090-nullFlavor") => &ABSENCE,
        ("identifier", _) => &VALUE,
        ("address", _) => &LINES_OF_ADDRESS,
        ("Location", _) => &ADDRESS,
        _ => return None,
    };
    let mut nested = std::iter::successors(Some(extension), |outer| outer.children().last());
    Some((nested.find(|inner| inner.name() != "extension")?, subject))
}
