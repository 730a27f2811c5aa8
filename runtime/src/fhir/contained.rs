//! Whether each contained resource is referred to, or itself refers to its container (`dom-3`).

use super::{is_kept, value_of};
use crate::document::Node;
use crate::engine::{Engine, Fault};

const USED: &str = "#";

/// Notes a reference or a URI, if it points into the resource that it stands in.
#[inline]
pub(super) fn note<'e>(engine: &mut Engine<'e>, element: Node<'e>, url: &'e str) {
    let Some(id) = url.strip_prefix('#') else { return };
    let inner = element.lineage().find(|own| own.is_in("contained"));
    // A reference to the container counts for the resource that makes it, and one to itself for nothing.
    let user = match inner {
        Some(inner) if id.is_empty() => Some(inner),
        Some(inner) if value_of(inner, "id") == Some(id) => None,
        _ => super::references::container(element),
    };
    if let Some(user) = user {
        engine.note(user, USED, id);
    }
}

/// Notes all that might be such a reference in a part whose types are not known.
pub(super) fn note_unchecked<'e>(engine: &mut Engine<'e>, part: Node<'e>) {
    for element in part.elements() {
        for (_, value) in element.attributes() {
            match is_kept(element) {
                true => value.split('"').for_each(|string| note(engine, part, string)),
                false => note(engine, part, value),
            }
        }
    }
}

/// Checks a resource after all that is in it.
#[inline(never)]
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, resource: Node<'e>) {
    for contained in resource.children_named("contained").flat_map(Node::children) {
        if let Some((holder, id)) = contained.child("id").zip(value_of(contained, "id"))
            && !engine.note(resource, "contained", id)
        {
            let message = "another contained resource has this id";
            engine.findings.error(Fault::value(holder), "duplicate-id", message);
        }
        let is_used = value_of(contained, "id").is_some_and(|id| engine.has_noted(resource, USED, id));
        if !is_used && !engine.has_noted(contained, USED, "") {
            let message = "nothing in the resource refers to this contained resource";
            engine.findings.error(Fault::element(contained), "dom-3", message);
        }
    }
}
