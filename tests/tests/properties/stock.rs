//! The fields of every generated type, as places to try, and values to put there.

use std::collections::{BTreeSet, HashMap};
use std::sync::LazyLock;

use bluelight::{Content, Detail, Element, Kind, Rest};
use bluelight_runtime::support::{Family, Shape, check, example, received};
use fastrand::Rng;

use crate::reflection::{INSTANCES, STRUCTS, Struct, Value, Visitor, fields};

/// A value of a struct, by the fields that lead to it from a root. Each step is to a field's first item.
#[derive(Clone)]
pub struct Site {
    pub root: &'static Struct,
    /// The root, as a program would have built it.
    pub built: Element,
    pub way: Vec<Step>,
}

type Step = (&'static str, &'static Struct);

impl Site {
    pub fn owner(&self) -> &'static Struct {
        self.way.last().map_or(self.root, |step| step.1)
    }

    /// Reads the root, and visits one of the owner's fields. A value that is built has nothing in its `rest`.
    pub fn edit(&self, root: Element, is_built: bool, name: &str, visit: Visitor) -> Box<dyn Value> {
        fn descend(value: &mut dyn Value, way: &[Step], arrive: &mut dyn FnMut(&mut dyn Value)) {
            let Some(((name, inner), way)) = way.split_first() else { return arrive(value) };
            value.with_field(name, &mut |field| {
                field.first().into_iter().for_each(|first| descend((inner.cast)(first), way, arrive));
            });
        }
        let mut value = (self.root.read)(root);
        descend(&mut *value, &self.way, &mut |owner| {
            if is_built {
                *owner.rest() = Rest::default();
            }
            owner.with_field(name, visit);
        });
        value
    }

    /// What stops a root from being written. A warning does not.
    pub fn errors(&self, root: &Element) -> BTreeSet<(&'static str, String)> {
        let (kind, model) = self.root.model();
        check(kind, model, root).errors().map(|finding| (finding.rule, finding.path.clone())).collect()
    }

    pub fn send(&self, mut root: Element) -> Element {
        let (kind, model) = self.root.model();
        root.set_name(self.built.name());
        received(kind, model, &root).unwrap()
    }

    pub fn write(&self, root: &dyn Value) -> Element {
        let mut root = root.write();
        root.set_name(self.built.name());
        root
    }
}

/// The places to try, and values of each Rust type to put there.
#[derive(Default)]
pub struct Stock {
    pub in_messages: Vec<Site>,
    pub alone: Vec<Site>,
    values: HashMap<&'static str, Vec<Element>>,
}

pub static STOCK: LazyLock<Stock> = LazyLock::new(|| {
    let mut stock = Stock::default();
    let messages = |kind: &Kind| {
        let roots = kind.tables().roots;
        roots.iter().filter(|root| root.name == roots[0].name)
    };
    for (message, root) in bluelight::KINDS
        .iter()
        .flat_map(messages)
        .filter_map(|own| Some((own, Struct::named(own.model.rust)?)))
    {
        let (kind, model) = root.model();
        let is_first = std::ptr::eq(message, &kind.tables().roots[0]);
        let mut built = rebuilt(&if is_first {
            example(kind, Detail::Full).unwrap()
        } else {
            INSTANCES.instance(kind, model, Detail::Full)
        });
        stop_the_clock(&mut built);
        stock.walk(&Site { root, built: built.clone(), way: Vec::new() }, built, &mut BTreeSet::new());
    }
    for root in STRUCTS {
        let (kind, model) = root.model();
        let mut built = INSTANCES.outline(kind, model);
        stop_the_clock(&mut built);
        // Only a resource's element has a capital.
        if model.closed().attribute_count > 0 && kind.tables().family == Family::Fhir {
            built.set_name("value");
        }
        stock.add_from(root, built.clone());
        // An instance may have left a choice out.
        for choice in model.rows.iter().filter(|row| row.shape == Shape::Choice && !model.is_template) {
            let Some((name, own)) = choice.rows.first().and_then(|row| Some((row.name, row.model()?))) else {
                continue;
            };
            let mut value = INSTANCES.instance(kind, own, Detail::Minimal);
            value.set_name(name);
            stock.add_from(root, Element::new("holder").with_child(value));
        }
        stock.alone.push(Site { root, built, way: Vec::new() });
    }
    stock
});

impl Stock {
    fn add(&mut self, item: &'static str, values: Vec<Element>) {
        const ENOUGH: usize = 24;
        let known = self.values.entry(item).or_default();
        known.extend(values.into_iter().take(ENOUGH.saturating_sub(known.len()).min(1)));
    }

    fn add_from(&mut self, of: &Struct, element: Element) {
        fields(of, element).into_iter().for_each(|(_, item, values)| self.add(item, values));
    }

    fn walk(&mut self, site: &Site, element: Element, seen: &mut BTreeSet<&str>) {
        self.in_messages.push(site.clone());
        for (name, item, values) in fields(site.owner(), element) {
            if let Some((inner, first)) =
                Struct::named(item).zip(values.first()).filter(|(inner, _)| seen.insert(inner.path))
            {
                let way = [&site.way[..], &[(name, inner)]].concat();
                self.walk(&Site { way, ..site.clone() }, first.clone(), seen);
            }
            self.add(item, values);
        }
    }

    /// A value of a field's type: one that was seen in such a field, or else the least that the type can be.
    pub fn value(&self, item: &str, dice: &mut Rng) -> Element {
        let seen = self.values.get(item).and_then(|values| dice.choice(values)).cloned();
        let made = || {
            Struct::named(item)
                .map(Struct::model)
                .map(|(kind, model)| INSTANCES.instance(kind, model, Detail::Minimal))
        };
        let plain = || Element::new("value").with_attribute("value", "1").with_attribute("code", "1");
        let mut value = seen.or_else(made).unwrap_or_else(plain);
        // Equal resources would be one entry.
        change(&mut value, "id", &dice.u64(..).to_string());
        value
    }
}

/// The same content, with no memory of having been read.
pub fn rebuilt(element: &Element) -> Element {
    let named = Element::new(element.name());
    let named = element.attributes().fold(named, |own, (name, value)| own.with_attribute(name, value));
    element.content().fold(named, |own, content| match content {
        Content::Element(child) => own.with_child(rebuilt(child)),
        Content::Text(text) => own.with_text(text),
    })
}

/// A resource that is changed takes its bundle's time. With one time for all, that is no difference.
fn stop_the_clock(element: &mut Element) {
    if ["timestamp", "lastUpdated"].contains(&element.name()) {
        element.set_attribute("value", "2026-01-14T15:00:00Z");
    }
    element.children_mut().for_each(stop_the_clock);
}

/// Changes the first element that has an attribute, or whose name it is.
pub fn change(element: &mut Element, name: &str, to: &str) -> bool {
    let is_named = element.name() == name && element.attribute("value").is_some();
    let attribute = if is_named { "value" } else { name };
    let has = element.attribute(attribute).is_some();
    if has {
        element.set_attribute(attribute, to);
    }
    has || element.children_mut().any(|child| change(child, name, to))
}

/// A profile's field may hold another entry of its bundle, so it is tried in a message where there is one.
pub fn needs_message(of: &Struct) -> bool {
    let (kind, model) = of.model();
    model.is_template && kind.tables().family == Family::Fhir
}
