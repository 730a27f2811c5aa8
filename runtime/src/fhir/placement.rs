//! Which of a message's fields each entry belongs to. The check, the reader and the writer all ask here.
//!
//! A slot is a slice of entries. It is written as the name of a resource, or as `Name#slice` where the message has
//! several for that type.

use std::collections::HashMap;

use super::references::resource_in;
use crate::element::{Node, same};
use crate::engine::{Place, Scope};
use crate::tables::{Model, Row, Step, Test};
use crate::{Content, Element, sorting};

/// The references that say whom or what a resource is about.
pub(super) const SUBJECTS: [&str; 3] = ["subject", "patient", "for"];

#[derive(Clone, Copy)]
pub(super) enum Standing<'e> {
    /// Its slot's field holds it.
    Held,
    /// It fits no slot.
    Unread,
    /// Its slot has room for only one, and that is another.
    Surplus,
    /// This element changes its meaning in a way that the field could not show.
    Withheld(&'e Element),
}

pub(super) struct Placed<'e> {
    /// The entry's index among the bundle's nodes.
    pub node: usize,
    pub entry: &'e Element,
    pub resource: &'e Element,
    pub slot: Option<&'static Row>,
    pub standing: Standing<'e>,
}

impl Placed<'_> {
    pub fn is_in(&self, slot: &'static Row) -> bool {
        self.slot.is_some_and(|own| own.key() == slot.key())
    }

    pub fn is_held(&self) -> bool {
        matches!(self.standing, Standing::Held)
    }

    /// The template of its struct, if that does not show all of a resource.
    pub fn profile(&self) -> Option<&'static Model> {
        self.slot?.inner_template().filter(|template| template.is_partial)
    }
}

/// Each entry that has a resource: its node's index, itself and the resource.
pub(super) fn resources(bundle: &Element) -> impl Iterator<Item = (usize, &Element, &Element)> {
    bundle.0.nodes.iter().enumerate().filter_map(|(index, node)| match node {
        Node::Element(entry) if entry.name() == "entry" => Some((index, entry, resource_in(entry)?)),
        _ => None,
    })
}

/// A slot's type of resource and its slice, which may be empty.
pub(super) fn split(slot: &str) -> (&str, &str) {
    slot.bytes().position(|byte| byte == b'#').map_or((slot, ""), |at| (&slot[..at], &slot[at + 1..]))
}

/// The type of resource that a slice of entries is for.
pub(super) fn resource_of(slice: &Row) -> Option<&'static str> {
    if let Some(Test::Exists([_, Step::Child(name), ..])) = slice.select { Some(name) } else { None }
}

/// A type alone means the first of its slots.
pub(super) fn slot_named(model: &'static Model, slot: &str) -> Option<&'static Row> {
    let (name, slice) = split(slot);
    model.rows.iter().find(|row| resource_of(row) == Some(name) && (slice.is_empty() || row.slice == slice))
}

/// The slice that an entry belongs to. An entry's mark is for this model, since only the reader that follows
/// validation gets the tree itself, and a copy has no such marks.
pub(super) fn slot_of<'e>(
    scope: &Scope<'e>,
    model: &'static Model,
    entry: &Place<'e, '_>,
) -> Option<&'static Row> {
    let marked = entry.element.0.marks.slice();
    debug_assert!(marked.is_none() || marked == slot_index(scope, model, entry));
    model.rows.get(marked.or_else(|| slot_index(scope, model, entry))?)
}

pub(super) fn slot_index<'e>(scope: &Scope<'e>, model: &Model, entry: &Place<'e, '_>) -> Option<usize> {
    let name = resource_in(entry.element)?.name();
    let takes_all = |select: &Test| matches!(select, Test::Exists([_, _]));
    model.rows.iter().position(|row| {
        row.may_select(entry.element)
            && resource_of(row).map_or(row.name == "entry", |own| same(own, name))
            && row.select.is_some_and(|select| takes_all(select) || scope.passes(entry, None, select))
    })
}

/// Calls a function with the place of a resource in the bundle that is a scope's root.
pub(super) fn at_resource<'e, R>(
    scope: &Scope<'e>,
    entry: &'e Element,
    resource: &'e Element,
    visit: impl FnOnce(&Place<'e, '_>) -> R,
) -> R {
    let bundle = Place { element: scope.root, parent: None };
    let entry = Place { element: entry, parent: Some(&bundle) };
    visit(&Place { element: resource, parent: Some(&entry) })
}

/// The entries of the bundle that is a scope's root.
pub(super) fn place<'e>(scope: &Scope<'e>, model: &'static Model) -> Vec<Placed<'e>> {
    let root = Place { element: scope.root, parent: None };
    let of_bundle = scope.modifier(&root, model.closed().modifiers);
    let place = |(node, entry, resource)| {
        let own = Place { element: entry, parent: Some(&root) };
        let mut placed =
            Placed { node, entry, resource, slot: slot_of(scope, model, &own), standing: Standing::Unread };
        if let Some(slot) = placed.slot {
            let of_resource =
                || scope.modifier(&Place { element: resource, parent: None }, placed.profile()?.modifiers);
            let modifier =
                of_bundle.or_else(|| scope.modifier(&own, slot.model()?.modifiers)).or_else(of_resource);
            placed.standing = modifier.map_or(Standing::Held, Standing::Withheld);
        }
        placed
    };
    let mut all: Vec<_> = resources(scope.root).map(place).collect();
    for slot in model.rows.iter().filter(|row| row.max == 1 && row.select.is_some()) {
        if all.iter().filter(|own| own.is_in(slot) && own.is_held()).nth(1).is_some() {
            keep_one(scope, model, slot, &mut all);
        }
    }
    withhold_strangers(scope, model, &mut all);
    all
}

/// Of several resources in a slot for one, the message means that to which most of its links for the slot point.
#[cold]
fn keep_one<'e>(scope: &Scope<'e>, model: &'static Model, slot: &'static Row, all: &mut [Placed<'e>]) {
    fn links<'e>(place: &Place<'e, '_>, rows: &'static [Row], visit: &mut dyn FnMut(&Place<'e, '_>, &str)) {
        for row in rows.iter().flat_map(Row::alternatives) {
            for element in place.element.children_named(row.name) {
                let child = Place { element, parent: Some(place) };
                match row.default {
                    Some(slot) => visit(&child, slot),
                    None => links(&child, row.rows, visit),
                }
            }
        }
    }
    let mut counts = HashMap::<usize, usize>::new();
    let mut count = |reference: &Place<'e, '_>, named: &str| {
        let is_for_slot = slot_named(model, named).is_some_and(|own| own.key() == slot.key());
        if let Some(target) = scope.resolve(reference).filter(|_| is_for_slot) {
            *counts.entry(target.address()).or_default() += 1;
        }
    };
    for (own, template) in all.iter().filter_map(|own| Some((own, own.slot?.inner_template()?))) {
        at_resource(scope, own.entry, own.resource, |place| links(place, template.rows, &mut count));
    }
    let is_rival = |own: &Placed| own.is_in(slot) && own.is_held();
    let rivals = all.iter().rev().filter(|own| is_rival(own));
    let meant = rivals.max_by_key(|own| counts.get(&own.resource.address())).map(|own| own.node);
    for own in all.iter_mut().filter(|own| is_rival(own) && Some(own.node) != meant) {
        own.standing = Standing::Surplus;
    }
}

/// A struct without a field for its subject says that it is about the message's own patient or place.
fn withhold_strangers<'e>(scope: &Scope<'e>, model: &'static Model, all: &mut [Placed<'e>]) {
    let own = all.iter().filter(|own| !matches!(own.standing, Standing::Surplus));
    let mut slots: Vec<_> = own.filter_map(|own| Some((own.resource.address(), own.slot?.key()))).collect();
    sorting::by_rank(&mut slots, |slot| slot.0);
    for own in all.iter_mut().filter(|own| own.is_held()) {
        let Some(profile) = own.profile() else { continue };
        let stranger = |name: &&str| {
            let element = own.resource.child(name)?;
            let row = profile.rows.iter().find(|row| row.name == *name);
            let meant = slot_named(model, row.map_or(Some("Patient"), |row| row.default)?)?;
            let resolve =
                |resource: &Place<'e, '_>| scope.resolve(&Place { element, parent: Some(resource) });
            let target = at_resource(scope, own.entry, own.resource, resolve)?;
            element
                .child("reference")
                .filter(|_| slots.binary_search(&(target.address(), meant.key())).is_err())
        };
        if let Some(reference) = SUBJECTS.iter().find_map(stranger) {
            own.standing = Standing::Withheld(reference);
        }
    }
}

/// Counts what reading copies into the fields that hold a reference's target.
///
/// Many references to one large resource must not multiply the message.
#[derive(Default)]
pub(super) struct Copies {
    size: usize,
    limit: Option<usize>,
}

impl Copies {
    /// As a multiple of the message's size.
    pub const MOST: usize = 8;
    /// So many elements are no burden, however small the message.
    const FEW: usize = 10_000;

    /// Adds a copy of a resource, and tells whether there was room for it.
    pub fn add(&mut self, bundle: &Element, resource: &Element) -> bool {
        fn size(element: &Element) -> usize {
            let values: usize = element.attributes().map(|(_, value)| value.len() / 64).sum();
            let inner = element.content().map(|content| match content {
                Content::Element(child) => size(child),
                Content::Text(text) => text.len() / 64,
            });
            1 + values + inner.sum::<usize>()
        }
        if self.has_room() {
            self.size += size(resource);
        }
        if self.size > Self::FEW {
            self.limit.get_or_insert_with(|| Self::MOST * size(bundle));
        }
        self.has_room()
    }

    fn has_room(&self) -> bool {
        self.limit.is_none_or(|limit| self.size <= limit)
    }
}
