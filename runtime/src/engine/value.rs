//! Checks the value of an attribute or a text.

use super::{Engine, Location, checks};
use crate::document::{Node, same};
use crate::tables::search::last_segment;
use crate::tables::{Check, Form, Pattern, Row, Shape, Simple};

impl<'e> Engine<'e> {
    /// Checks the attribute or the text that a row is for.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn value(&mut self, element: Node<'e>, written: &str, row: &'static Row) {
        let form = row.simple.map_or(Form::Token, |simple| simple.form);
        let value = if form == Form::String { written } else { written.trim_ascii() };
        let is_sound = match row.fixed {
            Some(fixed) => same(fixed, value) || self.other_than_fixed(element, value, fixed, row),
            None if form == Form::List => self.tokens(element, value, row),
            None => self.token(element, value, row),
        };
        if is_sound && (row.copies.is_none() || self.agrees(element, value, row)) {
            self.rules(element, Some((value, row)), row.rules);
        }
    }

    #[cold]
    fn other_than_fixed(&mut self, element: Node<'e>, value: &str, fixed: &str, row: &'static Row) -> bool {
        let passes = is_loosely(fixed, value, row) || self.kind.respelled(value) == Some(fixed);
        if !passes {
            let location = Location::of_row(element, row);
            // A guide gives no term for a code that it fixes. The template's title says what the code is for.
            let message = match self.applied.filter(|own| row.name == "code" && !own.ids.is_empty()) {
                Some(template) => ["expected `", fixed, "`, as in the template ", template.title()].concat(),
                None => ["expected `", fixed, "`"].concat(),
            };
            self.findings.breach(location.wrong(), row, "fixed-value", message);
        }
        passes
    }

    #[inline(never)]
    fn agrees(&mut self, element: Node<'e>, value: &str, row: &'static Row) -> bool {
        let source = row.copies.and_then(|path| self.scope.value_beside(element, path));
        let agrees = source.is_none_or(|source| source == value);
        if !agrees {
            let message = format!("`{}` must agree with the element that follows it", element.name());
            self.findings.breach(Location::of_row(element, row).wrong(), row, "disagreement", message);
        }
        agrees
    }

    #[inline(never)]
    fn tokens(&mut self, element: Node<'e>, list: &str, row: &'static Row) -> bool {
        list.split_ascii_whitespace().all(|token| self.token(element, token, row))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn token(&mut self, element: Node<'e>, token: &str, row: &'static Row) -> bool {
        let simple = row.simple.filter(|_| !row.is_narrowing);
        simple.is_none_or(|simple| self.simple(element, token, row, simple))
            && row.binding.is_none_or(|binding| self.code(element, token, row, binding))
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn simple(&mut self, element: Node<'e>, token: &str, row: &'static Row, simple: &Simple) -> bool {
        for pattern in simple.patterns {
            if !pattern.matches_after(token, &mut self.openings) {
                self.misshapen(element, token, row, pattern);
                return false;
            }
        }
        (simple.checks.is_empty() || self.checks(element, token, row, simple))
            && simple.binding.is_none_or(|binding| self.code(element, token, row, binding))
    }

    #[cold]
    fn misshapen(&mut self, element: Node<'e>, token: &str, row: &'static Row, pattern: &Pattern) {
        let message = match token {
            "" => "the value may not be empty, and an attribute cannot be null".to_owned(),
            _ => format!("expected {}", pattern.words),
        };
        self.findings.error(Location::of_row(element, row).wrong(), "value-format", message);
    }

    #[inline(never)]
    fn checks(&mut self, element: Node<'e>, token: &str, row: &'static Row, simple: &Simple) -> bool {
        for check in simple.checks {
            let outcome = match check {
                Check::Id => self.claim_id(element, row),
                _ => checks::run(*check, token, &self.scope),
            };
            if let Err(message) = outcome {
                self.findings.error(Location::of_row(element, row).wrong(), checks::rule(*check), message);
                return false;
            }
        }
        true
    }

    fn claim_id(&mut self, element: Node<'e>, row: &Row) -> Result<(), &'static str> {
        let Some(id) = element.attribute(row.name) else { return Ok(()) };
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
