//! Checks an element against its closed type: every attribute and child declared, counted and in order.

use super::{Counts, Engine, Fault, Location, Suggestion, suggestions};
use crate::document::{Decision, Node, same};
use crate::tables::{Candidate, Link, Model, Plan, Row, Shape};
use crate::xml::is_blank;

impl<'e> Engine<'e> {
    pub(crate) fn visit(&mut self, element: Node<'e>, declared: &'static Model, is_nillable: bool) {
        if !self.findings.is_full()
            && let Some(model) = self.type_of(element, declared)
        {
            self.visit_as(element, model, is_nillable);
        }
    }

    /// Checks a value against both its types. Its `xsi:type` speaks of the wire form's alone.
    #[cold]
    fn visit_twice(&mut self, element: Node<'e>, own: &'static Model, on_wire: &'static Model) {
        self.visit(element, on_wire, false);
        self.visit_as(element, own, false);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit_as(&mut self, element: Node<'e>, model: &'static Model, is_nillable: bool) {
        let plan = model.plan();
        self.attributes(element, model, plan, is_nillable);
        if is_nillable && element.is_nil() {
            if !element.is_empty() {
                self.findings.error(Fault::element(element), "not-allowed", "a nil element must be empty");
            }
            return;
        }
        let is_bare =
            model.is_data_type && !plan.demands_content && model.rules.is_empty() && model.content.is_none();
        if !is_bare || !element.is_empty() {
            self.beyond_attributes(element, model, plan);
        }
        if let Some(inspect) = self.scope.dialect.inspect {
            inspect(self, element, Some(model));
        }
    }

    /// All that most values have no need of.
    #[inline(never)]
    fn beyond_attributes(&mut self, element: Node<'e>, model: &'static Model, plan: &Plan) {
        let (dialect, outer) = (self.scope.dialect, self.enclosing.len());
        let may_claim =
            !model.is_data_type && !self.kind.templates.is_empty() && dialect.claim.is_possible(element);
        let is_doubtful = may_claim && self.recognise_templates(element, model);
        self.content(element, model, plan);
        if plan.has_slices {
            self.narrow(element, plan, None);
        }
        self.own_rules(element, plan);
        if self.enclosing.len() > outer {
            self.apply_recognised(element, outer, is_doubtful);
        }
    }

    /// The declared type, or the one that `xsi:type` names. Without a usable type nothing can be checked.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn type_of(&mut self, element: Node<'e>, declared: &'static Model) -> Option<&'static Model> {
        match element.stated_type() {
            None if !declared.is_abstract => Some(declared),
            name => self.usable_type(element, name, declared),
        }
    }

    #[inline(never)]
    fn usable_type(
        &mut self,
        element: Node<'e>,
        name: Option<&str>,
        declared: &'static Model,
    ) -> Option<&'static Model> {
        let model =
            name.and_then(|name| self.named_type(name, declared)).filter(|named| named.is_a(declared));
        if model.is_none_or(|model| model.is_abstract) {
            let mut message = match declared.is_abstract {
                true => format!("expected an xsi:type that names a type derived from {}", declared.name),
                false => format!("expected the type {} or one derived from it", declared.name),
            };
            match name.and_then(|name| suggestions::type_name(name, self.kind.types, declared)) {
                Some(meant) if name.is_some_and(|name| name.contains([':', '}'])) => {
                    message += &format!("; did you mean `{meant}`, in the message's own namespace?");
                }
                Some(meant) => message += &format!("; did you mean `{meant}`?"),
                None => {}
            }
            self.findings.error(Location::attribute(element, "xsi:type").wrong(), "wrong-type", message);
            return None;
        }
        model
    }

    pub(super) fn named_type(&self, name: &str, likely: &'static Model) -> Option<&'static Model> {
        // A message's schema puts the message's id before the name of each class.
        let is_class =
            || !likely.is_data_type && name.rsplit_once('.').is_some_and(|(_, class)| class == likely.name);
        if same(likely.name, name) || is_class() {
            return Some(likely);
        }
        self.kind.named(name)
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn attributes(&mut self, element: Node<'e>, model: &'static Model, plan: &Plan, is_nillable: bool) {
        let mut required = 0;
        for own in element.attribute_data() {
            match plan.attributes.iter().find(|row| element.is_named(own, row.0)) {
                Some((_, row)) if row.max > 0 => {
                    required += row.min;
                    self.value(element, element.value_of(own), row);
                }
                Some((_, row)) => self.excess(Location::of_row(element, row), row),
                None if element.name_of(own) == "xsi:type" => {}
                None => self.unknown_attribute(
                    element,
                    (element.name_of(own), element.value_of(own)),
                    model,
                    is_nillable,
                ),
            }
        }
        if required < plan.required_attributes {
            self.missing_attributes(element, model.attributes());
        }
    }

    #[cold]
    fn missing_attributes(&mut self, element: Node<'e>, rows: &'static [Row]) {
        for row in rows.iter().filter(|row| row.min > 0 && element.attribute(row.name).is_none()) {
            self.missing(element, row);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn content(&mut self, element: Node<'e>, model: &'static Model, plan: &Plan) {
        let (mut counts, mut rank, mut is_ordered, mut has_text) = (Counts::new(plan), 0, true, false);
        for child in element.content() {
            if !child.is_element() {
                has_text =
                    has_text || (!plan.holds_text && child.as_text().is_some_and(|text| !is_blank(text)));
                continue;
            }
            let Some(first) = plan.declaring(plan.candidates(child), || child.name(), rank as usize) else {
                self.unknown_element(child, model);
                continue;
            };
            (is_ordered, rank) = (is_ordered & (first.index >= rank), first.index);
            let found = if first.is_unusual && first.row.is_namesake {
                self.namesake(child, plan)
            } else {
                Some(first)
            };
            let member = found.unwrap_or(first);
            let count = counts.add(member.index);
            if member.max > 1 {
                self.scope.decide(child, |own| Decision { repeats: true, ..own });
            }
            if let Some(own) = found {
                let is_forbidden = own.is_unusual && own.row.max == 0;
                if count > own.max || is_forbidden {
                    self.excess(Location::element(child), if is_forbidden { own.row } else { own.member });
                }
                self.child(child, own);
            }
        }
        for index in counts.open(plan, &plan.standing[plan.first_standing_member..]) {
            match &plan.rows[index as usize] {
                row if row.shape == Shape::Text => self.narrow_by(element, row, 0, false),
                row if counts.get(index) < row.min && !row.is_cut() => self.missing(element, row),
                _ => {}
            }
        }
        if has_text {
            self.findings.error(
                Location::text(element).excess(),
                "stray-text",
                format!("{} holds no text", model.name),
            );
        }
        if model.content.is_some() || !is_ordered {
            self.order(element, model);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn child(&mut self, element: Node<'e>, own: &Candidate) {
        let first = self.findings.len();
        match (own.model, self.scope.dialect.inspect) {
            (Some(declared), _) => {
                let differs =
                    |on_wire: &&'static Model| element.stated_type().is_some() || !declared.is_a(on_wire);
                match own.is_unusual.then(|| own.row.sent_as.map(Link::get).filter(differs)).flatten() {
                    Some(on_wire) => self.visit_twice(element, declared, on_wire),
                    None => self.visit(element, declared, own.is_unusual && own.row.is_nillable),
                }
                if own.asks_more {
                    self.element_demands(element, own);
                }
            }
            (None, Some(inspect)) => inspect(self, element, None),
            (None, None) => {}
        }
        self.findings.trace_since(first, &own.row.trace);
    }

    /// The row for a child whose name several rows declare. That it fits none is reported.
    #[inline(never)]
    fn namesake<'p>(&mut self, element: Node<'e>, plan: &'p Plan) -> Option<&'p Candidate> {
        let found = self.scope.rows_of(plan, element).next();
        if found.is_none() {
            let mut names = plan.candidates(element).iter().map(|own| own.row.slice);
            let message =
                format!("this is none of {}, so it is kept and not checked", super::listing(&mut names));
            self.findings.error(Location::element(element).wrong(), "wrong-type", message);
        }
        found
    }

    #[cold]
    fn unknown_attribute(
        &mut self,
        element: Node<'e>,
        (name, value): (&'e str, &str),
        model: &Model,
        is_nillable: bool,
    ) {
        let location = Location::attribute(element, name);
        let is_allowed = match name {
            "xsi:schemaLocation" | "xsi:noNamespaceSchemaLocation" => true,
            "xsi:nil" => is_nillable && matches!(value.trim_ascii(), "true" | "false" | "1" | "0"),
            _ => false,
        };
        if !is_allowed && !(self.scope.dialect.tolerates)(self, element, location, name) {
            self.unknown(location, element, name, Shape::Attribute, model);
        }
    }

    #[cold]
    fn unknown_element(&mut self, element: Node<'e>, model: &Model) {
        let location = Location::element(element);
        if !(self.scope.dialect.tolerates)(self, element, location, element.name()) {
            let parent = element.parent().unwrap_or(element);
            self.unknown(location, parent, element.name(), Shape::Element, model);
        }
    }

    fn unknown(&mut self, location: Location<'e>, parent: Node<'e>, name: &str, shape: Shape, model: &Model) {
        if self.findings.is_full() {
            return;
        }
        let (rule, what) = match shape {
            Shape::Attribute => ("unknown-attribute", "attribute"),
            _ => ("unknown-element", "element"),
        };
        let mut message = format!("{} has no such {what}", model.name);
        if let Some(meant) = Suggestion::by(name, shape, model) {
            message += &meant.question(name, self.scope.dialect.home);
            self.excuse(parent, meant, &[rule]);
        }
        self.findings.error(location.excess(), rule, message);
    }
}
