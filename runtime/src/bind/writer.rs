//! Finds which fields of a generated struct have changed, for its layout to lay over what was read.

use std::borrow::Cow;

use super::field::{Hit, Hits, Values};
use super::{Layout, Part, Rest};
use crate::Element;
use crate::document::Shared;

/// Takes the fields one after another, in the order of their layout.
pub struct Writer<'a> {
    rest: Cow<'a, Rest>,
    layout: &'static dyn Layout,
    /// The node that the struct was read from, and what its fields found there.
    bound: Option<&'a Shared>,
    hits: Hits,
    /// The next field, the index of its first hit, and its values.
    field: usize,
    next: usize,
    elements: Vec<Element>,
    /// Those of the fields that have changed, or of all if one field's change can affect another's place.
    values: Vec<Values>,
    keeps_all: bool,
    has_changed: bool,
}

impl<'a> Writer<'a> {
    pub fn new(rest: &'a Rest, layout: &'static dyn Layout) -> Self {
        let (rows, mut hits) = (layout.as_rows(), Hits::new());
        let is_own = rest.is_bound_by(rows);
        let bound = rest.element().and_then(Element::base).filter(|_| is_own);
        if let Some(bound) = bound {
            layout.locate(bound.node(), &mut hits);
        }
        let has_changed = !is_own || rest.element().and_then(Element::shared).is_none();
        Self {
            // A program may give one struct the `rest` of another.
            rest: if is_own { Cow::Borrowed(rest) } else { Cow::Owned(rest.unbound()) },
            layout,
            bound,
            hits,
            field: 0,
            next: 0,
            elements: Vec::new(),
            values: Vec::new(),
            keeps_all: rows.is_none() || has_changed,
            has_changed,
        }
    }

    fn is_as_read(&self, hit: &Hit, value: &Element, text: &str) -> bool {
        self.bound.is_some_and(|bound| match hit.is_indirect {
            true => self.layout.is_value(bound, hit, value, text),
            // What was built is fitted to its row each time.
            false => value
                .unchanged()
                .is_some_and(|own| own.is_same(bound.node().document().node(hit.node)) && !own.is_built()),
        })
    }

    /// Ends a field, whose values are in `elements`.
    #[inline(never)]
    fn put(&mut self, text: &'static str) {
        let (field, first) = (self.field, self.next);
        self.next += self.hits[first..].iter().take_while(|hit| hit.field as usize == field).count();
        self.field += 1;
        if first == self.next && self.elements.is_empty() && !self.keeps_all {
            return;
        }
        let (mut held, mut elements) =
            (self.hits[first..self.next].iter().filter(|hit| !hit.is_spare), self.elements.iter());
        let is_same = held.all(|hit| elements.next().is_some_and(|own| self.is_as_read(hit, own, text)))
            && elements.all(Element::is_absent);
        self.has_changed |= !is_same;
        match is_same && !self.keeps_all {
            true => self.elements.clear(),
            false => self.values.push(Values { field, elements: std::mem::take(&mut self.elements), text }),
        }
    }

    #[inline(never)]
    fn add(&mut self, value: Element) {
        self.elements.push(value);
    }

    // These are compiled again for each type of field, so they call as little generic code as they can.

    pub fn required<T: Part>(&mut self, value: &T) {
        self.add(value.to_element());
        self.put(T::TEXT);
    }

    pub fn optional<T: Part>(&mut self, value: &Option<T>) {
        if let Some(value) = value {
            self.add(value.to_element());
        }
        self.put(T::TEXT);
    }

    pub fn list<T: Part>(&mut self, mut values: &[T]) {
        while let [value, others @ ..] = values {
            self.add(value.to_element());
            values = others;
        }
        self.put("");
    }

    pub fn non_empty<T: Part>(&mut self, values: &[T]) {
        self.list(values);
    }

    pub fn finish(self) -> Element {
        self.layout.overlay(&self.rest, &self.hits, self.values, self.has_changed)
    }
}
