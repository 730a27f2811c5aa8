//! Making a row, and what it says.

use super::{
    Binding, Clue, CodeList, Link, Model, Path, Role, Row, Rule, Shape, Simple, Step, Strength, Test, search,
};
use crate::element::{Sieve, same, sieve};
use crate::wording::lower_words;
use crate::{Element, Severity};

/// Stands for some item, after the name of a field that is a list.
pub const LIST_ITEM: &str = "[_]";

/// The message of the rules that a row's `bundled` stands for.
pub const NOT_BUNDLED: &str = "expected a reference to an entry of this bundle";

/// What most fields are called: their element's name in snake case.
pub fn plain_field_name(element: &str, is_list: bool) -> String {
    lower_words(element).replace(' ', "_") + if is_list { LIST_ITEM } else { "" }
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
            names: if matches!(shape, Shape::Element) { sieve(name) } else { 0 },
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
            asks_beyond_rows: false,
            is_namesake: false,
            has_namesakes: false,
            is_cut: false,
            is_conditional: false,
            clue: Clue::None,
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
        mandatory() { is_mandatory: true, asks_more: true, asks_beyond_rows: true }
        nillable() { is_nillable: true }
        provisional() { is_provisional: true }
        closed() { is_closed: true }
        targets(targets: &'static [Link]) { targets: targets, asks_more: true, asks_beyond_rows: true }
        bundled(rule: &'static str) { bundled: rule, asks_more: true, asks_beyond_rows: true }
        xsi_type() { demands_type: true, asks_more: true, asks_beyond_rows: true }
        slice(name: &'static str, select: &'static Test) {
            slice: name, select: Some(select), clue: select.clue(), is_conditional: true, is_cut: true
        }
        namesake(name: &'static str, select: &'static Test) {
            slice: name, select: Some(select), clue: select.clue(), is_conditional: true, is_namesake: true
        }
        sent_as(model: &'static Model) { sent_as: Some(Link::Compiled(model)), is_conditional: true }
        simple(simple: &'static Simple) { simple: Some(simple) }
        narrows(simple: &'static Simple) { simple: Some(simple), is_narrowing: true }
        follows(template: &'static Model) { template: Some(Link::Compiled(template)), asks_more: true, asks_beyond_rows: true }
        when(when: &'static Test) { when: Some(when), is_conditional: true }
        fixed(value: &'static str) { fixed: Some(value) }
        supplies(value: &'static str) { role: Role::Supplied, fixed: Some(value) }
        default(value: &'static str) { default: Some(value) }
        copies(path: Path) { copies: Some(path), asks_more: true }
        bound(strength: Strength, list: &'static CodeList) { binding: Some(Binding { strength, list }), asks_more: true, asks_beyond_rows: true }
        modifiers(paths: &'static [Path]) { modifiers: paths, asks_more: true, asks_beyond_rows: true }
        named(name: &'static str) { field_name: name }
        ids(ids: &'static str) { ids: ids }
        trace(trace: &'static str) { trace: trace }
        rules(rules: &'static [Rule]) { rules: rules, asks_more: true, asks_beyond_rows: true }
    }

    pub const fn rows(mut self, rows: &'static [Row]) -> Self {
        (self.rows, self.asks_more) = (rows, true);
        let mut alternatives = if matches!(self.shape, Shape::Choice) { rows } else { &[] };
        while let [row, others @ ..] = alternatives {
            (self.names, alternatives) = (self.names | row.names, others);
            self.has_namesakes |= row.is_conditional;
        }
        self
    }

    /// For a row that was not made with the setters above: works out what follows from its parts, as they do.
    pub fn summed_up(self) -> Self {
        let asks_beyond_rows = self.is_mandatory
            || self.demands_type
            || self.template.is_some()
            || self.binding.is_some()
            || !self.targets.is_empty()
            || !self.bundled.is_empty()
            || !self.modifiers.is_empty()
            || !self.rules.is_empty();
        Self {
            asks_more: asks_beyond_rows || !self.rows.is_empty() || self.copies.is_some(),
            asks_beyond_rows,
            is_cut: !self.slice.is_empty() && !self.is_namesake,
            is_conditional: self.select.is_some() || self.when.is_some() || self.sent_as.is_some(),
            clue: self.select.map_or(Clue::None, Test::clue),
            ..self.rows(self.rows)
        }
    }

    /// False if a child cannot pass the row's `select`.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(crate) fn may_select(&self, child: &Element) -> bool {
        match self.clue {
            Clue::None => true,
            Clue::Grandchild(names) => child.0.marks.grandchildren() & names != 0,
            Clue::Template(template) => [0, template.get().mark()].contains(&child.0.marks.inner_template()),
        }
    }

    /// Whether its fixed value and its value sets allow a value.
    #[inline]
    pub fn allows(&self, value: &str) -> bool {
        let mut bindings = self.binding.into_iter().chain(self.simple.and_then(|simple| simple.binding));
        self.fixed.is_none_or(|fixed| fixed == value)
            && bindings
                .all(|Binding { strength, list }| strength == Strength::Example || list.contains(value, None))
    }

    /// The rules that `bundled` stands for: one on the reference, and one on the value of its URL.
    pub fn bundling_rules(&self) -> Option<[Rule; 2]> {
        const HAS_URL: Test = Test::Any(&[
            Test::Exists(&[Step::Child("reference")]),
            Test::Not(&Test::Exists(&[Step::AnyChild])),
        ]);
        const RESOLVES: Test = Test::Exists(&[Step::Parent, Step::Parent, Step::Resolve]);
        let rule = |test| Rule::new(self.bundled, Severity::Error, NOT_BUNDLED, test);
        (!self.bundled.is_empty()).then(|| [rule(&HAS_URL), rule(&RESOLVES)])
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
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn naming(&'static self, name: &str) -> Option<&'static Row> {
        match self.shape {
            Shape::Element => same(self.name, name).then_some(self),
            Shape::Choice if self.names & sieve(name) != 0 => self.alternative(name),
            _ => None,
        }
    }

    /// The same for a caller that asks many rows, and so makes the name's sieve once.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub fn naming_sieved(&'static self, name: &str, sieve: Sieve) -> Option<&'static Row> {
        match self.shape {
            _ if self.names & sieve == 0 => None,
            Shape::Element => same(self.name, name).then_some(self),
            _ => self.alternative(name),
        }
    }

    #[inline(never)]
    fn alternative(&'static self, name: &str) -> Option<&'static Row> {
        match self.has_namesakes {
            true => self.rows.iter().find(|row| same(row.name, name)),
            false => search::named(self.rows, |row| row.name, name),
        }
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
