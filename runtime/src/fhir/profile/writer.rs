//! Puts the fields of a profile back where they were found.

use std::collections::HashSet;

use super::entries::Entries;
use super::route::{Position, at, at_mut};
use super::{Field, Link, elements, links, skeleton, stamps};
use crate::element::{Digest, Doubt};
use crate::tables::Model;
use crate::{Element, Part, Rest};

pub struct Writer<'a> {
    element: Element,
    as_read: Option<&'a Element>,
    model: &'static Model,
    links: Option<&'static [Link]>,
    /// The resources for each slot, and whether it is a list. They go in last, when no other child can move an entry.
    slots: Vec<(&'static str, Vec<Element>, bool)>,
    /// The addresses of the values that have been put.
    new_values: HashSet<usize>,
    /// The element may differ from the one that was read.
    has_replaced: bool,
}

impl<'a> Writer<'a> {
    pub fn new(rest: &'a Rest, model: &'static Model, links: Option<&'static [Link]>) -> Self {
        let element = rest.0.clone().unwrap_or_else(|| skeleton(model));
        Self { links, as_read: rest.0.as_ref(), ..Self::over(element, model) }
    }

    pub(super) fn over(element: Element, model: &'static Model) -> Self {
        Self {
            element,
            as_read: None,
            model,
            links: None,
            slots: Vec::new(),
            new_values: HashSet::new(),
            has_replaced: false,
        }
    }

    pub(super) fn put(&mut self, field: &Field, mut values: Vec<Element>, is_list: bool) {
        let count = values.len();
        values.retain(|value| !value.is_absent());
        if let Some(slot) = self.links.and(field.resource()) {
            return self.slots.push((slot, values, is_list));
        }
        // A placeholder stands for what the message lacked, and changes nothing.
        if (values.is_empty() && count > 0) || self.is_superseded(field, &values, is_list) {
            return;
        }
        let brought = self.brought(field);
        // Nor does a field that was never set remove what another has brought. If that was read, the program may
        // not know of it.
        if values.is_empty() && self.as_read.is_some_and(|read| field.find(read).is_none()) {
            for position in brought {
                let old = at_mut(&mut self.element, &position).filter(|old| !old.is_built());
                old.into_iter().for_each(|old| old.0.doubt = Some(Doubt::Contested));
            }
            return;
        }
        let mut built =
            brought.iter().filter_map(|position| at(&self.element, position)).filter(|old| old.is_built());
        let is_contested = built.any(|old| values.iter().all(|value| Digest::of(value) != Digest::of(old)));
        self.replace(field, values, is_list, is_contested.then_some(Doubt::Contested));
    }

    /// A value is in doubt until its field finds it again. Till then no other field takes it for its own.
    fn replace(&mut self, field: &Field, mut values: Vec<Element>, is_list: bool, doubt: Option<Doubt>) {
        let mut own = HashSet::new();
        self.has_replaced = true;
        let slice = field.routes().first().and_then(|route| route.last_slice()).map(|row| row.mark());
        for value in values.iter_mut().filter(|_| !field.is_reference()) {
            value.0.doubt = Some(Doubt::Misplaced(slice));
            own.insert(value.address());
        }
        let is_cleared = values.is_empty();
        for route in field.routes() {
            let mut found = route.locate(&self.element);
            found.retain(|position| {
                let mut way = (1..=position.len()).map(|depth| at(&self.element, &position[..depth]));
                way.all(|old| old.is_some_and(|old| !old.0.doubt.is_some_and(Doubt::is_misplaced)))
            });
            // A single value takes the place of those on its other routes too.
            if !found.is_empty() && (is_cleared || !values.is_empty() || !(is_list || field.is_reference())) {
                route.set(&mut self.element, &found, std::mem::take(&mut values), is_list);
            }
        }
        if let Some(route) = field.routes().first().filter(|_| !values.is_empty()) {
            route.set(&mut self.element, &[], values, is_list);
        }
        let found = field.find(&self.element).map(|found| found.1).unwrap_or_default();
        for position in found.iter().take(if is_list { usize::MAX } else { 1 }) {
            let value = at_mut(&mut self.element, position).filter(|value| own.contains(&value.address()));
            value.into_iter().for_each(|value| value.0.doubt = doubt);
        }
        self.new_values.extend(own);
    }

    /// What the new value of an outer field has brought into a field's place, as an address may bring its key.
    fn brought(&self, field: &Field) -> Vec<Position> {
        let is_inside = |position: &Position| {
            let mut around = (1..position.len()).filter_map(|depth| at(&self.element, &position[..depth]));
            around.any(|outer| self.new_values.contains(&outer.address()))
        };
        let was_read = |position: &Position| {
            let (Some(read), Some(now)) = (self.as_read, at(&self.element, position)) else { return false };
            let before = field.find(read).into_iter().flat_map(|found| found.1);
            before.filter_map(|position| at(read, &position)).any(|old| old.is_copy(now))
        };
        let found = (!self.new_values.is_empty()).then(|| field.find(&self.element)).flatten();
        found
            .into_iter()
            .flat_map(|found| found.1)
            .filter(|position| is_inside(position) && !was_read(position))
            .collect()
    }

    /// Whether a field's values are as they were read, and its place is filled: by them, or by what a new value
    /// of an outer field has brought with it.
    fn is_superseded(&self, field: &Field, values: &[Element], is_list: bool) -> bool {
        let Some(read) = self.as_read.filter(|_| !field.is_reference() && !values.is_empty()) else {
            return false;
        };
        let Some((_, found)) = field.find(read) else { return false };
        let found = if is_list { &found[..] } else { &found[..1] };
        let is_same = |(position, value): (&Position, &Element)| {
            at(read, position).is_some_and(|old| old.is_copy(value))
        };
        found.len() == values.len()
            && found.iter().zip(values).all(is_same)
            && (!self.has_replaced || field.find(&self.element).is_some())
    }

    pub fn required<T: Part>(&mut self, field: &Field, value: &T) {
        self.put(field, vec![value.to_element()], false);
    }

    pub fn optional<T: Part>(&mut self, field: &Field, value: &Option<T>) {
        match value {
            Some(value) => self.required(field, value),
            // The program has never seen these values, so it has not removed them.
            None if field.resource().is_none()
                && self.as_read.is_some_and(|read| field.is_disputed(read)) => {}
            None => self.put(field, Vec::new(), false),
        }
    }

    pub fn list<T: Part>(&mut self, field: &Field, values: &[T]) {
        self.put(field, elements(values), true);
    }

    pub fn non_empty<T: Part>(&mut self, field: &Field, values: &[T]) {
        self.list(field, values);
    }

    pub fn finish(mut self) -> Element {
        if let Some(links) = self.links {
            let mut entries = Entries::of(&self.element);
            entries.leaves_ids = self.model.is_stamped;
            for (slot, values, is_list) in self.slots {
                entries.put(&mut self.element, slot, values, is_list);
            }
            links::connect(&mut self.element, &mut entries, links);
            if self.model.is_stamped {
                stamps::apply(&mut self.element, self.model, &entries.states);
            }
            entries.finish(&mut self.element, self.model);
        }
        crate::typed::supply::order(&mut self.element, self.model.closed());
        self.element
    }
}
