//! From a Reference to the resource that it points to, in its own resource or in the bundle around it.

use std::cell::OnceCell;

use super::{is_resource_name, value_of};
use crate::Element;
use crate::engine::{Place, Scope};

/// What `resolve()` needs to know of a document: its resources, in order of the names that they go by.
#[derive(Default)]
pub(crate) struct References<'e> {
    by_url: OnceCell<Targets<'e>>,
    /// Few documents refer by id.
    by_id: OnceCell<Targets<'e>>,
}

type Targets<'e> = Vec<(Key<'e>, &'e Element)>;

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
const FULL_URL: &str = ":";

impl<'e> Key<'e> {
    fn new(owner: &Element, sort: &'e str, name: &'e str) -> Self {
        let ending = name.as_bytes().last_chunk().map_or(0, |bytes| u64::from_le_bytes(*bytes));
        Self { ending, owner: address(owner), sort, name }
    }
}

pub(super) fn address(element: &Element) -> *const () {
    std::ptr::from_ref(&*element.0).cast()
}

#[inline]
pub(super) fn resource_in(entry: &Element) -> Option<&Element> {
    entry.child("resource")?.children().next()
}

fn index<'e>(root: &'e Element, is_by_id: bool) -> Targets<'e> {
    fn add<'e>(owner: &'e Element, is_by_id: bool, targets: &mut Targets<'e>) {
        for resource in owner.children_named("contained").flat_map(Element::children).filter(|_| is_by_id) {
            targets.extend(value_of(resource, "id").map(|id| (Key::new(owner, CONTAINED, id), resource)));
        }
        for entry in owner.children_named("entry").filter(|_| owner.name() == "Bundle") {
            let Some(resource) = resource_in(entry) else { continue };
            let (sort, name) = if is_by_id {
                (resource.name(), value_of(resource, "id"))
            } else {
                (FULL_URL, value_of(entry, "fullUrl"))
            };
            targets.extend(name.map(|name| (Key::new(owner, sort, name), resource)));
            if is_by_id || resource.name() == "Bundle" {
                add(resource, is_by_id, targets);
            }
        }
    }
    let mut targets = Vec::with_capacity(root.0.nodes.len());
    add(root, is_by_id, &mut targets);
    targets.sort_by(|a, b| a.0.cmp(&b.0));
    targets
}

/// The resource that a Reference points to.
pub(crate) fn resolve<'e>(scope: &Scope<'e>, reference: &Place<'e, '_>) -> Option<&'e Element> {
    let url = value_of(reference.element, "reference")?;
    let find = |owner: &Element, sort: &str, name: &str| {
        let is_by_id = sort != FULL_URL;
        let targets = if is_by_id { &scope.references.by_id } else { &scope.references.by_url };
        let (targets, key) =
            (targets.get_or_init(|| index(scope.root, is_by_id)), Key::new(owner, sort, name));
        let start = targets.partition_point(|target| target.0.ending < key.ending);
        // Names that end alike are rare, but a long run of them must not be searched one by one.
        let alike = &targets[start..];
        let start = if alike.get(1).is_some_and(|next| next.0.ending == key.ending) {
            alike.partition_point(|target| target.0 < key)
        } else {
            0
        };
        let mut named = alike[start..].iter().take_while(|target| target.0 == key);
        // An id that two resources share names neither. A repeated `fullUrl` has its own finding.
        named.next().filter(|_| !is_by_id || named.next().is_none()).map(|target| target.1)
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
