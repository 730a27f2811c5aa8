//! Notices what a program's changes have left stale.
//!
//! A narrative, a display term or an interpretation only describes other content. When a message is read, each
//! is sealed with a digest of that content. If the content then changes and its description does not, that is a
//! warning.

use smallvec::SmallVec;

use super::dialect::Subject;
use super::{Dialect, Engine, Fault, Findings, Place, STAND_IN, Scope, Spot};
use crate::Element;
use crate::element::{Digest, Doubt, Seal, Sieve, same, sieve};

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

/// Gives `visit` each element, and then each description with the digest of its subject.
fn walk<'e>(
    scope: &Scope<'e>,
    place: &Place<'e, '_>,
    visit: &mut impl FnMut(&'e Element, Option<(&'static Subject, Digest)>),
) {
    for element in place.element.children() {
        if element.0.nodes.is_empty() {
            visit(element, None);
        } else {
            walk(scope, &Place { element, parent: Some(place) }, visit);
        }
    }
    if place.element.may_have(scope.dialect.describing) {
        descriptions(scope, place, visit);
    }
    visit(place.element, None);
}

#[inline(never)]
fn descriptions<'e>(
    scope: &Scope<'e>,
    place: &Place<'e, '_>,
    visit: &mut dyn FnMut(&'e Element, Option<(&'static Subject, Digest)>),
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
        if let Some(digest) = digests[known].1.filter(|_| !description.is_null()) {
            visit(description, Some((subject, digest)));
        }
    }
}

/// Seals the descriptions in a tree that was read, and its nulls, which end when they are given content.
pub(crate) fn seal(root: &Element, dialect: &'static Dialect) {
    #[inline(never)]
    fn set(element: &Element, subject: Digest) {
        element.0.history.set_seal(Some(Seal { own: Digest::of(element), subject }));
    }
    let is_null = |element: &Element| element.is_null() || element.attribute("xsi:nil").is_some();
    walk(&Scope::new(root, dialect), &Place { element: root, parent: None }, &mut |element, described| {
        match described {
            Some((_, digest)) => set(element, digest),
            None if is_null(element) => set(element, Digest::UNLIKE_ANY),
            None => {}
        }
    });
}

const STALE: &str = "stale";

impl<'e> Engine<'e> {
    /// Reports what went stale, and the doubts that the writer had.
    pub(super) fn review(&mut self) {
        let Self { scope, findings, .. } = self;
        walk(scope, &Place { element: scope.root, parent: None }, &mut |element, described| {
            if let Some(url) = element.attribute("url").filter(|url| url.starts_with(STAND_IN)) {
                stand_in(element, url, findings);
            }
            if described.is_some() || element.0.doubt.is_some() {
                review(element, described, findings);
            }
        });
    }
}

#[cold]
fn stand_in<'e>(element: &'e Element, url: &str, findings: &mut Findings<'e>) {
    if findings.options.urls.iter().all(|pair| pair.0 != url) {
        let message =
            "this URL is a stand-in that no counterpart knows; give the right one with `Options::url`";
        findings.warning(Spot::attribute(element, "url"), Fault::Distinct, "provisional-url", message);
    }
}

#[inline(never)]
fn review<'e>(
    element: &'e Element,
    described: Option<(&'static Subject, Digest)>,
    findings: &mut Findings<'e>,
) {
    let is_stale = |now| {
        element.0.history.seal().is_some_and(|seal| seal.subject != now && seal.own == Digest::of(element))
    };
    let (rule, message) = match (described, element.0.doubt) {
        (Some((subject, now)), _) if is_stale(now) => (STALE, stale(subject.name)),
        (_, Some(Doubt::Contested)) => (
            "misplaced",
            "the value of an outer field holds this, and its own field says otherwise; make the two agree"
                .into(),
        ),
        (Some(_), _) | (None, None) => return,
        (None, Some(Doubt::Stale)) => (STALE, stale("a value")),
        (None, Some(Doubt::Misplaced)) => (
            "misplaced",
            "this does not fit the field that it was put in, and will not be read back there".into(),
        ),
        (None, Some(Doubt::Redirected)) => (
            "misplaced",
            "this referred to a resource that is not in the message, and now refers to the message's own; \
             if that is meant, clear the reference"
                .into(),
        ),
        (None, Some(Doubt::Rewritten)) => (
            "narrative-replaced",
            "the entries have changed, so this narrative was composed anew, and what only the old one said \
                     is left out; set it to choose its words"
                .into(),
        ),
    };
    findings.warning(Spot::element(element), Fault::Distinct, rule, message);
}

fn stale(subject: &str) -> String {
    format!("this was given for {subject} that the program has changed since; set it anew or remove it")
}
