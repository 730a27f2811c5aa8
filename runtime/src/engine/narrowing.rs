//! Checks the rows that narrow a type. They are open: what they do not mention, they allow.

use super::{Engine, Fault, Place, Spot, wording};
use crate::element::Node;
use crate::scalar::Undecided;
use crate::tables::{MANY, Model, Row, Rule, Shape, Simple, Test};
use crate::xml::is_blank;
use crate::{Element, Severity};

impl<'e> Engine<'e> {
    pub(crate) fn apply(&mut self, place: &Place<'e, '_>, template: &'static Model) {
        let first = self.findings.len();
        let outer = self.applied.replace(template);
        self.narrow(place, template.rows, template.closed());
        self.applied = outer;
        self.rules(place, None, template.rules);
        self.findings.trace_since(first, &template.trace);
        for followed in template.follows.iter().map(|link| link.get()) {
            // One that is claimed is checked for that.
            if followed.ids.is_empty() || !self.scope.claims(place, followed) {
                self.apply(place, followed);
            }
        }
        if template.is_profile && self.findings.len() > first {
            self.findings.credit_since(first, template.name);
        }
    }

    #[inline(never)]
    fn narrow(&mut self, place: &Place<'e, '_>, rows: &'static [Row], model: &Model) {
        if self.findings.is_full() {
            return;
        }
        for row in rows {
            if !is_idle(place.element, row) {
                self.check_row(place, row, model.is_data_type);
            }
            // Where one is required, that finding says which.
            if row.is_closed && row.min == 0 {
                self.other_alternatives(place.element, row, model);
            }
        }
    }

    #[inline(never)]
    fn other_alternatives(&mut self, parent: &'e Element, choice: &'static Row, model: &Model) {
        let declared =
            model.members().iter().find(|own| own.shape == Shape::Choice && own.name == choice.name);
        for child in parent.children().filter(|child| choice.naming(child.name()).is_none()) {
            if declared.is_some_and(|declared| declared.naming(child.name()).is_some()) {
                let message = match choice.rows {
                    [] => format!("`{}` may not be used here", child.name()),
                    _ => format!("expected {}", wording::row(choice)),
                };
                self.findings.breach(Spot::element(child), Fault::Value, choice, "wrong-type", message);
            }
        }
    }

    /// Checks one row on its parent.
    #[inline(never)]
    pub(super) fn narrow_by(&mut self, place: &Place<'e, '_>, row: &'static Row) {
        if !self.findings.is_full() {
            self.check_row(place, row, false);
        }
    }

    /// A data value that is null excuses absence.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn check_row(&mut self, place: &Place<'e, '_>, row: &'static Row, is_value: bool) {
        let element = place.element;
        if row.is_conditional && row.when.is_some_and(|when| !self.scope.passes(place, None, when)) {
            return;
        }
        let count = match row.shape {
            Shape::Attribute => match element.attribute(row.name) {
                Some(_) if row.max == 0 => return self.excess(Spot::of_row(element, row), row),
                Some(value) => return self.value(place, value, row),
                None => 0,
            },
            Shape::Text => self.text(place, row),
            _ if element.may_have(row.names) => self.children(place, row),
            _ => 0,
        };
        if count < row.min && (row.is_mandatory || !is_value || !element.is_null()) {
            self.missing(element, row);
        }
    }

    #[inline(never)]
    fn text(&mut self, place: &Place<'e, '_>, row: &'static Row) -> u32 {
        let is_free = row.fixed.is_none() && row.binding.is_none() && row.rules.is_empty() && row.max > 0;
        if is_free && row.simple.is_none_or(Simple::is_free) && row.copies.is_none() {
            return u32::from(row.min > 0 && place.element.any_text(&mut |text| !is_blank(text)));
        }
        let text = place.element.text();
        let is_blank = is_blank(&text);
        match row.max {
            _ if is_blank && (row.min > 0 || text.is_empty() || row.simple.is_none()) => {}
            0 => self.excess(Spot::text(place.element), row),
            _ => self.value(place, &text, row),
        }
        u32::from(!is_blank)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn children(&mut self, place: &Place<'e, '_>, row: &'static Row) -> u32 {
        let mut count = 0;
        for node in &place.element.0.nodes {
            let Node::Element(child) = node else { continue };
            let name = &child.0.name;
            if name.sieve() & row.names == 0 || (row.is_conditional && !row.may_select(child)) {
                continue;
            }
            let Some(named) = row.naming_sieved(name, name.sieve()) else { continue };
            let child_place = Place { element: child, parent: Some(place) };
            if row.is_conditional
                && row.select.is_some_and(|test| !self.scope.passes(&child_place, None, test))
            {
                continue;
            }
            count += 1;
            if count > row.max {
                self.excess(Spot::element(child), row);
            }
            if named.asks_more {
                let first = self.findings.len();
                self.element_demands(&child_place, named);
                self.findings.trace_since(first, &named.trace);
            }
        }
        count
    }

    /// Checks what a row asks of one element, beyond its declared type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn element_demands(&mut self, place: &Place<'e, '_>, row: &'static Row) {
        match row.model() {
            Some(model) if row.asks_beyond_rows || row.is_field() => self.all_demands(place, row, model),
            Some(model) => self.inner_rows(place, row, model),
            None => {}
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn inner_rows(&mut self, place: &Place<'e, '_>, row: &'static Row, model: &Model) {
        if !row.rows.is_empty() && (model.is_data_type || !place.element.is_nil()) {
            self.narrow(place, row.rows, model);
        }
    }

    #[inline(never)]
    fn all_demands(&mut self, place: &Place<'e, '_>, row: &'static Row, model: &'static Model) {
        let element = place.element;
        if row.is_mandatory && element.is_null() {
            let message = format!("`{}` is mandatory, so it may not be null", row.name);
            return self.findings.breach(
                Spot::attribute(element, "nullFlavor"),
                Fault::Excess,
                row,
                "null-not-allowed",
                message,
            );
        }
        if row.demands_type {
            let named = element.attribute("xsi:type").and_then(|name| self.named_type(name, model));
            if named.is_none_or(|named| !named.is_a(model)) {
                let message = format!("expected the xsi:type {}", model.name);
                return self.findings.breach(
                    Spot::attribute(element, "xsi:type"),
                    Fault::Value,
                    row,
                    "wrong-type",
                    message,
                );
            }
            if row.is_field() && named.is_some_and(|named| named.key() != model.key()) {
                self.derived_parts(element, model);
            }
        }
        if row.is_field() {
            self.field(place, row);
        }
        if let Some(modifier) = self.scope.modifier(place, row.modifiers) {
            self.withheld(modifier, Severity::Warning);
        }
        if let Some(binding) = row.binding {
            self.coded_element(element, row, binding);
        }
        match row.template() {
            // One that is claimed has been checked.
            Some(template) if template.ids.is_empty() || !self.scope.claims(place, template) => {
                if template.needed_id().is_some() {
                    let message = format!("expected the template {}", wording::template(template));
                    self.findings.breach(Spot::element(element), Fault::Value, row, "wrong-type", message);
                } else if !element.is_nil() {
                    self.apply(place, template);
                }
            }
            _ => {}
        }
        if !row.targets.is_empty() {
            self.follow(place, row);
        }
        self.inner_rows(place, row, model);
        self.rules(place, None, row.rules);
        if let Some([on_reference, on_url]) = row.bundling_rules() {
            static VALUE: Row = Row::new(Shape::Attribute, "value", 0, 1);
            for url in element.children_named("reference") {
                if let Some(value) = url.attribute("value") {
                    let place = Place { element: url, parent: Some(place) };
                    self.rules(&place, Some((value, &VALUE)), std::slice::from_ref(&on_url));
                }
            }
            self.rules(place, None, &[on_reference]);
        }
    }

    /// Checks rules on an element, or on the value that it has for a row.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn rules(
        &mut self,
        place: &Place<'e, '_>,
        value: Option<(&str, &'static Row)>,
        rules: &[Rule],
    ) {
        for rule in rules {
            if rule.concerns.is_none_or(|names| place.element.may_have(names)) {
                self.scope.undecided.set(None);
                match (
                    self.scope.passes(place, value.map(|value| value.0), rule.test),
                    self.scope.undecided.get(),
                ) {
                    (true, _) => {}
                    (false, None) => self.broken(place, value.map(|value| value.1), rule),
                    (false, Some(cause)) => self.undecided(place, rule, cause),
                }
            }
        }
    }

    #[cold]
    fn undecided(&mut self, place: &Place<'e, '_>, rule: &Rule, cause: Undecided) {
        let (severity, id) = match cause {
            Undecided::Malformed => return,
            Undecided::Exhausted if !self.is_first("limit-steps") => return,
            Undecided::Exhausted => (Severity::Error, "limit-steps"),
            _ => (Severity::Info, "not-checked"),
        };
        let message = format!("the rule {} was not checked here, since {}", rule.id, cause.cause());
        self.findings.add(Spot::element(place.element), Fault::Distinct, severity, id, message);
    }

    #[cold]
    fn broken(&mut self, place: &Place<'e, '_>, row: Option<&'static Row>, rule: &Rule) {
        let target = match rule.test {
            Test::RefersTo(types) => (self.scope.dialect.forbidden_target)(&self.scope, place, types),
            _ => None,
        };
        let (spot, fault) = match (row, target) {
            (Some(row), _) => (Spot::of_row(place.element, row), Fault::Value),
            (None, Some(holder)) => (Spot::attribute(holder, "value"), Fault::Value),
            (None, None) => (Spot::element(place.element), Fault::Distinct),
        };
        self.findings.add_amended(spot, fault, rule.severity, rule.id, rule.message.to_owned(), &|pending| {
            pending.of_guide(rule.id);
            pending.finding.trace = rule.trace;
        });
    }

    #[cold]
    pub(super) fn missing(&mut self, parent: &'e Element, row: &'static Row) {
        let verb = if row.severity == Severity::Error { "is required" } else { "should be present" };
        let mut message = wording::row(row);
        message.extend([" ", verb]);
        match (row.min, row.fixed) {
            (1, Some(fixed)) => message.extend([", with the value `", fixed, "`"]),
            (1, None) => {}
            (min, _) => message += &format!(" at least {min} times"),
        }
        self.findings.breach(Spot::of_row(parent, row), Fault::Missing, row, "required", message);
    }

    #[cold]
    pub(super) fn excess(&mut self, spot: Spot<'e>, row: &'static Row) {
        let verb = if row.severity == Severity::Error { "may" } else { "should" };
        let (rule, message) = match row.max {
            0 => ("not-allowed", format!("{} {verb} not be used here", wording::row(row))),
            1 | MANY => ("too-many", format!("{} {verb} occur only once", wording::row(row))),
            max => ("too-many", format!("{} {verb} occur at most {max} times", wording::row(row))),
        };
        self.findings.breach(spot, Fault::Excess, row, rule, message);
    }
}

/// Whether a row can have nothing to say of an element: it asks for no child, and no child has its name.
#[inline]
pub(super) fn is_idle(element: &Element, row: &Row) -> bool {
    row.min == 0 && row.names != 0 && !element.may_have(row.names)
}
