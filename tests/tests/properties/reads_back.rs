//! A value that is set reads back or raises a finding, in a message that was built and in one that was read.

use std::collections::{BTreeSet, HashMap};
use std::sync::LazyLock;

use bluelight::{Content, Detail, Element, Kind, Rest, Severity};
use bluelight_runtime::support::{Family, check, example, instance, received};
use fastrand::Rng;

use crate::reflection::{Count, STRUCTS, Struct, fields};

/// A value of a struct, by the fields that lead to it from a root. Each step is to a field's first item.
#[derive(Clone)]
struct Site {
    root: &'static Struct,
    /// The root, as a program would have built it.
    built: Element,
    way: Vec<(&'static str, &'static Struct)>,
}

/// The places to try, and values of each Rust type to put there.
#[derive(Default)]
struct Stock {
    in_messages: Vec<Site>,
    alone: Vec<Site>,
    values: HashMap<&'static str, Vec<Element>>,
}

static STOCK: LazyLock<Stock> = LazyLock::new(|| {
    let mut stock = Stock::default();
    for root in bluelight::KINDS.iter().filter_map(|kind| Struct::named(kind.tables().roots[0].model.rust)) {
        let built = rebuilt(&example(root.model().0, Detail::Full));
        stock.walk(&Site { root, built: built.clone(), way: Vec::new() }, built, &mut BTreeSet::new());
    }
    for root in STRUCTS {
        let (kind, model) = root.model();
        let built = instance(kind, model, Detail::Full);
        fields(root, built.clone()).into_iter().for_each(|(_, item, values)| stock.add(item, values));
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
    fn value(&self, item: &str, dice: &mut Rng) -> Element {
        let seen = self.values.get(item).and_then(|values| dice.choice(values)).cloned();
        let made = || {
            Struct::named(item).map(Struct::model).map(|(kind, model)| instance(kind, model, Detail::Minimal))
        };
        seen.or_else(made)
            .unwrap_or_else(|| Element::new("value").with_attribute("value", "1").with_attribute("code", "1"))
    }
}

/// The same content, with no memory of having been read.
fn rebuilt(element: &Element) -> Element {
    let named = Element::new(element.name());
    let named = element.attributes().fold(named, |own, (name, value)| own.with_attribute(name, value));
    element.content().fold(named, |own, content| match content {
        Content::Element(child) => own.with_child(rebuilt(child)),
        Content::Text(text) => own.with_text(text),
    })
}

/// Changes the first element that has an attribute, or whose name it is.
fn change(element: &mut Element, name: &str, to: &str) -> bool {
    let is_named = element.name() == name && element.attribute("value").is_some();
    let attribute = if is_named { "value" } else { name };
    let has = element.attribute(attribute).is_some();
    if has {
        element.set_attribute(attribute, to);
    }
    has || element.children_mut().any(|child| change(child, name, to))
}

/// What a program might set a field to. The first is an ordinary value.
fn trials(own: &[Element], item: &str, count: Count, dice: &mut Rng) -> Vec<Vec<Element>> {
    let usual = own.first().map_or_else(|| STOCK.value(item, dice), rebuilt);
    let changed = |name, to| {
        Some(usual.clone()).and_then(|mut value| change(&mut value, name, to).then_some(vec![value]))
    };
    let is_v3_value = item.contains("::v3::") && !item.ends_with("Narrative");
    let mut trials = vec![vec![usual.clone()], vec![STOCK.value(item, dice)]];
    trials.extend(changed("value", "7").or_else(|| changed("code", "7")));
    trials.extend(
        changed("codeSystem", "2.16.840.1.113883.19.7")
            .or_else(|| changed("system", "https://example.org/other")),
    );
    trials.extend(is_v3_value.then(|| vec![Element::new("null").with_attribute("nullFlavor", "UNK")]));
    trials.extend(matches!(count, Count::Optional | Count::List).then(Vec::new));
    trials.extend(
        matches!(count, Count::List | Count::NonEmpty).then(|| vec![STOCK.value(item, dice), usual.clone()]),
    );
    trials
}

/// Whether all that was set is in what was read. The writer may have added constants, but no null.
fn covers(read: &Element, set: &Element) -> bool {
    let own_text = |element: &Element| {
        let texts = element
            .content()
            .filter_map(|content| if let Content::Text(text) = content { Some(text.trim()) } else { None });
        texts.collect::<String>()
    };
    set.attributes().all(|(name, value)| read.attribute(name) == Some(value))
        && read.attribute("nullFlavor") == set.attribute("nullFlavor")
        && (own_text(set).is_empty() || own_text(read) == own_text(set))
        && set.children().all(|child| read.children_named(child.name()).any(|own| covers(own, child)))
}

type Findings = BTreeSet<(&'static str, String)>;

impl Site {
    fn owner(&self) -> &'static Struct {
        self.way.last().map_or(self.root, |step| step.1)
    }

    /// The root after a visit to one of the owner's fields. A value that is built has nothing in its `rest`.
    fn edit(
        &self,
        root: Element,
        is_built: bool,
        name: &str,
        visit: &mut dyn FnMut(&mut dyn crate::reflection::Field),
    ) -> Element {
        let mut value = (self.root.read)(root);
        if let Some(((step, inner), way)) = self.way.split_first() {
            let below = Site { root: inner, built: Element::new(""), way: way.to_vec() };
            value.with_field(step, &mut |field| {
                let mut items = field.get();
                if let Some(first) = items.first_mut() {
                    *first = below.edit(first.clone(), is_built, name, visit);
                    field.set(items);
                }
            });
        } else {
            if is_built {
                *value.rest() = Rest::default();
            }
            value.with_field(name, visit);
        }
        value.write()
    }

    fn findings(&self, root: &Element) -> Findings {
        let (kind, model) = self.root.model();
        let report = check(kind, model, root);
        let findings = report.into_iter().filter(|finding| finding.severity > Severity::Info);
        findings.map(|finding| (finding.rule, finding.path.clone())).collect()
    }

    fn send(&self, mut root: Element) -> Element {
        let (kind, model) = self.root.model();
        root.set_name(self.built.name());
        received(kind, model, &root).unwrap()
    }

    /// Tries values in a field, and adds a line for each that was lost in silence.
    fn try_field(&self, name: &str, is_built: bool, dice: &mut Rng, faults: &mut Vec<String>) {
        let start = if is_built { self.built.clone() } else { self.send(self.built.clone()) };
        let named = |mut root: Element| {
            root.set_name(self.built.name());
            root
        };
        let mut all = Vec::new();
        let unchanged = named(self.edit(start.clone(), is_built, name, &mut |field| {
            all = trials(&field.get(), field.item(), field.count(), dice)
        }));
        let (mut before, mut has_read_back) = (None, false);
        for mut values in all {
            let written = named(self.edit(start.clone(), is_built, name, &mut |field| {
                field.set(values.clone());
                values = field.get();
            }));
            let mut read = Vec::new();
            self.edit(self.send(written.clone()), false, name, &mut |field| read = field.get());
            if read.len() == values.len() && read.iter().zip(&values).all(|(read, set)| covers(read, set)) {
                has_read_back |= !values.is_empty();
            } else if self
                .findings(&written)
                .is_subset(before.get_or_insert_with(|| self.findings(&unchanged)))
            {
                faults.push(format!(
                    "{}.{name}, built: {is_built}\n  set  {values:?}\n  read {read:?}",
                    self.owner().path
                ));
            }
        }
        // Or a finding on every value would pass.
        if !has_read_back {
            faults.push(format!("{}.{name}, built: {is_built}: no value reads back", self.owner().path));
        }
    }
}

#[track_caller]
fn try_all<'a>(fields: impl Iterator<Item = (&'a Site, &'a &'static str)>) {
    let (mut dice, mut faults, mut count) = (crate::dice(), Vec::new(), 0);
    for (site, name) in fields {
        [true, false].into_iter().for_each(|is_built| site.try_field(name, is_built, &mut dice, &mut faults));
        count += 1;
    }
    println!("{count} fields");
    assert!(count > 0 && faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

fn fields_of<'a>(
    sites: impl Iterator<Item = &'a Site>,
) -> impl Iterator<Item = (&'a Site, &'a &'static str)> {
    sites.flat_map(|site| site.owner().fields.iter().map(move |name| (site, name)))
}

/// A profile's field may hold another entry of its bundle, so it is tried in a message where there is one.
fn needs_message(of: &Struct) -> bool {
    let (kind, model) = of.model();
    model.is_template && kind.tables().family == Family::Fhir
}

#[test]
fn in_every_field_of_every_type() {
    let is_in_message = |site: &&Site| {
        STOCK.in_messages.iter().any(|own| own.owner().path == site.root.path) && needs_message(site.root)
    };
    try_all(fields_of(STOCK.alone.iter().filter(|site| !is_in_message(site))));
}

#[test]
fn in_every_field_of_a_profile_in_its_message() {
    try_all(fields_of(STOCK.in_messages.iter().filter(|site| needs_message(site.owner()))));
}

#[test]
fn in_some_fields_deep_in_each_message() {
    let mut dice = crate::dice();
    let of_kind = |kind: &Kind| {
        dice.choose_multiple(
            fields_of(STOCK.in_messages.iter().filter(|site| site.root.model().0 == *kind)),
            4,
        )
    };
    try_all(bluelight::KINDS.iter().flat_map(of_kind));
}
