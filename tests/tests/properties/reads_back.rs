//! A value that is set reads back or stops the writing, in a message that was built and in one that was read.

use bluelight::{Content, Element, Kind, Syntax};
use fastrand::Rng;

use crate::reflection::{Count, MessageType, Struct, Visitor};
use crate::stock::{STOCK, Site, change, needs_message, rebuilt};

#[derive(Clone, Copy, Debug, PartialEq)]
enum Origin {
    Built,
    Read,
    /// Each child came twice, so that a copy could take the place of a value that is removed.
    ReadWithCopies,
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

impl Site {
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
            let edited = edit(&mut |field| {
                field.set(values.clone());
                values = field.get();
            });
            let written = self.write(&*edited);
            // A message without its `rest` gets new ids each time that it is written.
            let keeps_ids = origin != Origin::Built || !self.way.is_empty();
            if let Some(message) = MessageType::of(self.root).filter(|_| keeps_ids && dice.u8(..16) == 0)
                && let Ok(json) = (message.write)(&*edited, Syntax::Json)
            {
                let read = |text: &str| (message.read)(text).unwrap().message.write();
                let (json, xml) = (read(&json), read(&(message.write)(&*edited, Syntax::Xml).unwrap()));
                if json != xml {
                    faults
                        .push(format!("{place}: JSON reads back otherwise than XML\n  {json:?}\n  {xml:?}"));
                }
            }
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
            let before = before.get_or_insert_with(|| self.errors(&self.write(&*unchanged)));
            if self.errors(&written).is_subset(before) {
                faults.push(format!("{place} in spite of {before:?}\n  set  {values:?}\n  read {read:?}"));
            }
        }
        // Or an error on every value would pass.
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
