//! Puts each resource that a field holds back in its own entry, and a new one in a new entry.

use foldhash::{HashMap, HashSet};

use super::identity::{derived_uuid, resource_mut};
use super::slots::Slices;
use super::{child_value, entries_of};
use crate::Element;
use crate::document::{Child, Doubt, Node, Notes};
use crate::engine::{Scope, is_uuid};
use crate::fhir::placement::{self, Standing, split};
use crate::fhir::{DIALECT, primitive, set_id, value_of};
use crate::tables::Model;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// It holds the resource that it was read with, or it is no entry.
    AsRead,
    /// No field holds its resource any longer.
    Vacant,
    /// It holds another resource, so what pointed to it still does.
    Replaced,
    Added,
}

/// What tells a resource from others: its place in the source, its type and its id.
type Identity = (u32, String, Option<String>);

pub(super) struct Entries<'e> {
    /// For each of the bundle's children.
    pub states: Vec<State>,
    pub slices: Slices,
    /// A new resource gets no id, since that is the receiver's to give.
    pub leaves_ids: bool,
    /// The entries that fields were read from, in order: the index of each, its resource and its slot.
    read: Vec<(usize, Node<'e>, &'static str)>,
    /// The indexes of those that have not been given out again, by their resources. The first is last.
    unclaimed: HashMap<Identity, Vec<usize>>,
    /// Every `fullUrl`, once an entry has been added.
    urls: HashSet<String>,
    counts: HashMap<String, usize>,
    /// The entries of each list whose order is no longer theirs.
    reordered: Vec<Vec<usize>>,
    /// The address of each resource that a field has put, and that field's slot.
    put: HashMap<usize, &'static str>,
}

pub(super) fn identity(resource: Node) -> Identity {
    (resource.offset(), resource.name().into(), value_of(resource, "id").map(String::from))
}

pub(super) fn resource_at(bundle: &mut Element, index: usize) -> Option<&mut Element> {
    resource_mut(bundle.at_mut(&[index])?)
}

impl<'e> Entries<'e> {
    /// `held` are the resources that the fields were given when the bundle was read, each with its slot.
    pub fn of(bundle: &Element, held: impl Iterator<Item = (Node<'e>, &'static str)>) -> Self {
        let held: HashMap<_, _> =
            held.filter_map(|own| Some((own.0.lineage().nth(2)?.address(), own))).collect();
        let read = entries_of(bundle)
            .filter_map(|(index, entry, _)| held.get(&entry.address()).map(|own| (index, own.0, own.1)));
        let (read, mut states): (Vec<_>, _) = (read.collect(), vec![State::AsRead; bundle.parts().len()]);
        let mut unclaimed = HashMap::<_, Vec<_>>::default();
        for (index, resource, _) in read.iter().rev() {
            states[*index] = State::Vacant;
            unclaimed.entry(identity(*resource)).or_default().push(*index);
        }
        let (slices, leaves_ids, urls, counts, reordered, put) = Default::default();
        Self { states, slices, leaves_ids, read, unclaimed, urls, counts, reordered, put }
    }

    pub fn put(&mut self, bundle: &mut Element, slot: &'static str, values: Vec<Element>, is_list: bool) {
        let (name, slice) = split(slot);
        let mut order = Vec::with_capacity(values.len());
        for mut resource in values {
            resource.edit().name = name.into();
            resource.note(Notes::ABSENT, false);
            self.put.insert(resource.address(), slot);
            let identity = (resource.offset(), name.into(), child_value(&resource, "id").map(String::from));
            let own = self.unclaimed.get_mut(&identity).and_then(Vec::pop);
            let is_vacant = |own: &&(usize, Node, &str)| self.states[own.0] == State::Vacant && own.2 == slot;
            let vacant =
                if own.is_none() && !is_list { self.read.iter().find(is_vacant).copied() } else { None };
            order.push(match (own, vacant) {
                (Some(index), _) => self.fill(bundle, index, resource, State::AsRead),
                (None, Some((index, old, _))) => {
                    if let Some(id) = value_of(old, "id").filter(|_| resource.child("id").is_none()) {
                        set_id(&mut resource, id);
                    }
                    self.fill(bundle, index, resource, State::Replaced)
                }
                (None, None) => self.add(bundle, resource),
            });
        }
        order.iter().for_each(|index| self.slices.set(*index, slice));
        let is_kept = order.iter().any(|index| self.states[*index] == State::AsRead);
        if !is_list && !is_kept && slice.is_empty() && self.read.iter().any(|own| own.1.name() == name) {
            self.supersede(bundle, name);
        }
        self.reordered.extend((!order.is_sorted()).then_some(order));
    }

    /// Empties the entries that no resource has come back to, so that no reference finds what they held.
    pub fn clear_vacant(&self, bundle: &mut Element) {
        for (index, old, _) in self.read.iter().filter(|own| self.states[own.0] == State::Vacant) {
            if let Some(resource) = resource_at(bundle, *index) {
                *resource = Element::absent();
                resource.set_name(old.name());
            }
        }
    }

    /// The further copies of a single field's resource go when that is replaced or removed.
    fn supersede(&mut self, bundle: &mut Element, name: &str) {
        let is_copy = |(index, entry, resource): &(usize, &Element, &Element)| {
            self.states[*index] == State::AsRead && resource.name() == name && !entry.has(Notes::INLINED)
        };
        for index in entries_of(bundle).filter(is_copy).map(|found| found.0).collect::<Vec<_>>() {
            self.vacate(bundle, index);
        }
    }

    pub fn vacate(&mut self, bundle: &mut Element, index: usize) {
        self.states[index] = State::Vacant;
        resource_at(bundle, index).into_iter().for_each(|resource| resource.note(Notes::ABSENT, true));
    }

    /// Puts a resource in an entry, and gives that entry's index.
    pub fn fill(&mut self, bundle: &mut Element, index: usize, resource: Element, state: State) -> usize {
        if let Some(old) = resource_at(bundle, index) {
            (*old, self.states[index]) = (resource, state);
        }
        index
    }

    /// Adds an entry, and gives its index. A resource whose id is a UUID is known by that.
    pub fn add(&mut self, bundle: &mut Element, mut resource: Element) -> usize {
        if self.urls.is_empty() {
            self.urls.extend(
                bundle.children().filter_map(|entry| child_value(entry, "fullUrl")).map(str::to_owned),
            );
        }
        let count = self.counts.entry(resource.name().into()).or_default();
        let own = child_value(&resource, "id").filter(|id| is_uuid(id)).map(str::to_ascii_lowercase);
        let derived = std::iter::repeat_with(|| {
            *count += 1;
            derived_uuid((child_value(bundle, "id"), resource.name(), *count))
        });
        let mut candidates = own.clone().into_iter().chain(derived);
        let uuid = candidates.find(|uuid| self.urls.insert(format!("urn:uuid:{uuid}"))).unwrap_or_default();
        if resource.child("id").is_none() && !self.leaves_ids {
            set_id(&mut resource, &uuid);
        }
        let entry = Element::new("entry").with_child(primitive("fullUrl", format!("urn:uuid:{uuid}")));
        bundle.add(entry.with_child(Element::new("resource").with_child(resource)));
        self.states.push(State::Added);
        self.states.len() - 1
    }

    /// Gives the entries of each list its order, puts a new header first, and removes those that stayed vacant.
    pub fn finish(self, bundle: &mut Element, model: &'static Model) {
        for order in self.reordered {
            let (content, mut places) = (&mut bundle.edit().content, order.clone());
            let entries: Vec<_> = order
                .iter()
                .map(|index| std::mem::replace(&mut content[*index], Child::Text(String::default())))
                .collect();
            places.sort_unstable();
            places.into_iter().zip(entries).for_each(|(place, entry)| content[place] = entry);
        }
        let is_new_header = |(index, _, resource): &(usize, &Element, &Element)| {
            self.states[*index] == State::Added && resource.name() == "MessageHeader"
        };
        let header = entries_of(bundle).find(is_new_header).map(|found| found.0);
        let (first, mut states) = (entries_of(bundle).next().map(|found| found.0), self.states);
        if let Some((first, header)) = first.zip(header) {
            bundle.edit().content[first..=header].rotate_right(1);
            states[first..=header].rotate_right(1);
        }
        let mut states = states.into_iter();
        bundle.edit().content.retain(|_| states.next() != Some(State::Vacant));
        bundle.children_mut().for_each(|entry| entry.note(Notes::INLINED, false));
        note_misplaced(bundle, model, &self.put);
    }
}

/// Marks the resources that a reader would not find in the fields that they were put in.
fn note_misplaced(bundle: &mut Element, model: &'static Model, put: &HashMap<usize, &'static str>) {
    let written = bundle.snapshot();
    for own in placement::place(&Scope::new(written.node(), &DIALECT), model) {
        let Some(resource) = resource_at(bundle, own.entry.position()) else { continue };
        let Some(slot) = put.get(&resource.address()) else { continue };
        let slice = split(slot).1;
        if !own.slot.is_some_and(|own| slice.is_empty() || own.slice == slice)
            || matches!(own.standing, Standing::Withheld(_))
        {
            resource.edit().doubt =
                Some(Doubt::Misplaced(placement::slot_named(model, slot).map(|row| row.mark())));
        }
    }
}
