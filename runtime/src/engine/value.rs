//! Checks the value of an attribute or a text.

use super::{Engine, Fault, Place, Spot, checks, last_segment};
use crate::element::same;
use crate::tables::{Check, Form, Row, Shape, Simple};

impl<'e> Engine<'e> {
    #[inline]
    pub(super) fn value(&mut self, place: &Place<'e, '_>, spot: Spot<'e>, written: &str, row: &'static Row) {
        let form = row.simple.map_or(Form::Token, |simple| simple.form);
        let value = if form == Form::String { written } else { written.trim_ascii() };
        if let Some(fixed) = row.fixed {
            if !same(fixed, value)
                && !is_loosely(fixed, value, row)
                && self.kind.respelled(value) != Some(fixed)
            {
                return self.findings.breach(
                    spot,
                    Fault::Value,
                    row,
                    "fixed-value",
                    format!("expected `{fixed}`"),
                );
            }
        } else if form == Form::List {
            if !value.split_ascii_whitespace().all(|token| self.token(place, spot, token, row)) {
                return;
            }
        } else if !self.token(place, spot, value, row) {
            return;
        }
        if let Some((path, parent)) = row.copies.zip(place.parent) {
            let source = self.scope.first_value(parent, path);
            if source.is_some_and(|source| source != value) {
                let message =
                    format!("`{}` must agree with the element that follows it", place.element.name());
                return self.findings.breach(spot, Fault::Value, row, "disagreement", message);
            }
        }
        self.rules(place, Some(value), spot, row.rules);
    }

    #[inline]
    fn token(&mut self, place: &Place<'e, '_>, spot: Spot<'e>, token: &str, row: &'static Row) -> bool {
        let simple = row.simple.filter(|_| !row.is_narrowing);
        simple.is_none_or(|simple| self.simple(place, spot, token, row, simple))
            && row.binding.is_none_or(|binding| self.code(spot, token, row, binding))
    }

    fn simple(
        &mut self,
        place: &Place<'e, '_>,
        spot: Spot<'e>,
        token: &str,
        row: &'static Row,
        simple: &Simple,
    ) -> bool {
        if let Some(pattern) = simple.patterns.iter().find(|pattern| !pattern.matches(token)) {
            let message = match token {
                "" => "the value may not be empty, and an attribute cannot be null".to_owned(),
                _ => format!("expected a value of type {}, which matches `{}`", simple.name, pattern.source),
            };
            self.findings.error(spot, Fault::Value, "value-format", message);
            return false;
        }
        for check in simple.checks {
            let outcome = match check {
                Check::Id => self.claim_id(place, row),
                _ => checks::run(*check, token, &self.scope),
            };
            if let Err(message) = outcome {
                self.findings.error(spot, Fault::Value, checks::rule(*check), message);
                return false;
            }
        }
        simple.binding.is_none_or(|binding| self.code(spot, token, row, binding))
    }

    fn claim_id(&mut self, place: &Place<'e, '_>, row: &Row) -> Result<(), &'static str> {
        let Some(id) = place.element.attribute(row.name) else { return Ok(()) };
        if self.note(self.scope.root, "ID", id.trim_ascii()) {
            Ok(())
        } else {
            Err("another element has this id")
        }
    }
}

#[cold]
fn is_loosely(fixed: &str, value: &str, row: &Row) -> bool {
    let is_rewrapped =
        row.shape == Shape::Text && fixed.split_ascii_whitespace().eq(value.split_ascii_whitespace());
    is_rewrapped || (row.is_provisional && last_segment(fixed) == last_segment(value))
}
