//! From a Reference to the resource that it points to, in its own resource or in the bundle around it.

use super::{CORE, is_resource_name, value_of};
use crate::Element;
use crate::engine::{Index, Place, Scope, is_uuid};

/// The sorts of name that a resource goes by, beside its type and id, and its version and URL.
const CONTAINED: &str = "#";
const FULL_URL: &str = ":";

#[inline]
pub(super) fn resource_in(entry: &Element) -> Option<&Element> {
    entry.child("resource")?.children().next()
}

#[inline]
pub(super) fn version_of(resource: &Element) -> Option<&str> {
    value_of(resource.child("meta")?, "versionId")
}

fn index<'e>(root: &'e Element, is_by_id: bool) -> Index<'e> {
    fn add<'e>(owner: &'e Element, is_by_id: bool, targets: &mut Index<'e>) {
        for resource in owner.children_named("contained").flat_map(Element::children) {
            if let Some(id) = value_of(resource, "id").filter(|_| is_by_id) {
                targets.add(owner, CONTAINED, id, resource);
            }
            add(resource, is_by_id, targets);
        }
        if matches!(owner.name(), "Parameters" | "parameter" | "part") {
            for parameter in owner.children() {
                add(parameter, is_by_id, targets);
                resource_in(parameter).into_iter().for_each(|resource| add(resource, is_by_id, targets));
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
            if is_by_id && let Some((version, url)) = version_of(resource).zip(value_of(entry, "fullUrl")) {
                targets.add(owner, version, url, resource);
            }
            if is_by_id || matches!(resource.name(), "Bundle" | "Parameters") {
                add(resource, is_by_id, targets);
            }
            let outcome = is_by_id.then(|| entry.child("response")?.child("outcome")?.children().next());
            outcome.flatten().into_iter().for_each(|outcome| add(outcome, is_by_id, targets));
        }
    }
    let mut targets = Index::with_capacity(root.0.nodes.len());
    add(root, is_by_id, &mut targets);
    targets.sorted()
}

/// The resource around a place, or around the contained one that it lies in.
pub(super) fn container<'e>(place: &Place<'e, '_>) -> Option<&'e Element> {
    let is_container = |place: &&Place| is_resource_name(place.element.name()) && !place.is_in("contained");
    place.lineage().find(is_container).map(|place| place.element)
}

/// The last two steps of a URL, if they have the form of a resource's type and id.
pub(super) fn type_and_id(url: &str) -> Option<(&str, &str)> {
    // Few URLs have any of these marks.
    let plain = match memchr::memchr3(b'_', b'?', b'#', url.as_bytes()) {
        Some(_) => url.split("/_history/").next().filter(|url| !url.contains(['?', '#']))?,
        None => url,
    };
    let mut steps = plain.rsplit('/');
    let (id, name) = steps.next().zip(steps.next())?;
    is_resource_name(name).then_some((name, id))
}

#[inline]
pub(super) fn entry_around<'e, 'p>(place: &'p Place<'e, 'p>) -> Option<&'p Place<'e, 'p>> {
    place.lineage().find(|place| place.element.name() == "entry" && place.is_in("Bundle"))
}

#[inline]
fn named<'e>(scope: &Scope<'e>, owner: &Element, sort: &str, name: &str) -> Option<&'e Element> {
    let is_by_id = sort != FULL_URL;
    // Few documents refer by id, so those names have an index of their own.
    let targets = scope.known().targets[usize::from(is_by_id)].get_or_init(|| index(scope.root, is_by_id));
    // An id that two resources share names neither. A repeated `fullUrl` has its own finding.
    targets.find(owner, sort, name).filter(|(_, is_only)| !is_by_id || *is_only).map(|found| found.0)
}

/// The resource whose entry has an id as its UUID. That is what an id means among entries that have no server.
pub(super) fn by_uuid<'e>(scope: &Scope<'e>, reference: &Place<'e, '_>, id: &str) -> Option<&'e Element> {
    let entry = entry_around(reference).filter(|_| is_uuid(id))?;
    value_of(entry.element, "fullUrl").filter(|url| url.starts_with("urn:"))?;
    named(scope, entry.parent?.element, FULL_URL, &format!("urn:uuid:{id}"))
}

/// The resource that a Reference points to.
pub(super) fn resolve<'e>(scope: &Scope<'e>, reference: &Place<'e, '_>) -> Option<&'e Element> {
    let url = value_of(reference.element, "reference")?;
    let find = |owner: &Element, sort: &str, name: &str| named(scope, owner, sort, name);
    if let Some(id) = url.strip_prefix('#') {
        let owner = container(reference)?;
        return match id {
            "" => reference.lineage().any(|place| place.is_in("contained")).then_some(owner),
            // One that was reached through a reference seems to lie in it, so the nearest need not be the container.
            _ => reference.lineage().find_map(|place| find(place.element, CONTAINED, id)),
        };
    }
    let entry = entry_around(reference)?;
    let bundle = entry.parent?.element;
    if let Some(resource) = find(bundle, FULL_URL, url) {
        return Some(resource);
    }
    let (url, version) =
        url.split_once("/_history/").map_or((url, None), |(url, version)| (url, Some(version)));
    let by_url = |url: &str| {
        let fits = |found: &&Element| version.zip(version_of(found)).is_none_or(|(asked, own)| asked == own);
        find(bundle, FULL_URL, url).filter(fits).or_else(|| find(bundle, version?, url))
    };
    let Some((kind, id)) = url.split_once('/').filter(|(kind, _)| is_resource_name(kind)) else {
        return by_url(url);
    };
    // A relative reference is on its own entry's server. Without one, only the type and id can be meant.
    let own_url = value_of(entry.element, "fullUrl").filter(|url| url.starts_with("http"));
    match own_url.and_then(|url| url.rsplitn(3, '/').nth(2)) {
        Some(server) => by_url(&format!("{server}/{url}")),
        None => {
            find(bundle, kind, id).or_else(|| by_uuid(scope, reference, id).filter(|own| own.name() == kind))
        }
    }
}

/// Whether the release has a type of resource, generated or not. Only the rule on its container lists them all.
#[cold]
pub(super) fn is_resource_type(scope: &Scope, name: &str) -> bool {
    let Some(container) = scope.type_named("ResourceContainer") else { return false };
    let holder = Element::unnamed().with_child(Element::new(name));
    let (trial, place) = (Scope::new(&holder, scope.dialect), Place { element: &holder, parent: None });
    match container.rules {
        [] => container.member(name, 0).is_some_and(|(_, row)| row.model().is_some()),
        rules => rules.iter().all(|rule| trial.passes(&place, None, rule.test)),
    }
}

/// The element of a Reference that says that its target is of none of some types.
///
/// The target itself settles that. Without one the URL tells, and else the `type`.
pub(super) fn forbidden_target<'e>(
    scope: &Scope<'e>,
    reference: &Place<'e, '_>,
    types: &[&str],
) -> Option<&'e Element> {
    let (url, stated) = (reference.element.child("reference"), reference.element.child("type"));
    if let Some(target) = resolve(scope, reference) {
        return url.filter(|_| !types.contains(&target.name()));
    }
    // A URL may end in any word with a capital and one more step. Without the tables, only a relative one tells.
    let is_type = |name: &str, is_alone: bool| match scope.type_named("ResourceContainer") {
        Some(_) => is_resource_type(scope, name),
        None => is_alone && is_resource_name(name),
    };
    let in_url = url.and_then(|own| own.attribute("value")).and_then(|url| {
        type_and_id(url).map(|parts| parts.0).filter(|name| is_type(name, url.starts_with(name)))
    });
    let in_type = || {
        let name = stated?.attribute("value")?;
        Some(name.strip_prefix(CORE).unwrap_or(name)).filter(|name| is_type(name, true))
    };
    let (holder, name) = url.zip(in_url).or_else(|| stated.zip(in_type()))?;
    (!types.contains(&name)).then_some(holder)
}
