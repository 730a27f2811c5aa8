//! Value sets, and the fields that are bound to them.

use std::fmt;
use std::hash::{Hash, Hasher};
use std::marker::PhantomData;
use std::ops::{Deref, DerefMut};

use super::Part;
use crate::Element;
use crate::element::Text;
use crate::tables::{CodeList, Member, Status};
use crate::v3::{Cd, NullFlavor};

/// A code, with its system and display term where they are known. The display term has no part in equality.
#[derive(Clone)]
pub struct Concept(Box<[Text; 3]>);

impl Concept {
    /// A code of a system, which is an OID in v3 and a URL in FHIR.
    pub fn new(code: impl AsRef<str>, system: impl AsRef<str>) -> Self {
        Self(Box::new([code.as_ref().into(), system.as_ref().into(), Text::default()]))
    }

    /// The concept with a display term.
    #[must_use]
    pub fn with_display(mut self, display: impl AsRef<str>) -> Self {
        self.0[2] = display.as_ref().into();
        self
    }

    /// The code.
    pub fn code(&self) -> &str {
        &self.0[0]
    }

    /// The code system.
    pub fn system(&self) -> Option<&str> {
        given(&self.0[1])
    }

    /// The display term.
    pub fn display(&self) -> Option<&str> {
        given(&self.0[2])
    }
}

impl PartialEq for Concept {
    fn eq(&self, other: &Self) -> bool {
        self.0[..2] == other.0[..2]
    }
}

impl Eq for Concept {}

impl Hash for Concept {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0[..2].hash(state);
    }
}

impl fmt::Debug for Concept {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [code, system, display] = &*self.0;
        f.debug_struct("Concept")
            .field("code", code)
            .field("system", system)
            .field("display", display)
            .finish()
    }
}

fn given(text: &str) -> Option<&str> {
    Some(text).filter(|text| !text.is_empty())
}

/// The enum of a value set. A code from outside the set is its variant `Unlisted`.
pub trait ValueSet: Clone + fmt::Debug + Eq + Hash + Send + Sync + 'static {
    #[doc(hidden)]
    const LIST: &'static CodeList;

    /// Every variant but `Unlisted`, withdrawn ones included, in order of code.
    const MEMBERS: &'static [Self];

    #[doc(hidden)]
    fn unlisted(concept: Concept) -> Self;

    #[doc(hidden)]
    fn as_unlisted(&self) -> Option<&Concept>;

    /// The member for a concept, or `Unlisted`. The same code in another system is another concept.
    fn from_concept(concept: Concept) -> Self {
        variant_index(Self::LIST, &concept)
            .map_or_else(|| Self::unlisted(concept), |index| Self::MEMBERS[index].clone())
    }

    /// The member with a code.
    fn from_code(code: &str) -> Option<Self> {
        variant_index(Self::LIST, &Concept::new(code, "")).map(|index| Self::MEMBERS[index].clone())
    }

    /// The code.
    fn code(&self) -> &str {
        self.as_unlisted().map_or_else(|| member(self).map_or("", |member| member.code), Concept::code)
    }

    /// The code system.
    fn system(&self) -> Option<&str> {
        self.as_unlisted().map_or_else(|| given(member(self)?.system), Concept::system)
    }

    /// The display term.
    fn display(&self) -> Option<&str> {
        self.as_unlisted().map_or_else(|| given(member(self)?.display), Concept::display)
    }

    /// The code, system and display term together.
    fn to_concept(&self) -> Concept {
        Concept::new(self.code(), self.system().unwrap_or("")).with_display(self.display().unwrap_or(""))
    }
}

/// The members that are variants: all but the aliases.
fn variants(members: &'static [Member]) -> impl Iterator<Item = &'static Member> {
    members.iter().filter(|member| !matches!(member.status, Status::Alias(_)))
}

fn variant_index(list: &'static CodeList, concept: &Concept) -> Option<usize> {
    let index = list.position(concept.code(), concept.system())?;
    let index =
        if let Status::Alias(code) = list.members[index].status { list.position(code, None)? } else { index };
    Some(variants(&list.members[..index]).count())
}

fn member<V: ValueSet>(value: &V) -> Option<&'static Member> {
    variants(V::LIST.members).nth(V::MEMBERS.iter().position(|member| member == value)?)
}

/// A data type that can hold a code.
pub trait CodeCarrier: Part {
    /// A value that holds the concept.
    fn from_concept(concept: &Concept) -> Self;

    /// The concepts that the value holds. A null holds none.
    fn concepts(&self) -> Vec<Concept>;
}

/// A coded value that is bound to the value set `V`. It derefs to its data type `C`.
///
/// It is made from a member, and compares with one. It can also be null or hold a code from outside the set,
/// so [`value`](Self::value) gives an `Option`.
pub struct Coded<V, C = Cd>(C, PhantomData<fn() -> V>);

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

impl<V: ValueSet> Coded<V> {
    /// A null.
    pub fn null(flavor: NullFlavor) -> Self {
        Self::new(Cd::null(flavor))
    }
}

impl<V: ValueSet> From<Cd> for Coded<V> {
    fn from(value: Cd) -> Self {
        Self::new(value)
    }
}

impl<V: ValueSet> From<NullFlavor> for Coded<V> {
    fn from(flavor: NullFlavor) -> Self {
        Self::null(flavor)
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
