//! A document may hold only what is linked to its Composition.

use foldhash::HashMap;

use super::references::{resolve, resource_in};
use super::value_of;
use crate::document::Node;
use crate::engine::{Engine, Fault};

/// The index of each entry, by its `fullUrl` and by the address of its resource.
struct Entries<'e> {
    by_url: HashMap<&'e str, usize>,
    by_address: HashMap<usize, usize>,
}

impl<'e> Entries<'e> {
    /// Adds the entries that anything in an element refers to, or names by URL as a narrative or an attachment may.
    fn linked(&self, entry: Node<'e>, found: &mut Vec<usize>) {
        for element in entry.elements() {
            found.extend(resolve(element).and_then(|target| self.by_address.get(&target.address())));
            found.extend(element.attributes().filter_map(|(_, value)| self.by_url.get(value)));
        }
    }
}

#[cold]
pub(super) fn inspect<'e>(engine: &mut Engine<'e>, bundle: Node<'e>) {
    let entries = bundle.children_named("entry");
    let entries: Vec<_> = entries.filter_map(|entry| Some((entry, resource_in(entry)?))).collect();
    // The links of a resource that is kept as it came are not known.
    if entries.first().is_none_or(|first| first.1.name() != "Composition")
        || entries.iter().any(|(_, resource)| engine.kind.named(resource.name()).is_none())
    {
        return;
    }
    let numbered = || entries.iter().zip(0..);
    let index = Entries {
        by_url: numbered().filter_map(|((entry, _), at)| Some((value_of(*entry, "fullUrl")?, at))).collect(),
        by_address: numbered().map(|((_, resource), at)| (resource.address(), at)).collect(),
    };
    // A link counts in both directions, as that of a Provenance must.
    let mut neighbours = vec![Vec::new(); entries.len()];
    for ((element, _), at) in numbered() {
        let mut found = Vec::new();
        index.linked(*element, &mut found);
        found.iter().for_each(|other| neighbours[*other].push(at));
        neighbours[at].append(&mut found);
    }
    let (mut is_reached, mut pending) = (vec![false; entries.len()], vec![0]);
    while let Some(next) = pending.pop() {
        is_reached[next] = true;
        pending.append(&mut neighbours[next]);
    }
    // A stylesheet is a Binary that only the bundle's own links name.
    let has_links = bundle.child("link").is_some();
    for ((entry, resource), at) in numbered() {
        let may_be_stylesheet = has_links && resource.is("Binary");
        if !is_reached[at] && !may_be_stylesheet {
            let message = "no chain of references joins this entry to the document's Composition";
            engine.findings.error(Fault::element(*entry), "unlinked-entry", message);
        }
    }
}
