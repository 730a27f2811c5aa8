//! An element of an entry, with what the tables say of it.

use super::{DIALECT, wording};
use crate::Element;
use crate::engine::Scope;
use crate::tables::{Candidate, Model, Plan, Row};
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
    row: Option<&'static Candidate>,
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

    fn plan(&self) -> Option<&'static Plan> {
        self.template.map(Model::plan).or_else(|| self.row?.narrowing.as_deref())
    }

    fn rows(&self) -> &'static [Row] {
        self.plan().map_or(&[], |plan| plan.rows)
    }

    pub fn parts(&self) -> impl Iterator<Item = Part<'e>> + use<'e> {
        let (parent, model, plan) = (self.element, self.model, self.plan());
        let snapshot = parent.snapshot();
        let scope = Scope::new(snapshot.node(), &DIALECT);
        let row_of = |child| scope.rows_of(plan?, child).max_by_key(|own| own.row.select.is_some());
        let rows: Vec<_> = snapshot.node().children().map(row_of).collect();
        let part = move |(element, row): (&'e Element, Option<&'static Candidate>)| {
            let model = model.member(element.name(), 0)?.1.model()?;
            Some(Part { element, model, template: row.and_then(|own| own.row.template()), row })
        };
        parent.children().zip(rows).filter(|own| !TECHNICAL.contains(&own.0.name())).filter_map(part)
    }

    /// What its template calls one of its rows, or with no name itself.
    pub fn label(&self, name: &str) -> Option<&'static str> {
        self.template?.labels.iter().find(|label| label.0 == name).map(|label| label.1)
    }

    /// What its template calls one of its parts.
    pub fn label_for(&self, part: &Part) -> Option<&'static str> {
        self.label(part.row.map(|own| own.row.slice).filter(|slice| !slice.is_empty()).unwrap_or(part.name()))
    }

    /// Whether it has the one code that its template gives it, which the template's label says better.
    pub fn has_settled_code(&self) -> bool {
        // A default names a kind of statement, but is one answer among others for a value.
        has_given_code(self.element.snapshot().node(), self.rows(), self.name() == "code")
            && self.element.children().next().is_none()
    }

    /// A data value in words, or why a class is null.
    pub fn text(&self) -> Option<String> {
        let row = self.row.map(|own| own.row);
        let named = row.filter(|row| row.demands_type).and_then(|row| row.model());
        let model = self.model.is_data_type.then(|| named.unwrap_or(self.model));
        let bindings = row.into_iter().chain(self.rows()).filter_map(|row| row.binding);
        wording::value(self.element, model, &bindings.map(|binding| binding.list).collect::<Vec<_>>())
    }
}
