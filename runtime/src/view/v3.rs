//! The view of the v3 data types. Each key has what the accessor of that name gives, so a null has no value.

use std::fmt::Display;

use super::node::{Node, Value};
use super::rest::{Held, Taken};
use crate::v3::*;
use crate::wording::said;
use crate::{Content, Element, Rest};

pub(super) fn value(element: Element, name: &str) -> Taken {
    let mut taker = Taker { element: &element, node: Node::default(), held: Held::default() };
    taker.take(name);
    let Taker { mut node, mut held, .. } = taker;
    node.null = element.attribute("nullFlavor").map(str::to_owned);
    held.attributes.push("nullFlavor");
    (node, Rest::of(element), held)
}

struct Taker<'e> {
    element: &'e Element,
    node: Node,
    held: Held,
}

impl Taker<'_> {
    fn take(&mut self, name: &str) {
        match name {
            "Ad" => self.parts(Ad),
            "Any" => self.any(),
            "Bl" => self.scalar(Bl, |flag| flag.value().into()),
            "Cd" => self.code(),
            "Ed" => self.text(Ed, |data| data.value().as_deref().into()),
            "En" => self.parts(En),
            "Ii" => {
                let id = self.typed(Ii);
                self.said("root", "root", id.root());
                self.said("extension", "extension", id.extension());
                self.unsaid("authority", "assigningAuthorityName", id.authority());
            }
            "Int" => self.scalar(Int, |number| number.value().into()),
            "IvlInt" => self
                .interval(IvlInt, "Int", |own| (own.point().is_some(), own.low().or(own.high()).is_some())),
            "IvlPq" => {
                self.interval(IvlPq, "Pq", |own| (own.point().is_some(), own.low().or(own.high()).is_some()))
            }
            "IvlTs" => {
                self.interval(IvlTs, "Ts", |own| (own.point().is_some(), own.low().or(own.high()).is_some()))
            }
            "Narrative" => {
                let is_null = self.typed(Narrative).0.is_null();
                self.add("markup", (!is_null).then(|| self.element.clone()), true);
                if !is_null {
                    self.held.elements.extend(self.element.children().map(Element::address));
                    self.held.has_text = true;
                }
            }
            "Pq" => {
                let quantity = self.typed(Pq);
                self.said("value", "value", quantity.value().map(|number| number.to_string()));
                self.said("unit", "unit", quantity.value().map(|_| quantity.unit()));
            }
            "Real" => self.scalar(Real, |number| number.value().map(|number| number.to_string()).into()),
            "St" => self.text(St, |text| text.value().as_deref().into()),
            "Tel" => {
                self.scalar(Tel, |address| address.value().into());
                self.uses();
            }
            "Timing" => self.interval(Timing, "Ts", |own| (own.point().is_some(), own.interval().is_some())),
            "Ts" => self.scalar(Ts, |time| time.value().into()),
            _ => {}
        }
    }

    /// The value as a type, which gives the text.
    fn typed<T: Display>(&mut self, make: fn(Element) -> T) -> T {
        let value = make(self.element.clone());
        self.node.text = Some(format!("{value:#}"));
        value
    }

    fn add(&mut self, name: &'static str, value: impl Into<Value>, is_in_text: bool) {
        self.node.fields.push(super::node::Field { name, value: value.into(), is_in_text });
    }

    /// An attribute that its accessor does not give stays in `rest`.
    fn attribute(&mut self, name: &'static str, attribute: &'static str, value: Value, is_in_text: bool) {
        self.held.attributes.extend((!matches!(value, Value::None)).then_some(attribute));
        self.add(name, value, is_in_text);
    }

    fn said(&mut self, name: &'static str, attribute: &'static str, value: impl Into<Value>) {
        self.attribute(name, attribute, value.into(), true);
    }

    fn unsaid(&mut self, name: &'static str, attribute: &'static str, value: impl Into<Value>) {
        self.attribute(name, attribute, value.into(), false);
    }

    fn scalar<T: Display>(&mut self, make: fn(Element) -> T, get: fn(&T) -> Value) {
        let value = get(&self.typed(make));
        self.said("value", "value", value);
    }

    fn any(&mut self) {
        let xsi = self.element.attribute("xsi:type");
        let name = Any(self.element.clone()).struct_name();
        self.attribute("type_name", "xsi:type", xsi.into(), name.is_some());
        match name {
            Some(name) => self.take(name),
            None if self.element.is_null() => drop(self.typed(Any)),
            None => {}
        }
    }

    fn code(&mut self) {
        let code = self.typed(Cd);
        self.unsaid("code", "code", code.code());
        self.unsaid("system", "codeSystem", code.system());
        self.unsaid("system_name", "codeSystemName", self.element.attribute("codeSystemName"));
        let is_said =
            code.code().is_some() || (!code.is_null() && said(code.original_text().as_deref()).is_none());
        self.attribute("display", "displayName", code.display().into(), is_said);
    }

    fn text<T: Display>(&mut self, make: fn(Element) -> T, get: fn(&T) -> Value) {
        let value = get(&self.typed(make));
        // Text between children stays with them, in its order.
        self.held.has_text = !matches!(value, Value::None) && self.element.children().next().is_none();
        self.add("value", value, true);
    }

    fn uses(&mut self) {
        let uses = self.element.attribute("use").unwrap_or_default().split_ascii_whitespace();
        self.unsaid("uses", "use", uses.collect::<Vec<_>>());
    }

    /// The parts of a name or an address. One that says more than its text stays in `rest` as well.
    fn parts<T: Display>(&mut self, make: fn(Element) -> T) {
        self.typed(make);
        self.held.has_text = !self.element.is_null();
        let mut parts = Vec::new();
        for content in self.element.content().filter(|_| !self.element.is_null()) {
            let (name, text) = match content {
                Content::Text(text) => (None, text.into()),
                Content::Element(part) if part.is_null() => continue,
                Content::Element(part) => {
                    let is_plain = part.attributes().next().is_none() && part.children().next().is_none();
                    if is_plain && !is_for_machines(part) && !part.text().trim_ascii().is_empty() {
                        self.held.elements.insert(part.address());
                    }
                    (Some(part.name()), part.text())
                }
            };
            if !text.trim_ascii().is_empty() {
                parts.push(Node::default().with("name", name).with("value", &*text));
            }
        }
        self.add("parts", parts, true);
        self.uses();
    }

    /// `given` tells whether the accessors give a point, and whether they give bounds.
    fn interval<T: Display>(&mut self, make: fn(Element) -> T, point: &str, given: fn(&T) -> (bool, bool)) {
        let (is_point, has_bounds) = given(&self.typed(make));
        // All else that a point or a bound says stays in the interval's `rest`.
        let own = is_point.then(|| value(self.element.clone(), point));
        self.held.attributes.extend(own.iter().flat_map(|(.., held)| &held.attributes));
        self.add("point", own.map(|(node, ..)| node), true);
        for name in ["low", "high"] {
            let bound = self.element.child(name).filter(|_| has_bounds).map(|bound| {
                let (node, _, held) = value(bound.clone(), point);
                if bound.attributes().all(|(name, _)| held.attributes.contains(&name))
                    && bound.content().next().is_none()
                {
                    self.held.elements.insert(bound.address());
                }
                node
            });
            self.add(name, bound, true);
        }
    }
}
