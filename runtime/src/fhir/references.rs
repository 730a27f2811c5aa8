//! From a Reference to the resource that it points to, in its own resource or in the bundle around it.

use std::cell::OnceCell;
use std::collections::HashMap;

use super::{is_resource_name, value_of};
use crate::Element;
use crate::engine::{Place, Scope};

/// What `resolve()` needs to know of a document.
#[derive(Default)]
pub(crate) struct References<'e>(OnceCell<HashMap<Key<'e>, Option<&'e Element>>>);

/// The resource or bundle in which a name holds, and the name: a prefix, which tells names of each sort apart,
/// and the rest.
type Key<'e> = (*const (), &'e str, &'e str);

const CONTAINED: &str = "#";
const FULL_URL: &str = "";

pub(super) fn address(element: &Element) -> *const () {
    std::ptr::from_ref(&*element.0).cast()
}

pub(super) fn resource_in(entry: &Element) -> Option<&Element> {
    entry.child("resource")?.children().next()
}

fn index<'e>(owner: &'e Element, targets: &mut HashMap<Key<'e>, Option<&'e Element>>) {
    for resource in owner.children_named("contained").flat_map(Element::children) {
        if let Some(id) = value_of(resource, "id") {
            targets.entry((address(owner), CONTAINED, id)).or_insert(Some(resource));
        }
    }
    for entry in owner.children_named("entry").filter(|_| owner.name() == "Bundle") {
        let Some(resource) = resource_in(entry) else { continue };
        if let Some(url) = value_of(entry, "fullUrl") {
            targets.entry((address(owner), FULL_URL, url)).or_insert(Some(resource));
        }
        if let Some(id) = value_of(resource, "id").filter(|_| is_resource_name(resource.name())) {
            // An id that two resources share names neither.
            let known = targets.entry((address(owner), resource.name(), id));
            known.and_modify(|known| *known = None).or_insert(Some(resource));
        }
        index(resource, targets);
    }
}

/// The resource that a Reference points to.
pub(crate) fn resolve<'e>(scope: &Scope<'e>, reference: &Place<'e, '_>) -> Option<&'e Element> {
    let url = value_of(reference.element, "reference")?;
    let targets = scope.references.0.get_or_init(|| {
        let mut targets = HashMap::with_capacity(64);
        index(scope.root, &mut targets);
        targets
    });
    let find = |owner: &Element, prefix: &str, name: &str| *targets.get(&(address(owner), prefix, name))?;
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
