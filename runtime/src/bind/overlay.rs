//! Puts the values of a struct's rows in the places of those that were read, so that all else stays where it was.
//!
//! Wrappers go with their value, so that what they say cannot end up around another.

use foldhash::{HashMap, HashSet};

use super::field::{Count, Hit, Values};
use super::rows::is_extra;
use super::supply::{complete, fit};
use super::{Rest, Rows};
use crate::Element;
use crate::document::{Child, Digest, Doubt, Name, Node, Shared};
use crate::engine::{Dialect, Scope};
use crate::tables::{Candidate, Plan, Row, Shape};

struct Overlay<'a> {
    rows: &'static Rows,
    element: Element,
    /// The node that the struct was read from, and the position that each of its children has now, by address.
    bound: Option<&'a Shared>,
    positions: HashMap<usize, usize>,
    removed: HashSet<usize>,
    /// A field holds another value than the one that was read.
    has_new_value: bool,
    /// The row of each value that a reader might take for another's, by the value's address.
    doubtful: HashMap<usize, usize>,
}

pub(super) fn overlay(rows: &'static Rows, rest: &Rest, hits: &[Hit], fields: Vec<Values>) -> Element {
    let (element, bound) = (rest.element(), rest.element().and_then(Element::base));
    let children = element.filter(|_| !hits.is_empty() && !fields.is_empty()).map_or(&[][..], Element::parts);
    let positions =
        children.iter().enumerate().filter_map(|(at, own)| Some((own.as_element()?.address(), at)));
    let (element, positions) = (element.cloned().unwrap_or_else(Element::unnamed), positions.collect());
    let (removed, has_new_value, doubtful) = Default::default();
    let mut all = Overlay { rows, element, bound, positions, removed, has_new_value, doubtful };
    for Values { field, mut elements, text } in fields {
        let own = &hits[hits.partition_point(|hit| (hit.field as usize) < field)..];
        match rows.row(field) {
            row if row.shape == Shape::Attribute => all.attribute(row, elements.pop(), text),
            _ => {
                all.children(field, &own[..own.partition_point(|hit| hit.field as usize == field)], elements)
            }
        }
    }
    all.finish()
}

/// Whether a code would be taken for another if it were written bare, without its system.
fn has_other_system(value: &Element, row: &Row, dialect: &Dialect) -> bool {
    let Some(binding) = row.binding.or(row.simple.and_then(|simple| simple.binding)) else { return false };
    (dialect.codes)(value.snapshot().node()).iter().any(|found| {
        !binding.list.contains(found.code, found.system) && binding.list.contains(found.code, None)
    })
}

impl<'a> Overlay<'a> {
    fn attribute(&mut self, row: &'static Row, value: Option<Element>, text: &str) {
        match value {
            // An empty string reads as a placeholder, and must not undo an attribute that was empty.
            Some(value) if value.is_absent() && self.element.attribute(row.name) == Some("") => {}
            Some(value) if !value.is_absent() => {
                // Left out, a null would mean the attribute's default. Left empty, it is an error.
                let is_writable = !value.is_null() && !has_other_system(&value, row, self.rows.dialect);
                let text = value.attribute(text).filter(|_| is_writable).unwrap_or("");
                if self.element.attribute(row.name) != Some(text) {
                    self.element.set_attribute(row.name, text);
                }
            }
            _ => self.element.remove_attribute(row.name),
        }
    }

    fn children(&mut self, field: usize, hits: &[Hit], values: Vec<Element>) {
        let (rows, index) = (self.rows, self.rows.index().rows[field]);
        let (row, is_list) = (rows.row(field), rows.index().fields[field].count == Count::List);
        // The places of the values that were read, and by their digests those values whose wrappers stayed.
        let (mut places, mut stayed) = (Vec::new(), HashMap::<Digest, Vec<Shared>>::default());
        for (hit, bound) in
            hits.iter().rev().filter(|hit| !hit.is_spare).filter_map(|hit| Some((hit, self.bound?)))
        {
            let outer = rows.around(bound.node(), hit).last();
            let Some((outer, at)) = outer.and_then(|own| Some((own, *self.positions.get(&own.address())?)))
            else {
                continue;
            };
            places.push((at, outer.offset()));
            if outer.index() != hit.node && !hit.wrappers.is_bound {
                let value = bound.at(hit.node);
                stayed.entry(Digest::of(value.node())).or_default().push(value);
            }
        }
        let (chain, mut is_replaced) = (rows.down_to_value(field), false);
        for value in values.into_iter().filter(|value| !value.is_absent()) {
            let (is_built, mut own) = (value.is_built(), None);
            if !stayed.is_empty() {
                // Those of a list's item go with it, wherever it has moved to.
                let same = stayed.get_mut(&Digest::of(value.snapshot().node())).and_then(Vec::pop);
                let other = || stayed.values_mut().find_map(Vec::pop).map(|old| (old, true));
                own = same.map(|old| (old, false)).or_else(|| (!is_list).then(other).flatten());
            }
            let mut value = wrapped(value, &chain, own, rows.dialect);
            if rows.model.plan().has_slices || row.shape == Shape::Choice {
                value.edit().doubt.take_if(|doubt| doubt.is_misplaced() && row.select.is_some());
                self.doubtful.insert(value.address(), index as usize);
            }
            let place = places.pop();
            is_replaced |= is_built || place.is_none_or(|(_, offset)| offset != value.offset());
            match place {
                Some((at, _)) => self.element.edit().content[at] = Child::Element(value),
                None => self.element.add(value),
            }
        }
        self.has_new_value |= is_replaced;
        self.removed.extend(places.iter().map(|place| place.0));
        if !is_list && (is_replaced || !places.is_empty()) && !self.element.is_built() {
            self.supersede(index, hits);
        }
    }

    /// Removes what a single field's new value, or its lack of one, takes the place of: the further copies that were
    /// read, and an empty wrapper. A negated entry is not in the field, so it is left in place.
    fn supersede(&mut self, index: u32, hits: &[Hit]) {
        let Some(bound) = self.bound.map(Shared::node) else { return };
        let held = hits.first().and_then(|hit| self.rows.around(bound, hit).last());
        let scope = Scope::new(bound, self.rows.dialect);
        let is_superseded = |child: &Node<'a>| {
            held.is_none_or(|held| !held.is_same(*child))
                && !child.is_built()
                && is_read_as(&scope, self.rows, *child, index)
        };
        let gone: HashSet<_> = bound.children().filter(is_superseded).map(Node::address).collect();
        if !gone.is_empty() {
            let is_gone = |own: &Child| own.as_element().is_some_and(|own| gone.contains(&own.address()));
            self.removed.extend(
                self.element.parts().iter().enumerate().filter(|own| is_gone(own.1)).map(|own| own.0),
            );
        }
    }

    fn finish(mut self) -> Element {
        if !self.removed.is_empty() {
            let mut positions = 0..;
            self.element
                .edit()
                .content
                .retain(|_| positions.next().is_some_and(|at| !self.removed.contains(&at)));
        }
        if !self.element.is_absent() {
            complete(&mut self.element, self.rows.model, self.has_new_value, self.rows.dialect);
        }
        // Only now does the element have the id that a slice may ask for.
        if !self.doubtful.is_empty() {
            let written = self.element.snapshot();
            let scope = Scope::new(written.node(), self.rows.dialect);
            for (node, child) in written.node().children().zip(self.element.children_mut()) {
                if let Some(&index) = self.doubtful.get(&child.address())
                    && !is_read_as(&scope, self.rows, node, index as u32)
                {
                    child.edit().doubt = Some(Doubt::Misplaced(Some(self.rows.model.rows[index].mark())));
                }
            }
        }
        self.element
    }
}

/// Whether a reader would take a child for the row with an index.
fn is_read_as<'e>(scope: &Scope<'e>, rows: &Rows, child: Node<'e>, index: u32) -> bool {
    let row = scope.field_of(rows.model.plan(), child, index).filter(|row| row.index == index);
    row.is_some_and(|row| child.is_null() || child.is_nil() || scope.value_in(child, row).is_some())
}

/// The alternatives of a plan's choices that take an element.
pub(crate) fn alternatives<'p>(
    element: &Element,
    plan: &'p Plan,
    dialect: &'static Dialect,
) -> Vec<&'p Candidate> {
    let named = plan.named(Name::new(element.name()));
    if named.iter().all(|own| !own.row.is_namesake) {
        return named.iter().collect();
    }
    let element = element.snapshot();
    Scope::new(element.node(), dialect).rows_of(plan, element.node()).collect()
}

/// Puts a value inside the wrappers that its field needs. `stayed` is the value whose wrappers stayed in the parent,
/// and whether this is another.
fn wrapped(
    mut value: Element,
    rows: &[(&Plan, &'static Row)],
    stayed: Option<(Shared, bool)>,
    dialect: &'static Dialect,
) -> Element {
    let [rows @ .., (plan, inner)] = rows else { return value };
    let own = || value.base()?.wrapped().filter(|own| own.wrappers.row == inner.mark()).cloned();
    let (mut old, is_stale) = stayed.map_or_else(|| (own(), false), |(old, is_stale)| (Some(old), is_stale));
    let row = match inner.shape {
        Shape::Choice => alternatives(&value, plan, dialect)
            .iter()
            .find(|own| own.member.key() == inner.key())
            .map(|own| own.row),
        _ => Some(*inner),
    };
    row.into_iter().for_each(|row| fit(&mut value, row, dialect));
    for &(_, row) in rows.iter().rev() {
        let around =
            old.take().and_then(|old| Some((old.at(old.node().parent()?.index()), old.node().position())));
        let Some((around, position)) = around.filter(|(around, _)| around.node().is(row.name)) else {
            value = Element::new(row.name).with_child(value);
            fit(&mut value, row, dialect);
            continue;
        };
        let mut wrapper = Element::from(around.clone());
        for extra in wrapper.children_mut().filter(|child| is_stale && is_extra(child.name(), row)) {
            extra.edit().doubt = Some(Doubt::Stale);
        }
        wrapper.edit().content[position] = Child::Element(value);
        if let Some(model) = row.model() {
            (dialect.end_null)(&mut wrapper, model);
        }
        (value, old) = (wrapper, Some(around));
    }
    value
}
