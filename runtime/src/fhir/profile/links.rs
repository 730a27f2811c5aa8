//! The references of a typed message, which its user neither follows nor writes.

use std::sync::OnceLock;

use foldhash::{HashMap, HashSet};

use super::entries::{Entries, State, identity, resource_at};
use super::route::{Position, Route, inlined, position, stand_in, take_inlined};
use super::slots::Slices;
use super::{child_value, entries_of, resource_of};
use crate::Element;
use crate::document::{Doubt, Name, Node, Notes, Shared};
use crate::engine::Scope;
use crate::fhir::placement::{Copies, resources, split};
use crate::fhir::references::{forbidden_target, resolve};
use crate::fhir::{DIALECT, primitive, value_of};
use crate::tables::Model;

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
    resource: Node<'e>,
    reference: Node<'e>,
    target: Option<Node<'e>>,
    target_entry: Option<Node<'e>>,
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
        entries_of(bundle)
            .filter(move |(.., resource)| resource.name() == name && !resource.has(Notes::ABSENT))
    }

    /// The reference that this link repeats.
    fn followed(&self, bundle: &Element) -> Option<Element> {
        let Target::SameAs(name, path) = self.to else { return None };
        let (.., resource) = entries_of(bundle).find(|(.., resource)| resource.name() == name)?;
        let mut reference = path.split('/').try_fold(resource, |parent, step| parent.child(step))?.clone();
        take_inlined(&mut reference);
        Some(reference)
    }
}

/// The resource that a Reference points to, as seen from a bundle's first entry.
pub(super) fn resolve_among(mut bundle: Element, reference: Element) -> Option<Element> {
    bundle.set_name("Bundle");
    let bundle = bundle.into_root();
    let (url, (_, first)) = (child_value(&reference, "reference")?, resources(bundle.node()).next()?);
    Some(bundle.element(crate::fhir::references::resolve_from(first, url)?))
}

fn find<'e>(bundle: Node<'e>, links: &'static [Link]) -> Vec<Found<'e>> {
    let (scope, mut found) = (Scope::new(bundle, &DIALECT), Vec::new());
    let all: Vec<_> = resources(bundle).filter(|own| !own.1.has(Notes::ABSENT)).collect();
    for link in links.iter().filter(|link| matches!(link.to, Target::Held(_) | Target::Chosen(_))) {
        let name = Name::new(link.from.closed().name);
        for &(entry, resource) in all.iter().filter(|own| own.1.has_name(name)) {
            for reference in link.route().locate(resource) {
                let target = resolve(reference).filter(|target| !target.has(Notes::ABSENT));
                let is_foreign = match (target, &link.to) {
                    (Some(target), Target::Held(name)) => *name != target.name(),
                    (None, Target::Held(name)) => forbidden_target(&scope, reference, &[name]).is_some(),
                    _ => false,
                };
                let target = target.filter(|_| !is_foreign);
                let is_entry =
                    |own: &Node| own.is("entry") && own.parent().is_some_and(|own| own.is_same(bundle));
                let target_entry = target.and_then(|target| target.lineage().nth(2)).filter(is_entry);
                found.push(Found {
                    link,
                    entry: entry.position(),
                    resource,
                    reference,
                    target,
                    target_entry,
                    is_foreign,
                });
            }
        }
    }
    found
}

/// Notes in a bundle which entries its fields hold, and which references they hold the targets of.
pub(super) fn follow(shared: &mut Shared, model: &'static Model, links: &'static [Link]) {
    const ALL: Notes = Notes::HELD.and(Notes::FOREIGN).and(Notes::INLINED);
    if shared.node().subtree().any(|own| own.has(ALL)) {
        let document = shared.document_mut();
        (0..document.len() as u32).for_each(|index| document.note(index, ALL, false));
    }
    let bundle = shared.node();
    let (slices, mut room) = (Slices::of(bundle, model), Copies::default());
    let held = resources(bundle).filter(|own| slices.is_held(own.0.position()));
    let mut notes: Vec<_> = held.map(|own| (own.0.index(), Notes::HELD, true)).collect();
    for found in find(bundle, links).into_iter().filter(|found| slices.is_held(found.entry)) {
        let (reference, entry) = (found.reference.index(), found.target_entry);
        let may_choose = |at: usize, name| slices.is_held(at) && found.link.may_choose(&slices, at, name);
        match (found.target, &found.link.to) {
            _ if found.is_foreign || entry.is_some_and(|own| slices.is_withheld(own.position())) => {
                notes.push((reference, Notes::FOREIGN, true));
            }
            // Past the limit the message has an error, and the field only what its reference says.
            (Some(target), Target::Held(_)) if room.add(bundle, target) => {
                notes.push((reference, Notes::HELD, true));
                notes.extend(entry.into_iter().flat_map(|own| {
                    [(own.index(), Notes::INLINED, true), (own.index(), Notes::HELD, false)]
                }));
            }
            (Some(target), Target::Chosen(_))
                if entry.is_some_and(|own| may_choose(own.position(), target.name())) =>
            {
                notes.push((reference, Notes::HELD, true));
            }
            _ => {}
        }
    }
    let document = shared.document_mut();
    notes.into_iter().for_each(|(index, notes, is_on)| document.note(index, notes, is_on));
}

fn reference_to(bundle: &Element, entry: usize) -> Option<Element> {
    let entry = bundle.at(&[entry])?;
    let relative = || {
        let resource = resource_of(entry)?;
        Some(format!("{}/{}", resource.name(), child_value(resource, "id")?))
    };
    let url = child_value(entry, "fullUrl").map(str::to_owned).or_else(relative)?;
    Some(Element::unnamed().with_child(primitive("reference", url)))
}

/// Moves each inlined resource to an entry, and supplies the references that the message's changes call for.
pub(super) fn connect(bundle: &mut Element, entries: &mut Entries, links: &'static [Link]) {
    bundle.set_name("Bundle");
    let followed_before: Vec<_> = links.iter().map(|link| link.followed(bundle)).collect();
    let (held, has_moved) = place_held(bundle, entries, links);
    let is_loose = |index: usize, entry: &Element| entry.has(Notes::INLINED) && !held.contains(&index);
    let loose: Vec<_> =
        entries_of(bundle).filter(|(index, entry, _)| is_loose(*index, entry)).map(|found| found.0).collect();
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
    if loose.is_empty() {
        return Vec::new();
    }
    let (bundle, mut supplied) = (bundle.snapshot(), HashSet::default());
    for link in links.iter().filter(|link| !matches!(link.to, Target::Held(_) | Target::Chosen(_))) {
        for (_, resource) in resources(bundle.node()).filter(|own| own.1.name() == link.from.closed().name) {
            supplied.extend(link.route().locate(resource).into_iter().map(Node::index));
        }
    }
    let others = bundle.node().elements().filter(|own| !supplied.contains(&own.index()));
    let used: HashSet<_> = others.filter_map(|own| value_of(own, "reference")).collect();
    let is_unused = |(entry, resource): &(Node, Node)| {
        let relative = format!("{}/{}", resource.name(), value_of(*resource, "id").unwrap_or_default());
        loose.binary_search(&entry.position()).is_ok()
            && !used.contains(&*relative)
            && value_of(*entry, "fullUrl").is_none_or(|url| !used.contains(url))
    };
    resources(bundle.node()).filter(is_unused).map(|found| found.0.position()).collect()
}

/// Gives each held resource an entry. Tells which entries are held, and whether any reference has changed.
fn place_held(bundle: &mut Element, entries: &mut Entries, links: &'static [Link]) -> (HashSet<usize>, bool) {
    let (mut held, written) = (HashSet::default(), bundle.snapshot());
    let judge = |found: Found| {
        let (value, target_entry) = (inlined(found.reference)?, found.target_entry.map(Node::position));
        let stand_in = || stand_in(&written.at(found.reference.index()), value.name()).into_snapshot();
        let is_unchanged = match (found.target, &found.link.to) {
            (Some(target), Target::Chosen(_)) => {
                let is_meant = |index| found.link.may_choose(&entries.slices, index, value.name());
                target.name() == value.name() && target_entry.is_none_or(is_meant)
            }
            (Some(target), _) if target.equals(value) => true,
            (_, Target::Chosen(_)) => false,
            _ => !value.is_built() && value.equals(stand_in().node()),
        };
        held.extend(target_entry.filter(|_| is_unchanged));
        let edited = target_entry.filter(|_| found.target.map(identity) == Some(identity(value)));
        Some((found.link, found.entry, position(found.reference, found.resource), is_unchanged, edited))
    };
    let judged: Vec<_> = find(written.node(), links).into_iter().filter_map(judge).collect();
    // Equal resources share an entry, whichever fields hold them.
    let (mut by_content, mut has_moved) = (None, false);
    for (link, entry, position, is_unchanged, edited) in judged {
        let reference = resource_at(bundle, entry).and_then(|resource| resource.at_mut(&position));
        let Some(mut value) = reference.and_then(take_inlined).filter(|_| !is_unchanged) else { continue };
        let live = entries_of(bundle).filter(|(.., resource)| !resource.has(Notes::ABSENT));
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
            let reference = resource_at(bundle, entry).and_then(|resource| resource.at_mut(&position));
            reference.into_iter().for_each(|reference| reference.edit().doubt = Some(Doubt::Misplaced(None)));
        }
        if let Some((old, mut new)) =
            resource_at(bundle, entry).and_then(|resource| resource.at_mut(&position)).zip(new)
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
    let mut entries = Entries::of(bundle, std::iter::empty());
    entries.states.fill(State::Replaced);
    entries.slices = Slices::of(bundle.snapshot().node(), model);
    supply(bundle, &entries, links, &vec![None; links.len()]);
}

fn supply(
    bundle: &mut Element,
    entries: &Entries,
    links: &'static [Link],
    followed_before: &[Option<Element>],
) {
    let url_state =
        |(index, entry, _)| Some((child_value(entry, "fullUrl")?.to_owned(), entries.states[index]));
    let states: HashMap<String, State> = entries_of(bundle).filter_map(url_state).collect();
    for (link, followed_before) in links.iter().zip(followed_before) {
        let of_types = |slots: &[&str]| {
            let live = entries_of(bundle).filter(|(index, _, resource)| {
                !resource.has(Notes::ABSENT)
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
            let is_stale = |reference: &Element| match child_value(reference, "reference") {
                None => is_new && reference.is_empty(),
                url if url == moved_from.and_then(|before| child_value(before, "reference")) => true,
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
    let found = route.positions(resource);
    let (stale, kept): (Vec<_>, Vec<_>) =
        found.iter().partition(|position| resource.at(position).is_some_and(is_stale));
    let urls: HashSet<_> =
        kept.iter().filter_map(|position| child_value(resource.at(position)?, "reference")).collect();
    let is_wanted = |(reference, is_added): &&(Element, bool)| match is_list {
        true => {
            (is_new || *is_added) && child_value(reference, "reference").is_none_or(|url| !urls.contains(url))
        }
        false => kept.is_empty() && (is_new || *is_added || !stale.is_empty()),
    };
    let mut wanted: Vec<_> = targets.iter().filter(is_wanted).map(|target| target.0.clone()).collect();
    let stale: Vec<_> = stale.into_iter().cloned().collect();
    // A resource from another message may be about another patient.
    let was_set = |position: &Position| {
        resource
            .at(position)
            .is_some_and(|old| old.child("reference").is_some() && !old.has(Notes::CONFIRMED))
    };
    if is_new && stale.iter().any(was_set) {
        let doubt = if is_list || ["focus", "supportingInfo"].contains(&link.path) {
            Doubt::Relisted
        } else {
            Doubt::Redirected
        };
        wanted.iter_mut().for_each(|reference| reference.edit().doubt = Some(doubt));
    }
    // In a list, what stands beside a stale reference describes its target, and goes with it.
    let added = if is_list { std::mem::take(&mut wanted) } else { Vec::new() };
    route.set(resource, &stale, wanted, is_list);
    added.into_iter().for_each(|reference| route.add(resource, reference, true));
}
