//! Making a row, and what it says.

use super::{Binding, CodeList, Link, Model, Path, Role, Row, Rule, Shape, Simple, Step, Strength, Test};
use crate::Severity;
use crate::document::same;
use crate::wording::lower_words;

/// Stands for some item, after the name of a field that is a list.
pub const LIST_ITEM: &str = "[_]";

/// The message of the rules that a row's `bundled` stands for.
pub const NOT_BUNDLED: &str = "expected a reference to an entry of this bundle";

/// What most fields are called: their element's name in snake case.
pub fn plain_field_name(element: &str, is_list: bool) -> String {
    lower_words(element).replace(' ', "_") + if is_list { LIST_ITEM } else { "" }
}

/// How generated code names a row among those of its model.
pub fn path_of(shape: Shape, name: &str, slice: &str) -> String {
    [if shape == Shape::Attribute { "@" } else { "" }, name, if slice.is_empty() { "" } else { "#" }, slice]
        .concat()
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
            is_namesake: false,
            is_closed: false,
            modifiers: &[],
            slice: "",
            field_name: "",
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
            sent_as: None,
            targets: &[],
            bundled: "",
            ids: "",
            trace: "",
        }
    }

    setters! {
        field() { role: Role::Field }
        wrapper() { role: Role::Wrapper }
        supplied() { role: Role::Supplied }
        should() { severity: Severity::Warning }
        mandatory() { is_mandatory: true }
        nillable() { is_nillable: true }
        provisional() { is_provisional: true }
        closed() { is_closed: true }
        targets(targets: &'static [Link]) { targets: targets }
        xsi_type() { demands_type: true }
        slice(name: &'static str, select: &'static Test) {
            slice: name, select: Some(select)
        }
        namesake(name: &'static str, select: &'static Test) {
            slice: name, select: Some(select), is_namesake: true
        }
        sent_as(model: &'static Model) { sent_as: Some(Link::Compiled(model)) }
        simple(simple: &'static Simple) { simple: Some(simple) }
        narrows(simple: &'static Simple) { simple: Some(simple), is_narrowing: true }
        follows(template: &'static Model) { template: Some(Link::Compiled(template)) }
        when(when: &'static Test) { when: Some(when) }
        fixed(value: &'static str) { fixed: Some(value) }
        supplies(value: &'static str) { role: Role::Supplied, fixed: Some(value) }
        default(value: &'static str) { default: Some(value) }
        copies(path: Path) { copies: Some(path) }
        bound(strength: Strength, list: &'static CodeList) { binding: Some(Binding { strength, list }) }
        modifiers(paths: &'static [Path]) { modifiers: paths }
        rows(rows: &'static [Row]) { rows: rows }
        bundled(rule: &'static str) { bundled: rule }
        named(name: &'static str) { field_name: name }
        ids(ids: &'static str) { ids: ids }
        trace(trace: &'static str) { trace: trace }
        rules(rules: &'static [Rule]) { rules: rules }
    }

    /// Whether it narrows those of another row's children that pass `select`.
    #[inline]
    pub fn is_cut(&self) -> bool {
        !self.slice.is_empty() && !self.is_namesake
    }

    /// Whether its fixed value and its value sets allow a value.
    #[inline]
    pub fn allows(&self, value: &str) -> bool {
        let mut bindings = self.binding.into_iter().chain(self.simple.and_then(|simple| simple.binding));
        self.fixed.is_none_or(|fixed| fixed == value)
            && bindings
                .all(|Binding { strength, list }| strength == Strength::Example || list.contains(value, None))
    }

    /// The rule that `bundled` stands for.
    pub fn bundling_rule(&self) -> Option<Rule> {
        let rule = Rule::new(self.bundled, Severity::Error, NOT_BUNDLED, &Test::Exists(&[Step::Resolve]));
        (!self.bundled.is_empty()).then_some(rule)
    }

    /// Whether a message without it has no error.
    #[inline]
    pub fn is_optional(&self) -> bool {
        self.min == 0 || self.severity != Severity::Error
    }

    /// A choice's alternatives, or else the row itself.
    pub fn alternatives(&'static self) -> &'static [Row] {
        if self.shape == Shape::Choice { self.rows } else { std::slice::from_ref(self) }
    }

    /// This row or its first alternative that has the name.
    pub fn naming(&'static self, name: &str) -> Option<&'static Row> {
        self.alternatives().iter().find(|row| row.shape == Shape::Element && same(row.name, name))
    }

    /// The guide's id for a part of the row (`binding`, `type` or `fixed`), or else for the whole.
    pub fn id(&self, part: &str) -> Option<&'static str> {
        let ids = || self.ids.split(';').map(str::trim).filter(|id| !id.is_empty());
        let of_part = ids().find_map(|id| id.strip_prefix(part)?.strip_prefix(' '));
        of_part.or_else(|| ids().find(|id| !id.contains(' ')))
    }

    /// The guide's ids for the row and for its parts.
    pub fn all_ids(&self) -> impl Iterator<Item = &'static str> + use<> {
        self.ids.split(';').filter_map(|id| id.split_whitespace().next_back())
    }

    /// An element's type.
    #[inline]
    pub fn model(&self) -> Option<&'static Model> {
        self.model.map(Link::get)
    }

    /// The template that an element must follow.
    #[inline]
    pub fn template(&self) -> Option<&'static Model> {
        self.template.map(Link::get)
    }

    /// Its own template, or else the first under it, as that of the resource in a slice of entries.
    pub fn inner_template(&self) -> Option<&'static Model> {
        self.template().or_else(|| self.rows.iter().find_map(Self::inner_template))
    }

    /// What tells it from all other rows.
    #[inline]
    pub fn key(&'static self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    /// What tells it from the other rows of its model, in little enough room for an element to hold.
    pub fn mark(&'static self) -> u16 {
        (self.key() / size_of::<Self>()) as u16
    }

    /// The rows that speak of an element's content, the narrowest first.
    pub fn layers(&self) -> [&'static [Row]; 3] {
        let rows = |link: Option<Link>| link.map_or(&[][..], |link| link.get().rows);
        [rows(self.template), self.rows, rows(self.model)]
    }

    /// The rows among which a wrapper's field stands.
    pub fn inner(&self) -> &'static [Row] {
        match (self.template(), self.model()) {
            (Some(template), _) => template.rows,
            (None, Some(model)) if !self.rows.iter().any(Row::is_field) => model.rows,
            _ => self.rows,
        }
    }

    /// The row of the field inside a wrapper.
    #[inline]
    pub fn wrapped(&self) -> Option<&'static Row> {
        if self.role == Role::Wrapper { self.inner().iter().find(|row| row.is_field()) } else { None }
    }

    /// A field's row, and if that is a wrapper the rows down to its value's.
    pub fn down_to_value(&'static self) -> impl Iterator<Item = &'static Row> {
        std::iter::successors(Some(self), |row| row.wrapped())
    }

    #[inline]
    pub fn is_field(&self) -> bool {
        matches!(self.role, Role::Field | Role::Wrapper)
    }
}
