//! Checks the rows that narrow a type. They are open: what they do not mention, they allow.

use super::findings::Pending;
use super::{Counts, Engine, Fault, Location, wording};
use crate::Severity;
use crate::document::Node;
use crate::scalar::Undecided;
use crate::tables::{Candidate, MANY, Model, NOT_BUNDLED, Plan, Row, Rule, Shape, Simple, Test, names_in};
use crate::xml::is_blank;

impl<'e> Engine<'e> {
    pub(crate) fn apply(&mut self, element: Node<'e>, template: &'static Model) {
        let first = self.findings.len();
        let outer = self.applied.replace(template);
        self.narrow(element, template.plan(), Some(template.closed()));
        self.applied = outer;
        self.own_rules(element, template.plan());
        self.findings.trace_since(first, &template.trace);
        for followed in template.follows.iter().map(|link| link.get()) {
            // One that is claimed is checked for that.
            if followed.ids.is_empty() || !self.scope.claims(element, followed) {
                self.apply(element, followed);
            }
        }
        if template.is_profile && self.findings.len() > first {
            self.findings.credit_since(first, template.name);
        }
    }

    /// Checks the rows that narrow a type. Without one, they are a type's own, and only its slices count.
    #[inline(never)]
    pub(super) fn narrow(&mut self, element: Node<'e>, plan: &Plan, model: Option<&Model>) {
        if self.findings.is_full() {
            return;
        }
        let mut counts = Counts::new(plan);
        for &index in &plan.conditional {
            if plan.rows[index as usize].when.is_some_and(|when| !self.scope.passes(element, None, when)) {
                counts.set_idle(index);
            }
        }
        for child in element.content() {
            let mut rows = super::classify::Rows::new(plan, child);
            while let Some(own) = rows.next(&self.scope) {
                let count = counts.add(own.index);
                if count == Counts::IDLE || !(own.is_cut || model.is_some()) {
                    continue;
                }
                if count > own.max {
                    self.excess(Location::element(child), own.member);
                }
                if own.asks_more {
                    let first = self.findings.len();
                    self.element_demands(child, own);
                    self.findings.trace_since(first, &own.row.trace);
                }
            }
        }
        for index in counts.open(plan, &plan.standing) {
            let (row, count) = (&plan.rows[index as usize], counts.get(index));
            if count != Counts::IDLE && (model.is_some() || row.is_cut()) {
                self.narrow_by(element, row, count, model.is_some_and(|own| own.is_data_type));
            }
            // Where one is required, that finding says which.
            if let Some(model) = model.filter(|_| row.is_closed && row.min == 0) {
                self.other_alternatives(element, row, model);
            }
        }
    }

    #[inline(never)]
    fn other_alternatives(&mut self, parent: Node<'e>, choice: &'static Row, model: &Model) {
        let declared =
            model.members().iter().find(|own| own.shape == Shape::Choice && own.name == choice.name);
        for child in parent.children().filter(|child| choice.naming(child.name()).is_none()) {
            if declared.is_some_and(|declared| declared.naming(child.name()).is_some()) {
                let message = match choice.rows {
                    [] => format!("`{}` may not be used here", child.name()),
                    _ => format!("expected {}", wording::row(choice)),
                };
                self.findings.breach(Location::element(child).wrong(), choice, "wrong-type", message);
            }
        }
    }

    /// Checks a row on its parent, once its children have been counted. A data value that is null excuses absence.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn narrow_by(&mut self, element: Node<'e>, row: &'static Row, children: u32, is_value: bool) {
        let count = match row.shape {
            Shape::Attribute => match element.attribute(row.name) {
                Some(_) if row.max == 0 => return self.excess(Location::of_row(element, row), row),
                Some(value) => return self.value(element, value, row),
                None => 0,
            },
            Shape::Text => self.text(element, row),
            _ => children,
        };
        if count < row.min && (row.is_mandatory || !is_value || !element.is_null()) {
            self.missing(element, row);
        }
    }

    #[inline(never)]
    fn text(&mut self, element: Node<'e>, row: &'static Row) -> u32 {
        let is_free = row.fixed.is_none() && row.binding.is_none() && row.rules.is_empty() && row.max > 0;
        if is_free && row.simple.is_none_or(Simple::is_free) && row.copies.is_none() {
            return u32::from(row.min > 0 && !element.texts().all(is_blank));
        }
        let text = element.text();
        let is_blank = is_blank(&text);
        match row.max {
            _ if is_blank && (row.min > 0 || text.is_empty() || row.simple.is_none()) => {}
            0 => self.excess(Location::text(element), row),
            _ => self.value(element, &text, row),
        }
        u32::from(!is_blank)
    }

    /// Checks what a row asks of one element, beyond its declared type.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn element_demands(&mut self, element: Node<'e>, own: &Candidate) {
        match own.model {
            Some(model) if own.has_demands => self.all_demands(element, own, model),
            Some(model) => self.inner_rows(element, own, model),
            None => {}
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn inner_rows(&mut self, element: Node<'e>, own: &Candidate, model: &Model) {
        if let Some(plan) = own.narrowing.as_ref().filter(|_| model.is_data_type || !element.is_nil()) {
            self.narrow(element, plan, Some(model));
        }
    }

    #[inline(never)]
    fn all_demands(&mut self, element: Node<'e>, own: &Candidate, model: &'static Model) {
        let row = own.row;
        if row.is_mandatory && element.is_null() {
            let message = format!("`{}` is mandatory, so it may not be null", row.name);
            return self.findings.breach(
                Location::attribute(element, "nullFlavor").excess(),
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
                    Location::attribute(element, "xsi:type").wrong(),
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
            self.field(element, own);
        }
        if let Some(modifier) = self.scope.modifier(element, row.modifiers) {
            self.withheld(modifier, Severity::Warning);
        }
        if let Some(binding) = row.binding {
            self.coded_element(element, row, binding);
        }
        match row.template() {
            // One that is claimed has been checked.
            Some(template) if template.ids.is_empty() || !self.scope.claims(element, template) => {
                if template.needed_id().is_some() {
                    let message = format!("expected the template {}", wording::template(template));
                    self.findings.breach(Location::element(element).wrong(), row, "wrong-type", message);
                } else if !element.is_nil() {
                    self.apply(element, template);
                }
            }
            _ => {}
        }
        if !row.targets.is_empty() {
            self.follow(element, row);
        }
        self.inner_rows(element, own, model);
        self.rules(element, None, row.rules);
        if !row.bundled.is_empty() {
            self.bundled(element, row);
        }
    }

    /// Checks that a reference leads to an entry of its own bundle.
    #[inline(never)]
    fn bundled(&mut self, reference: Node<'e>, row: &Row) {
        let mut report = |fault| {
            let amend = &|pending: &mut Pending| pending.of_guide(row.bundled);
            self.findings.add_amended(fault, Severity::Error, row.bundled, NOT_BUNDLED.to_owned(), amend);
        };
        if (self.scope.dialect.resolve)(reference).is_none() {
            for url in reference.children_named("reference").filter(|url| url.attribute("value").is_some()) {
                report(Fault::value(url));
            }
            if reference.child("reference").is_none() && reference.children().next().is_some() {
                report(Fault::element(reference));
            }
        }
    }

    /// Checks the rules of a model.
    #[inline]
    pub(super) fn own_rules(&mut self, element: Node<'e>, plan: &Plan) {
        if !plan.rules.is_empty() {
            let present = names_in(element);
            for (_, rule) in plan.rules.iter().filter(|own| own.0 & present != 0) {
                self.rules(element, None, std::slice::from_ref(rule));
            }
        }
    }

    /// Checks rules on an element, or on the value that it has for a row.
    #[cfg_attr(not(debug_assertions), inline(always))]
    pub(super) fn rules(&mut self, element: Node<'e>, value: Option<(&str, &'static Row)>, rules: &[Rule]) {
        for rule in rules {
            self.scope.undecided.set(None);
            match (
                self.scope.passes(element, value.map(|value| value.0), rule.test),
                self.scope.undecided.get(),
            ) {
                (true, _) => {}
                (false, None) => self.broken(element, value.map(|value| value.1), rule),
                (false, Some(cause)) => self.undecided(element, rule, cause),
            }
        }
    }

    #[cold]
    fn undecided(&mut self, element: Node<'e>, rule: &Rule, cause: Undecided) {
        let (severity, id) = match cause {
            Undecided::Malformed => return,
            Undecided::Exhausted if !self.is_first("limit-steps") => return,
            Undecided::Exhausted => (Severity::Error, "limit-steps"),
            _ => (Severity::Info, "not-checked"),
        };
        let message = format!("the rule {} was not checked here, since {}", rule.id, cause.cause());
        self.findings.add(Fault::element(element), severity, id, message);
    }

    #[cold]
    fn broken(&mut self, element: Node<'e>, row: Option<&'static Row>, rule: &Rule) {
        let target = match rule.test {
            Test::RefersTo(types) => (self.scope.dialect.forbidden_target)(&self.scope, element, types),
            _ => None,
        };
        let fault = match (row, target) {
            (Some(row), _) => Location::of_row(element, row).wrong(),
            (None, holder) => holder.map_or(Fault::element(element), Fault::value),
        };
        self.findings.add_amended(fault, rule.severity, rule.id, rule.message.to_owned(), &|pending| {
            pending.of_guide(rule.id);
            pending.finding.trace = rule.trace;
        });
    }

    #[cold]
    pub(super) fn missing(&mut self, parent: Node<'e>, row: &'static Row) {
        let verb = if row.severity == Severity::Error { "is required" } else { "should be present" };
        let mut message = wording::row(row);
        message.extend([" ", verb]);
        match (row.min, row.fixed) {
            (1, Some(fixed)) => message.extend([", with the value `", fixed, "`"]),
            (1, None) => {}
            (min, _) => message += &format!(" at least {min} times"),
        }
        self.findings.breach(Location::of_row(parent, row).absent(), row, "required", message);
    }

    #[cold]
    pub(super) fn excess(&mut self, location: Location<'e>, row: &'static Row) {
        let verb = if row.severity == Severity::Error { "may" } else { "should" };
        let (rule, message) = match row.max {
            0 => ("not-allowed", format!("{} {verb} not be used here", wording::row(row))),
            1 | MANY => ("too-many", format!("{} {verb} occur only once", wording::row(row))),
            max => ("too-many", format!("{} {verb} occur at most {max} times", wording::row(row))),
        };
        self.findings.breach(location.excess(), row, rule, message);
    }
}
