//! Puts the fields of a generated type back into an element.

use super::supply::complete;
use super::wrappers::{Kept, place};
use super::{Part, Rest};
use crate::element::{Digest, Doubt, Node};
use crate::engine::{Dialect, Place, Scope};
use crate::tables::{Model, Row, Shape};
use crate::{Element, sorting};

/// Takes a model's fields one after another, in the order of its rows.
pub struct Writer {
    element: Element,
    model: &'static Model,
    dialect: &'static Dialect,
    next_row: usize,
    /// No hole for the current field comes before this node.
    next_node: usize,
    holes: usize,
    /// A bit for each row that may have a hole, since most have none.
    rows_with_holes: u64,
    /// The wrappers that stayed in the holes, each with its row and the digest of its value. The first is last.
    kept: Vec<(usize, Digest, Element)>,
    /// A field holds another value than the one that was read.
    has_changed: bool,
    /// The addresses of the values that seem not to fit their rows, and those rows.
    misfits: Vec<(usize, &'static Row)>,
}

/// Whether a code would be taken for another if it were written bare, without its system.
fn has_other_system(value: &Element, row: &Row, dialect: &Dialect) -> bool {
    let Some(binding) = row.binding.or(row.simple.and_then(|simple| simple.binding)) else { return false };
    (dialect.codes)(value).iter().any(|found| {
        !binding.list.contains(found.code, found.system) && binding.list.contains(found.code, None)
    })
}

/// A bit for a row's key, which its neighbours do not share.
#[inline]
fn bit(key: usize) -> u64 {
    1 << (key / size_of::<Row>() % u64::BITS as usize)
}

impl Writer {
    pub fn new(rest: &Rest, model: &'static Model, dialect: &'static Dialect) -> Self {
        let mut element = rest.0.clone().unwrap_or_else(Element::unnamed);
        let (mut holes, mut rows_with_holes, mut kept) = (0, 0, Vec::new());
        for node in element.0.nodes.iter_mut().rev() {
            let Node::Hole(hole) = node else { continue };
            (holes, rows_with_holes) = (holes + 1, rows_with_holes | bit(hole.place));
            if let Some(wrappers) = hole.wrappers.take() {
                kept.push((hole.place, hole.value, wrappers));
            }
        }
        Self {
            element,
            model,
            dialect,
            next_row: 0,
            next_node: 0,
            holes,
            rows_with_holes,
            kept,
            has_changed: false,
            misfits: Vec::new(),
        }
    }

    #[inline]
    fn advance(&mut self) -> &'static Row {
        let index = self.model.next_field(self.next_row);
        (self.next_row, self.next_node) = (index + 1, 0);
        &self.model.rows[index]
    }

    #[inline]
    fn may_have_hole(&self, row: &'static Row) -> bool {
        self.holes > 0 && self.rows_with_holes & bit(row.key()) != 0
    }

    /// The index of the next hole for a row.
    fn next_hole(&self, row: &'static Row) -> Option<usize> {
        let nodes = if self.may_have_hole(row) { &self.element.0.nodes[self.next_node..] } else { &[] };
        let is_own = |node: &Node| matches!(node, Node::Hole(hole) if hole.place == row.key());
        Some(self.next_node + nodes.iter().position(is_own)?)
    }

    /// The wrappers that stayed for a value. Those of a list's item go with it, wherever it has moved to.
    fn kept_for(&mut self, row: &'static Row, value: &Element) -> Option<Kept> {
        let digest = Digest::of(value);
        let is_own =
            |(place, own, _): &(usize, Digest, _)| *place == row.key() && (row.max == 1 || *own == digest);
        let (_, own, wrappers) = self.kept.remove(self.kept.iter().rposition(is_own)?);
        Some(Kept { wrappers, is_stale: own != digest })
    }

    /// Puts a value in its row, and tells whether it is another than the one that was read there.
    fn put(&mut self, row: &'static Row, value: Element) -> bool {
        let kept = if self.kept.is_empty() { None } else { self.kept_for(row, &value) };
        let is_built = value.is_built();
        let mut value = place(value, row, kept, self.dialect);
        if self.model.has_slices || row.shape == Shape::Choice {
            if !self.fits(&value, row) {
                self.misfits.push((value.address(), row));
            }
            value.0.doubt.take_if(|doubt| doubt.is_misplaced() && row.select.is_some());
        }
        let (hole, nodes) = (self.next_hole(row), &mut self.element.0.nodes);
        let is_new = is_built
            || !hole
                .is_some_and(|hole| matches!(&nodes[hole], Node::Hole(old) if old.offset == value.0.offset));
        self.has_changed |= is_new;
        if let Some(hole) = hole {
            nodes[hole] = Node::Element(value);
            (self.holes, self.next_node) = (self.holes - 1, hole + 1);
        } else {
            nodes.push(Node::Element(value));
            self.next_node = nodes.len();
            self.element.0.unordered = true;
        }
        is_new
    }

    /// Whether a reader would take a value for its row.
    fn fits(&self, value: &Element, row: &'static Row) -> bool {
        let parent = Place { element: &self.element, parent: None };
        let place = Place { element: value, parent: Some(&parent) };
        self.is_read_as(&Scope::new(&self.element, self.dialect), &place, row)
    }

    fn is_read_as<'e>(&self, scope: &Scope<'e>, child: &Place<'e, '_>, row: &'static Row) -> bool {
        scope.belongs(child, self.model, row)
            && (child.element.is_null() || child.element.is_nil() || scope.holds_value(child, row))
    }

    /// Notes the values that still do not fit, now that their parent has the id which a slice may ask for.
    fn note_misfits(&mut self) {
        sorting::by_rank(&mut self.misfits, |misfit| misfit.0);
        for node in 0..self.element.0.nodes.len() {
            if let Node::Element(child) = &self.element.0.nodes[node]
                && let Ok(misfit) = self.misfits.binary_search_by_key(&child.address(), |misfit| misfit.0)
                && !self.fits(child, self.misfits[misfit].1)
                && let Node::Element(child) = &mut self.element.0.nodes[node]
            {
                child.0.doubt = Some(Doubt::Misplaced(Some(self.misfits[misfit].1.mark())));
            }
        }
    }

    /// Removes what a single field's new value, or its lack of one, takes the place of: the further copies that
    /// were read, and an empty wrapper. An entry that was set aside says something else, and stays.
    fn supersede(&mut self, row: &'static Row, own: Option<usize>) {
        let (scope, parent) =
            (Scope::new(&self.element, self.dialect), Place { element: &self.element, parent: None });
        let is_superseded = |index: usize| {
            let Node::Element(element) = &self.element.0.nodes[index] else { return false };
            let place = Place { element, parent: Some(&parent) };
            Some(index) != own
                && !element.is_built()
                && row.naming(element.name()).is_some()
                && self.is_read_as(&scope, &place, row)
        };
        let superseded: Vec<_> = (0..self.element.0.nodes.len()).map(is_superseded).collect();
        drop(scope);
        let mut superseded = superseded.into_iter();
        self.element.0.nodes.retain(|_| superseded.next() != Some(true));
    }

    fn single(&mut self, value: Option<Element>, text: &str) {
        let row = self.advance();
        if row.shape == Shape::Attribute {
            return self.attribute(row, value, text);
        }
        if value.is_some() || self.may_have_hole(row) {
            self.child(row, value);
        }
    }

    #[inline(never)]
    fn child(&mut self, row: &'static Row, value: Option<Element>) {
        let value = value.filter(|value| !value.is_absent());
        let is_given = value.is_some();
        let has_changed = match value {
            Some(value) => self.put(row, value),
            None => self.next_hole(row).is_some(),
        };
        if has_changed && !self.element.is_built() {
            self.supersede(row, is_given.then(|| self.next_node - 1));
        }
    }

    #[inline(never)]
    fn attribute(&mut self, row: &'static Row, value: Option<Element>, text: &str) {
        match value {
            // An empty string reads as a placeholder, and must not undo an attribute that was empty.
            Some(value) if value.is_absent() && self.element.attribute(row.name) == Some("") => {}
            Some(value) if !value.is_absent() => {
                // Left out, a null would mean the attribute's default. Left empty, it is an error.
                let is_writable = !value.is_null() && !has_other_system(&value, row, self.dialect);
                let text = value.attribute(text).filter(|_| is_writable).unwrap_or("");
                if self.element.attribute(row.name) != Some(text) {
                    self.element.set_attribute(row.name, text);
                }
            }
            _ => self.element.remove_attribute(row.name),
        }
    }

    fn item(&mut self, row: &'static Row, value: Element) {
        if !value.is_absent() {
            self.put(row, value);
        }
    }

    // These are compiled again for each type of field, so they call as little generic code as they can.

    pub fn required<T: Part>(&mut self, value: &T) {
        self.single(Some(value.to_element()), T::TEXT);
    }

    pub fn optional<T: Part>(&mut self, value: &Option<T>) {
        match value {
            Some(value) => self.single(Some(value.to_element()), T::TEXT),
            None => self.single(None, T::TEXT),
        }
    }

    pub fn list<T: Part>(&mut self, mut values: &[T]) {
        let row = self.advance();
        while let [value, others @ ..] = values {
            self.item(row, value.to_element());
            values = others;
        }
    }

    pub fn non_empty<T: Part>(&mut self, values: &[T]) {
        self.list(values);
    }

    pub fn finish(mut self) -> Element {
        if self.holes > 0 {
            self.element.0.nodes.retain(|node| !matches!(node, Node::Hole(..)));
        }
        if !self.element.is_absent() {
            complete(&mut self.element, self.model, self.has_changed, self.dialect);
        }
        if !self.misfits.is_empty() {
            self.note_misfits();
        }
        self.element
    }
}
