//! The short names in which generated tables are written, so that a row fits on one line.
//!
//! Each call costs the compiler time, so what most rows say is said by the function that starts them.

pub use std::cmp::Ordering::{Greater, Less};

pub use super::Expression::*;
pub use super::Link::Compiled;
pub use super::Step::*;
pub use super::Strength::*;
pub use super::Test::*;
pub use super::{Check, CodeList, Form, Function as F, MANY, Model, Path, Pattern, Rule, Simple, Test};
pub use crate::listed_codes as codes;

use super::{Link, Role, Row, Severity, Shape};

pub const fn attribute(name: &'static str, min: u32, max: u32, simple: &'static Simple) -> Row {
    let mut row = Row::new(Shape::Attribute, name, min, max);
    row.simple = Some(simple);
    row
}

/// An attribute that the element's type declares, and has checked against the simple type.
pub const fn narrowed_attribute(name: &'static str, min: u32, max: u32, simple: &'static Simple) -> Row {
    let mut row = Row::new(Shape::Attribute, name, min, max);
    (row.simple, row.is_narrowing) = (Some(simple), true);
    row
}

pub const fn untyped_attribute(name: &'static str, min: u32, max: u32) -> Row {
    Row::new(Shape::Attribute, name, min, max)
}

pub const fn element(name: &'static str, min: u32, max: u32, model: &'static Model) -> Row {
    let mut row = Row::new(Shape::Element, name, min, max);
    row.model = Some(Link::Compiled(model));
    row
}

/// An element that is a field of the generated type.
pub const fn field(name: &'static str, min: u32, max: u32, model: &'static Model) -> Row {
    let mut row = Row::new(Shape::Element, name, min, max);
    (row.model, row.role) = (Some(Link::Compiled(model)), Role::Field);
    row
}

pub const fn choice(name: &'static str, min: u32, max: u32) -> Row {
    Row::new(Shape::Choice, name, min, max)
}

pub const fn text(name: &'static str, min: u32, max: u32) -> Row {
    Row::new(Shape::Text, name, min, max)
}

pub const fn any_element(name: &'static str, min: u32, max: u32) -> Row {
    Row::new(Shape::AnyElement, name, min, max)
}

pub const fn foreign_element(name: &'static str, min: u32, max: u32) -> Row {
    Row::new(Shape::ForeignElement, name, min, max)
}

/// The test that an element claims a template.
pub const fn is(template: &'static Model) -> Test {
    Is(Link::Compiled(template))
}

pub const fn typed(model: &'static Model) -> Test {
    Typed(Link::Compiled(model))
}

pub const fn conforms(template: &'static Model) -> Test {
    Conforms(Link::Compiled(template))
}

pub const fn error(id: &'static str, message: &'static str, test: &'static Test) -> Rule {
    Rule::new(id, Severity::Error, message, test)
}

pub const fn warning(id: &'static str, message: &'static str, test: &'static Test) -> Rule {
    Rule::new(id, Severity::Warning, message, test)
}

pub const fn info(id: &'static str, message: &'static str, test: &'static Test) -> Rule {
    Rule::new(id, Severity::Info, message, test)
}

/// A list of codes that a row gives in place.
#[doc(hidden)]
#[macro_export]
macro_rules! listed_codes {
    ($($code:expr),* $(,)?) => {
        $crate::tables::CodeList::of(&[$($crate::tables::Member::new($code, "", "")),*])
    };
}
