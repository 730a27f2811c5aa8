//! A list that cannot be empty.

use std::ops::{Deref, DerefMut};

use super::Part;
use crate::Element;

/// One item or more. It derefs to a slice.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct NonEmpty<T>(Vec<T>);

impl<T> NonEmpty<T> {
    /// A list of one.
    pub fn new(first: T) -> Self {
        Self(vec![first])
    }

    /// The list, unless it is empty.
    pub fn from_vec(items: Vec<T>) -> Option<Self> {
        (!items.is_empty()).then_some(Self(items))
    }

    /// The first item.
    pub fn first(&self) -> &T {
        &self.0[0]
    }

    /// Adds an item at the end.
    pub fn push(&mut self, item: impl Into<T>) {
        self.0.push(item.into());
    }

    /// Removes an item, unless it is the only one or there is none at the index.
    pub fn remove(&mut self, index: usize) -> Option<T> {
        (self.0.len() > 1 && index < self.0.len()).then(|| self.0.remove(index))
    }

    /// The items.
    pub fn into_vec(self) -> Vec<T> {
        self.0
    }
}

impl<T: Part> NonEmpty<T> {
    /// The items that were read, or the placeholder for an absent one.
    pub(crate) fn or_placeholder(mut items: Vec<T>) -> Self {
        if items.is_empty() {
            items.push(T::from_element(Element::absent()));
        }
        Self(items)
    }
}

impl<T> From<T> for NonEmpty<T> {
    fn from(first: T) -> Self {
        Self::new(first)
    }
}

/// An empty array does not compile.
impl<T, const N: usize> From<[T; N]> for NonEmpty<T> {
    fn from(items: [T; N]) -> Self {
        const { assert!(N > 0, "this list needs at least one item") };
        Self(items.into())
    }
}

impl<T> From<NonEmpty<T>> for Vec<T> {
    fn from(list: NonEmpty<T>) -> Self {
        list.0
    }
}

impl<T> AsRef<[T]> for NonEmpty<T> {
    fn as_ref(&self) -> &[T] {
        &self.0
    }
}

impl<T> Deref for NonEmpty<T> {
    type Target = [T];

    fn deref(&self) -> &[T] {
        &self.0
    }
}

impl<T> DerefMut for NonEmpty<T> {
    fn deref_mut(&mut self) -> &mut [T] {
        &mut self.0
    }
}

impl<T> Extend<T> for NonEmpty<T> {
    fn extend<I: IntoIterator<Item = T>>(&mut self, items: I) {
        self.0.extend(items);
    }
}

impl<T> IntoIterator for NonEmpty<T> {
    type Item = T;
    type IntoIter = std::vec::IntoIter<T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.into_iter()
    }
}

impl<'a, T> IntoIterator for &'a NonEmpty<T> {
    type Item = &'a T;
    type IntoIter = std::slice::Iter<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter()
    }
}

impl<'a, T> IntoIterator for &'a mut NonEmpty<T> {
    type Item = &'a mut T;
    type IntoIter = std::slice::IterMut<'a, T>;

    fn into_iter(self) -> Self::IntoIter {
        self.0.iter_mut()
    }
}
