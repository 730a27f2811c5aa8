//! Between the tree and the generated types.
//!
//! Reading moves each field's element out of its parent and leaves a hole. What remains is the value's
//! [`Rest`]. Writing fills the holes again, so whatever the types do not model comes back in its place.

mod codes;
mod construct;
pub mod find;
mod non_empty;
#[allow(missing_docs, reason = "only generated code calls it")]
mod reader;
mod rest;
pub(crate) mod supply;
mod value;
mod wrappers;
#[allow(missing_docs, reason = "only generated code calls it")]
mod writer;

#[cfg(feature = "serde")]
pub(crate) use codes::member_among;
pub use codes::{CodeCarrier, Concept, ValueSet, display_member};
pub(crate) use codes::{is_nameless, term_and_words};
pub use construct::construct;
pub use non_empty::NonEmpty;
pub use reader::Reader;
pub use rest::Rest;
pub(crate) use value::value_type;
pub use writer::Writer;

use crate::Element;
use crate::engine::Dialect;
use crate::tables::Model;

/// A generated type or a data type: anything that one element of a message can be read as.
pub trait Part: Sized {
    /// The attribute that holds the value, where the part stands for an attribute.
    #[doc(hidden)]
    const TEXT: &str = "value";

    /// Reads an element. This checks nothing and loses nothing.
    fn from_element(element: Element) -> Self;

    /// The element for this value, with the fixed values that it needs.
    fn to_element(&self) -> Element;

    /// Whether this is the placeholder for a required part that a message lacks.
    fn is_absent(&self) -> bool {
        self.to_element().is_absent()
    }

    /// The same element as another type, such as a template as the class that it narrows.
    fn convert<T: Part>(&self) -> T {
        T::from_element(self.to_element())
    }

    /// Says that this value, and all in it, still holds after a change to what it describes or refers to.
    ///
    /// Writing refuses what a change has left behind, such as the UPRN of an address whose street was corrected.
    /// Once it is confirmed, it counts as a value that the program gave.
    fn confirm(&mut self) {
        let mut element = self.to_element();
        crate::engine::confirm(&mut element);
        *self = Self::from_element(element);
    }
}

/// The element of a part, under a name.
#[inline]
pub fn named(name: &str, part: &impl Part) -> Element {
    let mut element = part.to_element();
    element.set_name(name);
    element
}

/// The slice of a model's choice that takes an element. It is empty where the element's name says all.
pub fn slice_of(element: &Element, model: &'static Model, dialect: &'static Dialect) -> &'static str {
    model
        .members()
        .iter()
        .find_map(|choice| wrappers::alternative(element, choice, dialect))
        .map_or("", |row| row.slice)
}

/// Reads a tree into a generated type and writes it out again.
pub fn rewrite<T: Part>(element: Element) -> Element {
    T::from_element(element).to_element()
}

impl Part for Element {
    fn from_element(element: Element) -> Self {
        element
    }

    fn to_element(&self) -> Element {
        self.clone()
    }
}

impl<T: Part> Part for Box<T> {
    const TEXT: &str = T::TEXT;

    fn from_element(element: Element) -> Self {
        Box::new(T::from_element(element))
    }

    fn to_element(&self) -> Element {
        T::to_element(self)
    }
}

/// The value of an attribute.
impl Part for String {
    fn from_element(element: Element) -> Self {
        element.attribute(Self::TEXT).unwrap_or_default().to_owned()
    }

    fn to_element(&self) -> Element {
        if self.is_empty() { Element::absent() } else { Element::unnamed().with_attribute(Self::TEXT, self) }
    }
}
