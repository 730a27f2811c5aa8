//! Notices what a program's changes have left stale, by comparing what is written with what was read.
//!
//! A narrative, a display term or an interpretation only describes other content. If that content has changed and
//! its description has not, the description is remade or else refused. Equivalents, such as an address and its
//! coordinates, describe each other.

use foldhash::{HashMap, HashSet};
use smallvec::SmallVec;

use super::Dialect;
use super::dialect::{Equivalent, Subject};
use crate::Element;
use crate::document::{Digest, Doubt, Node, Notes, Shared};

/// The digest of the children that have one of some names. A name that ends in `*` stands for all that start so.
pub(crate) fn digest_of(parent: Node, names: &[&str]) -> Option<Digest> {
    let is_named =
        |own: &str, name: &str| name.strip_suffix('*').map_or(own == name, |start| own.starts_with(start));
    Digest::of_all(parent.children().filter(|child| names.iter().any(|name| is_named(child.name(), name))))
}

/// Gives `visit` each description among an element's children, with its subject and that one's digest.
fn descriptions<'e>(
    dialect: &Dialect,
    parent: Node<'e>,
    visit: &mut dyn FnMut(Node<'e>, &'static Subject, Option<Digest>),
) {
    // Many children may describe one subject.
    let mut digests = SmallVec::<[(&Subject, Option<Digest>); 2]>::new();
    for (description, subject) in parent.children().filter_map(|child| (dialect.description)(parent, child)) {
        let known = digests.iter().position(|known| std::ptr::eq(known.0, subject)).unwrap_or_else(|| {
            digests.push((subject, (subject.digest)(parent)));
            digests.len() - 1
        });
        if !description.is_null() {
            visit(description, subject, digests[known].1);
        }
    }
}

impl Equivalent<'_> {
    fn digest(&self) -> Digest {
        Digest::of_all(self.parts.iter().copied()).unwrap_or(Digest::UNLIKE_ANY)
    }
}

/// The digests of an element, and of what it described, when it was read.
#[derive(Clone, Copy)]
struct AsRead {
    own: Digest,
    subject: Digest,
}

/// What the descriptions and equivalents of the originals said. Only the elements that are asked for are looked at.
struct Originals {
    dialect: &'static Dialect,
    /// Both go by addresses, since the parts of a message may come from several others.
    visited: HashSet<usize>,
    found: HashMap<usize, AsRead>,
}

impl Originals {
    fn of(&mut self, element: Node) -> Option<AsRead> {
        let original = element.original()?;
        let around: SmallVec<[_; 8]> =
            original.lineage().take_while(|own| self.visited.insert(own.address())).collect();
        around.into_iter().rev().for_each(|own| self.visit(own));
        self.found.get(&original.address()).copied()
    }

    fn visit(&mut self, parent: Node) {
        descriptions(self.dialect, parent, &mut |description, _, subject| {
            let subject = subject.unwrap_or(Digest::UNLIKE_ANY);
            self.found.insert(description.address(), AsRead { own: Digest::of(description), subject });
        });
        // Equivalents share the digest of them all, so one that comes from another place is told from those that stayed.
        let equivalents = (self.dialect.equivalents)(parent);
        if let Some(subject) = Digest::of_all(equivalents.iter().flat_map(|own| own.parts.iter().copied())) {
            self.found.extend(
                equivalents.iter().map(|own| (own.holder.address(), AsRead { own: own.digest(), subject })),
            );
        }
    }

    fn remedy(
        &mut self,
        description: Node,
        now: Digest,
        words: &dyn Fn() -> Option<String>,
    ) -> Option<Remedy> {
        let read = self.of(description).filter(|read| now != read.subject)?;
        if read.own != Digest::of(description) || description.elements().any(Node::is_built) {
            return None;
        }
        let is_repeat = Digest::of_words(description.attribute("value")) == Some(read.subject)
            && description.children().next().is_none();
        match is_repeat.then(words).flatten() {
            Some(words) => Some(Remedy::Remake(words)),
            None => (!is_confirmed(description)).then_some(Remedy::Refuse(Doubt::Stale)),
        }
    }

    /// Those that are as they were read, unless all are and were read together. To remove one changes nothing.
    fn outdated<'e>(&mut self, equivalents: Vec<Equivalent<'e>>) -> impl Iterator<Item = Node<'e>> + use<'e> {
        let mut as_read = |own: &Equivalent| {
            let is_set_anew = own.parts.iter().any(|part| part.elements().any(Node::is_built));
            Some(self.of(own.holder).filter(|read| !is_set_anew && read.own == own.digest())?.subject)
        };
        let groups: Vec<_> = equivalents.iter().map(&mut as_read).collect();
        let is_changed = groups.windows(2).any(|pair| pair[0] != pair[1]);
        let left =
            equivalents.into_iter().zip(groups).filter(move |(_, group)| is_changed && group.is_some());
        left.filter(|(own, _)| !own.parts.iter().copied().any(is_confirmed)).map(|(own, _)| own.holder)
    }
}

enum Remedy {
    Remake(String),
    Refuse(Doubt),
}

/// Remakes each stale description in a root where nothing is lost by that, and marks the others.
pub(crate) fn settle(root: &mut Shared, dialect: &'static Dialect) {
    if root.node().document().is_original() {
        return;
    }
    let mut originals = Originals { dialect, visited: HashSet::default(), found: HashMap::default() };
    let mut remedies = HashMap::default();
    for parent in root.node().subtree().filter(|own| !own.is_empty()) {
        descriptions(dialect, parent, &mut |description, subject, now| {
            let remedy = now.and_then(|now| originals.remedy(description, now, &|| (subject.words)(parent)));
            remedies.extend(remedy.map(|remedy| (description.index(), remedy)));
        });
        let outdated = originals.outdated((dialect.equivalents)(parent));
        remedies.extend(outdated.map(|own| (own.index(), Remedy::Refuse(Doubt::Outdated))));
    }
    for (index, remedy) in remedies {
        match remedy {
            Remedy::Remake(words) => root.document_mut().set_value(index, "value", &words),
            Remedy::Refuse(doubt) => root.document_mut().raise_doubt(index, doubt),
        }
    }
}

fn is_confirmed(element: Node) -> bool {
    element.subtree().any(|own| own.has(Notes::CONFIRMED))
}

/// Takes all that an element holds as still true, whatever has changed around it.
pub(crate) fn confirm(element: &mut Element) {
    element.note(Notes::CONFIRMED, true);
    element.edit().doubt.take_if(|doubt| matches!(doubt, Doubt::Stale | Doubt::Redirected | Doubt::Relisted));
    element.children_mut().for_each(confirm);
}
