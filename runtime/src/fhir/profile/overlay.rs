//! Puts the fields of a profile back where they were found.

use foldhash::HashSet;

use super::entries::Entries;
use super::paths::{Paths, Places};
use super::route::{Position, positions};
use super::{links, stamps};
use crate::Element;
use crate::bind::{Count, Hit, Values, supply};
use crate::document::{Digest, Doubt, Node};

struct Overlay<'a> {
    element: Element,
    as_read: Option<Node<'a>>,
    /// The addresses of the values that have been put.
    new_values: HashSet<usize>,
    /// The element may differ from the one that was read.
    has_replaced: bool,
}

/// `read` is the element that the fields were read from, in which there were some hits.
pub(super) fn overlay(
    paths: &Paths,
    element: Element,
    read: Option<&Element>,
    hits: &[Hit],
    fields: Vec<Values>,
) -> Element {
    let as_read = read.map(Element::snapshot);
    let as_read = as_read.as_ref().map(|own| own.node());
    let mut all = Overlay { element, as_read, new_values: HashSet::default(), has_replaced: false };
    let (slots, others): (Vec<_>, Vec<_>) =
        fields.into_iter().partition(|own| paths.places()[own.field].slot.is_some());
    others.into_iter().for_each(|own| all.put(&paths.places()[own.field], own.elements));
    let mut element = all.element;
    // The resources go in last, when no other child can move an entry.
    if let Some(links) = paths.links {
        let bound = read.and_then(Element::base).map(|bound| bound.node().document());
        let held = |hit: &Hit| {
            Some((bound?.node(hit.node), paths.places()[hit.field as usize].slot.filter(|_| !hit.is_spare)?))
        };
        let mut entries = Entries::of(&element, hits.iter().filter_map(held));
        entries.leaves_ids = paths.model.is_stamped;
        for Values { field, mut elements, .. } in slots {
            let Places { slot, count, .. } = paths.places()[field];
            elements.retain(|value| !value.is_absent());
            entries.put(&mut element, slot.unwrap_or_default(), elements, count == Count::List);
        }
        entries.clear_vacant(&mut element);
        links::connect(&mut element, &mut entries, links);
        if paths.model.is_stamped {
            stamps::apply(&mut element, paths.model, &entries.states);
        }
        entries.finish(&mut element, paths.model);
    }
    supply::order(&mut element, paths.model.closed());
    element
}

fn digest(element: &Element) -> Digest {
    Digest::of(element.snapshot().node())
}

impl Overlay<'_> {
    fn put(&mut self, field: &Places, mut values: Vec<Element>) {
        let (count, is_list) = (values.len(), field.count == Count::List);
        values.retain(|value| !value.is_absent());
        // The program has never seen these values, so it has not removed them.
        if count == 0 && self.as_read.is_some_and(|read| field.is_disputed(read)) {
            return;
        }
        // A placeholder stands for what the message lacked, and changes nothing.
        if (values.is_empty() && count > 0) || self.is_superseded(field, &values, is_list) {
            return;
        }
        let brought = self.brought(field);
        // Nor does a field that was never set remove what another has brought. If that was read, the program may
        // not know of it.
        if values.is_empty() && self.as_read.is_some_and(|read| field.find(read).is_empty()) {
            for position in brought {
                let old = self.element.at_mut(&position).filter(|old| !old.is_built());
                old.into_iter().for_each(|old| old.edit().doubt = Some(Doubt::Contested));
            }
            return;
        }
        let mut built =
            brought.iter().filter_map(|position| self.element.at(position)).filter(|old| old.is_built());
        let is_contested = built.any(|old| values.iter().all(|value| digest(value) != digest(old)));
        self.replace(field, values, is_list, is_contested.then_some(Doubt::Contested));
    }

    fn find(&self, field: &Places) -> Vec<Position> {
        positions(&self.element, &|node| field.find(node))
    }

    /// A value is in doubt until its field finds it again. Till then no other field takes it for its own.
    fn replace(&mut self, field: &Places, mut values: Vec<Element>, is_list: bool, doubt: Option<Doubt>) {
        let mut own = HashSet::default();
        self.has_replaced = true;
        let slice = field.routes.first().and_then(|route| route.last_slice()).map(|row| row.mark());
        for value in values.iter_mut().filter(|_| field.target().is_none()) {
            value.edit().doubt = Some(Doubt::Misplaced(slice));
            own.insert(value.address());
        }
        let is_cleared = values.is_empty();
        for route in &field.routes {
            let mut found = route.positions(&self.element);
            found.retain(|position| {
                let mut way = (1..=position.len()).map(|depth| self.element.at(&position[..depth]));
                way.all(|old| old.is_some_and(|old| !old.doubt().is_some_and(Doubt::is_misplaced)))
            });
            // A single value takes the place of those on its other routes too.
            if !found.is_empty()
                && (is_cleared || !values.is_empty() || !(is_list || field.target().is_some()))
            {
                route.set(&mut self.element, &found, std::mem::take(&mut values), is_list);
            }
        }
        if let Some(route) = field.routes.first().filter(|_| !values.is_empty()) {
            route.set(&mut self.element, &[], values, is_list);
        }
        let found = self.find(field);
        for position in found.iter().take(if is_list { usize::MAX } else { 1 }) {
            let value = self.element.at_mut(position).filter(|value| own.contains(&value.address()));
            value.into_iter().for_each(|value| value.edit().doubt = doubt);
        }
        self.new_values.extend(own);
    }

    /// What the new value of an outer field has brought into a field's place, as an address may bring its key.
    fn brought(&self, field: &Places) -> Vec<Position> {
        let is_inside = |position: &Position| {
            let mut around = (1..position.len()).filter_map(|depth| self.element.at(&position[..depth]));
            around.any(|outer| self.new_values.contains(&outer.address()))
        };
        let before = self.as_read.map(|read| field.find(read)).unwrap_or_default();
        let was_read = |position: &Position| {
            let now = self.element.at(position).map(Element::snapshot);
            now.is_some_and(|now| before.iter().any(|old| old.is_copy(now.node())))
        };
        let mut found = if self.new_values.is_empty() { Vec::new() } else { self.find(field) };
        found.retain(|position| is_inside(position) && !was_read(position));
        found
    }

    /// Whether a field's values are as they were read, and its place is filled: by them, or by what a new value
    /// of an outer field has brought with it.
    fn is_superseded(&self, field: &Places, values: &[Element], is_list: bool) -> bool {
        let Some(read) = self.as_read.filter(|_| field.target().is_none() && !values.is_empty()) else {
            return false;
        };
        let found = field.find(read);
        let found = if is_list { &found[..] } else { found.get(..1).unwrap_or_default() };
        found.len() == values.len()
            && found.iter().zip(values).all(|(old, value)| old.is_copy(value.snapshot().node()))
            && (!self.has_replaced || !self.find(field).is_empty())
    }
}
