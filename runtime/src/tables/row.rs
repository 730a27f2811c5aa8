//! One row of a model: an attribute, a child, a choice or text, and all that is asked of it.

use super::{Binding, CodeList, Model, Path, Rule, Simple, Strength, Test};
use crate::Severity;
use crate::element::same;

pub const MANY: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    Attribute,
    Element,
    /// Its `rows` are the alternatives.
    Choice,
    Text,
    AnyElement,
    ForeignElement,
}

/// What a row is to the generated type.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// Nothing: it stays in `rest`.
    Kept,
    Field,
    /// A field whose value is the one field inside it.
    Wrapper,
    /// A constant that the writer supplies.
    Supplied,
}

// In this order, what matching reads shares a cache line.
#[derive(Clone, Copy)]
#[repr(C)]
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
    /// It asks more of an element than its type, as most rows do not.
    pub asks_more: bool,
    pub slice: &'static str,
    /// An element's type.
    pub model: Option<&'static Model>,
    pub simple: Option<&'static Simple>,
    pub template: Option<&'static Model>,
    pub select: Option<&'static Test>,
    pub when: Option<&'static Test>,
    pub fixed: Option<&'static str>,
    pub binding: Option<Binding>,
    pub copies: Option<Path>,
    /// The rows that narrow an element's type.
    pub rows: &'static [Row],
    pub rules: &'static [Rule],
    pub default: Option<&'static str>,
    /// The guide's ids, as the `Rule` column has them.
    pub ids: &'static str,
    pub trace: &'static str,
}

macro_rules! setters {
    ($($method:ident($($argument:ident: $type:ty),*) { $($field:ident: $value:expr),* })*) => {$(
        pub const fn $method(mut self, $($argument: $type),*) -> Self {
            $(self.$field = $value;)*
            self
        }
    )*};
}

impl Row {
    pub const fn new(shape: Shape, name: &'static str, min: u32, max: u32) -> Self {
        Self {
            name,
            min,
            max,
            shape,
            role: Role::Kept,
            severity: Severity::Error,
            is_mandatory: false,
            is_nillable: false,
            is_provisional: false,
            demands_type: false,
            is_narrowing: false,
            asks_more: false,
            slice: "",
            model: None,
            simple: None,
            template: None,
            select: None,
            when: None,
            fixed: None,
            binding: None,
            copies: None,
            rows: &[],
            rules: &[],
            default: None,
            ids: "",
            trace: "",
        }
    }

    pub const fn attribute(name: &'static str, min: u32, max: u32) -> Self {
        Self::new(Shape::Attribute, name, min, max)
    }

    pub const fn element(name: &'static str, min: u32, max: u32, model: &'static Model) -> Self {
        let mut row = Self::new(Shape::Element, name, min, max);
        row.model = Some(model);
        row
    }

    setters! {
        field() { role: Role::Field }
        wrapper() { role: Role::Wrapper }
        supplied() { role: Role::Supplied }
        should() { severity: Severity::Warning }
        mandatory() { is_mandatory: true, asks_more: true }
        nillable() { is_nillable: true }
        provisional() { is_provisional: true }
        xsi_type() { demands_type: true, asks_more: true }
        slice(name: &'static str, select: &'static Test) { slice: name, select: Some(select) }
        simple(simple: &'static Simple) { simple: Some(simple) }
        narrows(simple: &'static Simple) { simple: Some(simple), is_narrowing: true }
        template(template: &'static Model) { template: Some(template), asks_more: true }
        when(when: &'static Test) { when: Some(when) }
        fixed(value: &'static str) { fixed: Some(value) }
        default(value: &'static str) { default: Some(value) }
        copies(path: Path) { copies: Some(path) }
        bound(strength: Strength, list: &'static CodeList) { binding: Some(Binding { strength, list }), asks_more: true }
        ids(ids: &'static str) { ids: ids }
        trace(trace: &'static str) { trace: trace }
        rows(rows: &'static [Row]) { rows: rows, asks_more: true }
        rules(rules: &'static [Rule]) { rules: rules, asks_more: true }
    }

    /// This row or its alternative, if it has the name.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn naming(&'static self, name: &str) -> Option<&'static Row> {
        match self.shape {
            Shape::Element => same(self.name, name).then_some(self),
            Shape::Choice => self.alternative(name),
            _ => None,
        }
    }

    #[inline(never)]
    fn alternative(&'static self, name: &str) -> Option<&'static Row> {
        self.rows.iter().find(|row| same(row.name, name) && row.shape == Shape::Element)
    }

    /// This row or its alternative, if it is a wildcard that takes the name.
    pub fn wildcard_for(&'static self, name: &str) -> Option<&'static Row> {
        match self.shape {
            Shape::AnyElement => Some(self),
            Shape::ForeignElement => (name.contains([':', '{']) && !name.starts_with("{}")).then_some(self),
            Shape::Choice => self.rows.iter().find_map(|row| row.wildcard_for(name)),
            _ => None,
        }
    }

    /// The guide's id for a part of the row (`binding`, `type` or `fixed`), or else for the whole.
    pub fn id(&self, part: &str) -> Option<&'static str> {
        let ids = || self.ids.split(';').map(str::trim).filter(|id| !id.is_empty());
        let of_part = ids().find_map(|id| id.strip_prefix(part)?.strip_prefix(' '));
        of_part.or_else(|| ids().find(|id| !id.contains(' ')))
    }

    /// The rows among which a wrapper's field stands.
    pub fn inner(&self) -> &'static [Row] {
        match (self.template, self.model) {
            (Some(template), _) => template.rows,
            (None, Some(model)) if !self.rows.iter().any(Row::is_field) => model.rows,
            _ => self.rows,
        }
    }

    pub fn is_field(&self) -> bool {
        matches!(self.role, Role::Field | Role::Wrapper)
    }
}
