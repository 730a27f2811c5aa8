//! Whether each contained resource is referred to, or itself refers to its container (`dom-3`).

use super::{is_kept, value_of};
use crate::Element;
use crate::engine::{Engine, Fault, Place, Spot};

const USED: &str = "#";

/// Notes a reference or a URI, if it points into the resource that it stands in.
#[inline]
pub(super) fn note<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>, url: &'e str) {
    let Some(id) = url.strip_prefix('#') else { return };
    let inner = place.lineage().find(|own| own.is_in("contained")).map(|own| own.element);
    // A reference to the container counts for the resource that makes it, and one to itself for nothing.
    let user = match inner {
        Some(inner) if id.is_empty() => Some(inner),
        Some(inner) if value_of(inner, "id") == Some(id) => None,
        _ => super::references::container(place),
    };
    if let Some(user) = user {
        engine.note(user, USED, id);
    }
}

/// Notes all that might be such a reference in a part whose types are not known.
pub(super) fn note_unchecked<'e>(engine: &mut Engine<'e>, place: &Place<'e, '_>, element: &'e Element) {
    for (_, value) in element.attributes() {
        match is_kept(element) {
            true => value.split('"').for_each(|string| note(engine, place, string)),
            false => note(engine, place, value),
        }
    }
    element.children().for_each(|child| note_unchecked(engine, place, child));
}

/// Checks a resource after all that is in it.
#[inline(never)]
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, resource: &'e Element) {
    for contained in resource.children_named("contained").flat_map(Element::children) {
        if let Some((holder, id)) = contained.child("id").zip(value_of(contained, "id"))
            && !engine.note(resource, "contained", id)
        {
            let message = "another contained resource has this id";
            engine.findings.error(Spot::attribute(holder, "value"), Fault::Value, "duplicate-id", message);
        }
        let is_used = value_of(contained, "id").is_some_and(|id| engine.has_noted(resource, USED, id));
        if !is_used && !engine.has_noted(contained, USED, "") {
            let message = "nothing in the resource refers to this contained resource";
            engine.findings.error(Spot::element(contained), Fault::Distinct, "dom-3", message);
        }
    }
}
