//! From a Reference to the resource that it points to, in its own resource or in the bundle around it.

use std::cell::OnceCell;

use super::{is_resource_name, value_of};
use crate::Element;
use crate::engine::{Place, Scope};

/// What `resolve()` needs to know of a document: its resources, in order of the names that they go by.
#[derive(Default)]
pub(crate) struct References<'e>(OnceCell<Vec<(Key<'e>, &'e Element)>>);

/// A name, and the resource or bundle in which it holds.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key<'e> {
    /// The name's last bytes, which settle most comparisons, since URLs start alike.
    ending: u64,
    owner: *const (),
    /// `CONTAINED`, `FULL_URL`, or the type of a resource that is named by its id.
    sort: &'e str,
    name: &'e str,
}

const CONTAINED: &str = "#";
const FULL_URL: &str = "";

impl<'e> Key<'e> {
    fn new(owner: &Element, sort: &'e str, name: &'e str) -> Self {
        let ending = name.as_bytes().last_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
        Self { ending: ending.wrapping_add(sort.len() as u64), owner: address(owner), sort, name }
    }
}

pub(super) fn address(element: &Element) -> *const () {
    std::ptr::from_ref(&*element.0).cast()
}

pub(super) fn resource_in(entry: &Element) -> Option<&Element> {
    entry.child("resource")?.children().next()
}

fn index<'e>(owner: &'e Element, targets: &mut Vec<(Key<'e>, &'e Element)>) {
    for resource in owner.children_named("contained").flat_map(Element::children) {
        targets.extend(value_of(resource, "id").map(|id| (Key::new(owner, CONTAINED, id), resource)));
    }
    if owner.name() != "Bundle" {
        return;
    }
    for entry in owner.children_named("entry") {
        let Some(resource) = resource_in(entry) else { continue };
        targets.extend(value_of(entry, "fullUrl").map(|url| (Key::new(owner, FULL_URL, url), resource)));
        targets.extend(value_of(resource, "id").map(|id| (Key::new(owner, resource.name(), id), resource)));
        index(resource, targets);
    }
}

/// The resource that a Reference points to.
pub(crate) fn resolve<'e>(scope: &Scope<'e>, reference: &Place<'e, '_>) -> Option<&'e Element> {
    let url = value_of(reference.element, "reference")?;
    let targets = scope.references.0.get_or_init(|| {
        let mut targets = Vec::with_capacity(64);
        index(scope.root, &mut targets);
        targets.sort_by(|a, b| a.0.cmp(&b.0));
        targets
    });
    let find = |owner: &Element, sort: &str, name: &str| {
        let key = Key::new(owner, sort, name);
        let mut named = targets[targets.partition_point(|target| target.0 < key)..]
            .iter()
            .take_while(|target| target.0 == key);
        // An id that two resources share names neither. A repeated `fullUrl` has its own finding.
        named.next().filter(|_| sort == FULL_URL || named.next().is_none()).map(|target| target.1)
    };
    let mut ancestors = std::iter::successors(reference.parent, |place| place.parent);
    let is_in = |place: &Place, name: &str| place.parent.is_some_and(|parent| parent.element.name() == name);
    if let Some(id) = url.strip_prefix('#') {
        let owner =
            ancestors.find(|place| is_resource_name(place.element.name()) && !is_in(place, "contained"))?;
        return if id.is_empty() { Some(owner.element) } else { find(owner.element, CONTAINED, id) };
    }
    let entry = ancestors.find(|place| place.element.name() == "entry" && is_in(place, "Bundle"))?;
    let bundle = entry.parent?.element;
    if let Some(resource) = find(bundle, FULL_URL, url) {
        return Some(resource);
    }
    let url = url.split("/_history/").next()?;
    let Some((kind, id)) = url.split_once('/').filter(|(kind, _)| is_resource_name(kind)) else {
        return find(bundle, FULL_URL, url);
    };
    // A relative reference is on its own entry's server. Without one, only the type and id can be meant.
    let own_url = value_of(entry.element, "fullUrl").filter(|url| url.starts_with("http"));
    match own_url.and_then(|url| url.rsplitn(3, '/').nth(2)) {
        Some(server) => find(bundle, FULL_URL, &format!("{server}/{url}")),
        None => find(bundle, kind, id),
    }
}
