//! Checks the value of an attribute or a text.

use super::{Engine, Fault, Place, Spot, checks};
use crate::Element;
use crate::element::same;
use crate::tables::search::last_segment;
use crate::tables::{Check, Form, Pattern, Row, Shape, Simple};

impl<'e> Engine<'e> {
    /// Checks the attribute or the text that a row is for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn value(&mut self, place: &Place<'e, '_>, written: &str, row: &'static Row) {
        let form = row.simple.map_or(Form::Token, |simple| simple.form);
        let value = if form == Form::String { written } else { written.trim_ascii() };
        let is_sound = match row.fixed {
            Some(fixed) => same(fixed, value) || self.other_than_fixed(place, value, fixed, row),
            None if form == Form::List => self.tokens(place, value, row),
            None => self.token(place, value, row),
        };
        if is_sound && row.asks_more && (row.copies.is_none() || self.agrees(place, value, row)) {
            self.rules(place, Some((value, row)), row.rules);
        }
    }

    #[cold]
    fn other_than_fixed(
        &mut self,
        place: &Place<'e, '_>,
        value: &str,
        fixed: &str,
        row: &'static Row,
    ) -> bool {
        let passes = is_loosely(fixed, value, row) || self.kind.respelled(value) == Some(fixed);
        if !passes {
            let spot = Spot::of_row(place.element, row);
            // A guide gives no term for a code that it fixes. The template's title says what the code is for.
            let message = match self.applied.filter(|own| row.name == "code" && !own.ids.is_empty()) {
                Some(template) => ["expected `", fixed, "`, as in the template ", template.title()].concat(),
                None => ["expected `", fixed, "`"].concat(),
            };
            self.findings.breach(spot, Fault::Value, row, "fixed-value", message);
        }
        passes
    }

    #[inline(never)]
    fn agrees(&mut self, place: &Place<'e, '_>, value: &str, row: &'static Row) -> bool {
        let source =
            row.copies.zip(place.parent).and_then(|(path, parent)| self.scope.first_value(parent, path));
        let agrees = source.is_none_or(|source| source == value);
        if !agrees {
            let message = format!("`{}` must agree with the element that follows it", place.element.name());
            self.findings.breach(
                Spot::of_row(place.element, row),
                Fault::Value,
                row,
                "disagreement",
                message,
            );
        }
        agrees
    }

    #[inline(never)]
    fn tokens(&mut self, place: &Place<'e, '_>, list: &str, row: &'static Row) -> bool {
        list.split_ascii_whitespace().all(|token| self.token(place, token, row))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn token(&mut self, place: &Place<'e, '_>, token: &str, row: &'static Row) -> bool {
        let simple = row.simple.filter(|_| !row.is_narrowing);
        simple.is_none_or(|simple| self.simple(place, token, row, simple))
            && row.binding.is_none_or(|binding| self.code(place.element, token, row, binding))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn simple(&mut self, place: &Place<'e, '_>, token: &str, row: &'static Row, simple: &Simple) -> bool {
        for pattern in simple.patterns {
            if !pattern.matches_after(token, &mut self.openings) {
                self.misshapen(place.element, token, row, pattern);
                return false;
            }
        }
        (simple.checks.is_empty() || self.checks(place, token, row, simple))
            && simple.binding.is_none_or(|binding| self.code(place.element, token, row, binding))
    }

    #[cold]
    fn misshapen(&mut self, element: &'e Element, token: &str, row: &'static Row, pattern: &Pattern) {
        let message = match token {
            "" => "the value may not be empty, and an attribute cannot be null".to_owned(),
            _ => format!("expected {}", pattern.words),
        };
        self.findings.error(Spot::of_row(element, row), Fault::Value, "value-format", message);
    }

    #[inline(never)]
    fn checks(&mut self, place: &Place<'e, '_>, token: &str, row: &'static Row, simple: &Simple) -> bool {
        for check in simple.checks {
            let outcome = match check {
                Check::Id => self.claim_id(place, row),
                _ => checks::run(*check, token, &self.scope),
            };
            if let Err(message) = outcome {
                self.findings.error(
                    Spot::of_row(place.element, row),
                    Fault::Value,
                    checks::rule(*check),
                    message,
                );
                return false;
            }
        }
        true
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

fn is_loosely(fixed: &str, value: &str, row: &Row) -> bool {
    let is_rewrapped =
        row.shape == Shape::Text && fixed.split_ascii_whitespace().eq(value.split_ascii_whitespace());
    is_rewrapped || (row.is_provisional && last_segment(fixed) == last_segment(value))
}
