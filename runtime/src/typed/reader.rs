//! Takes the fields of a generated type out of an element.

use std::mem;

use smallvec::SmallVec;

use super::{NonEmpty, Part, Rest};
use crate::element::Node;
use crate::engine::{Dialect, Place, Scope};
use crate::tables::{Model, Role, Row, Shape};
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

/// The index of the row that a child belongs to. A slice comes before the row that it is cut from.
fn row_of<'e>(
    scope: &Scope<'e>,
    rows: &'static [Row],
    place: &Place<'e, '_>,
    from: usize,
    has_slices: bool,
) -> Option<usize> {
    let name = place.element.name();
    let mut whole = None;
    for index in (from..rows.len()).chain(0..from) {
        let row = &rows[index];
        if row.role == Role::Kept || row.naming(name).is_none() {
            continue;
        }
        match row.select {
            Some(select) if scope.selects(place, select) => return Some(index),
            Some(_) => {}
            None if has_slices => whole = Some(index),
            None => return Some(index),
        }
    }
    whole.or_else(|| rows.iter().position(|row| row.is_field() && row.wildcard_for(name).is_some()))
}

/// The node and the row of the field inside a wrapper.
fn inner_field<'e>(
    scope: &Scope<'e>,
    wrapper: &Place<'e, '_>,
    row: &'static Row,
) -> Option<(usize, &'static Row)> {
    let rows = row.inner();
    let field = rows.iter().position(Row::is_field)?;
    let is_field = |node: &'e Node| match node {
        Node::Element(element) => {
            row_of(scope, rows, &Place { element, parent: Some(wrapper) }, field, false) == Some(field)
        }
        _ => false,
    };
    Some((wrapper.element.0.nodes.iter().position(is_field)?, &rows[field]))
}

fn holds_value<'e>(scope: &Scope<'e>, place: &Place<'e, '_>, row: &'static Row) -> bool {
    if (scope.dialect.changed_meaning)(place.element, row).is_some() {
        return false;
    }
    row.role == Role::Field
        || inner_field(scope, place, row).is_some_and(|(node, inner)| {
            matches!(&place.element.0.nodes[node], Node::Element(element) if holds_value(scope, &Place { element, parent: Some(place) }, inner))
        })
}

fn take_node(parent: &mut Element, node: usize, row: &'static Row) -> Option<Element> {
    let Node::Element(child) = &parent.0.nodes[node] else { return None };
    let hole = Node::Hole(row.key(), child.0.offset);
    if let Node::Element(child) = mem::replace(&mut parent.0.nodes[node], hole) { Some(child) } else { None }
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
            let Some(index) = row_of(&scope, rows, &place, start, model.has_slices) else { continue };
            from = index;
            if rows[index].is_field() && holds_value(&scope, &place, &rows[index]) {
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
        let mut row = &self.rows[index];
        let mut value = take_node(&mut self.element, node as usize, row)?;
        while row.role == Role::Wrapper {
            let found =
                inner_field(&Scope::new(&value, self.dialect), &Place { element: &value, parent: None }, row);
            let Some((node, inner)) = found else { break };
            let Some(mut child) = take_node(&mut value, node, inner) else { break };
            child.0.carrier = Some(value);
            (value, row) = (child, inner);
        }
        Some(value)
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
