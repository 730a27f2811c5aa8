//! Takes a message apart as its generated types do.

use super::catalogue::{Item, Layout, Slot, Variant, enum_of, layout_of};
use super::node::{Field, Leftover, Node, UNLISTED, Value};
use super::rest::{Held, Known, Planned, Sifter, Taken, without_held};
use crate::bind::{Reader, alternatives, member_among, term_and_words};
use crate::document::Notes;
use crate::message::Tree;
use crate::tables::{CodeList, Shape};
use crate::wording::{Words, lower_words};
use crate::{Concept, Element, Kind, Message, Rest, itk};

/// The view of a typed message.
pub fn of(message: &impl Message) -> Value {
    of_tree(Tree::of(message))
}

pub(super) fn of_tree(Tree { element, kind, root }: Tree) -> Value {
    let element = Element::from(element);
    match kind == itk::ITK_REPLY {
        true => super::reply::of_element(&element).into(),
        false => Walk { kind }.item(element, Item::Struct(root.model), &[]),
    }
}

struct Walk {
    kind: Kind,
}

impl Walk {
    fn sifter(&self) -> Sifter {
        Sifter { dialect: self.kind.dialect() }
    }

    /// `rows` are the value's own and then its wrappers', as far as they are known.
    fn item(&self, element: Element, item: Item, rows: &[Planned]) -> Value {
        let known = rows.first().copied().map_or_else(Known::default, Known::of_row);
        let (taken, known) = match item {
            Item::Chosen(_, names) => {
                let member = names.iter().copied().find(|name| *name == element.name()).unwrap_or(UNLISTED);
                return Node {
                    text: Some(member.to_owned()),
                    member: Some(member.to_owned()),
                    ..Node::default()
                }
                .into();
            }
            Item::Choice(_, variants) => return self.choice(element, variants, rows).into(),
            Item::Coded(list, carrier) => return self.coded(element, list, *carrier, rows),
            Item::Data("String") => return element.attribute("value").into(),
            Item::Data(name) => (data(element, name), known),
            Item::Struct(model) => match layout_of(self.kind, model) {
                Some(layout) => (self.fields(element, layout), known.and_model(model)),
                None => (data(element, ""), known),
            },
        };
        let (mut node, rest, held) = taken;
        node.rest.own = self.sifter().own(&rest, &known, &held);
        node.rest.wrappers = self.sifter().wrappers(&rest, rows.get(1..).unwrap_or_default());
        node.into()
    }

    fn choice(&self, element: Element, variants: &[Variant], rows: &[Planned]) -> Node {
        let own = |(plan, choice): &Planned| {
            let all = alternatives(&element, plan, self.kind.dialect());
            Some((*plan, all.into_iter().find(|own| own.member.key() == choice.key())?.row))
        };
        let row = rows.first().filter(|own| own.1.shape == Shape::Choice).and_then(own);
        let slice = row.filter(|row| row.1.is_namesake).map_or("", |row| row.1.slice);
        let rows: Vec<_> =
            row.into_iter().chain(rows.iter().copied().skip(usize::from(row.is_some()))).collect();
        match variants.iter().find(|variant| variant.1 == element.name() && variant.2 == slice) {
            Some(Variant(name, .., item)) => Node::choice(name, self.item(element, *item, &rows)),
            None => {
                let rest = Rest::of(element.clone());
                let wrappers = self.sifter().wrappers(&rest, rows.get(1..).unwrap_or_default());
                Node { rest: Leftover { own: None, wrappers }, ..Node::choice(UNLISTED, element.into()) }
            }
        }
    }

    fn coded(&self, element: Element, list: &'static CodeList, carrier: Item, rows: &[Planned]) -> Value {
        let concepts = concepts(&element, carrier);
        let mut value = self.item(element, carrier, rows);
        let Value::Node(node) = &mut value else { return value };
        if let Some((index, member)) = member_among(list, &concepts) {
            node.member = enum_of(self.kind, list).and_then(|own| (own.variant)(index));
            let own = node.text.take();
            node.text =
                own.as_deref().and_then(|own| term_and_words(own, list, &concepts, node.member.as_deref()));
            node.term = Some(member.display).filter(|term| !term.is_empty());
            for field in &mut node.fields {
                // The member implies its system, but a term does not say the code that it has replaced.
                field.is_in_text = (field.name == "system" && !member.system.is_empty())
                    || (field.is_in_text && node.text == own);
            }
        } else if !concepts.is_empty()
            && concepts.iter().all(|own| list.position(own.code(), own.system()).is_none())
        {
            node.member = Some(UNLISTED.to_owned());
        }
        value
    }

    fn fields(&self, element: Element, layout: &'static Layout) -> Taken {
        let words = layout.wording.map(|wording| wording(&element));
        let absence = cfg_select! {
            feature = "fhir" => super::fhir::null(&element, matches!(words, Some(None))),
            _ => None,
        };
        let (mut node, rest, mut held) = self.read(element, layout);
        (node.null, node.text) = absence.unzip();
        if let Some(null) = rest.attribute("nullFlavor") {
            held.attributes.push("nullFlavor");
            (node.null, node.text) = (Some(null.to_owned()), null_words(&rest));
        }
        if let Some(Words { text, parts }) = words.flatten() {
            let names: Vec<_> = parts.iter().map(|part| lower_words(part).replace(' ', "_")).collect();
            for field in &mut node.fields {
                field.is_in_text = names.iter().any(|name| name == field.name);
            }
            node.text = Some(text);
        }
        (node, rest, held)
    }

    /// Takes each field with the reader that the generated type uses.
    fn read(&self, element: Element, layout: &'static Layout) -> Taken {
        let Some(bound) = (layout.fields)() else { return data(element, "") };
        let (mut reader, mut held, mut fields) = (Reader::new(element, bound), Held::default(), Vec::new());
        let root = reader.bound().clone();
        for (index, own) in bound.fields().iter().enumerate() {
            let Some((position, slot)) = layout.slots.iter().enumerate().find(|slot| slot.1.name == own.name)
            else {
                continue;
            };
            let nodes: Vec<_> =
                reader.hits().filter(|hit| !hit.is_indirect).map(|hit| root.at(hit.node)).collect();
            let mut values: Vec<Element> =
                if slot.is_list { reader.list() } else { Vec::from_iter(reader.optional()) };
            let rows = bound.as_rows().map(|rows| rows.down_to_value(index)).unwrap_or_default();
            if let [(_, row)] = rows[..]
                && row.shape == Shape::Attribute
            {
                held.attributes.push(row.name);
                if matches!(slot.item, Item::Coded(..)) {
                    let as_code = |own: &Element| {
                        Some(Element::unnamed().with_attribute("code", own.attribute("value")?))
                    };
                    values = values.iter().filter_map(as_code).collect();
                }
            }
            let mut field = self.field(slot, values, &rows.into_iter().rev().collect::<Vec<_>>());
            held.elements.extend(nodes.iter().map(|own| own.node().address()));
            // A message's resource is shown with its entry, whose `fullUrl` is how references name it.
            let entries = nodes.iter().map_while(|own| {
                own.node().lineage().nth(2).filter(|own| {
                    own.has(Notes::HELD) && own.parent().is_some_and(|own| own.is_same(root.node()))
                })
            });
            let values = if let Value::List(items) = &mut field.value {
                &mut items[..]
            } else {
                std::slice::from_mut(&mut field.value)
            };
            for (value, entry) in values
                .iter_mut()
                .zip(entries)
                .filter(|_| bound.as_rows().is_none() && root.node().is("Bundle"))
            {
                if let Value::Node(node) = value {
                    node.rest.wrappers.push(without_held(&root.element(entry), &held));
                    held.elements.insert(entry.address());
                }
            }
            fields.push((position, field));
        }
        let through_references = root
            .node()
            .children_named("entry")
            .filter(|own| own.has(Notes::INLINED) && bound.as_rows().is_none());
        held.elements.extend(
            through_references.filter_map(|own| Some(own.child("resource")?.children().next()?.address())),
        );
        fields.sort_by_key(|own| own.0);
        (
            Node { fields: fields.into_iter().map(|own| own.1).collect(), ..Node::default() },
            reader.rest(),
            held,
        )
    }

    fn field(&self, slot: &Slot, values: Vec<Element>, rows: &[Planned]) -> Field {
        let mut values: Vec<_> = values.into_iter().map(|value| self.item(value, slot.item, rows)).collect();
        let value = match slot.is_list {
            is_list if slot.is_required && values.is_empty() => Value::Absent { is_list },
            true => Value::List(values),
            false => values.pop().unwrap_or(Value::None),
        };
        Field { name: slot.name, value, is_in_text: false }
    }
}

/// A value of one of the runtime's types. An element of no type is all `rest`.
fn data(element: Element, name: &str) -> Taken {
    match name.split_once("::") {
        #[cfg(feature = "v3")]
        Some(("v3", name)) => super::v3::value(element, name),
        #[cfg(feature = "fhir")]
        Some(("fhir", name)) => super::fhir::primitive(element, name),
        _ => (Node::default(), Rest::of(element), Held::default()),
    }
}

#[allow(unused_variables, reason = "a build may have no family")]
fn concepts(element: &Element, carrier: Item) -> Vec<Concept> {
    use crate::{CodeCarrier, Part};
    match carrier {
        #[cfg(feature = "v3")]
        Item::Data("v3::Cd") => element.convert::<crate::v3::Cd>().concepts(),
        #[cfg(feature = "fhir")]
        Item::Data("fhir::Code") => element.convert::<crate::fhir::Code>().concepts(),
        #[cfg(feature = "fhir")]
        Item::Struct(_) => crate::fhir::wire::concepts(element),
        _ => Vec::new(),
    }
}

#[allow(unused_variables, reason = "a build may have no family")]
fn null_words(rest: &Rest) -> Option<String> {
    cfg_select! {
        feature = "v3" => rest.null_flavor().map(|flavor| format!("[{flavor:#}]")),
        _ => None,
    }
}
