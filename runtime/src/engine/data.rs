//! How expressions see a family's elements: their children, types and values.

use super::Scope;
use crate::document::Node;
use crate::scalar::{Outcome, Scalar, Undecided};

pub(crate) struct DataModel {
    /// Gives each child of an element, or those with a name.
    pub children: Children,
    /// What a reference points to. It is undecided if that lies outside the message.
    pub target: for<'e> fn(&Scope<'e>, Node<'e>) -> Outcome<Option<Node<'e>>>,
    pub value: for<'e> fn(&Scope<'e>, Node<'e>) -> Outcome<Option<Scalar>>,
    /// The value of an attribute or of text.
    pub attribute: fn(String) -> Scalar,
    /// Whether an element is of a type that has a single value.
    pub is_primitive: for<'e> fn(&Scope<'e>, Node<'e>) -> bool,
    pub type_name: for<'e> fn(&Scope<'e>, Node<'e>) -> Option<&'e str>,
    /// Whether the first type is the second or derives from it.
    pub derives: fn(&Scope, &str, &str) -> bool,
}

type Children = for<'e> fn(&Scope<'e>, Node<'e>, Option<&str>, &mut dyn FnMut(Part<'e>)) -> Outcome<()>;

pub(crate) enum Part<'e> {
    Attribute(&'e str),
    /// The value of a primitive, which is no child unless it is asked for by name.
    Value(Scalar),
    Element(Node<'e>),
}

impl DataModel {
    /// As XML has them. An element's value is its `value` attribute or else its text, and has no type.
    pub const XML: Self = Self {
        children: |_, element, name, add| {
            let is_asked = |own: &str| name.is_none_or(|name| own == name);
            element.attributes().filter(|own| is_asked(own.0)).for_each(|own| add(Part::Attribute(own.1)));
            element.children().filter(|own| is_asked(own.name())).for_each(|own| add(Part::Element(own)));
            Ok(())
        },
        target: |_, _| Err(Undecided::Reference),
        value: |_, element| {
            let text = || {
                element.children().next().is_none().then(|| element.text()).filter(|text| !text.is_empty())
            };
            Ok(element
                .attribute("value")
                .map(String::from)
                .or_else(|| text().map(String::from))
                .map(Scalar::Untyped))
        },
        attribute: Scalar::Untyped,
        is_primitive: |_, element| {
            element.children().next().is_none()
                && (element.is_null()
                    || element.attribute("value").is_some()
                    || element.attributes().next().is_none())
        },
        type_name: |scope, element| {
            let stated = element.attribute("xsi:type").and_then(|name| scope.type_named(name));
            stated.or_else(|| scope.type_at(element)).map(|model| model.name)
        },
        derives: |scope, own, name| {
            own == name
                || scope.type_named(own).is_some_and(|model| model.lineage().any(|base| base.name == name))
        },
    };
}
