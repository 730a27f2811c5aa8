//! The view of FHIR's primitives, and of profiles, whose fields lie at paths.

use super::catalogue::{Layout, Slot};
use super::node::{Field, Node, Value};
use super::rest::{Held, Taken, without_held};
use crate::fhir::{self, FhirString, Xhtml, display, profile};
use crate::{Element, Part, Rest};

pub(super) fn primitive(element: Element, name: &str) -> Taken {
    if name == "Xhtml" {
        let text = Some(element.convert::<Xhtml>().text().into_owned());
        return (
            Node { text, ..Node::default() }.with_said("markup", element),
            Rest::default(),
            Held::default(),
        );
    }
    let value: Value = match name {
        "Boolean" => element.convert::<fhir::Boolean>().value().into(),
        "Integer" => element.convert::<fhir::Integer>().value().map(i64::from).into(),
        "UnsignedInt" | "PositiveInt" => element.convert::<fhir::UnsignedInt>().value().map(i64::from).into(),
        "Decimal" => element.convert::<fhir::Decimal>().value().map(|number| number.to_string()).into(),
        _ => element.attribute("value").into(),
    };
    // What is not of its type stays in `rest`.
    let attributes = if matches!(value, Value::None) { Vec::new() } else { vec!["value"] };
    let null = display::absence(&element).filter(|_| element.attribute("value").is_none()).map(str::to_owned);
    let node = Node { text: Some(format!("{:#}", element.convert::<FhirString>())), null, ..Node::default() };
    (node.with_said("value", value), Rest(Some(element)), Held { attributes, ..Held::default() })
}

/// The code and the words for why a struct has no value. `is_wordless` tells that its `Display` finds none.
pub(super) fn null(element: &Element, is_wordless: bool) -> Option<(String, String)> {
    let is_empty = is_wordless || element.children().all(|child| matches!(child.name(), "extension" | "id"));
    Some((display::absence(element).filter(|_| is_empty)?.to_owned(), display::missing(element)))
}

pub(super) fn profile(
    element: Element,
    layout: &Layout,
    view: &dyn Fn(&Slot, Vec<Element>) -> Field,
) -> Taken {
    let (mut reader, mut held) = (profile::Reader::new(element, layout.model, layout.links), Held::default());
    // In the order in which the generated type reads them.
    let mut slots: Vec<_> = layout.slots.iter().enumerate().collect();
    slots.sort_by_key(|(_, slot)| slot.paths.first().map(|path| path.matches('/').count()));
    let mut fields = Vec::new();
    for (index, slot) in slots {
        let place = profile::Field::new(layout.model, slot.paths);
        held.elements.extend(reader.copied_by(&place).into_iter().take(if slot.is_list {
            usize::MAX
        } else {
            1
        }));
        let values = if slot.is_list { reader.list(&place) } else { Vec::from_iter(reader.optional(&place)) };
        let mut field = view(slot, values);
        if layout.links.is_some() {
            add_entries(&mut field.value, &reader, &mut held);
        }
        fields.push((index, field));
    }
    fields.sort_by_key(|(index, _)| *index);
    let fields = fields.into_iter().map(|(_, field)| field).collect();
    (Node { fields, ..Node::default() }, reader.rest(), held)
}

/// Gives each resource that was just taken its entry, whose `fullUrl` is how references name it.
fn add_entries(value: &mut Value, reader: &profile::Reader, held: &mut Held) {
    held.elements.extend(reader.held_resources());
    let entries: Vec<_> =
        reader.vacated().filter(|entry| !held.elements.contains(&entry.address())).collect();
    let values = if let Value::List(items) = value { &mut items[..] } else { std::slice::from_mut(value) };
    for (value, entry) in values.iter_mut().zip(entries) {
        if let Value::Node(node) = value {
            node.rest.wrappers.push(without_held(entry, held));
            held.elements.insert(entry.address());
        }
    }
}
