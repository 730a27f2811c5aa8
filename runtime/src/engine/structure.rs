//! Checks an element against its closed type: every attribute and child declared, counted and in order.

use smallvec::SmallVec;

use super::{Engine, Fault, Place, Spot};
use crate::Element;
use crate::element::{Node, same};
use crate::tables::{Link, Model, Row, Shape};
use crate::xml::is_space;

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
        let (dialect, outer) = (self.scope.dialect, self.enclosing.len());
        let may_claim =
            !model.is_data_type && !self.kind.templates.is_empty() && dialect.claim.is_possible(element);
        let is_doubtful = may_claim && self.recognise_templates(place, model);
        if model.demands_content || !element.0.nodes.is_empty() {
            self.content(place, model);
        }
        if model.has_slices {
            for row in model.members().iter().filter(|row| row.is_cut()) {
                self.narrow_by(place, row, false);
            }
        }
        self.rules(place, None, Spot::element(element), model.rules);
        if self.enclosing.len() > outer {
            self.apply_recognised(place, outer, is_doubtful);
        }
        if let Some(inspect) = dialect.inspect {
            inspect(self, place, Some(model));
        }
    }

    /// The declared type, or the one that `xsi:type` names. Without a usable type nothing can be checked.
    #[inline]
    fn type_of(&mut self, element: &'e Element, declared: &'static Model) -> Option<&'static Model> {
        let model = match element.attribute("xsi:type") {
            None => Some(declared),
            Some(name) => self.named_type(name, declared).filter(|named| named.is_a(declared)),
        };
        if model.is_none_or(|model| model.is_abstract) {
            let message = match declared.is_abstract {
                true => format!("expected an xsi:type that names a type derived from {}", declared.name),
                false => format!("expected the type {} or one derived from it", declared.name),
            };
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

    fn attributes(&mut self, place: &Place<'e, '_>, model: &'static Model, is_nillable: bool) {
        let (element, rows) = (place.element, model.attributes());
        let mut required = 0;
        for (name, value) in element.attributes() {
            let spot = Spot::attribute(element, name);
            match rows.iter().find(|row| same(row.name, name)) {
                Some(row) if row.max == 0 => self.excess(spot, row),
                Some(row) => {
                    required += row.min;
                    self.value(place, spot, value, row);
                }
                None if matches!(
                    name,
                    "xsi:type" | "xsi:schemaLocation" | "xsi:noNamespaceSchemaLocation"
                ) => {}
                None if name == "xsi:nil"
                    && is_nillable
                    && matches!(value.trim_ascii(), "true" | "false" | "1" | "0") => {}
                None if (self.scope.dialect.tolerates)(self, place, spot, name) => {}
                None => {
                    let message = format!("{} has no such attribute", model.name);
                    self.findings.error(spot, Fault::Excess, "unknown-attribute", message);
                }
            }
        }
        if required < model.required_attributes {
            for row in rows.iter().filter(|row| row.min > 0 && element.attribute(row.name).is_none()) {
                self.missing(element, row);
            }
        }
    }

    fn content(&mut self, place: &Place<'e, '_>, model: &'static Model) {
        let (element, members) = (place.element, model.members());
        let mut counts = SmallVec::<[u32; 32]>::from_elem(0, members.len());
        let (mut rank, mut is_ordered, mut has_text) = (0, true, false);
        for node in &element.0.nodes {
            let child = match node {
                Node::Element(child) => child,
                Node::Text(text) => {
                    has_text |= !text.bytes().all(is_space);
                    continue;
                }
                Node::Hole(_) | Node::Instruction(_) => continue,
            };
            let Some((index, row)) = model.member(child.name(), rank) else {
                self.unknown_element(&Place { element: child, parent: Some(place) }, model);
                continue;
            };
            is_ordered &= index >= rank;
            rank = index;
            let place = Place { element: child, parent: Some(place) };
            let found = if row.is_namesake { self.namesake(&place, members) } else { Some((index, row)) };
            let index = found.map_or(index, |found| found.0);
            let member = &members[index];
            counts[index] += 1;
            if member.max > 1 {
                child.0.marks.set_repeats();
            }
            let Some((_, row)) = found else { continue };
            if counts[index] > member.max || row.max == 0 {
                self.excess(Spot::element(child), if row.max == 0 { row } else { member });
            }
            self.child(&place, row);
        }
        for (member, count) in model.demanding_members().map(|index| (&members[index], counts[index])) {
            if member.shape == Shape::Text {
                has_text = false;
                self.narrow_by(place, member, false);
            } else if count < member.min && !member.is_cut() {
                self.missing(element, member);
            }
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

    #[inline]
    fn child(&mut self, place: &Place<'e, '_>, row: &'static Row) {
        let first = self.findings.len();
        match (row.model(), self.scope.dialect.inspect) {
            (Some(declared), _) => {
                let differs = |on_wire: &&'static Model| {
                    place.element.attribute("xsi:type").is_some() || !declared.is_a(on_wire)
                };
                match row.sent_as.map(Link::get).filter(differs) {
                    Some(on_wire) => self.visit_twice(place, declared, on_wire),
                    None => self.visit(place, declared, row.is_nillable),
                }
                self.element_row(place, row);
            }
            (None, Some(inspect)) => inspect(self, place, None),
            (None, None) => {}
        }
        self.findings.trace_since(first, row.trace);
    }

    /// The member and the row for a child whose name several rows declare. That it fits none is reported.
    fn namesake(&mut self, place: &Place<'e, '_>, members: &'static [Row]) -> Option<(usize, &'static Row)> {
        let found = self.scope.declaring(members, place);
        if found.is_none() {
            let rows = members.iter().flat_map(Row::alternatives);
            let mut names = rows.filter(|row| row.name == place.element.name()).map(|row| row.slice);
            let message = format!(
                "this is none of {}, so it is kept and not checked",
                super::binding::listing(&mut names)
            );
            self.findings.error(Spot::element(place.element), Fault::Value, "wrong-type", message);
        }
        found
    }

    #[cold]
    fn unknown_element(&mut self, place: &Place<'e, '_>, model: &Model) {
        let spot = Spot::element(place.element);
        if !(self.scope.dialect.tolerates)(self, place, spot, place.element.name()) {
            let message = format!("{} has no such element", model.name);
            self.findings.error(spot, Fault::Excess, "unknown-element", message);
        }
    }
}
