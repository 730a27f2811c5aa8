//! The rows of a section as a tree of the resource's elements, whatever mistakes their paths have.

use super::text::{Necessity, PageRow};
use crate::import::fhir::base::{Base, Member};
use crate::import::fhir::squashed;

#[derive(Default)]
pub(super) struct Item<'p> {
    pub member: Member,
    /// There is none for an element that is only on the way to another.
    pub row: Option<&'p PageRow>,
    /// An element that the page describes twice is here twice.
    pub items: Vec<Item<'p>>,
}

impl<'p> Item<'p> {
    pub fn add(&mut self, path: &[Member], row: &'p PageRow) {
        let Some((step, rest)) = path.split_first() else { return self.row = Some(row) };
        let is_again = |known: &Self| match rest {
            [] => known.row.is_some(),
            // A second URL starts a second extension.
            [url] => url.steps == "@url" && known.child("@url").is_some(),
            _ => false,
        };
        let known =
            self.items.iter().rposition(|own| own.member == *step).filter(|at| !is_again(&self.items[*at]));
        let index = known.unwrap_or_else(|| {
            self.items.push(Self { member: step.clone(), ..Self::default() });
            self.items.len() - 1
        });
        self.items[index].add(rest, row);
    }

    pub fn child(&self, name: &str) -> Option<&Self> {
        self.items.iter().find(|own| own.member.name() == name)
    }

    pub fn guidance(&self) -> &'p str {
        self.row.map_or("", |row| &row.guidance)
    }

    pub fn example(&self) -> &'p str {
        self.row.map_or("", |row| &row.example)
    }

    /// An element of which the page says nothing is as necessary as what it holds.
    pub fn necessity(&self) -> Necessity {
        match self.row.map(|row| row.necessity).unwrap_or_default() {
            Necessity::Unsaid => {
                self.items.iter().map(Self::necessity).max().unwrap_or_default().max(Necessity::May)
            }
            said => said,
        }
    }
}

fn name_of(member: &Member) -> String {
    squashed(member.name())
}

/// The elements under a parent that one step of a path stands for, from the likeliest reading to the least.
fn step(base: &Base, parent: &Member, word: &str) -> Option<Vec<Member>> {
    let children = base.children(parent);
    let named = |among: &[Member], word: &str| among.iter().find(|own| name_of(own) == word).cloned();
    let run_together = || {
        children.iter().find_map(|first| {
            let rest = word.strip_prefix(&name_of(first))?;
            let inner = named(&base.children(first), rest).map(|inner| vec![first.clone(), inner]);
            inner.or_else(|| Some(vec![named(&children, rest).filter(|_| first.is_attribute())?]))
        })
    };
    let misspelt = || {
        let distance = |own: &&Member| strsim::damerau_levenshtein(&name_of(own), word);
        let is_near = |own: &&Member| {
            word.len() > 5
                && (distance(own) <= 2 || (word.starts_with(&name_of(own)) && name_of(own).len() > 5))
        };
        Some(vec![children.iter().filter(is_near).min_by_key(distance)?.clone()])
    };
    let skipped = || {
        let wrappers = children.iter().filter(|own| ["coding", "meta"].contains(&own.name()));
        wrappers.into_iter().find_map(|outer| Some(vec![outer.clone(), named(&base.children(outer), word)?]))
    };
    named(&children, word).map(|own| vec![own]).or_else(run_together).or_else(misspelt).or_else(skipped)
}

/// The elements along a dotted path from a resource. A step that its parent lacks is looked for further up.
pub(super) fn resolve(base: &Base, resource: &str, dotted: &str) -> Option<Vec<Member>> {
    let (root, mut path) = (Member::of_type(resource), Vec::<Member>::new());
    if dotted.matches('.').count() > crate::limits::DEPTH.most {
        return None;
    }
    for word in dotted.split('.').skip(1).map(|word| squashed(word.trim_end_matches("(s)"))) {
        let found = loop {
            match step(base, path.last().unwrap_or(&root), &word) {
                Some(found) => break found,
                None => drop(path.pop()?),
            }
        };
        path.extend(found);
    }
    Some(path).filter(|path| !path.is_empty())
}
