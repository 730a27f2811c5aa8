//! Which of a message's fields each entry belongs to. The check, the reader and the writer all ask here.
//!
//! A slot is a slice of entries. It is written as the name of a resource, or as `Name#slice` where the message has
//! several for that type.

use foldhash::HashMap;
use smallvec::SmallVec;

use super::references::{resolve, resource_in};
use crate::document::{Name, Node, key};
use crate::engine::Scope;
use crate::tables::{Candidate, Model, Row, Step, Test, bit};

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
    Withheld(Node<'e>),
}

pub(super) struct Placed<'e> {
    pub entry: Node<'e>,
    pub resource: Node<'e>,
    pub slot: Option<&'static Row>,
    /// The template of its struct, if that does not show all of a resource.
    pub profile: Option<&'static Model>,
    pub standing: Standing<'e>,
}

impl Placed<'_> {
    pub fn is_in(&self, slot: &'static Row) -> bool {
        self.slot.is_some_and(|own| own.key() == slot.key())
    }

    pub fn is_held(&self) -> bool {
        matches!(self.standing, Standing::Held)
    }
}

/// The keys of distinct slots, of which a message has few.
pub(super) type Slots = SmallVec<[usize; 16]>;

/// Adds a slot, and tells whether it is new.
pub(super) fn add(slots: &mut Slots, slot: &'static Row) -> bool {
    let is_new = !slots.contains(&slot.key());
    slots.extend(is_new.then(|| slot.key()));
    is_new
}

/// Each entry that has a resource, with that.
pub(super) fn resources(bundle: Node) -> impl Iterator<Item = (Node, Node)> {
    bundle.children_named("entry").filter_map(|entry| Some((entry, resource_in(entry)?)))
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
    let is_meant = |own: &&Candidate| {
        own.discriminator == bit(key(name))
            && resource_of(own.row) == Some(name)
            && (slice.is_empty() || own.row.slice == slice)
    };
    Some(model.plan().named(Name::new("entry")).iter().find(is_meant)?.row)
}

/// The slice that an entry belongs to.
pub(super) fn slot_of<'e>(scope: &Scope<'e>, model: &'static Model, entry: Node<'e>) -> Option<&'static Row> {
    scope.rows_of(model.plan(), entry).find(|own| own.select.is_some()).map(|own| own.row)
}

/// The entries of the bundle that is a scope's root.
pub(super) fn place<'e>(scope: &Scope<'e>, model: &'static Model) -> Vec<Placed<'e>> {
    let of_bundle = scope.modifier(scope.root, model.closed().modifiers);
    let place = |(entry, resource)| {
        let slot = slot_of(scope, model, entry);
        let profile = slot.and_then(Row::inner_template).filter(|template| template.is_partial);
        let of_entry = || scope.modifier(entry, slot?.model()?.modifiers);
        let modifier =
            || of_bundle.or_else(of_entry).or_else(|| scope.modifier(resource, profile?.modifiers));
        let standing =
            slot.map_or(Standing::Unread, |_| modifier().map_or(Standing::Held, Standing::Withheld));
        Placed { entry, resource, slot, profile, standing }
    };
    let mut all: Vec<_> = resources(scope.root).map(place).collect();
    let mut filled = Slots::new();
    for at in 0..all.len() {
        if let Some(slot) = all[at].slot.filter(|slot| slot.max == 1 && all[at].is_held())
            && !add(&mut filled, slot)
        {
            keep_one(model, slot, &mut all);
        }
    }
    withhold_strangers(model, &mut all);
    all
}

/// Of several resources in a slot for one, the message means that to which most of its links for the slot point.
#[cold]
fn keep_one<'e>(model: &'static Model, slot: &'static Row, all: &mut [Placed<'e>]) {
    fn links<'e>(element: Node<'e>, rows: &'static [Row], visit: &mut dyn FnMut(Node<'e>, &str)) {
        for row in rows.iter().flat_map(Row::alternatives) {
            for child in element.children_named(row.name) {
                match row.default {
                    Some(slot) => visit(child, slot),
                    None => links(child, row.rows, visit),
                }
            }
        }
    }
    let mut counts = HashMap::<usize, usize>::default();
    let mut count = |reference: Node<'e>, named: &str| {
        let is_for_slot = slot_named(model, named).is_some_and(|own| own.key() == slot.key());
        if let Some(target) = resolve(reference).filter(|_| is_for_slot) {
            *counts.entry(target.address()).or_default() += 1;
        }
    };
    for (own, template) in all.iter().filter_map(|own| Some((own, own.slot?.inner_template()?))) {
        links(own.resource, template.rows, &mut count);
    }
    let is_rival = |own: &Placed| own.is_in(slot) && own.is_held();
    let rivals = all.iter().rev().filter(|own| is_rival(own));
    let meant = rivals.max_by_key(|own| counts.get(&own.resource.address())).map(|own| own.entry.index());
    for own in all.iter_mut().filter(|own| is_rival(own) && Some(own.entry.index()) != meant) {
        own.standing = Standing::Surplus;
    }
}

/// A struct without a field for its subject says that it is about the message's own patient or place.
fn withhold_strangers<'e>(model: &'static Model, all: &mut [Placed<'e>]) {
    for at in 0..all.len() {
        let own = &all[at];
        let Some(profile) = own.profile.filter(|_| own.is_held()) else { continue };
        let stranger = |name: &&str| {
            let element = own.resource.child(name)?;
            let row = profile.rows.iter().find(|row| row.name == *name);
            let meant = slot_named(model, row.map_or(Some("Patient"), |row| row.default)?)?;
            let target = resolve(element)?;
            let found =
                all.binary_search_by_key(&target.index(), |own| own.resource.index()).map(|at| &all[at]);
            let is_meant =
                found.is_ok_and(|own| own.is_in(meant) && !matches!(own.standing, Standing::Surplus));
            element.child("reference").filter(|_| !is_meant)
        };
        if let Some(reference) = SUBJECTS.iter().find_map(stranger) {
            all[at].standing = Standing::Withheld(reference);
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
    pub fn add(&mut self, bundle: Node, resource: Node) -> bool {
        fn size(element: Node) -> usize {
            let own = |node: Node| match node.as_text() {
                Some(text) => text.len() / 64,
                None => 1 + node.attribute_data().iter().map(|own| own.length() / 64).sum::<usize>(),
            };
            element.subtree().map(own).sum()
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
