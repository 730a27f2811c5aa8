//! The ids of a message and of its entries.

use std::hash::{BuildHasher, DefaultHasher, Hash, Hasher, RandomState};

use super::resource_of;
use crate::Element;
use crate::engine::is_uuid;
use crate::fhir::{child_value, set_id};

fn uuid(half: impl Fn(u8) -> u64) -> String {
    let bits = u128::from(half(0)) << 64 | u128::from(half(1));
    let hex = format!("{:032x}", bits & !(0xF << 76 | 0x3 << 62) | 0x4 << 76 | 0x2 << 62);
    [&hex[..8], &hex[8..12], &hex[12..16], &hex[16..20], &hex[20..]].join("-")
}

/// The standard library keys its hashers from the system's random source.
fn random_uuid() -> String {
    let (state, process) = (RandomState::new(), std::process::id());
    uuid(|half| state.hash_one((half, process)))
}

/// An entry's id follows from its message's, so that writing a message twice gives the same text.
pub(super) fn derived_uuid(seed: impl Hash) -> String {
    uuid(|half| {
        let mut hasher = DefaultHasher::new();
        (half, &seed).hash(&mut hasher);
        hasher.finish()
    })
}

/// How others in a bundle refer to a resource, which gets an id if it has none.
pub(super) fn url(resource: &mut Element, name: &str) -> String {
    let id = child_value(resource, "id").map_or_else(random_uuid, str::to_owned);
    if child_value(resource, "id").is_none() {
        set_id(resource, &id);
    }
    if is_uuid(&id) { format!("urn:uuid:{}", id.to_ascii_lowercase()) } else { format!("{name}/{id}") }
}

pub(super) fn resource_mut(entry: &mut Element) -> Option<&mut Element> {
    entry.children_mut().find(|child| child.name() == "resource")?.children_mut().next()
}

/// Gives a bundle and its header new ids. What referred to the header still does.
pub(super) fn renew(bundle: &mut Element) {
    set_id(bundle, &random_uuid());
    let is_header =
        |entry: &&mut Element| resource_of(entry).is_some_and(|own| own.name() == "MessageHeader");
    let Some(entry) = bundle.children_mut().find(is_header) else { return };
    let relative =
        |entry: &Element| Some(format!("MessageHeader/{}", child_value(resource_of(entry)?, "id")?));
    let (old, id) = ([child_value(entry, "fullUrl").map(str::to_owned), relative(entry)], random_uuid());
    resource_mut(entry).into_iter().for_each(|header| set_id(header, &id));
    if let Some(url) = entry.children_mut().find(|child| child.name() == "fullUrl") {
        url.set_attribute("value", format!("urn:uuid:{id}"));
    }
    if let Some(new) = child_value(entry, "fullUrl").map(str::to_owned).or_else(|| relative(entry)) {
        redirect(bundle, &old, &new);
    }
}

fn redirect(element: &mut Element, old: &[Option<String>], new: &str) {
    let url = element.attribute("value").filter(|_| element.name() == "reference");
    if url.is_some() && old.iter().any(|old| old.as_deref() == url) {
        element.set_attribute("value", new);
    }
    element.children_mut().for_each(|child| redirect(child, old, new));
}
