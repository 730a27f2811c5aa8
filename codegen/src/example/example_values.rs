//! Gives an instance the example values of its tables.

use std::collections::HashMap;

use bluelight_runtime::Element;
use bluelight_runtime::tables::Model;

use super::applicable_rows::ApplicableRows;
use super::assignment::{Assignment, Resolver};
use super::{Assigned, Builder, Example};
use crate::model::ExampleValue;

/// Which rows are applied, and how.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pass {
    /// The rows for every example. They add the elements that their paths need.
    Add,
    /// The same rows, but only for elements that are there.
    Fill,
    /// The rows that are only for a minimal example.
    MinimalOnly,
}

/// Applies the rows of one pass, to one or more instances.
pub(super) struct Assigner<'a> {
    builder: Builder<'a>,
    pass: Pass,
    resolve: Resolver<'a>,
    /// How many instances of each table have had their values, by the table's key.
    counts: HashMap<usize, usize>,
    pub assignments: Vec<Assigned>,
}

impl<'a> Assigner<'a> {
    pub fn new(builder: Builder<'a>, pass: Pass, resolve: Resolver<'a>) -> Self {
        Self { builder, pass, resolve, counts: HashMap::new(), assignments: Vec::new() }
    }

    /// Inner tables come first, so that the table around them can replace their values.
    pub fn assign(&mut self, root: &mut Element, table: &'static Model) {
        let kind = self.builder.kind;
        ApplicableRows::of(table).visit(kind, root, &mut |element, applicable| {
            for table in applicable.tables() {
                for row in self.next_rows(table) {
                    let mut assignment = Assignment::new(kind, self.resolve, self.pass != Pass::Fill);
                    assignment.apply(element, applicable, &row.path, &row.sets, &row.value);
                    self.assignments.extend(assignment.outcome().map(|written| (row, written)));
                }
            }
        });
    }

    /// One row for each path. Rows with the same path go to the table's instances in rotation.
    fn next_rows(&mut self, table: &'static Model) -> Vec<&'static ExampleValue> {
        let rows = self.builder.example_values(table, self.pass);
        let count = self.counts.entry(table.key()).or_default();
        let mut chosen: Vec<&ExampleValue> = Vec::new();
        for row in &rows {
            if chosen.iter().all(|earlier| earlier.path != row.path) {
                chosen.extend(rows.iter().filter(|own| own.path == row.path).cycle().nth(*count));
            }
        }
        *count += 1;
        chosen
    }
}

impl Builder<'_> {
    /// A table's rows for this kind and a pass.
    pub(super) fn example_values(self, table: &'static Model, pass: Pass) -> Vec<&'static ExampleValue> {
        let is_due = |row: &&ExampleValue| {
            row.is_for(self.kind.name()) && row.is_minimal == (pass == Pass::MinimalOnly)
        };
        let due: Vec<_> = self.values.of(table).iter().copied().filter(is_due).collect();
        // A row for this kind replaces the general rows with its path, or all of them if its path is empty.
        let is_replaced = |row: &ExampleValue| {
            row.kinds.is_empty()
                && due
                    .iter()
                    .any(|own| !own.kinds.is_empty() && (own.path.is_empty() || own.path == row.path))
        };
        due.iter().copied().filter(|row| !is_replaced(row)).collect()
    }
}

impl Example {
    pub(super) fn assign(&mut self, builder: Builder, table: &'static Model, pass: Pass, resolve: Resolver) {
        let mut assigner = Assigner::new(builder, pass, resolve);
        assigner.assign(&mut self.element, table);
        self.assignments.extend(assigner.assignments);
    }

    /// The rows whose values are all still in the example. A later row or pruning may have removed some.
    pub fn shown_rows(&self) -> impl Iterator<Item = &'static ExampleValue> {
        let is_shown = |(name, value): &(String, String)| holds(&self.element, name, value);
        self.assignments.iter().filter(move |(_, written)| written.iter().all(is_shown)).map(|(row, _)| *row)
    }
}

fn holds(element: &Element, name: &str, value: &str) -> bool {
    element.name() == name && (element.attributes().any(|own| own.1 == value) || element.text() == value)
        || element.children().any(|child| holds(child, name, value))
}
