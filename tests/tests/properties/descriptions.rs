//! What is written holds no description of an old value.

use bluelight::{Content, Element};
use fastrand::Rng;

use crate::reflection::Struct;
use crate::stock::{STOCK, Site};

/// Each description by its name, with the siblings that it describes. These come from the standards, and not from the
/// runtime's own lists.
const DESCRIBED: &[(&str, &[&str])] = &[
    ("text", &["coding"]),
    ("text", &["family", "given", "line", "city", "postalCode"]),
    ("text", &["entry"]),
    ("text", &["value", "doseQuantity", "consumable"]),
    ("display", &["code"]),
    ("interpretation", &["valueQuantity"]),
    ("interpretationCode", &["value"]),
    ("position", &["address"]),
    ("address", &["position"]),
];

/// The attributes that hold what a program sets.
const VALUES: [&str; 2] = ["value", "code"];

/// Puts a sender's own words into each `text`, so that none can be remade.
fn reword(element: &mut Element) {
    if element.name() != "text" {
        return element.children_mut().for_each(reword);
    }
    if element.attribute("value").is_some() {
        element.set_attribute("value", "In the sender's words");
    } else if element.child("status").is_none() && element.content().next().is_some() {
        *element = Element::new("text").with_text("In the sender's words");
    }
}

/// The elements whose value can be changed. One that describes or manages others is left alone.
fn values<'e>(element: &'e mut Element, found: &mut Vec<&'e mut Element>) {
    if ["text", "display", "id", "meta", "reference", "extension", "userSelected"].contains(&element.name()) {
        return;
    }
    if VALUES.iter().any(|name| element.attribute(name).is_some()) {
        return found.push(element);
    }
    element.children_mut().for_each(|child| values(child, found));
}

/// Changes the last digit or letter of a value, which keeps most values well formed.
fn change_one(element: &mut Element, dice: &mut Rng) -> bool {
    let mut all = Vec::new();
    values(element, &mut all);
    let Some(chosen) = dice.choice(all) else { return false };
    let name = VALUES.into_iter().find(|name| chosen.attribute(name).is_some()).unwrap();
    let mut value = chosen.attribute(name).unwrap().to_owned();
    let last = if value.pop() == Some('1') { '2' } else { '1' };
    chosen.set_attribute(name, format!("{value}{last}"));
    true
}

/// The descriptions that are the same in two trees of one shape, though what they describe is not.
fn outdated(old: &Element, new: &Element, path: &str, found: &mut Vec<String>) {
    let has_content = |own: &Element| {
        own.attribute("value").is_some() || own.content().any(|part| !matches!(part, Content::Text("")))
    };
    for (name, subjects) in DESCRIBED {
        let differs = |name: &&str| !old.children_named(name).eq(new.children_named(name));
        if new.child(name).is_some_and(has_content) && !differs(name) && subjects.iter().any(differs) {
            found.push(format!("{path}/{name}"));
        }
    }
    for (old, new) in
        old.children().zip(new.children()).filter(|(old, new)| old != new && old.name() == new.name())
    {
        outdated(old, new, &format!("{path}/{}", new.name()), found);
    }
}

fn try_all<'a>(sites: impl Iterator<Item = &'a Site>, most_fields: usize) {
    let (mut dice, mut faults, mut refused, mut sent) = (crate::dice(), Vec::new(), 0, 0);
    for site in sites {
        let mut built = site.built.clone();
        reword(&mut built);
        let start = site.send(built);
        let unchanged = site.write(&*(site.root.read)(start.clone()));
        let (errors, old) = (site.errors(&unchanged), site.send(unchanged));
        let names = site.owner().fields;
        for name in dice.choose_multiple(names.iter(), most_fields.min(names.len())) {
            let mut has_changed = false;
            let edited = site.edit(start.clone(), false, name, &mut |field| {
                let mut items = field.get();
                // A v3 data value is set as a whole, so its words go with its code.
                let is_open = Struct::named(field.item()).is_some() || !field.item().contains("::v3::");
                has_changed = !["text", "display"].contains(name)
                    && items.first_mut().is_some_and(|first| {
                        (is_open || first.child("originalText").is_none()) && change_one(first, &mut dice)
                    });
                if has_changed {
                    field.set(items);
                }
            });
            let written = site.write(&*edited);
            if !has_changed {
                continue;
            }
            let added = &site.errors(&written) - &errors;
            refused += usize::from(added.iter().any(|error| error.0 == "stale"));
            if added.is_empty() {
                sent += 1;
                outdated(
                    &old,
                    &site.send(written),
                    &format!("{}.{name} in ", site.owner().path),
                    &mut faults,
                );
            }
        }
    }
    println!("{sent} changes sent, {refused} refused as stale");
    assert!(sent > 0 && refused > 0 && faults.is_empty(), "{} faults:\n{}", faults.len(), faults.join("\n"));
}

#[test]
fn in_every_field_of_every_type() {
    try_all(STOCK.alone.iter(), usize::MAX);
}

#[test]
fn in_some_fields_of_every_part_of_each_message() {
    try_all(STOCK.in_messages.iter(), 2);
}
