//! Takes the fields of a generated type out of an element.

use smallvec::SmallVec;

use super::{NonEmpty, Part, Rest, wrappers};
use crate::element::{Name, Node};
use crate::engine::{Dialect, Place, Scope};
use crate::tables::Model;
use crate::{Element, sorting};

/// Gives a model's fields one after another, in the order of its rows.
pub struct Reader {
    element: Element,
    model: &'static Model,
    dialect: &'static Dialect,
    /// The row after the field that was read last.
    next_row: usize,
    /// The row and the node of each child that a field takes, in the order of the rows.
    taken: SmallVec<[(u32, u32); 12]>,
    /// How many of those have been taken or passed over.
    done: usize,
    /// The row of the next, since most fields have none.
    due: Option<u32>,
}

impl Reader {
    pub fn new(mut element: Element, model: &'static Model, dialect: &'static Dialect) -> Self {
        let rows = model.rows;
        let mut taken = SmallVec::<[(u32, u32); 12]>::new();
        let (scope, parent) = (Scope::new(&element, dialect), Place { element: &element, parent: None });
        let (mut from, mut is_sorted) = (model.attribute_count, true);
        for (node, child) in (0..).zip(&element.0.nodes) {
            let Node::Element(child) = child else { continue };
            if child.0.name.sieve() & model.field_names == 0 {
                continue;
            }
            let place = Place { element: child, parent: Some(&parent) };
            // Where slices overlap, the first takes the child, whatever came before it.
            let start = if model.has_slices { model.attribute_count } else { from };
            let start = model.skip_to(child.0.name.sieve_bit(), start).min(rows.len());
            let Some(index) = scope.row_of(rows, &place, start, model.has_slices) else { continue };
            (is_sorted, from) = (is_sorted && index >= from, index);
            if rows[index].is_field() && scope.holds_value(&place, &rows[index]) {
                taken.push((index as u32, node));
            }
        }
        if !is_sorted {
            sorting::by_rank(&mut taken, |(row, _)| *row as usize);
        }
        drop(scope);
        element.0.marks = Default::default();
        let due = taken.first().map(|(row, _)| *row);
        Self { element, model, dialect, next_row: 0, taken, done: 0, due }
    }

    /// Moves on to the next field, and gives its row's index.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn advance(&mut self) -> usize {
        let index = self.model.next_field(self.next_row);
        self.next_row = index + 1;
        index
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn has_more(&self, index: usize) -> bool {
        self.due == Some(index as u32)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn pass(&mut self) {
        self.done += 1;
        self.due = self.taken.get(self.done).map(|(row, _)| *row);
    }

    /// Takes the next child, which must be the row's.
    #[inline(never)]
    fn take(&mut self, index: usize, is_single: bool) -> Option<Element> {
        let node = self.taken[self.done].1;
        self.pass();
        // A second copy of a single field stays where it is.
        while is_single && self.has_more(index) {
            self.pass();
        }
        wrappers::take(&mut self.element, node as usize, &self.model.rows[index], self.dialect)
    }

    #[inline(never)]
    fn attribute(&self, index: usize, text: &'static &'static str) -> Option<Element> {
        let value = self.element.attribute(self.model.rows[index].name)?;
        let mut element = Element::unnamed();
        element.0.attributes.push(Name::fixed(text), value.into());
        Some(element)
    }

    fn single(&mut self, text: &'static &'static str) -> Option<Element> {
        match self.advance() {
            index if index < self.model.attribute_count => self.attribute(index, text),
            index if self.has_more(index) => self.take(index, true),
            _ => None,
        }
    }

    fn single_or_absent(&mut self, text: &'static &'static str) -> Element {
        self.single(text).unwrap_or_else(Element::absent)
    }

    // These are compiled again for each type of field, so they call as little generic code as they can.

    pub fn required<T: Part>(&mut self) -> T {
        T::from_element(self.single_or_absent(&T::TEXT))
    }

    #[allow(clippy::manual_map)]
    pub fn optional<T: Part>(&mut self) -> Option<T> {
        match self.single(&T::TEXT) {
            Some(element) => Some(T::from_element(element)),
            None => None,
        }
    }

    pub fn list<T: Part>(&mut self) -> Vec<T> {
        let (index, mut count) = self.start_list();
        if count == 0 {
            return Vec::new();
        }
        let mut list = Vec::with_capacity(count);
        while count > 0 {
            if let Some(element) = self.take(index, false) {
                list.push(T::from_element(element));
            }
            count -= 1;
        }
        list
    }

    fn start_list(&mut self) -> (usize, usize) {
        let index = self.advance();
        let count = || self.taken[self.done..].iter().take_while(|(row, _)| *row as usize == index).count();
        (index, if self.has_more(index) { count() } else { 0 })
    }

    pub fn non_empty<T: Part>(&mut self) -> NonEmpty<T> {
        NonEmpty::or_placeholder(self.list())
    }

    pub fn rest(self) -> Rest {
        Rest(Some(self.element))
    }
}
