//! The compiled form of rules and selectors.

use super::{Check, CodeList, Model, Pattern};
use crate::Severity;

pub type Path = &'static [Step];

pub enum Step {
    Child(&'static str),
    FirstChild(&'static str),
    AnyChild,
    Descendant(&'static str),
    Attribute(&'static str),
    Text,
    Parent,
    Root,
    Resolve,
    Filter(&'static Test),
}

pub enum Test {
    Exists(Path),
    In(Path, &'static [&'static str]),
    NotIn(Path, &'static [&'static str]),
    /// The two paths share a value.
    Share(Path, Path),
    /// A FHIR time, number or quantity at the first path is greater than one at the second.
    Exceeds(Path, Path),
    /// The count is within these bounds.
    Count(Path, u32, u32),
    Matches(Path, &'static Pattern),
    Check(Path, Check),
    Member(Path, &'static CodeList),
    Unique(Path),
    Is(&'static Model),
    Named(&'static [&'static str]),
    Not(&'static Test),
    All(&'static [Test]),
    Any(&'static [Test]),
}

pub struct Rule {
    pub id: &'static str,
    pub severity: Severity,
    pub message: &'static str,
    pub trace: &'static str,
    pub test: Test,
}
