//! All that is known of an element before it is built.

use bluelight_runtime::tables::{Model, Row, Rule, Shape};

use super::requirements::{self, Requirement};

#[derive(Clone)]
pub(super) struct Plan {
    pub name: &'static str,
    pub model: &'static Model,
    /// The element names its type in `xsi:type`.
    pub names_type: bool,
    /// The rows of its parent that describe it, starting with the declared one. A root has none.
    pub own_rows: Vec<&'static Row>,
    /// The slice that it is built for.
    pub slice: Option<&'static Row>,
    pub templates: Vec<&'static Model>,
    /// The rows that narrow `model`.
    pub narrowing: Vec<&'static Row>,
    /// The rules that it is built to meet.
    pub rules: Vec<&'static Rule>,
    pub requirements: Vec<Requirement>,
    /// It shows optional parts.
    pub is_full: bool,
    /// Inside a template, only what the template mentions counts as an optional part.
    pub is_in_template: bool,
    /// Tells copies of one element apart, so that each can have other values. Its descendants inherit it.
    pub copy: usize,
}

impl Plan {
    pub fn new(name: &'static str, model: &'static Model, is_full: bool) -> Self {
        Self {
            name,
            model,
            names_type: false,
            own_rows: Vec::new(),
            slice: None,
            templates: Vec::new(),
            narrowing: Vec::new(),
            rules: Vec::new(),
            requirements: Vec::new(),
            is_full,
            is_in_template: false,
            copy: 0,
        }
    }

    /// The plan for an instance of a type or a template.
    pub fn of_table(name: &'static str, table: &'static Model, is_full: bool) -> Self {
        let mut plan = Self::new(name, table.closed(), is_full);
        if table.is_template {
            plan.add_template(table);
        }
        plan
    }

    pub fn add_template(&mut self, template: &'static Model) {
        if self.templates.iter().all(|known| known.key() != template.key()) {
            self.templates.push(template);
            self.narrowing.extend(template.rows);
            self.rules.extend(template.rules);
            self.requirements.extend(template.select.into_iter().flat_map(requirements::of));
            self.is_in_template = true;
            template.follows.iter().for_each(|followed| self.add_template(followed.get()));
        }
    }

    /// Adds what another plan for the same element asks.
    pub fn merge(&mut self, other: Self) {
        other.templates.into_iter().for_each(|template| self.add_template(template));
        self.narrowing.extend(other.narrowing);
        self.rules.extend(other.rules);
        self.requirements.extend(other.requirements);
        if other.names_type {
            (self.model, self.names_type) = (other.model, true);
        }
    }

    /// The declared and the narrowing rows for an attribute or for text.
    pub fn rows_for(&self, shape: Shape, name: &str) -> Vec<&'static Row> {
        let rows = self.model.rows.iter().chain(self.narrowing.iter().copied());
        rows.filter(|row| row.shape == shape && (shape == Shape::Text || row.name == name)).collect()
    }

    /// Whether the element has what a row describes, even if that is optional.
    pub fn shows(&self, row: &'static Row) -> bool {
        let is_narrowing = || {
            let mut rows = self.narrowing.iter();
            rows.any(|own| own.key() == row.key())
        };
        self.is_full && !self.model.is_data_type && (!self.is_in_template && row.is_field() || is_narrowing())
    }
}
