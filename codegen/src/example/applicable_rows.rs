//! The rows that apply to an element which is already built.

use bluelight_runtime::tables::{Member, Model, Row, Shape};
use bluelight_runtime::{Element, Kind, support};

use super::placeholders::active_members;

#[derive(Clone)]
pub(super) struct ApplicableRows {
    pub model: &'static Model,
    /// The rows of its parent that describe it.
    own: Vec<&'static Row>,
    /// Its templates, and those that they follow.
    templates: Vec<&'static Model>,
    is_in_template: bool,
}

impl ApplicableRows {
    /// Those of an instance of a type or a template.
    pub fn of(table: &'static Model) -> Self {
        let templates = if table.is_template { with_followed(table) } else { Vec::new() };
        Self { model: table.closed(), own: Vec::new(), templates, is_in_template: table.is_template }
    }

    /// The tables whose example values it takes, the most specific last. A type's do not apply inside a template.
    pub fn tables(&self) -> Vec<&'static Model> {
        if self.is_in_template { self.templates.iter().rev().copied().collect() } else { vec![self.model] }
    }

    /// A choice counts as one row.
    fn members(&self) -> impl Iterator<Item = &'static Row> {
        let narrowing = self.own.iter().map(|row| row.rows).chain(self.templates.iter().map(|own| own.rows));
        [self.model.rows].into_iter().chain(narrowing).flatten()
    }

    fn rows(&self) -> impl Iterator<Item = &'static Row> {
        self.members().flat_map(Row::alternatives)
    }

    /// Whether a row always asks for a child of this name.
    pub fn requires_child(&self, name: &str) -> bool {
        self.members()
            .any(|row| (row.shape, row.name) == (Shape::Element, name) && row.min > 0 && row.when.is_none())
    }

    /// Those of a child, or `None` if the type has no such child.
    pub fn of_child(&self, child: &Element, kind: Kind) -> Option<Self> {
        let describes = |row: &&'static Row| {
            (row.shape, row.name) == (Shape::Element, child.name())
                && row.select.is_none_or(|select| support::passes(kind, child, select))
        };
        let own: Vec<_> = self.rows().filter(describes).collect();
        let named = child.attribute("xsi:type").and_then(|name| kind.tables().named(name));
        let model = named.or(own.first()?.model())?;
        let templates: Vec<_> = own.iter().filter_map(|row| row.template()).flat_map(with_followed).collect();
        // An element that has the name of its type, as a FHIR resource does, is not part of the template around it.
        let is_in_template = self.is_in_template && child.name() != model.name || !templates.is_empty();
        Some(Self { model, own, templates, is_in_template })
    }

    /// Visits an element's descendants and then the element, each with the rows that apply to it.
    pub fn visit(&self, kind: Kind, element: &mut Element, visitor: &mut dyn FnMut(&mut Element, &Self)) {
        for child in element.children_mut() {
            if let Some(rows) = self.of_child(child, kind) {
                rows.visit(kind, child, visitor);
            }
        }
        visitor(element, self);
    }

    /// The type that the element must name in `xsi:type`.
    pub fn demanded_type(&self) -> Option<&'static Model> {
        self.own.iter().rfind(|row| row.demands_type)?.model()
    }

    pub fn is_in_slice(&self, slice: &str) -> bool {
        self.own.iter().any(|row| row.slice == slice)
    }

    pub fn allows_attribute(&self, name: &str) -> bool {
        self.attribute_rows(name).next().is_some() && self.attribute_rows(name).all(|row| row.max > 0)
    }

    /// Whether the tables give an attribute its value.
    pub fn fixes_attribute(&self, name: &str) -> bool {
        let is_given = |row: &Row| row.fixed.is_some() || row.default.is_some() && row.min > 0;
        let names_template = name == "url" && !self.templates.is_empty();
        name == "xsi:type" || names_template || self.attribute_rows(name).any(is_given)
    }

    fn attribute_rows(&self, name: &str) -> impl Iterator<Item = &'static Row> {
        self.rows().filter(move |row| (row.shape, row.name) == (Shape::Attribute, name))
    }

    /// The member with a code, in a value set that the element or one of its parts is bound to.
    pub fn member(&self, code: &str) -> Option<&'static Member> {
        let bindings = self.own.iter().rev().copied().chain(self.rows()).filter_map(|row| row.binding);
        bindings.flat_map(|binding| active_members(binding.list)).find(|member| member.code == code)
    }
}

fn with_followed(template: &'static Model) -> Vec<&'static Model> {
    let followed = template.follows.iter().flat_map(|other| with_followed(other.get()));
    [template].into_iter().chain(followed).collect()
}
