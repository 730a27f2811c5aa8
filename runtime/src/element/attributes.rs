//! An element's attributes, and what is known of them all.

use std::ops::Deref;

use compact_str::CompactString;
use smallvec::SmallVec;

use super::name::{Name, Sieve, same, sieve};

pub(crate) type Text = CompactString;

#[derive(Debug)]
pub(crate) struct Attribute {
    pub name: Name,
    pub value: Text,
}

#[derive(Default)]
pub(crate) struct Attributes {
    list: SmallVec<[Attribute; 1]>,
    /// Most searches are for a name that is not there.
    names: Sieve,
    /// Some name or value may not be fit to write as it is.
    needs_care: bool,
}

impl Attributes {
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn value(&self, name: &str) -> Option<&str> {
        let sieve = sieve(name);
        if self.may_have(sieve) {
            for attribute in &self.list {
                if attribute.name.is(name, sieve) {
                    return Some(&attribute.value);
                }
            }
        }
        None
    }

    /// False if none has any of these names.
    #[inline]
    pub fn may_have(&self, names: Sieve) -> bool {
        self.names & names != 0
    }

    /// Whether another has the same, in any order.
    pub fn are_like(&self, other: &Self) -> bool {
        let is_shared = |(own, beside): (&Attribute, &Attribute)| match own.name == beside.name {
            true => same(&own.value, &beside.value),
            false => other.value(&own.name) == Some(&own.value),
        };
        self.len() == other.len() && self.iter().zip(other.iter()).all(is_shared)
    }

    /// Whether XML can have all the names and values as they are.
    #[inline]
    pub fn are_plain(&self) -> bool {
        !self.needs_care
    }

    /// Adds one whose value needs no escaping.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn push_plain(&mut self, name: Name, value: Text) {
        (self.names, self.needs_care) = (self.names | name.sieve(), self.needs_care | !name.is_plain());
        self.list.push(Attribute { name, value });
    }

    pub fn push(&mut self, name: Name, value: Text) {
        self.insert(self.len(), name, value);
    }

    pub fn insert(&mut self, index: usize, name: Name, value: Text) {
        (self.names, self.needs_care) = (self.names | name.sieve(), true);
        self.list.insert(index, Attribute { name, value });
    }

    pub fn rename(&mut self, index: usize, name: Name) {
        (self.names, self.needs_care) = (self.names | name.sieve(), true);
        self.list[index].name = name;
    }

    pub fn set_value(&mut self, index: usize, value: Text) {
        (self.list[index].value, self.needs_care) = (value, true);
    }

    pub fn retain(&mut self, keep: &dyn Fn(&str) -> bool) {
        self.list.retain(|attribute| keep(&attribute.name));
    }

    /// Fills an empty list.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn copy(&mut self, other: &Self, mut copy_value: impl FnMut(&Text) -> Text) {
        (self.names, self.needs_care) = (other.names, other.needs_care);
        for Attribute { name, value } in &other.list {
            self.list.push(Attribute { name: name.clone(), value: copy_value(value) });
        }
    }

    /// Gives up each value. The room stays, unless it is more than `most_room`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn empty(&mut self, most_room: usize, mut take: impl FnMut(Text)) {
        (self.names, self.needs_care) = (0, false);
        while let Some(attribute) = self.list.pop() {
            take(attribute.value);
        }
        if self.list.capacity() > most_room {
            self.list = SmallVec::new();
        }
    }
}

impl Deref for Attributes {
    type Target = [Attribute];

    #[inline]
    fn deref(&self) -> &[Attribute] {
        &self.list
    }
}
