//! Between a document and the generated types.
//!
//! Reading gives each field a node of the document, and the struct's own node becomes its [`Rest`]. Writing lays
//! the fields that have changed over that node, so whatever the types do not model stays in its place.

mod codes;
mod construct;
#[allow(missing_docs, reason = "only generated code calls it")]
mod field;
pub mod find;
#[allow(missing_docs, reason = "only generated code calls it")]
mod layout;
mod non_empty;
mod overlay;
#[allow(missing_docs, reason = "only generated code calls it")]
mod reader;
mod rest;
#[allow(missing_docs, reason = "only generated code calls it")]
mod rows;
pub(crate) mod supply;
mod value;
#[allow(missing_docs, reason = "only generated code calls it")]
mod writer;

#[cfg(feature = "serde")]
pub(crate) use codes::member_among;
pub use codes::{CodeCarrier, Concept, ValueSet, display_member};
pub(crate) use codes::{is_nameless, term_and_words};
pub use construct::construct;
pub(crate) use field::{Count, Field, Hit, Hits, Values, sort_hits};
pub use layout::Layout;
pub use non_empty::NonEmpty;
pub(crate) use overlay::alternatives;
pub use reader::Reader;
pub use rest::Rest;
pub use rows::Rows;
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

    /// Where a generated struct's fields lie.
    #[doc(hidden)]
    #[inline]
    fn layout() -> Option<&'static dyn Layout> {
        None
    }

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

    /// Gives this value a copy of its own content. Until then, a value that was read keeps its whole message in memory.
    fn detach(&mut self) {
        *self = Self::from_element(self.to_element().detached());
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
    alternatives(element, model.plan(), dialect).first().map_or("", |own| own.row.slice)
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
