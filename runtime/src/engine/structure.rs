//! Checks an element against its closed type: every attribute and child declared, counted and in order.

use super::narrowing::is_idle;
use super::{Engine, Fault, Meant, Place, Spot, slips};
use crate::Element;
use crate::element::{Attribute, Node, same};
use crate::tables::{Link, Model, Row, Shape};
use crate::xml::is_blank;

impl<'e> Engine<'e> {
    pub(crate) fn visit(&mut self, place: &Place<'e, '_>, declared: &'static Model, is_nillable: bool) {
        if !self.findings.is_full()
            && let Some(model) = self.type_of(place.element, declared)
        {
            self.visit_as(place, model, is_nillable);
        }
    }

    /// Checks a value against both its types. Its `xsi:type` speaks of the wire form's alone.
    #[cold]
    fn visit_twice(&mut self, place: &Place<'e, '_>, own: &'static Model, on_wire: &'static Model) {
        self.visit(place, on_wire, false);
        self.visit_as(place, own, false);
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn visit_as(&mut self, place: &Place<'e, '_>, model: &'static Model, is_nillable: bool) {
        let element = place.element;
        self.attributes(place, model, is_nillable);
        if is_nillable && element.is_nil() {
            if element.content().next().is_some() {
                self.findings.error(
                    Spot::element(element),
                    Fault::Distinct,
                    "not-allowed",
                    "a nil element must be empty",
                );
            }
            return;
        }
        let is_bare = model.is_data_type && !model.demands_content && model.rules.is_empty();
        if !is_bare || !element.0.nodes.is_empty() {
            self.beyond_attributes(place, model);
        }
        if let Some(inspect) = self.scope.dialect.inspect {
            inspect(self, place, Some(model));
        }
    }

    /// All that most values have no need of.
    #[inline(never)]
    fn beyond_attributes(&mut self, place: &Place<'e, '_>, model: &'static Model) {
        let (element, dialect, outer) = (place.element, self.scope.dialect, self.enclosing.len());
        let may_claim =
            !model.is_data_type && !self.kind.templates.is_empty() && dialect.claim.is_possible(element);
        let is_doubtful = may_claim && self.recognise_templates(place, model);
        if model.demands_content || !element.0.nodes.is_empty() {
            self.content(place, model);
        }
        if may_claim {
            self.mark_inner_template(element);
        }
        if model.has_slices {
            for row in model.members().iter().filter(|row| row.is_cut && !is_idle(element, row)) {
                self.narrow_by(place, row);
            }
        }
        self.rules(place, None, model.rules);
        if self.enclosing.len() > outer {
            self.apply_recognised(place, outer, is_doubtful);
        }
    }

    /// The declared type, or the one that `xsi:type` names. Without a usable type nothing can be checked.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn type_of(&mut self, element: &'e Element, declared: &'static Model) -> Option<&'static Model> {
        match element.attribute("xsi:type") {
            None if !declared.is_abstract => Some(declared),
            name => self.usable_type(element, name, declared),
        }
    }

    #[inline(never)]
    fn usable_type(
        &mut self,
        element: &'e Element,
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
            match name.and_then(|name| slips::type_name(name, self.kind.types, declared)) {
                Some(meant) if name.is_some_and(|name| name.contains([':', '}'])) => {
                    message += &format!("; did you mean `{meant}`, in the message's own namespace?");
                }
                Some(meant) => message += &format!("; did you mean `{meant}`?"),
                None => {}
            }
            self.findings.error(Spot::attribute(element, "xsi:type"), Fault::Value, "wrong-type", message);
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
    fn attributes(&mut self, place: &Place<'e, '_>, model: &'static Model, is_nillable: bool) {
        let (element, rows) = (place.element, model.attributes());
        let mut required = 0;
        for Attribute { name, value } in element.0.attributes.iter() {
            match model.attribute(name) {
                Some(row) if row.max > 0 => {
                    required += row.min;
                    self.value(place, value, row);
                }
                Some(row) => self.excess(Spot::of_row(element, row), row),
                None if &**name == "xsi:type" => {}
                None => self.unknown_attribute(place, (name, value), model, is_nillable),
            }
        }
        if required < model.required_attributes.into() {
            self.missing_attributes(element, rows);
        }
    }

    #[cold]
    fn missing_attributes(&mut self, element: &'e Element, rows: &'static [Row]) {
        for row in rows.iter().filter(|row| row.min > 0 && element.attribute(row.name).is_none()) {
            self.missing(element, row);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn content(&mut self, place: &Place<'e, '_>, model: &'static Model) {
        let (element, members) = (place.element, model.members());
        let (mut few, mut many) = ([0; 32], Vec::new());
        let counts = few.get_mut(..members.len()).unwrap_or_else(|| {
            many.resize(members.len(), 0);
            &mut many
        });
        let (mut rank, mut is_ordered, mut has_text) = (0, true, false);
        let (mut children, mut grandchildren) = (0, 0);
        element.0.marks.set_inner_template(0);
        for node in &element.0.nodes {
            let child = match node {
                Node::Element(child) => child,
                Node::Text(text) => {
                    has_text = has_text || (!model.holds_text && !is_blank(text));
                    continue;
                }
                Node::Hole(_) | Node::Instruction(_) => continue,
            };
            let (name, place) = (&child.0.name, Place { element: child, parent: Some(place) });
            if let Some((index, row)) = model.member_by_bit(name, name.sieve_bit(), rank) {
                (is_ordered, rank) = (is_ordered & (index >= rank), index);
                let found = if row.is_namesake { self.namesake(&place, members) } else { Some((index, row)) };
                let index = found.map_or(index, |found| found.0);
                let member = &members[index];
                counts[index] += 1;
                if member.max > 1 {
                    child.0.marks.set_repeats();
                }
                if let Some((_, row)) = found {
                    if counts[index] > member.max || row.max == 0 {
                        self.excess(Spot::element(child), if row.max == 0 { row } else { member });
                    }
                    self.child(&place, row);
                }
            } else {
                self.unknown_element(&place, model);
            }
            children |= name.sieve();
            grandchildren |= if child.0.nodes.is_empty() { 0 } else { child.0.marks.children() };
        }
        element.0.marks.set_names(children, grandchildren);
        let mut demanding = model.demanding;
        while demanding != 0 {
            let first = demanding.trailing_zeros() as usize;
            for index in first..if first < 63 { first + 1 } else { members.len() } {
                match &members[index] {
                    member if member.shape == Shape::Text => self.narrow_by(place, member),
                    member if counts[index] < member.min && !member.is_cut => self.missing(element, member),
                    _ => {}
                }
            }
            demanding &= demanding - 1;
        }
        if has_text {
            self.findings.error(
                Spot::text(element),
                Fault::Excess,
                "stray-text",
                format!("{} holds no text", model.name),
            );
        }
        if model.content.is_some() || !is_ordered {
            self.order(element, model);
        }
    }

    #[cfg_attr(not(debug_assertions), inline(always))]
    fn child(&mut self, place: &Place<'e, '_>, row: &'static Row) {
        let first = self.findings.len();
        match (row.model(), self.scope.dialect.inspect) {
            (Some(declared), _) => {
                let differs = |on_wire: &&'static Model| {
                    place.element.attribute("xsi:type").is_some() || !declared.is_a(on_wire)
                };
                match row.is_conditional.then(|| row.sent_as.map(Link::get).filter(differs)).flatten() {
                    Some(on_wire) => self.visit_twice(place, declared, on_wire),
                    None => self.visit(place, declared, row.is_nillable),
                }
                if row.asks_more {
                    self.element_demands(place, row);
                }
            }
            (None, Some(inspect)) => inspect(self, place, None),
            (None, None) => {}
        }
        self.findings.trace_since(first, &row.trace);
    }

    /// The member and the row for a child whose name several rows declare. That it fits none is reported.
    fn namesake(&mut self, place: &Place<'e, '_>, members: &'static [Row]) -> Option<(usize, &'static Row)> {
        let found = self.scope.declaring(members, place);
        if found.is_none() {
            let rows = members.iter().flat_map(Row::alternatives);
            let mut names = rows.filter(|row| row.name == place.element.name()).map(|row| row.slice);
            let message =
                format!("this is none of {}, so it is kept and not checked", super::listing(&mut names));
            self.findings.error(Spot::element(place.element), Fault::Value, "wrong-type", message);
        }
        found
    }

    #[cold]
    fn unknown_attribute(
        &mut self,
        place: &Place<'e, '_>,
        (name, value): (&'e str, &str),
        model: &Model,
        is_nillable: bool,
    ) {
        let spot = Spot::attribute(place.element, name);
        let is_allowed = match name {
            "xsi:schemaLocation" | "xsi:noNamespaceSchemaLocation" => true,
            "xsi:nil" => is_nillable && matches!(value.trim_ascii(), "true" | "false" | "1" | "0"),
            _ => false,
        };
        if !is_allowed && !(self.scope.dialect.tolerates)(self, place, spot, name) {
            self.unknown(spot, place.element, name, Shape::Attribute, model);
        }
    }

    #[cold]
    fn unknown_element(&mut self, place: &Place<'e, '_>, model: &Model) {
        let spot = Spot::element(place.element);
        if !(self.scope.dialect.tolerates)(self, place, spot, place.element.name()) {
            let parent = place.parent.map_or(place.element, |parent| parent.element);
            self.unknown(spot, parent, place.element.name(), Shape::Element, model);
        }
    }

    fn unknown(&mut self, spot: Spot<'e>, parent: &'e Element, name: &str, shape: Shape, model: &Model) {
        let (rule, what) = match shape {
            Shape::Attribute => ("unknown-attribute", "attribute"),
            _ => ("unknown-element", "element"),
        };
        let mut message = format!("{} has no such {what}", model.name);
        if let Some(meant) = Meant::by(name, shape, model) {
            message += &meant.question(name, self.scope.dialect.home);
            self.excuse(parent, meant, &[rule]);
        }
        self.findings.error(spot, Fault::Excess, rule, message);
    }
}
