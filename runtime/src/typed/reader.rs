//! Takes the fields of a generated type out of an element.

use smallvec::SmallVec;

use super::{NonEmpty, Part, Rest, wrappers};
use crate::element::Node;
use crate::engine::{Dialect, Place, Scope};
use crate::tables::{Model, Row, Shape};
use crate::{Element, sorting};

/// Gives a model's fields one after another, in the order of its rows.
pub struct Reader {
    element: Element,
    rows: &'static [Row],
    dialect: &'static Dialect,
    /// The row after the field that was read last.
    next_row: usize,
    /// The row and the node of each child that a field takes, with the first to be taken last.
    taken: SmallVec<[(u32, u32); 12]>,
}

impl Reader {
    pub fn new(mut element: Element, model: &'static Model, dialect: &'static Dialect) -> Self {
        let rows = model.rows;
        let mut taken = SmallVec::<[(u32, u32); 12]>::new();
        let (scope, parent) = (Scope::new(&element, dialect), Place { element: &element, parent: None });
        let mut from = model.attribute_count;
        for (node, child) in (0..).zip(&element.0.nodes) {
            let Node::Element(child) = child else { continue };
            let place = Place { element: child, parent: Some(&parent) };
            // Where slices overlap, the first takes the child, whatever came before it.
            let start = if model.has_slices { model.attribute_count } else { from };
            let Some(index) = scope.row_of(rows, &place, start, model.has_slices) else { continue };
            from = index;
            if rows[index].is_field() && scope.holds_value(&place, &rows[index]) {
                taken.push((index as u32, node));
            }
        }
        sorting::by_rank(&mut taken, &|(row, _)| *row as usize);
        taken.reverse();
        drop(scope);
        element.0.marks = Default::default();
        Self { element, rows, dialect, next_row: 0, taken }
    }

    /// Moves on to the next field.
    fn advance(&mut self) -> usize {
        let skipped = self.rows[self.next_row..].iter().take_while(|row| !row.is_field()).count();
        self.next_row += skipped + 1;
        self.next_row - 1
    }

    fn take(&mut self, index: usize) -> Option<Element> {
        // A second copy of a single field stays where it is.
        while self.taken.last().is_some_and(|(row, _)| (*row as usize) < index) {
            self.taken.pop();
        }
        let (_, node) = *self.taken.last().filter(|(row, _)| *row as usize == index)?;
        self.taken.pop();
        wrappers::take(&mut self.element, node as usize, &self.rows[index], self.dialect)
    }

    fn single(&mut self, text: &str) -> Option<Element> {
        let index = self.advance();
        match &self.rows[index] {
            row if row.shape == Shape::Attribute => {
                self.element.attribute(row.name).map(|value| Element::unnamed().with_attribute(text, value))
            }
            _ => self.take(index),
        }
    }

    fn single_or_absent(&mut self, text: &str) -> Element {
        self.single(text).unwrap_or_else(Element::absent)
    }

    // These are compiled again for each type of field, so they call as little generic code as they can.

    pub fn required<T: Part>(&mut self) -> T {
        T::from_element(self.single_or_absent(T::TEXT))
    }

    #[allow(clippy::manual_map)]
    pub fn optional<T: Part>(&mut self) -> Option<T> {
        match self.single(T::TEXT) {
            Some(element) => Some(T::from_element(element)),
            None => None,
        }
    }

    pub fn list<T: Part>(&mut self) -> Vec<T> {
        let (index, count) = self.start_list();
        let mut list = Vec::with_capacity(count);
        while let Some(element) = self.take(index) {
            list.push(T::from_element(element));
        }
        list
    }

    fn start_list(&mut self) -> (usize, usize) {
        let index = self.advance();
        let pending = self.taken.iter().rev().take_while(|(row, _)| *row as usize <= index);
        (index, pending.count())
    }

    pub fn non_empty<T: Part>(&mut self) -> NonEmpty<T> {
        NonEmpty::or_placeholder(self.list())
    }

    pub fn rest(self) -> Rest {
        Rest(Some(self.element))
    }
}
