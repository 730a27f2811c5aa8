//! The fields that are bound to a value set. This lies above the families, since it is a v3 `Cd` unless it says otherwise.

use std::fmt;
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use crate::bind::{is_nameless, term_and_words};
#[cfg(feature = "v3")]
use crate::v3::{Cd, NullFlavor};
use crate::{CodeCarrier, Element, Part, ValueSet};

/// A coded value that is bound to the value set `V`. It derefs to its data type `C`.
///
/// It is made from a member, and compares with one. It can also be null or hold a code from outside the set,
/// so [`value`](Self::value) gives an `Option`.
pub struct Coded<V, #[cfg(feature = "v3")] C = Cd, #[cfg(not(feature = "v3"))] C>(C, PhantomData<fn() -> V>);

impl<V: ValueSet, C: CodeCarrier> Coded<V, C> {
    /// Any value of the data type, such as one with original text or translations.
    pub fn new(carrier: C) -> Self {
        Self(carrier, PhantomData)
    }

    /// The member, or `Unlisted` for another code. It is `None` if the value is null or has no code, and if its
    /// codings name different members.
    pub fn value(&self) -> Option<V> {
        let values = self.0.concepts().into_iter().map(V::from_concept);
        let (members, others): (Vec<_>, Vec<_>) = values.partition(|value| value.as_unlisted().is_none());
        let is_clear = members.windows(2).all(|pair| pair[0] == pair[1]);
        members.into_iter().chain(others).next().filter(|_| is_clear)
    }

    /// The value as its data type.
    pub fn into_inner(self) -> C {
        self.0
    }
}

#[cfg(feature = "v3")]
impl<V: ValueSet> Coded<V> {
    /// A null.
    pub fn null(flavor: NullFlavor) -> Self {
        Self::new(Cd::null(flavor))
    }
}

#[cfg(feature = "v3")]
impl<V: ValueSet> From<Cd> for Coded<V> {
    fn from(value: Cd) -> Self {
        Self::new(value)
    }
}

#[cfg(feature = "v3")]
impl<V: ValueSet> From<NullFlavor> for Coded<V> {
    fn from(flavor: NullFlavor) -> Self {
        Self::null(flavor)
    }
}

/// `None` is the null `UNK`.
#[cfg(feature = "v3")]
impl<V: ValueSet> From<Option<V>> for Coded<V> {
    fn from(value: Option<V>) -> Self {
        value.map_or_else(|| Self::null(NullFlavor::Unknown), Self::from)
    }
}

impl<V: ValueSet, C: CodeCarrier> From<V> for Coded<V, C> {
    fn from(value: V) -> Self {
        Self::new(C::from_concept(&value.to_concept()))
    }
}

impl<V, C: Part> Part for Coded<V, C> {
    const TEXT: &str = C::TEXT;

    #[inline]
    fn from_element(element: Element) -> Self {
        Self(C::from_element(element), PhantomData)
    }

    #[inline]
    fn to_element(&self) -> Element {
        self.0.to_element()
    }
}

impl<V, C> Deref for Coded<V, C> {
    type Target = C;

    fn deref(&self) -> &C {
        &self.0
    }
}

impl<V, C> DerefMut for Coded<V, C> {
    fn deref_mut(&mut self) -> &mut C {
        &mut self.0
    }
}

impl<V, C: Clone> Clone for Coded<V, C> {
    fn clone(&self) -> Self {
        Self(self.0.clone(), PhantomData)
    }
}

/// Two members are equal whatever display terms they carry.
impl<V: ValueSet, C: CodeCarrier + PartialEq> PartialEq for Coded<V, C> {
    fn eq(&self, other: &Self) -> bool {
        self.0 == other.0
            || self.value().is_some_and(|value| value.as_unlisted().is_none() && *other == value)
    }
}

impl<V: ValueSet, C: CodeCarrier + Eq> Eq for Coded<V, C> {}

impl<V: ValueSet, C: CodeCarrier> PartialEq<V> for Coded<V, C> {
    fn eq(&self, other: &V) -> bool {
        self.value().as_ref() == Some(other)
    }
}

impl<V, C: fmt::Debug> fmt::Debug for Coded<V, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(f)
    }
}

/// A member's term, with the sender's other words after it. Any other code displays as its data type does. A
/// bare FHIR `Code` displays as itself, and as its term with `{:#}`.
impl<V: ValueSet, C: CodeCarrier + fmt::Display> fmt::Display for Coded<V, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let own = match f.alternate() {
            true => format!("{:#}", self.0),
            false if C::DISPLAYS_AS_CODE => return self.0.fmt(f),
            false => self.0.to_string(),
        };
        let nameless = self.value().filter(|value| is_nameless(value.code(), value.display()));
        let variant = nameless.map(|value| format!("{value:?}"));
        f.pad(&term_and_words(&own, V::LIST, &self.0.concepts(), variant.as_deref()).unwrap_or(own))
    }
}
