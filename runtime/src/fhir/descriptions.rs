//! The parts of a resource that only describe others, and so go stale when those change.

use super::display::is_absence;
use super::references::resolve;
use super::{is_resource_name, narrative, value_of};
use crate::document::{Digest, Node};
use crate::engine::{Description, Equivalent, Subject, digest_of};
use crate::wording::joined;

const NAME: &[&str] = &["prefix", "given", "family", "suffix"];
const LINES: &[&str] = &["line", "city", "district", "state", "postalCode", "country"];

/// All that a narrative tells of.
static CONTENT: Subject = Subject::new(|text| {
    let is_told = |child: &Node| !matches!(child.name(), "id" | "meta" | "text");
    Some(Digest::of_all(text.parent()?.children().filter(is_told)).unwrap_or(Digest::UNLIKE_ANY))
});

/// The codes of a concept, and the parts of a name, an address, a range or a dosage.
static PARTS: Subject = Subject {
    digest: |element| {
        let codes = element
            .children_named("coding")
            .filter_map(|own| value_of(own, "display").or(value_of(own, "code")));
        let others = || {
            let telling = ["dose*", "rate*", "route", "timing", "low", "high"];
            let parts = element.children().filter(|part| part.name() != "text");
            digest_of(element, &telling).and_then(|_| Digest::of_all(parts))
        };
        Digest::of_words(codes.chain(parts(element, NAME)).chain(parts(element, LINES))).or_else(others)
    },
    words: |element| words(element),
};

/// A description is stale when its value is gone, too.
static VALUE: Subject =
    Subject::new(|element| Some(digest_of(element, &["value*"]).unwrap_or(Digest::UNLIKE_ANY)));
static DATA: Subject = Subject::new(|element| digest_of(element, &["data", "url"]));

/// Whether an element has anything but extensions.
static ABSENCE: Subject = Subject::new(|element| {
    let is_given =
        element.attribute("value").is_some() || element.children().any(|child| child.name() != "extension");
    Some(Digest::UNLIKE_ANY.and(if is_given { "given" } else { "" }))
});

/// A code, or what names a reference's target, or else the reference itself.
static SHOWN: Subject = Subject {
    digest: |element| {
        let Some(target) = resolve(element) else {
            return digest_of(element, &["system", "code", "reference", "identifier"]);
        };
        let name = |own| {
            Node::attribute(own, "value")
                .or(value_of(own, "text").filter(|_| parts(own, NAME).next().is_none()))
        };
        let names = target.children_named("name").flat_map(|own| parts(own, NAME).chain(name(own)));
        let others =
            || digest_of(target, &["title", "code", "medication*"]).or_else(|| digest_of(target, &["id"]));
        Some(
            Digest::of_words(names)
                .unwrap_or_else(|| others().unwrap_or(Digest::UNLIKE_ANY).and(target.name())),
        )
    },
    words: |element| {
        let name = resolve(element)?.child("name")?;
        name.attribute("value").map(str::to_owned).or_else(|| words(name))
    },
};

fn parts<'e>(element: Node<'e>, names: &'static [&str]) -> impl Iterator<Item = &'e str> {
    names.iter().flat_map(move |name| element.children_named(name)).filter_map(|part| part.attribute("value"))
}

/// A concept, a name or an address as the `text` that says no more than its parts.
fn words(element: Node) -> Option<String> {
    let display = element.children_named("coding").find_map(|coding| value_of(coding, "display"));
    let all = [joined(&mut parts(element, NAME), " "), joined(&mut parts(element, LINES), ", ")];
    display.map(str::to_owned).or_else(|| all.into_iter().find(|words| !words.is_empty()))
}

pub(super) fn description<'e>(parent: Node<'e>, child: Node<'e>) -> Option<Description<'e>> {
    let owner = parent.name();
    let subject = match child.name() {
        narrative::DIV => &CONTENT,
        "text" if !is_resource_name(owner) => &PARTS,
        "display" => &SHOWN,
        "interpretation" => &VALUE,
        "hash" | "size" => &DATA,
        "extension" if is_absence(child.attribute("url")) => &ABSENCE,
        "extension" if owner == "identifier" => &VALUE,
        _ => return None,
    };
    // A field holds an extension's value, so that is what a program sets anew.
    let value = child.children().find(|own| child.is("extension") && own.name() != "extension");
    Some((value.unwrap_or(child), subject))
}

/// An address with the keys and coordinates of its place, and a unit with its code.
pub(super) fn equivalents<'e>(element: Node<'e>) -> Vec<Equivalent<'e>> {
    let mut found = Vec::new();
    let address = match element.name() {
        "Location" => {
            keys(element, &mut found);
            found.extend(element.child("position").map(Equivalent::whole));
            // Without an address it may be a vehicle, whose ids go wherever it does.
            let address = element.child("address");
            found.extend(
                element.children_named("identifier").filter(|_| address.is_some()).map(Equivalent::whole),
            );
            address
        }
        "address" if !element.is_in("Location") && element.child("extension").is_some() => Some(element),
        _ => {
            let unit = element.child("unit").zip(element.child("code"));
            found.extend(unit.into_iter().flat_map(<[_; 2]>::from).map(Equivalent::whole));
            None
        }
    };
    if let Some(holder) = address {
        keys(holder, &mut found);
        let parts = holder.children().filter(|part| part.is("text") || LINES.contains(&part.name()));
        found.extend(Some(Equivalent { holder, parts: parts.collect() }).filter(|own| !own.parts.is_empty()));
    }
    found
}

/// The values in an element's extensions. A code or a flag only says of what sort a key or a place is.
fn keys<'e>(owner: Node<'e>, found: &mut Vec<Equivalent<'e>>) {
    for extension in owner.children_named("extension") {
        let is_key = |value: &Node| {
            value
                .name()
                .strip_prefix("value")
                .is_some_and(|sort| !sort.starts_with("Cod") && sort != "Boolean")
        };
        found.extend(extension.children().filter(is_key).map(Equivalent::whole));
        keys(extension, found);
    }
}
