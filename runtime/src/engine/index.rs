//! Elements by the names that references know them by.

use crate::tables::search::ending;
use crate::{Element, sorting};

/// So few are searched one by one sooner than they are sorted.
const FEW: usize = 32;

pub(crate) struct Index<'e>(Vec<(Key<'e>, &'e Element)>);

/// A name of some sort, and the element within which it holds.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Key<'e> {
    /// The name's last bytes, which settle most comparisons, since URLs start alike.
    ending: usize,
    owner: usize,
    sort: &'e str,
    name: &'e str,
}

impl<'e> Key<'e> {
    #[inline]
    fn new(owner: &Element, sort: &'e str, name: &'e str) -> Self {
        Self { ending: ending(name), owner: owner.address(), sort, name }
    }
}

impl<'e> Index<'e> {
    pub fn with_capacity(count: usize) -> Self {
        Self(Vec::with_capacity(count))
    }

    #[inline]
    pub fn add(&mut self, owner: &Element, sort: &'e str, name: &'e str, target: &'e Element) {
        self.0.push((Key::new(owner, sort, name), target));
    }

    /// Makes it ready for [`find`](Self::find).
    pub fn sorted(mut self) -> Self {
        if self.0.len() <= FEW {
            return self;
        }
        sorting::by_rank(&mut self.0, |target| target.0.ending);
        for alike in self.0.chunk_by_mut(|a, b| a.0.ending == b.0.ending) {
            sorting::by(alike, &|a, b| a.0.cmp(&b.0));
        }
        self
    }

    /// The first element with a name, and whether it is the only one.
    pub fn find(&self, owner: &Element, sort: &str, name: &str) -> Option<(&'e Element, bool)> {
        let key = Key::new(owner, sort, name);
        if self.0.len() <= FEW {
            let mut found = self.0.iter().filter(|target| target.0.ending == key.ending && target.0 == key);
            return Some((found.next()?.1, found.next().is_none()));
        }
        let alike = &self.0[self.0.partition_point(|target| target.0.ending < key.ending)..];
        // Names that end alike are rare, but a long run of them must not be searched one by one.
        let is_run = alike.get(1).is_some_and(|next| next.0.ending == key.ending);
        let start = if is_run { alike.partition_point(|target| target.0 < key) } else { 0 };
        let first = alike.get(start).filter(|target| target.0 == key)?;
        Some((first.1, alike.get(start + 1).is_none_or(|next| next.0 != key)))
    }
}
