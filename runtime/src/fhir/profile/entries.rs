//! Taking resources out of a bundle's entries, and putting each back in its own.

use std::collections::{HashMap, HashSet};

use super::INLINED;
use super::identity::{derived_uuid, resource_mut};
use super::route::at_mut;
use super::slots::Slices;
use crate::element::{Doubt, Name, Text, same};
use crate::engine::{Scope, is_uuid};
use crate::fhir::placement::{self, Placed, Standing, resources, split};
use crate::fhir::{DIALECT, primitive, set_id, value_of};
use crate::tables::Model;
use crate::{Element, sorting};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum State {
    /// It holds the resource that it was read with, or it is no entry.
    AsRead,
    /// Its resource was taken and has not come back.
    Vacant,
    /// It holds another resource, so what pointed to it still does.
    Replaced,
    Added,
}

/// What tells a resource from others: its place in the source, its type and its id.
type Identity<'e> = (u32, &'e str, Option<&'e str>);

pub(super) struct Entries {
    /// For each of the bundle's nodes.
    pub states: Vec<State>,
    pub slices: Slices,
    /// A new resource gets no id, since that is the receiver's to give.
    pub leaves_ids: bool,
    /// What the resources left behind, in order of identity, and the index of each entry until its own comes back.
    vacancies: Vec<(Element, Option<usize>)>,
    /// Every `fullUrl`, once an entry has been added.
    urls: HashSet<String>,
    counts: HashMap<Name, usize>,
    /// The entries of each list whose order is no longer theirs.
    reordered: Vec<Vec<usize>>,
    /// The address of each resource that a field has put, and that field's slot.
    put: Vec<(usize, &'static str)>,
}

pub(super) fn identity(resource: &Element) -> Identity<'_> {
    let id = if resource.0.absent { resource.attribute("id") } else { value_of(resource, "id") };
    (resource.0.offset, resource.name(), id)
}

pub(super) fn resource_at(bundle: &mut Element, index: usize) -> Option<&mut Element> {
    resource_mut(at_mut(bundle, &[index as u32])?)
}

/// The entries whose resources no other field holds.
#[derive(Default)]
pub(super) struct Free {
    /// Each one's index and its resource's type.
    entries: Vec<(usize, Name)>,
    slices: Slices,
}

impl Free {
    pub fn of(bundle: &Element, slices: Slices) -> Self {
        let free = resources(bundle)
            .filter(|(index, entry, _)| slices.is_held(*index) && !entry.0.notes.has(INLINED));
        Self { entries: free.map(|(index, _, resource)| (index, resource.0.name.clone())).collect(), slices }
    }

    /// Takes the resources of a slot, and leaves only their identities.
    pub fn take<'a>(&'a self, bundle: &'a mut Element, slot: &'a str) -> impl Iterator<Item = Element> {
        let slot = split(slot);
        let take = move |index: usize| {
            let resource = resource_at(bundle, index)?;
            let mut vacancy = Element::absent();
            (vacancy.0.name, vacancy.0.offset) = (resource.0.name.clone(), resource.0.offset);
            value_of(resource, "id").into_iter().for_each(|id| vacancy.set_attribute("id", id));
            if !slot.1.is_empty() {
                vacancy.set_attribute(SLICE, slot.1);
            }
            Some(std::mem::replace(resource, vacancy))
        };
        let own = self.entries.iter().filter(move |(index, name)| self.slices.is_in(*index, name, slot));
        own.map(|free| free.0).filter_map(take)
    }
}

/// The attribute in which a vacancy notes the slice that its resource was in.
const SLICE: &str = "slice";

impl Entries {
    pub fn of(bundle: &Element) -> Self {
        let mut states = vec![State::AsRead; bundle.0.nodes.len()];
        let mut vacancies = Vec::with_capacity(states.len());
        for (index, _, vacancy) in resources(bundle).filter(|(.., resource)| resource.0.absent) {
            states[index] = State::Vacant;
            vacancies.push((vacancy.clone(), Some(index)));
        }
        sorting::by(&mut vacancies, &|a, b| identity(&a.0).cmp(&identity(&b.0)));
        let (slices, leaves_ids, urls, counts, reordered, put) = Default::default();
        Self { states, slices, leaves_ids, vacancies, urls, counts, reordered, put }
    }

    pub fn put(&mut self, bundle: &mut Element, slot: &'static str, values: Vec<Element>, is_list: bool) {
        let (name, slice) = split(slot);
        let mut order = Vec::with_capacity(values.len());
        for mut resource in values {
            resource.set_name(name);
            resource.0.absent = false;
            self.put.push((resource.address(), slot));
            let own = self.own_entry(identity(&resource));
            let is_vacant = |(index, _, old): &(usize, &Element, &Element)| {
                self.states[*index] == State::Vacant
                    && old.name() == name
                    && old.attribute(SLICE).unwrap_or_default() == slice
            };
            let vacant = if own.is_none() && !is_list { resources(bundle).find(is_vacant) } else { None };
            order.push(match (own, vacant.map(|(index, _, old)| (index, identity(old).2.map(Text::from)))) {
                (Some(index), _) => self.fill(bundle, index, resource, State::AsRead),
                (None, Some((index, id))) => {
                    if let Some(id) = id.filter(|_| resource.child("id").is_none()) {
                        set_id(&mut resource, &id);
                    }
                    self.fill(bundle, index, resource, State::Replaced)
                }
                (None, None) => self.add(bundle, resource),
            });
        }
        order.iter().for_each(|index| self.slices.set(*index, slice));
        let is_kept = order.iter().any(|index| self.states[*index] == State::AsRead);
        let was_read = || self.vacancies.iter().any(|(vacancy, _)| vacancy.name() == name);
        if !is_list && !is_kept && slice.is_empty() && was_read() {
            self.supersede(bundle, name);
        }
        self.reordered.extend((!order.is_sorted()).then_some(order));
    }

    /// Gives out the first entry that a resource left.
    fn own_entry(&mut self, resource: Identity) -> Option<usize> {
        let first = self
            .vacancies
            .partition_point(|(own, index)| (identity(own), index.is_some()) < (resource, true));
        self.vacancies.get_mut(first).filter(|(own, _)| identity(own) == resource)?.1.take()
    }

    /// The further copies of a single field's resource go when that is replaced or removed.
    fn supersede(&mut self, bundle: &mut Element, name: &str) {
        let is_copy = |(index, entry, resource): &(usize, &Element, &Element)| {
            self.states[*index] == State::AsRead && same(resource.name(), name) && !entry.0.notes.has(INLINED)
        };
        for index in resources(bundle).filter(is_copy).map(|found| found.0).collect::<Vec<_>>() {
            self.vacate(bundle, index);
        }
    }

    pub fn vacate(&mut self, bundle: &mut Element, index: usize) {
        self.states[index] = State::Vacant;
        resource_at(bundle, index).into_iter().for_each(|resource| resource.0.absent = true);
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
            self.urls
                .extend(bundle.children().filter_map(|entry| value_of(entry, "fullUrl")).map(str::to_owned));
        }
        let count = self.counts.entry(resource.0.name.clone()).or_default();
        let own = value_of(&resource, "id").filter(|id| is_uuid(id)).map(str::to_ascii_lowercase);
        let derived = std::iter::repeat_with(|| {
            *count += 1;
            derived_uuid((value_of(bundle, "id"), resource.name(), *count))
        });
        let mut candidates = own.clone().into_iter().chain(derived);
        let uuid = candidates.find(|uuid| self.urls.insert(format!("urn:uuid:{uuid}"))).unwrap_or_default();
        if resource.child("id").is_none() && !self.leaves_ids {
            set_id(&mut resource, &uuid);
        }
        let entry = Element::new("entry").with_child(primitive("fullUrl", format!("urn:uuid:{uuid}")));
        bundle.push(entry.with_child(Element::new("resource").with_child(resource)));
        bundle.0.unordered = true;
        self.states.push(State::Added);
        self.states.len() - 1
    }

    /// Gives the entries of each list its order, puts a new header first, and removes those that stayed vacant.
    pub fn finish(self, bundle: &mut Element, model: &'static Model) {
        for order in self.reordered {
            let mut places = order.clone();
            sorting::by_rank(&mut places, |index| *index);
            let ranks = order.iter().filter_map(|index| places.binary_search(index).ok()).collect();
            sorting::permute(ranks, &mut |a, b| bundle.0.nodes.swap(places[a], places[b]));
        }
        let is_new_header = |(index, _, resource): &(usize, &Element, &Element)| {
            self.states[*index] == State::Added && resource.name() == "MessageHeader"
        };
        let header = resources(bundle).find(is_new_header).map(|found| found.0);
        let (first, mut states) = (resources(bundle).next().map(|found| found.0), self.states);
        if let Some((first, header)) = first.zip(header) {
            bundle.0.nodes[first..=header].rotate_right(1);
            states[first..=header].rotate_right(1);
        }
        let mut states = states.into_iter();
        bundle.0.nodes.retain(|_| states.next() != Some(State::Vacant));
        bundle.children_mut().for_each(|entry| entry.0.notes.set(INLINED, false));
        note_misplaced(bundle, model, self.put);
    }
}

/// Marks the resources that a reader would not find in the fields that they were put in.
fn note_misplaced(bundle: &mut Element, model: &'static Model, mut put: Vec<(usize, &'static str)>) {
    sorting::by_rank(&mut put, |own| own.0);
    let misplaced = |own: Placed| {
        let slot = put[put.binary_search_by_key(&own.resource.address(), |own| own.0).ok()?].1;
        let slice = split(slot).1;
        let is_in_slice = own.slot.is_some_and(|own| slice.is_empty() || own.slice == slice);
        (!is_in_slice || matches!(own.standing, Standing::Withheld(_))).then_some((own.node, slot))
    };
    let placed = placement::place(&Scope::new(bundle, &DIALECT), model);
    for (index, slot) in placed.into_iter().filter_map(misplaced).collect::<Vec<_>>() {
        let doubt = Doubt::Misplaced(placement::slot_named(model, slot).map(|row| row.mark()));
        resource_at(bundle, index).into_iter().for_each(|resource| resource.0.doubt = Some(doubt));
    }
}
