//! From a Reference to the resource that it points to, in its own resource or in the bundle around it.

use std::cell::OnceCell;

use foldhash::HashMap;

use super::{CORE, is_resource_name, value_of};
use crate::Element;
use crate::document::{Document, NO_NODE, Node};
use crate::engine::{Scope, is_uuid};

/// The sorts of name that a resource goes by, beside its type and id, and its version and URL.
const CONTAINED: &str = "#";
const FULL_URL: &str = ":";

#[cfg_attr(not(debug_assertions), inline(always))]
pub(super) fn resource_in(entry: Node) -> Option<Node> {
    entry.child("resource")?.children().next()
}

#[inline]
pub(super) fn version_of(resource: Node<'_>) -> Option<&str> {
    value_of(resource.child("meta")?, "versionId")
}

/// The resources of a document by the names that references know them by.
struct Targets<'e> {
    root: Node<'e>,
    /// Few documents refer by id, so those names have an index of their own.
    by_url: Index<'e>,
    by_id: OnceCell<Index<'e>>,
}

/// For the element within which a name holds, its sort and itself: the first resource, and whether it is the only one.
type Index<'e> = HashMap<(u32, &'e str, &'e str), (Node<'e>, bool)>;

fn index<'e>(owner: Node<'e>, is_by_id: bool, all: &mut Index<'e>) {
    let add = |all: &mut Index<'e>, sort, name: Option<&'e str>, resource| {
        if let Some(name) = name {
            all.entry((owner.index(), sort, name))
                .and_modify(|own| own.1 = false)
                .or_insert((resource, true));
        }
    };
    for resource in owner.children_named("contained").flat_map(Node::children) {
        add(all, CONTAINED, value_of(resource, "id").filter(|_| is_by_id), resource);
        index(resource, is_by_id, all);
    }
    if matches!(owner.name(), "Parameters" | "parameter" | "part") {
        for parameter in owner.children() {
            [Some(parameter), resource_in(parameter)]
                .into_iter()
                .flatten()
                .for_each(|own| index(own, is_by_id, all));
        }
    }
    for entry in owner.children_named("entry").take_while(|_| owner.is("Bundle")) {
        let (Some(resource), url) = (resource_in(entry), value_of(entry, "fullUrl")) else { continue };
        if is_by_id {
            add(all, resource.name(), value_of(resource, "id"), resource);
            version_of(resource).into_iter().for_each(|version| add(all, version, url, resource));
            let outcome = entry.child("response").and_then(|own| own.child("outcome")?.children().next());
            outcome.into_iter().for_each(|outcome| index(outcome, is_by_id, all));
        } else {
            add(all, FULL_URL, url, resource);
        }
        if is_by_id || resource.is("Bundle") || resource.is("Parameters") {
            index(resource, is_by_id, all);
        }
    }
}

/// The resource around an element, or around the contained one that it lies in.
pub(super) fn container<'e>(element: Node<'e>) -> Option<Node<'e>> {
    let is_container = |element: &Node| is_resource_name(element.name()) && !element.is_in("contained");
    element.lineage().find(is_container)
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
pub(super) fn entry_around(element: Node) -> Option<Node> {
    element.lineage().find(|own| own.is("entry") && own.is_in("Bundle"))
}

/// The resource that a Reference points to. All of a document's references are resolved together.
#[inline]
pub(super) fn resolve(reference: Node) -> Option<Node> {
    reference.target(resolve_all).filter(|_| !reference.is_empty())
}

/// The resource whose entry has the id in a Reference's relative URL as its UUID, whatever its type.
pub(super) fn namesake(reference: Node) -> Option<Node> {
    reference.child("reference").filter(|url| url.is_empty())?.target(resolve_all)
}

/// The resource that a URL would point to from an element.
pub(super) fn resolve_from<'e>(element: Node<'e>, url: &str) -> Option<Node<'e>> {
    Targets::of(element.document()).resolve(element, url)
}

/// The target of each Reference, and for the URL in one that has none its [`namesake`].
fn resolve_all(document: &Document) -> Box<[u32]> {
    let (targets, mut all) = (Targets::of(document), vec![NO_NODE; document.len()]);
    for holder in document.root().subtree().rev().filter(|own| own.is("reference")) {
        let Some(reference) = holder.parent() else { continue };
        let url = holder.attribute("value");
        let target = url.and_then(|url| targets.resolve(reference, url));
        all[reference.index() as usize] = target.map_or(NO_NODE, Node::index);
        if let Some((_, id)) = url.filter(|_| target.is_none() && holder.is_empty()).and_then(type_and_id) {
            all[holder.index() as usize] = targets.by_uuid(reference, id).map_or(NO_NODE, Node::index);
        }
    }
    all.into()
}

impl<'e> Targets<'e> {
    fn of(document: &'e Document) -> Self {
        let (root, mut by_url) = (document.root(), Index::with_capacity_and_hasher(28, Default::default()));
        index(root, false, &mut by_url);
        Self { root, by_url, by_id: OnceCell::new() }
    }

    /// An id that two resources share names neither. A repeated `fullUrl` has its own finding.
    fn find(&self, owner: Node, sort: &str, name: &str) -> Option<Node<'e>> {
        let make = || {
            let mut all = Index::default();
            index(self.root, true, &mut all);
            all
        };
        let all = if sort == FULL_URL { &self.by_url } else { self.by_id.get_or_init(make) };
        let (found, is_only) = all.get(&(owner.index(), sort, name)).map(|own| (own.0.index(), own.1))?;
        (sort == FULL_URL || is_only).then(|| self.root.document().node(found))
    }

    /// The resource whose entry has an id as its UUID. That is what an id means among entries that have no server.
    fn by_uuid(&self, reference: Node<'e>, id: &str) -> Option<Node<'e>> {
        let entry = entry_around(reference).filter(|_| is_uuid(id))?;
        value_of(entry, "fullUrl").filter(|url| url.starts_with("urn:"))?;
        self.find(entry.parent()?, FULL_URL, &format!("urn:uuid:{id}"))
    }

    fn resolve(&self, reference: Node<'e>, url: &str) -> Option<Node<'e>> {
        if let Some(id) = url.strip_prefix('#') {
            let owner = container(reference)?;
            return match id {
                "" => reference.lineage().any(|own| own.is_in("contained")).then_some(owner),
                _ => reference.lineage().find_map(|own| self.find(own, CONTAINED, id)),
            };
        }
        let entry = entry_around(reference)?;
        let bundle = entry.parent()?;
        if let Some(resource) = self.find(bundle, FULL_URL, url) {
            return Some(resource);
        }
        let (url, version) =
            url.split_once("/_history/").map_or((url, None), |(url, version)| (url, Some(version)));
        let by_url = |url: &str| {
            let fits = |found: &Node| version.zip(version_of(*found)).is_none_or(|(asked, own)| asked == own);
            self.find(bundle, FULL_URL, url).filter(fits).or_else(|| self.find(bundle, version?, url))
        };
        let Some((kind, id)) = url.split_once('/').filter(|(kind, _)| is_resource_name(kind)) else {
            return by_url(url);
        };
        // A relative reference is on its own entry's server. Without one, only the type and id can be meant.
        let own_url = value_of(entry, "fullUrl").filter(|url| url.starts_with("http"));
        match own_url.and_then(|url| url.rsplitn(3, '/').nth(2)) {
            Some(server) => by_url(&format!("{server}/{url}")),
            None => self
                .find(bundle, kind, id)
                .or_else(|| self.by_uuid(reference, id).filter(|own| own.name() == kind)),
        }
    }
}

/// Whether the release has a type of resource, generated or not. Only the rule on its container lists them all.
#[cold]
pub(super) fn is_resource_type(scope: &Scope, name: &str) -> bool {
    if is_resource_name(name)
        && scope.type_named(name).is_some_and(|own| own.attribute_count == 0 && !own.is_abstract)
    {
        return true;
    }
    let Some(container) = scope.type_named("ResourceContainer") else { return false };
    let holder = Element::unnamed().with_child(Element::new(name)).into_snapshot();
    let (trial, element) = (Scope::new(holder.node(), scope.dialect), holder.node());
    match container.rules {
        [] => container.member(name, 0).is_some_and(|(_, row)| row.model().is_some()),
        rules => rules.iter().all(|rule| trial.passes(element, None, rule.test)),
    }
}

/// The element of a Reference that says that its target is of none of some types.
///
/// The target itself settles that. Without one the URL tells, and else the `type`.
pub(super) fn forbidden_target<'e>(
    scope: &Scope<'e>,
    reference: Node<'e>,
    types: &[&str],
) -> Option<Node<'e>> {
    let (url, stated) = (reference.child("reference"), reference.child("type"));
    if let Some(target) = resolve(reference) {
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
