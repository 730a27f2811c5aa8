//! Notices what a program's changes have left stale.
//!
//! A narrative, a display term or an interpretation only describes other content. When a message is read, each
//! is sealed with a digest of that content. If the content then changes and its description does not, that is
//! remade or else refused. Equivalents, such as an address and its coordinates, describe each other.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::dialect::{Equivalent, Subject};
use super::{Dialect, Place, Scope};
use crate::Element;
use crate::element::{CONFIRMED, Digest, Doubt, Seal, Sieve, same, sieve};

/// The digest of the children that have one of some names. A name that ends in `*` stands for all that start so.
#[cfg_attr(not(debug_assertions), inline(always))]
pub(crate) fn digest_of(parent: &Element, names: &[&str]) -> Option<Digest> {
    let sieve =
        names.iter().fold(0, |all, name| all | if name.ends_with('*') { Sieve::MAX } else { sieve(name) });
    parent.may_have(sieve).then(|| digest_of_sieved(parent, names, sieve)).flatten()
}

fn digest_of_sieved(parent: &Element, names: &[&str], sieve: Sieve) -> Option<Digest> {
    let is_named = |child: &&Element| {
        let own = child.name();
        let fits = |name: &&str| match name.as_bytes() {
            [first, ..] if own.as_bytes().first() != Some(first) => false,
            [start @ .., b'*'] => own.as_bytes().starts_with(start),
            _ => same(name, own),
        };
        child.0.name.sieve() & sieve != 0 && names.iter().any(fits)
    };
    Digest::of_all(parent.children().filter(is_named))
}

/// Gives `visit` each element that has content. Any other is given to `leaf`.
fn walk<'e>(place: &Place<'e, '_>, leaf: &impl Fn(&Element), visit: &mut impl FnMut(&Place<'e, '_>)) {
    visit(place);
    for element in place.element.children() {
        if element.0.nodes.is_empty() {
            leaf(element);
        } else {
            walk(&Place { element, parent: Some(place) }, leaf, visit);
        }
    }
}

/// Gives `visit` each description among an element's children, with its subject and that one's digest.
#[inline(never)]
fn descriptions<'e>(
    scope: &Scope<'e>,
    place: &Place<'e, '_>,
    visit: &mut dyn FnMut(&'e Element, &'static Subject, Option<Digest>),
) {
    // Many children may describe one subject.
    let mut digests = SmallVec::<[(&Subject, Option<Digest>); 2]>::new();
    for child in place.element.children().filter(|child| child.0.name.sieve() & scope.dialect.describing != 0)
    {
        let Some((description, subject)) = (scope.dialect.description)(place, child) else { continue };
        let known = digests.iter().position(|known| std::ptr::eq(known.0, subject)).unwrap_or_else(|| {
            digests.push((subject, (subject.digest)(scope, place)));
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

    /// Its seal, if it is as it was read.
    fn unbroken_seal(&self) -> Option<Seal> {
        let is_set_anew = self.parts.iter().any(|part| part.any_within(&Element::is_built));
        self.holder.0.history.seal().filter(|seal| !is_set_anew && seal.own == self.digest())
    }
}

/// Seals the descriptions in a tree that was read, and its nulls, which end when they are given content.
pub(crate) fn seal(root: &Element, dialect: &'static Dialect) {
    #[inline(never)]
    fn set(element: &Element, subject: Digest) {
        element.0.history.set_seal(Some(Seal { own: Digest::of(element), subject }));
    }
    let seal_null = |element: &Element| {
        if element.is_null() || element.attribute("xsi:nil").is_some() {
            set(element, Digest::UNLIKE_ANY);
        }
    };
    let scope = Scope::new(root, dialect);
    walk(&Place { element: root, parent: None }, &seal_null, &mut |place| {
        seal_null(place.element);
        if place.element.may_have(dialect.describing) {
            descriptions(&scope, place, &mut |own, _, digest| set(own, digest.unwrap_or(Digest::UNLIKE_ANY)));
            seal_together(&(dialect.equivalents)(place));
        }
    });
}

/// Equivalents share the digest of them all, so one that comes from another place is told from those that stayed.
fn seal_together(equivalents: &[Equivalent]) {
    let Some(subject) = Digest::of_all(equivalents.iter().flat_map(|own| own.parts.iter().copied())) else {
        return;
    };
    for equivalent in equivalents {
        equivalent.holder.0.history.set_seal(Some(Seal { own: equivalent.digest(), subject }));
    }
}

enum Remedy {
    Remake(String),
    Refuse(Doubt),
}

/// Remakes each stale description of a written tree where nothing is lost by that, and marks the others.
pub(crate) fn settle(root: &mut Element, dialect: &'static Dialect) {
    let (scope, mut remedies) = (Scope::new(root, dialect), HashMap::new());
    walk(&Place { element: root, parent: None }, &|_| {}, &mut |place| {
        if !place.element.may_have(dialect.describing) {
            return;
        }
        descriptions(&scope, place, &mut |description, subject, now| {
            let remedy = remedy(description, now, &|| (subject.words)(&scope, place));
            remedies.extend(remedy.map(|remedy| (description.address(), remedy)));
        });
        let equivalents = (dialect.equivalents)(place);
        remedies.extend(outdated(&equivalents).map(|own| (own.address(), Remedy::Refuse(Doubt::Outdated))));
    });
    drop(scope);
    if !remedies.is_empty() {
        apply(root, &remedies);
    }
}

fn is_confirmed(element: &Element) -> bool {
    element.any_within(&|own| own.0.notes.has(CONFIRMED))
}

fn remedy(description: &Element, now: Option<Digest>, words: &dyn Fn() -> Option<String>) -> Option<Remedy> {
    let seal = description.0.history.seal().filter(|seal| now.is_some_and(|now| now != seal.subject))?;
    if seal.own != Digest::of(description) || description.any_within(&Element::is_built) {
        return None;
    }
    let is_repeat = Digest::of_words(description.attribute("value")) == Some(seal.subject)
        && description.children().next().is_none();
    match is_repeat.then(words).flatten() {
        Some(words) => Some(Remedy::Remake(words)),
        None => (!is_confirmed(description)).then_some(Remedy::Refuse(Doubt::Stale)),
    }
}

/// Those that are as they were read, unless all are and were read together. To remove one changes nothing.
fn outdated<'a, 'e>(equivalents: &'a [Equivalent<'e>]) -> impl Iterator<Item = &'e Element> + 'a {
    let seals: Vec<_> = equivalents.iter().map(|own| Some(own.unbroken_seal()?.subject)).collect();
    let is_changed = seals.windows(2).any(|pair| pair[0] != pair[1]);
    let left = equivalents.iter().zip(seals).filter(move |(_, seal)| is_changed && seal.is_some());
    left.filter(|(own, _)| !own.parts.iter().any(|part| is_confirmed(part))).map(|(own, _)| own.holder)
}

fn apply(element: &mut Element, remedies: &HashMap<usize, Remedy>) {
    match remedies.get(&element.address()) {
        Some(Remedy::Remake(words)) => element.set_attribute("value", words),
        Some(Remedy::Refuse(doubt)) => element.0.doubt = element.0.doubt.or(Some(*doubt)),
        None => {}
    }
    element.children_mut().for_each(|child| apply(child, remedies));
}

/// Takes all that an element holds as still true, whatever has changed around it.
pub(crate) fn confirm(element: &mut Element) {
    element.0.notes.set(CONFIRMED, true);
    element.0.doubt.take_if(|doubt| matches!(doubt, Doubt::Stale | Doubt::Redirected | Doubt::Relisted));
    element.children_mut().for_each(confirm);
}
