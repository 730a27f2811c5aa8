//! The fixed values and defaults of a profile, which may lie deep under rows that are not required.

use crate::Element;
use crate::bind::supply::{has_child_of, order};
use crate::fhir::DIALECT;
use crate::tables::{Model, Row, Shape};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Constants {
    /// For a value that a user built, which must not gain what it did not say.
    FixedOnly,
    WithDefaults,
}

pub(super) fn supply_template(element: &mut Element, template: &'static Model) {
    if let Some(url) = template.needed_id().filter(|_| element.attribute("url").is_none()) {
        element.set_attribute("url", url);
    }
    supply_rows(element, template.rows, Constants::WithDefaults);
    order(element, template.closed());
}

/// Gives an element what its row and that row's template fix.
pub(super) fn supply(element: &mut Element, row: &'static Row, constants: Constants) {
    supply_rows(element, row.rows, constants);
    if let Some(template) = row.template().filter(|_| constants == Constants::WithDefaults) {
        supply_template(element, template);
    }
    if let Some(model) = row.model() {
        order(element, model);
    }
}

fn constant(row: &Row, constants: Constants) -> Option<&'static str> {
    row.fixed.or(row.default.filter(|_| constants == Constants::WithDefaults))
}

/// Whether an element is the writer's to make: its rows give it a value, and it is required or needs no more.
fn has_constant(row: &Row, constants: Constants) -> bool {
    let is_value = |inner: &Row| inner.name != "url" && has_constant(inner, constants);
    let is_settled = |inner: &Row| inner.min == 0 || has_constant(inner, constants);
    match row.shape {
        Shape::Attribute => constant(row, constants).is_some(),
        _ => {
            row.max > 0
                && (row.slice.is_empty() || row.min > 0)
                && row.rows.iter().any(is_value)
                && (row.min > 0 || row.rows.iter().all(is_settled))
        }
    }
}

fn supply_rows(element: &mut Element, rows: &'static [Row], constants: Constants) {
    for row in rows.iter().filter(|row| has_constant(row, constants)) {
        match (row.shape, constant(row, constants)) {
            (Shape::Attribute, Some(value)) if element.attribute(row.name).is_none() => {
                element.set_attribute(row.name, value)
            }
            (Shape::Choice, _) => supply_rows(element, row.rows, constants),
            (Shape::Element, _) if !has_child_of(element, row, &DIALECT) => {
                let mut child = Element::new(row.name);
                supply(&mut child, row, constants);
                element.add(child);
            }
            _ => {}
        }
    }
}
