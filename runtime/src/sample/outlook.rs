//! What the tables say of an element that is already built.

use super::passes;
use crate::tables::{Member, Model, Row, Shape, Status};
use crate::{Element, Kind};

#[derive(Clone)]
pub(super) struct Outlook {
    pub model: &'static Model,
    /// The rows of its parent that speak of it.
    own: Vec<&'static Row>,
    /// With those that they follow.
    templates: Vec<&'static Model>,
    is_in_template: bool,
}

impl Outlook {
    /// Of an instance of a type or a template.
    #[inline]
    pub fn of(table: &'static Model) -> Self {
        let templates = if table.is_template { followed(table) } else { Vec::new() };
        Self { model: table.closed(), own: Vec::new(), templates, is_in_template: table.is_template }
    }

    /// The tables that it is an instance of, the most particular last. A type's values are not for its templates.
    #[inline]
    pub fn tables(&self) -> Vec<&'static Model> {
        if self.is_in_template { self.templates.iter().rev().copied().collect() } else { vec![self.model] }
    }

    #[inline]
    fn rows(&self) -> impl Iterator<Item = &'static Row> {
        let narrowing = self.own.iter().map(|row| row.rows).chain(self.templates.iter().map(|own| own.rows));
        [self.model.rows].into_iter().chain(narrowing).flatten().flat_map(Row::alternatives)
    }

    /// Nothing, if the type has no such child.
    #[inline]
    pub fn child(&self, child: &Element, kind: Kind) -> Option<Self> {
        let is_about = |row: &&'static Row| {
            (row.shape, row.name) == (Shape::Element, child.name())
                && row.select.is_none_or(|select| passes(child, select, kind.dialect()))
        };
        let own: Vec<_> = self.rows().filter(is_about).collect();
        let named = child.attribute("xsi:type").and_then(|name| kind.tables().named(name));
        let model = named.or(own.first()?.model())?;
        let templates: Vec<_> = own.iter().filter_map(|row| row.template()).flat_map(followed).collect();
        // An element that is named as its type is, such as a FHIR resource, stands on its own.
        let is_in_template = self.is_in_template && child.name() != model.name || !templates.is_empty();
        Some(Self { model, own, templates, is_in_template })
    }

    /// The type that it must name in `xsi:type`.
    #[inline]
    pub fn demanded_type(&self) -> Option<&'static Model> {
        self.own.iter().rfind(|row| row.demands_type)?.model()
    }

    #[inline]
    pub fn is_in_slice(&self, slice: &str) -> bool {
        self.own.iter().any(|row| row.slice == slice)
    }

    #[inline]
    pub fn allows_attribute(&self, name: &str) -> bool {
        self.attribute_rows(name).next().is_some() && self.attribute_rows(name).all(|row| row.max > 0)
    }

    /// Whether the tables give an attribute its value.
    #[inline]
    pub fn settles(&self, name: &str) -> bool {
        let is_given = |row: &Row| row.fixed.is_some() || row.default.is_some() && row.min > 0;
        let is_claim = name == "url" && !self.templates.is_empty();
        name == "xsi:type" || is_claim || self.attribute_rows(name).any(is_given)
    }

    #[inline]
    fn attribute_rows(&self, name: &str) -> impl Iterator<Item = &'static Row> {
        self.rows().filter(move |row| (row.shape, row.name) == (Shape::Attribute, name))
    }

    /// The member with a code, in a value set that it or one of its parts is bound to.
    #[inline]
    pub fn member(&self, code: &str) -> Option<&'static Member> {
        let bindings = self.own.iter().rev().copied().chain(self.rows()).filter_map(|row| row.binding);
        let mut members = bindings.flat_map(|binding| binding.list.members);
        members.find(|member| member.code == code && member.status == Status::Active)
    }
}

#[inline]
fn followed(template: &'static Model) -> Vec<&'static Model> {
    [template].into_iter().chain(template.follows.iter().flat_map(|other| followed(other.get()))).collect()
}
