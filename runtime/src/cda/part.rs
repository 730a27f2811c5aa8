//! An element of an entry, with what the tables say of it.

use super::{DIALECT, wording};
use crate::Element;
use crate::engine::{Place, Scope};
use crate::tables::{Model, Row};
use crate::v3::meaning::has_given_code;

/// What says nothing to a reader.
pub(super) const TECHNICAL: [&str; 8] = [
    "realmCode",
    "typeId",
    "templateId",
    "id",
    "languageCode",
    "sequenceNumber",
    "seperatableInd",
    "sdtc:identifiedBy",
];

#[derive(Clone, Copy)]
pub(super) struct Part<'e> {
    pub element: &'e Element,
    pub model: &'static Model,
    pub template: Option<&'static Model>,
    /// The row of a template that speaks of it.
    row: Option<&'static Row>,
}

impl<'e> Part<'e> {
    pub fn section(element: &'e Element, table: &'static Model) -> Self {
        Self { element, model: table.closed(), template: table.is_template.then_some(table), row: None }
    }

    pub fn name(&self) -> &'e str {
        self.element.name()
    }

    pub fn attribute(&self, name: &str) -> &'e str {
        self.element.attribute(name).unwrap_or_default().trim_ascii()
    }

    fn rows(&self) -> &'static [Row] {
        self.template.map(|template| template.rows).or(self.row.map(|row| row.rows)).unwrap_or_default()
    }

    pub fn parts(&self) -> impl Iterator<Item = Part<'e>> + use<'e> {
        let (parent, model, rows) = (self.element, self.model, self.rows());
        let part = move |element: &'e Element| {
            let is_selected = |row: &&'static Row| {
                let place = Place { element, parent: Some(&Place { element: parent, parent: None }) };
                row.select.is_none_or(|select| Scope::new(parent, &DIALECT).passes(&place, None, select))
            };
            let named = rows.iter().filter_map(|row| row.naming(element.name()));
            let row = named.filter(is_selected).max_by_key(|row| row.select.is_some());
            let model = model.member(element.name(), 0)?.1.model()?;
            Some(Part { element, model, template: row.and_then(Row::template), row })
        };
        parent.children().filter(|child| !TECHNICAL.contains(&child.name())).filter_map(part)
    }

    /// What its template calls one of its rows, or with no name itself.
    pub fn label(&self, name: &str) -> Option<&'static str> {
        self.template?.labels.iter().find(|label| label.0 == name).map(|label| label.1)
    }

    /// What its template calls one of its parts.
    pub fn label_for(&self, part: &Part) -> Option<&'static str> {
        self.label(part.row.map(|row| row.slice).filter(|slice| !slice.is_empty()).unwrap_or(part.name()))
    }

    /// Whether it has the one code that its template gives it, which the template's label says better.
    pub fn has_settled_code(&self) -> bool {
        // A default names a kind of statement, but is one answer among others for a value.
        has_given_code(self.element, self.rows(), self.name() == "code")
            && self.element.children().next().is_none()
    }

    /// A data value in words, or why a class is null.
    pub fn text(&self) -> Option<String> {
        let named = self.row.filter(|row| row.demands_type).and_then(|row| row.model());
        let model = self.model.is_data_type.then(|| named.unwrap_or(self.model));
        let bindings = self.row.into_iter().chain(self.rows()).filter_map(|row| row.binding);
        wording::value(self.element, model, &bindings.map(|binding| binding.list).collect::<Vec<_>>())
    }
}
