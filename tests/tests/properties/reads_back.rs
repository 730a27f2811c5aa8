//! A value that is set reads back or raises a finding, in a message that was built and in one that was read.

use std::collections::{BTreeSet, HashMap};
use std::sync::LazyLock;

use bluelight::{Content, Detail, Element, Kind, Rest, Severity};
use bluelight_runtime::support::{Family, Shape, check, example, instance, outline, received};
use fastrand::Rng;

use crate::reflection::{Count, STRUCTS, Struct, Value, Visitor, fields};

/// A value of a struct, by the fields that lead to it from a root. Each step is to a field's first item.
#[derive(Clone)]
struct Site {
    root: &'static Struct,
    /// The root, as a program would have built it.
    built: Element,
    way: Vec<Step>,
}

type Step = (&'static str, &'static Struct);

#[derive(Clone, Copy, Debug, PartialEq)]
enum Origin {
    Built,
    Read,
    /// Each child came twice, so that a copy could take the place of a value that is removed.
    ReadWithCopies,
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
            example(kind, Detail::Full)
        } else {
            instance(kind, model, Detail::Full)
        });
        stop_the_clock(&mut built);
        stock.walk(&Site { root, built: built.clone(), way: Vec::new() }, built, &mut BTreeSet::new());
    }
    for root in STRUCTS {
        let (kind, model) = root.model();
        let mut built = outline(kind, model);
        stop_the_clock(&mut built);
        stock.add_from(root, built.clone());
        // An instance may have left a choice out.
        for choice in model.rows.iter().filter(|row| row.shape == Shape::Choice && !model.is_template) {
            let Some((name, own)) = choice.rows.first().and_then(|row| Some((row.name, row.model()?))) else {
                continue;
            };
            let mut value = instance(kind, own, Detail::Minimal);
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
    fn value(&self, item: &str, dice: &mut Rng) -> Element {
        let seen = self.values.get(item).and_then(|values| dice.choice(values)).cloned();
        let made = || {
            Struct::named(item).map(Struct::model).map(|(kind, model)| instance(kind, model, Detail::Minimal))
        };
        let plain = || Element::new("value").with_attribute("value", "1").with_attribute("code", "1");
        let mut value = seen.or_else(made).unwrap_or_else(plain);
        // Equal resources would be one entry.
        change(&mut value, "id", &dice.u64(..).to_string());
        value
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

/// A resource that is changed takes its bundle's time. With one time for all, that is no difference.
fn stop_the_clock(element: &mut Element) {
    if ["timestamp", "lastUpdated"].contains(&element.name()) {
        element.set_attribute("value", "2026-01-14T15:00:00Z");
    }
    element.children_mut().for_each(stop_the_clock);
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

fn is_resource(value: &Element) -> bool {
    value.name().starts_with(char::is_uppercase)
}

/// What a program might set a field to. The first is an ordinary value.
fn trials(own: &[Element], item: &str, count: Count, origin: Origin, dice: &mut Rng) -> Vec<Vec<Element>> {
    if origin == Origin::ReadWithCopies {
        return (count == Count::Optional).then(Vec::new).into_iter().collect();
    }
    // A resource keeps its memory, since that is how it holds others.
    let usual = own.first().map_or_else(
        || STOCK.value(item, dice),
        |own| if is_resource(own) { own.clone() } else { rebuilt(own) },
    );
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
    let is_supplied = |child: &Element| match child.name() {
        "reference" => set.children().any(is_resource),
        // The edited copy of a resource that another field shares gets an id of its own.
        "id" => is_resource(set) && child.attribute("value").is_some_and(|id| id.contains('-')),
        _ => false,
    };
    set.attributes().all(|(name, value)| name == "xsi:type" || read.attribute(name) == Some(value))
        && read.attribute("nullFlavor") == set.attribute("nullFlavor")
        && (own_text(set).is_empty() || own_text(read) == own_text(set))
        && set
            .children()
            .filter(|child| !is_supplied(child))
            .all(|child| read.children_named(child.name()).any(|own| covers(own, child)))
}

type Findings = BTreeSet<(&'static str, String)>;

impl Site {
    fn owner(&self) -> &'static Struct {
        self.way.last().map_or(self.root, |step| step.1)
    }

    /// Reads the root, and visits one of the owner's fields. A value that is built has nothing in its `rest`.
    fn edit(&self, root: Element, is_built: bool, name: &str, visit: Visitor) -> Box<dyn Value> {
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

    fn write(&self, root: &dyn Value) -> Element {
        let mut root = root.write();
        root.set_name(self.built.name());
        root
    }

    /// Tries values in a field, and adds a line for each that was lost in silence.
    fn try_field(
        &self,
        name: &str,
        origin: Origin,
        start: &Element,
        dice: &mut Rng,
        faults: &mut Vec<String>,
    ) {
        let edit = |visit: Visitor| self.edit(start.clone(), origin == Origin::Built, name, visit);
        let (mut all, mut is_profile) = (Vec::new(), false);
        let unchanged = edit(&mut |field| {
            all = trials(&field.get(), field.item(), field.count(), origin, dice);
            is_profile = Struct::named(field.item()).is_some_and(|item| item.model().1.is_template);
        });
        let place = format!("{}.{name}, {origin:?}", self.owner().path);
        let (mut before, mut has_read_back) = (None, origin == Origin::ReadWithCopies);
        for mut values in all {
            let written = self.write(&*edit(&mut |field| {
                field.set(values.clone());
                values = field.get();
            }));
            values.iter_mut().filter(|_| is_profile).for_each(|value| forget_links_out_of(start, value));
            let mut read = Vec::new();
            self.edit(self.send(written.clone()), false, name, &mut |field| read = field.get());
            // A message gives its resources ids, and a new coding the system that is fixed. And fields may lie
            // inside another, which is there for their sake.
            let is_new_coding = origin == Origin::Built && self.owner().path.ends_with("::Coding");
            let is_supplied = (name == "id" || (name == "system" && is_new_coding))
                && !self.way.is_empty()
                && needs_message(self.root);
            read.retain(|own| !values.is_empty() || !(is_supplied || has_only_extensions(own)));
            if read.len() == values.len() && read.iter().zip(&values).all(|(read, set)| covers(read, set)) {
                has_read_back |= !values.is_empty();
                continue;
            }
            let before = before.get_or_insert_with(|| self.findings(&self.write(&*unchanged)));
            if self.findings(&written).is_subset(before) {
                faults.push(format!("{place}\n  set  {values:?}\n  read {read:?}"));
            }
        }
        // Or a finding on every value would pass.
        if !has_read_back {
            faults.push(format!("{place}: no value reads back"));
        }
    }

    fn starts(&self) -> Vec<(Origin, Element)> {
        let mut starts =
            vec![(Origin::Built, self.built.clone()), (Origin::Read, self.send(self.built.clone()))];
        if self.way.is_empty() {
            let doubled = self.built.children().cloned().fold(self.built.clone(), Element::with_child);
            starts.push((Origin::ReadWithCopies, self.send(doubled)));
        }
        starts
    }
}

/// A profile has no fields for its links. The writer points them at this message's entries, where they pointed at
/// those of the message that the value came from.
fn forget_links_out_of(message: &Element, value: &mut Element) {
    let urls =
        || message.children_named("entry").filter_map(|entry| entry.child("fullUrl")?.attribute("value"));
    let is_stray = |url: &str| url.starts_with("urn:uuid:") && urls().all(|own| own != url);
    value.retain_children(|child| {
        child.name() != "reference" || !child.attribute("value").is_some_and(is_stray)
    });
    value.children_mut().for_each(|child| forget_links_out_of(message, child));
}

fn has_only_extensions(element: &Element) -> bool {
    element.children().next().is_some() && element.children().all(|child| child.name() == "extension")
}

#[track_caller]
fn try_all<'a>(sites: impl Iterator<Item = &'a Site>, most_fields: usize) {
    let (mut dice, mut faults, mut count) = (crate::dice(), Vec::new(), 0);
    for site in sites {
        let starts = site.starts();
        for name in
            dice.choose_multiple(site.owner().fields.iter(), most_fields.min(site.owner().fields.len()))
        {
            starts
                .iter()
                .for_each(|(origin, start)| site.try_field(name, *origin, start, &mut dice, &mut faults));
            count += 1;
        }
    }
    println!("{count} fields");
    assert!(count > 0 && faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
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
    try_all(STOCK.alone.iter().filter(|site| !is_in_message(site)), usize::MAX);
}

#[test]
fn in_every_field_of_a_profile_in_its_message() {
    try_all(STOCK.in_messages.iter().filter(|site| needs_message(site.owner())), usize::MAX);
}

#[test]
fn in_some_fields_deep_in_each_message() {
    let mut dice = crate::dice();
    let of_kind = |kind: &Kind| {
        dice.choose_multiple(STOCK.in_messages.iter().filter(|site| site.root.model().0 == *kind), 3)
    };
    try_all(bluelight::KINDS.iter().flat_map(of_kind), 1);
}
