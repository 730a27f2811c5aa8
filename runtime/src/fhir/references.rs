//! From a Reference to the resource that it points to, in its own resource or in the bundle around it.

use super::{is_resource_name, value_of};
use crate::Element;
use crate::engine::{Index, Place, Scope};

/// The sorts of name that a resource goes by, beside its type and id.
const CONTAINED: &str = "#";
const FULL_URL: &str = ":";

#[inline]
pub(super) fn resource_in(entry: &Element) -> Option<&Element> {
    entry.child("resource")?.children().next()
}

fn index<'e>(root: &'e Element, is_by_id: bool) -> Index<'e> {
    fn add<'e>(owner: &'e Element, is_by_id: bool, targets: &mut Index<'e>) {
        for resource in owner.children_named("contained").flat_map(Element::children).filter(|_| is_by_id) {
            if let Some(id) = value_of(resource, "id") {
                targets.add(owner, CONTAINED, id, resource);
            }
        }
        for entry in owner.children_named("entry").filter(|_| owner.name() == "Bundle") {
            let Some(resource) = resource_in(entry) else { continue };
            let (sort, name) = if is_by_id {
                (resource.name(), value_of(resource, "id"))
            } else {
                (FULL_URL, value_of(entry, "fullUrl"))
            };
            if let Some(name) = name {
                targets.add(owner, sort, name, resource);
            }
            if is_by_id || resource.name() == "Bundle" {
                add(resource, is_by_id, targets);
            }
        }
    }
    let mut targets = Index::default();
    add(root, is_by_id, &mut targets);
    targets.sorted()
}

/// The resource that a Reference points to.
pub(super) fn resolve<'e>(scope: &Scope<'e>, reference: &Place<'e, '_>) -> Option<&'e Element> {
    let url = value_of(reference.element, "reference")?;
    let find = |owner: &Element, sort: &str, name: &str| {
        let is_by_id = sort != FULL_URL;
        // Few documents refer by id, so those names have an index of their own.
        let targets = scope.targets[usize::from(is_by_id)].get_or_init(|| index(scope.root, is_by_id));
        // An id that two resources share names neither. A repeated `fullUrl` has its own finding.
        targets.find(owner, sort, name).filter(|(_, is_only)| !is_by_id || *is_only).map(|found| found.0)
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
