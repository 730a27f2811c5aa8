//! The references of a typed message, which its user neither follows nor writes.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::sync::OnceLock;

use super::entries::{Entries, State, identity, resource_at};
use super::route::{Position, Route, at, at_mut, inlined, put_inlined, stand_in, take_inlined};
use super::slots::Slices;
use super::{FOREIGN, INLINED};
use crate::element::{CONFIRMED, Doubt, same};
use crate::engine::{Place, Scope};
use crate::fhir::placement::{Copies, at_resource, resources, split};
use crate::fhir::references::{forbidden_target, resolve};
use crate::fhir::{DIALECT, primitive, value_of};
use crate::tables::Model;
use crate::{Element, sorting};

/// The references at a path in each resource of a type.
pub struct Link {
    from: &'static Model,
    path: &'static str,
    to: Target,
    /// The slice of entries whose references are supplied, if not all of the type.
    slice: &'static str,
    route: OnceLock<Route>,
}

pub enum Target {
    /// A resource of this type, which the field holds.
    Held(&'static str),
    /// The resource in the one of these slots whose type the field names.
    Chosen(&'static [&'static str]),
    /// The one resource in this slot.
    Single(&'static str),
    /// Each resource in these slots.
    Each(&'static [&'static str]),
    /// Whatever the reference at a path in the resource of a type points to.
    SameAs(&'static str, &'static str),
}

/// A Reference of a `Held` or `Chosen` link, and what it points to.
struct Found<'e> {
    link: &'static Link,
    entry: usize,
    position: Position,
    reference: &'e Element,
    target: Option<&'e Element>,
    target_entry: Option<usize>,
    /// It points to another type than a `Held` link's, in the message or outside.
    is_foreign: bool,
}

impl Link {
    pub const fn new(from: &'static Model, path: &'static str, to: Target) -> Self {
        Self { from, path, to, slice: "", route: OnceLock::new() }
    }

    pub const fn within(mut self, slice: &'static str) -> Self {
        self.slice = slice;
        self
    }

    /// Whether a reference may be chosen to point to an entry.
    fn may_choose(&self, slices: &Slices, index: usize, name: &str) -> bool {
        matches!(self.to, Target::Chosen(slots) if slots.iter().any(|slot| slices.is_in(index, name, split(slot))))
    }

    fn route(&self) -> &Route {
        self.route.get_or_init(|| Route::new(self.from, self.path))
    }

    fn sources<'e>(
        &self,
        bundle: &'e Element,
    ) -> impl Iterator<Item = (usize, &'e Element, &'e Element)> + use<'e> {
        let name = self.from.closed().name;
        resources(bundle).filter(move |(.., resource)| resource.name() == name && !resource.0.absent)
    }

    /// The reference that this link repeats.
    fn followed(&self, bundle: &Element) -> Option<Element> {
        let Target::SameAs(name, path) = self.to else { return None };
        let (.., resource) = resources(bundle).find(|(.., resource)| resource.name() == name)?;
        let mut reference = path.split('/').try_fold(resource, |parent, step| parent.child(step))?.clone();
        take_inlined(&mut reference);
        Some(reference)
    }
}

pub(super) fn resolve_from<'e>(
    scope: &Scope<'e>,
    entry: &'e Element,
    resource: &'e Element,
    reference: &'e Element,
) -> Option<&'e Element> {
    let target = at_resource(scope, entry, resource, |own| {
        resolve(scope, &Place { element: reference, parent: Some(own) })
    });
    target.filter(|target| !target.0.absent)
}

/// The `resource` element of the entry that a Reference points to, as seen from the first entry.
pub(super) fn resolve_among(bundle: &Element, reference: &Element) -> Option<Element> {
    let mut bundle = bundle.clone();
    bundle.set_name("Bundle");
    let (_, entry, resource) = resources(&bundle).next()?;
    resolve_from(&Scope::new(&bundle, &DIALECT), entry, resource, reference).cloned()
}

fn find<'e>(bundle: &'e Element, links: &'static [Link]) -> Vec<Found<'e>> {
    let (scope, mut found) = (Scope::new(bundle, &DIALECT), Vec::new());
    let all = resources(bundle).filter(|(.., resource)| !resource.0.absent);
    // Each link searches by name, so the names lie side by side.
    let all: Vec<_> = all.map(|(index, entry, resource)| (resource.name(), index, entry, resource)).collect();
    let mut entries: Vec<_> =
        all.iter().map(|(_, index, _, resource)| (resource.address(), *index)).collect();
    sorting::by_rank(&mut entries, |entry| entry.0);
    for link in links.iter().filter(|link| matches!(link.to, Target::Held(_) | Target::Chosen(_))) {
        let name = link.from.closed().name;
        for &(_, entry, entry_element, resource) in all.iter().filter(|own| same(own.0, name)) {
            for position in link.route().locate(resource) {
                let Some(reference) = at(resource, &position) else { continue };
                let target = resolve_from(&scope, entry_element, resource, reference);
                let is_foreign = match (target, &link.to) {
                    (Some(target), Target::Held(name)) => *name != target.name(),
                    (None, Target::Held(name)) => {
                        forbidden_target(&scope, &Place { element: reference, parent: None }, &[name])
                            .is_some()
                    }
                    _ => false,
                };
                let target = target.filter(|_| !is_foreign);
                let at = target
                    .and_then(|target| entries.binary_search_by_key(&target.address(), |entry| entry.0).ok());
                found.push(Found {
                    link,
                    entry,
                    position,
                    reference,
                    target,
                    target_entry: at.map(|at| entries[at].1),
                    is_foreign,
                });
            }
        }
    }
    found
}

/// Copies into each held reference its resource, and into each chosen one its resource's name.
pub(super) fn inline(bundle: &mut Element, slices: &Slices, links: &'static [Link]) {
    let (mut copies, mut foreign, mut room) = (Vec::new(), Vec::new(), Copies::default());
    for found in find(bundle, links).into_iter().filter(|found| slices.is_held(found.entry)) {
        let Found { link, entry, position, target, target_entry, is_foreign, .. } = found;
        match (target, &link.to) {
            _ if is_foreign || target_entry.is_some_and(|index| slices.is_withheld(index)) => {
                foreign.push((entry, position))
            }
            // Past the limit the message has an error, and the field only what its reference says.
            (Some(target), Target::Held(_)) if room.add(bundle, target) => {
                copies.push((entry, position, target.clone(), target_entry));
            }
            (Some(target), Target::Chosen(_))
                if target_entry.is_some_and(|index| {
                    slices.is_held(index) && link.may_choose(slices, index, target.name())
                }) =>
            {
                copies.push((entry, position, Element::new(target.name()), None));
            }
            _ => {}
        }
    }
    for (entry, position) in foreign {
        let reference = resource_at(bundle, entry).and_then(|resource| at_mut(resource, &position));
        reference.into_iter().for_each(|reference| reference.0.notes.set(FOREIGN, true));
    }
    for (entry, position, copy, held_entry) in copies {
        if let Some(reference) = resource_at(bundle, entry).and_then(|resource| at_mut(resource, &position)) {
            put_inlined(reference, copy);
        }
        if let Some(held) = held_entry.and_then(|index| at_mut(bundle, &[index as u32])) {
            held.0.notes.set(INLINED, true);
        }
    }
}

fn reference_to(bundle: &Element, entry: usize) -> Option<Element> {
    let entry = at(bundle, &[entry as u32])?;
    let relative = || {
        let resource = crate::fhir::references::resource_in(entry)?;
        Some(format!("{}/{}", resource.name(), value_of(resource, "id")?))
    };
    let url = value_of(entry, "fullUrl").map(str::to_owned).or_else(relative)?;
    Some(Element::unnamed().with_child(primitive("reference", url)))
}

/// Undoes [`inline`], and supplies the references that the message's changes call for.
pub(super) fn connect(bundle: &mut Element, entries: &mut Entries, links: &'static [Link]) {
    bundle.set_name("Bundle");
    let followed_before: Vec<_> = links.iter().map(|link| link.followed(bundle)).collect();
    let (held, has_moved) = place_held(bundle, entries, links);
    let is_loose = |index: usize, entry: &Element| entry.0.notes.has(INLINED) && !held.contains(&index);
    let loose: Vec<_> =
        resources(bundle).filter(|(index, entry, _)| is_loose(*index, entry)).map(|found| found.0).collect();
    if !has_moved && loose.is_empty() && entries.states.iter().all(|state| *state == State::AsRead) {
        return;
    }
    for index in unused(bundle, links, &loose) {
        entries.vacate(bundle, index);
    }
    supply(bundle, entries, links, &followed_before);
}

/// Of the entries that no field holds any longer, those to which only supplied references point.
fn unused(bundle: &Element, links: &'static [Link], loose: &[usize]) -> Vec<usize> {
    fn collect<'e>(element: &'e Element, supplied: &HashSet<usize>, urls: &mut HashSet<&'e str>) {
        urls.extend(value_of(element, "reference").filter(|_| !supplied.contains(&element.address())));
        element.children().for_each(|child| collect(child, supplied, urls));
    }
    if loose.is_empty() {
        return Vec::new();
    }
    let (mut supplied, mut used) = (HashSet::new(), HashSet::new());
    for link in links.iter().filter(|link| !matches!(link.to, Target::Held(_) | Target::Chosen(_))) {
        for (.., resource) in link.sources(bundle) {
            supplied.extend(
                link.route()
                    .locate(resource)
                    .iter()
                    .filter_map(|position| at(resource, position))
                    .map(Element::address),
            );
        }
    }
    collect(bundle, &supplied, &mut used);
    let is_unused = |(index, entry, resource): &(usize, &Element, &Element)| {
        let relative = format!("{}/{}", resource.name(), value_of(resource, "id").unwrap_or_default());
        loose.binary_search(index).is_ok()
            && !used.contains(&*relative)
            && value_of(entry, "fullUrl").is_none_or(|url| !used.contains(url))
    };
    resources(bundle).filter(is_unused).map(|found| found.0).collect()
}

/// Gives each held resource an entry. Tells which entries are held, and whether any reference has changed.
fn place_held(
    bundle: &mut Element,
    entries: &mut Entries,
    links: &'static [Link],
) -> (BTreeSet<usize>, bool) {
    let mut held = BTreeSet::new();
    let judge = |found: Found| {
        let value = inlined(found.reference)?;
        let is_unchanged = match (found.target, &found.link.to) {
            (Some(target), Target::Chosen(_)) => {
                let is_meant = |index| found.link.may_choose(&entries.slices, index, value.name());
                target.name() == value.name() && found.target_entry.is_none_or(is_meant)
            }
            (Some(target), _) if target == value => true,
            (_, Target::Chosen(_)) => false,
            _ => !value.is_built() && *value == stand_in(found.reference, value.name()),
        };
        held.extend(found.target_entry.filter(|_| is_unchanged));
        let edited = found.target_entry.filter(|_| found.target.map(identity) == Some(identity(value)));
        Some((found.link, found.entry, found.position, is_unchanged, edited))
    };
    let judged: Vec<_> = find(bundle, links).into_iter().filter_map(judge).collect();
    // Equal resources share an entry, whichever fields hold them.
    let (mut by_content, mut has_moved) = (None, false);
    for (link, entry, position, is_unchanged, edited) in judged {
        let reference = resource_at(bundle, entry).and_then(|resource| at_mut(resource, &position));
        let Some(mut value) = reference.and_then(take_inlined).filter(|_| !is_unchanged) else { continue };
        let live = resources(bundle).filter(|(.., resource)| !resource.0.absent);
        let target = if matches!(link.to, Target::Chosen(_)) {
            let of_type = live.filter(|(.., resource)| resource.name() == value.name());
            of_type.map(|found| found.0).find(|index| link.may_choose(&entries.slices, *index, value.name()))
        } else {
            let key = |resource: &Element| format!("{resource:?}");
            let by_content: &mut HashMap<_, _> = by_content
                .get_or_insert_with(|| live.map(|(index, _, resource)| (key(resource), index)).collect());
            let index = *by_content.entry(key(&value)).or_insert_with(|| {
                match edited.filter(|index| !held.contains(index)) {
                    Some(index) => entries.fill(bundle, index, value, State::Replaced),
                    None => {
                        // An edited copy leaves its id to the original, which another field still holds.
                        value.retain_children(|child| edited.is_none() || child.name() != "id");
                        entries.add(bundle, value)
                    }
                }
            });
            held.insert(index);
            Some(index)
        };
        let new = target.filter(|_| target != edited).and_then(|target| reference_to(bundle, target));
        if target.is_none() {
            let reference = resource_at(bundle, entry).and_then(|resource| at_mut(resource, &position));
            reference.into_iter().for_each(|reference| reference.0.doubt = Some(Doubt::Misplaced(None)));
        }
        if let Some((old, mut new)) =
            resource_at(bundle, entry).and_then(|resource| at_mut(resource, &position)).zip(new)
        {
            new.set_name(old.name());
            (*old, has_moved) = (new, true);
        }
    }
    (held, has_moved)
}

/// Supplies each reference that a bundle's resources lack, as if all of them were new to it.
pub(super) fn supply_all(bundle: &mut Element, model: &'static Model, links: &'static [Link]) {
    bundle.set_name("Bundle");
    let mut entries = Entries::of(bundle);
    entries.states.fill(State::Replaced);
    entries.slices = Slices::of(bundle, model);
    supply(bundle, &entries, links, &vec![None; links.len()]);
}

fn supply(
    bundle: &mut Element,
    entries: &Entries,
    links: &'static [Link],
    followed_before: &[Option<Element>],
) {
    let url_state = |(index, entry, _)| Some((value_of(entry, "fullUrl")?.to_owned(), entries.states[index]));
    let states: HashMap<String, State> = resources(bundle).filter_map(url_state).collect();
    for (link, followed_before) in links.iter().zip(followed_before) {
        let of_types = |slots: &[&str]| {
            let live = resources(bundle).filter(|(index, _, resource)| {
                !resource.0.absent
                    && slots.iter().any(|slot| entries.slices.is_in(*index, resource.name(), split(slot)))
            });
            live.filter_map(|(index, ..)| {
                Some((reference_to(bundle, index)?, entries.states[index] == State::Added))
            })
            .collect()
        };
        // Each reference to supply, and whether its target is new to the message.
        let targets: Vec<(Element, bool)> = match link.to {
            Target::Held(_) | Target::Chosen(_) => continue,
            Target::Single(name) => {
                Some(of_types(&[name])).filter(|all: &Vec<_>| all.len() == 1).unwrap_or_default()
            }
            Target::Each(names) => of_types(names),
            Target::SameAs(..) => {
                link.followed(bundle).map(|reference| (reference, false)).into_iter().collect()
            }
        };
        let moved_from =
            followed_before.as_ref().filter(|before| targets.iter().all(|now| now.0 != **before));
        let is_own = |index: &usize| link.slice.is_empty() || entries.slices.at(*index) == link.slice;
        for index in link.sources(bundle).map(|found| found.0).filter(is_own).collect::<Vec<_>>() {
            let is_new = entries.states[index] != State::AsRead;
            // A resource from elsewhere points to what is not here. A fault that was read stays one.
            let is_stale = |reference: &Element| match value_of(reference, "reference") {
                None => is_new && reference.0.nodes.is_empty(),
                url if url == moved_from.and_then(|before| value_of(before, "reference")) => true,
                Some(url) => match states.get(url) {
                    Some(state) => *state == State::Vacant,
                    None => is_new && url.starts_with("urn:") && !targets.is_empty(),
                },
            };
            if let Some(resource) = resource_at(bundle, index) {
                point(resource, link, &targets, is_new, &is_stale);
            }
        }
    }
}

fn point(
    resource: &mut Element,
    link: &Link,
    targets: &[(Element, bool)],
    is_new: bool,
    is_stale: &dyn Fn(&Element) -> bool,
) {
    let (route, is_list) = (link.route(), matches!(link.to, Target::Each(_)));
    let found = route.locate(resource);
    let (stale, kept): (Vec<_>, Vec<_>) =
        found.iter().partition(|position| at(resource, position).is_some_and(is_stale));
    let urls: HashSet<_> =
        kept.iter().filter_map(|position| value_of(at(resource, position)?, "reference")).collect();
    let is_wanted = |(reference, is_added): &&(Element, bool)| match is_list {
        true => {
            (is_new || *is_added) && value_of(reference, "reference").is_none_or(|url| !urls.contains(url))
        }
        false => kept.is_empty() && (is_new || *is_added || !stale.is_empty()),
    };
    let mut wanted: Vec<_> = targets.iter().filter(is_wanted).map(|target| target.0.clone()).collect();
    let stale: Vec<_> = stale.into_iter().cloned().collect();
    // A resource from another message may be about another patient.
    let was_set = |position: &Position| {
        at(resource, position)
            .is_some_and(|old| old.child("reference").is_some() && !old.0.notes.has(CONFIRMED))
    };
    if is_new && stale.iter().any(was_set) {
        let doubt = if is_list || ["focus", "supportingInfo"].contains(&link.path) {
            Doubt::Relisted
        } else {
            Doubt::Redirected
        };
        wanted.iter_mut().for_each(|reference| reference.0.doubt = Some(doubt));
    }
    // In a list, what stands beside a stale reference describes its target, and goes with it.
    let added = if is_list { std::mem::take(&mut wanted) } else { Vec::new() };
    route.set(resource, &stale, wanted, is_list);
    added.into_iter().for_each(|reference| route.add(resource, reference, true));
}
