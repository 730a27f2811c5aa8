//! The static tables that generated code is made of.
//!
//! Models, rows and tests hold each other, so they are declared together here. This is no public API: it changes in step with the generator.
#![allow(missing_docs)]

/// Declares constant methods that each set some fields.
macro_rules! setters {
    ($($method:ident($($argument:ident: $type:ty),*) { $($field:ident: $value:expr),* })*) => {$(
        pub const fn $method(mut self, $($argument: $type),*) -> Self {
            $(self.$field = $value;)*
            self
        }
    )*};
}

mod codes;
mod expression;
mod kind;
mod model;
pub mod notation;
mod pattern;
mod plan;
mod row;
pub(crate) mod search;
mod test;

use std::cmp::Ordering;
use std::ops::Deref;
use std::sync::OnceLock;

pub use codes::{Binding, CodeList, Member, Status, Strength};
pub use expression::{Expression, Fixity, Function};
pub use kind::{ExampleXml, Family, KindTables, Root, Spelling};
pub(crate) use pattern::Openings;
pub use pattern::{Check, Form, Pattern, Simple};
pub(crate) use plan::{Candidate, Plan, bit, names_in};
pub use row::{LIST_ITEM, NOT_BUNDLED, path_of, plain_field_name};
pub use test::is_of_choice;

pub use crate::Severity;

/// A closed type, or an open template of one.
pub struct Model {
    /// For a type, its name in `xsi:type`.
    pub name: &'static str,
    /// Attributes come first. A type's rows include those it inherits.
    pub rows: &'static [Row],
    /// They include those it inherits.
    pub rules: &'static [Rule],
    pub attribute_count: usize,
    pub is_template: bool,
    pub is_abstract: bool,
    pub is_data_type: bool,
    pub plan: PlanCell,
    /// The order of children, over the indexes of their rows after the attributes.
    pub content: Option<&'static Pattern>,
    /// The type that a type derives from, or that a template narrows.
    pub base: Option<&'static Model>,
    /// The templates that hold wherever this one does, whether or not they are claimed.
    pub follows: &'static [Link],
    /// The roots (or URLs) and extensions that claim a template. The first is the one to write.
    pub ids: &'static [(&'static str, &'static str)],
    pub select: Option<&'static Test>,
    pub is_provisional: bool,
    /// A FHIR message whose references may not point outside it.
    pub is_self_contained: bool,
    /// A FHIR message whose writer fills in each resource's `meta`.
    pub is_stamped: bool,
    /// A template that an element may follow without claiming it.
    pub is_profile: bool,
    /// A FHIR template whose struct is a field of a message, and has fields for only some of its resource.
    pub is_partial: bool,
    /// Each finds the elements that change what this one means. A template lists those that its fields cannot show.
    pub modifiers: &'static [Path],
    pub trace: &'static str,
    /// What its guide calls a template that has an id, where that is not its name.
    pub title: &'static str,
    /// The path of its Rust type.
    pub rust: &'static str,
    /// A message's service, interaction and profile in an ITK envelope, and what its sender must set. Each may be empty.
    pub itk: &'static [&'static str; 4],
    /// What a narrative calls its rows, by their slices or names. Its own label is under no name.
    pub labels: &'static [(&'static str, &'static str)],
}

/// Holds a model's plan, once that has been made.
pub struct PlanCell(OnceLock<Box<Plan>>);

/// The way from a row or a test to a model.
#[derive(Clone, Copy)]
pub enum Link {
    /// To a static of generated code.
    Compiled(&'static Model),
    /// To a model that the generator makes in process. Models point to each other, so the cell comes first.
    Lowered(&'static OnceLock<Model>),
}

impl Link {
    #[inline]
    pub fn get(self) -> &'static Model {
        match self {
            Self::Compiled(model) => model,
            Self::Lowered(cell) => cell.get().expect("every model is lowered before any is used"),
        }
    }
}

impl Deref for Link {
    type Target = Model;

    fn deref(&self) -> &Model {
        self.get()
    }
}

pub const MANY: u32 = u32::MAX;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Shape {
    Attribute,
    #[default]
    Element,
    /// Its `rows` are the alternatives.
    Choice,
    Text,
    AnyElement,
    ForeignElement,
}

/// What a row is to the generated type.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    /// Nothing: it stays in `rest`.
    #[default]
    Kept,
    Field,
    /// A field whose value is the one field inside it.
    Wrapper,
    /// A constant that the writer supplies.
    Supplied,
}

/// An attribute, a child, a choice or text, and all that is asked of it.
#[derive(Clone, Copy)]
pub struct Row {
    pub name: &'static str,
    pub min: u32,
    pub max: u32,
    pub shape: Shape,
    pub role: Role,
    pub severity: Severity,
    /// It may not be null, and a null parent does not excuse it.
    pub is_mandatory: bool,
    pub is_nillable: bool,
    pub is_provisional: bool,
    /// `model` is narrower than the declared type, so the element must name it in `xsi:type`.
    pub demands_type: bool,
    /// It narrows a declared row, which has checked the simple type.
    pub is_narrowing: bool,
    /// It declares children that share their name with another row's, and `select` tells them apart.
    pub is_namesake: bool,
    /// A choice that allows only the alternatives that it lists.
    pub is_closed: bool,
    /// An element's type.
    pub model: Option<Link>,
    pub select: Option<&'static Test>,
    /// The rows that narrow an element's type.
    pub rows: &'static [Row],
    pub template: Option<Link>,
    pub when: Option<&'static Test>,
    pub simple: Option<&'static Simple>,
    pub fixed: Option<&'static str>,
    pub binding: Option<Binding>,
    pub rules: &'static [Rule],
    pub copies: Option<Path>,
    /// As a template's, for an element on the way to a field's value.
    pub modifiers: &'static [Path],
    pub slice: &'static str,
    /// How a finding names its Rust field. In a class it is empty if that is the [`plain_field_name`].
    pub field_name: &'static str,
    /// For a FHIR reference, the slots that the writer points it at.
    pub default: Option<&'static str>,
    /// The type that the schema of the wire form declares, where that is another than `model`.
    pub sent_as: Option<Link>,
    /// What a reference points to must follow one of these, if any is for its type.
    pub targets: &'static [Link],
    /// The id of the rule that a reference must lead to an entry of its own bundle. It is empty if there is none.
    pub bundled: &'static str,
    /// The guide's ids, as the `Rule` column has them.
    pub ids: &'static str,
    pub trace: &'static str,
}

pub type Path = &'static [Step];

#[derive(Clone, Copy)]
pub enum Step {
    Child(&'static str),
    FirstChild(&'static str),
    AnyChild,
    /// The children that stand for a FHIR choice, by its name.
    Choice(&'static str),
    Descendant(&'static str),
    Attribute(&'static str),
    Text,
    Parent,
    Root,
    Resolve,
    /// The element itself or the nearest around it that passes.
    Nearest(&'static Test),
    /// A value that two elements share if they say the same.
    Content,
    /// A value that no other element has.
    Node,
    Filter(&'static Test),
}

/// The compiled form of a rule or a selector.
pub enum Test {
    Exists(Path),
    In(Path, &'static [&'static str]),
    NotIn(Path, &'static [&'static str]),
    /// The two paths share a value.
    Share(Path, Path),
    /// A FHIR time, number or quantity at the first path is greater than one at the second.
    Exceeds(Path, Path),
    /// A FHIR time or number is certainly less, or greater, than this one.
    Compares(Path, Ordering, &'static str),
    /// Every value's number of characters is within these bounds.
    Length(Path, u32, u32),
    /// The elements come in the order of the first test that each passes.
    Ordered(Path, &'static [Test]),
    /// The count is within these bounds.
    Count(Path, u32, u32),
    Matches(Path, &'static Pattern),
    Passes(Path, Check),
    Member(Path, &'static CodeList),
    Unique(Path),
    /// No two values differ, spaces aside.
    Same(Path),
    Is(Link),
    /// The element is declared with this type or one derived from it.
    Typed(Link),
    /// The element breaks nothing in this template, whether or not it claims it.
    Conforms(Link),
    Named(&'static [&'static str]),
    /// Nothing about a reference says that its target is of another type than these.
    RefersTo(&'static [&'static str]),
    Not(&'static Test),
    All(&'static [Test]),
    Any(&'static [Test]),
    /// Just one of the two passes.
    Either(&'static [Test; 2]),
    /// An expression is true. It comes last, under nothing but `All` and `Any`.
    Holds(&'static Expression),
}

pub struct Rule {
    pub id: &'static str,
    pub severity: Severity,
    pub message: &'static str,
    pub trace: &'static str,
    pub test: &'static Test,
}
