//! A modifier that changes what a resource means changes the typed reading, or makes `read` refuse the message.

use std::fmt::Write;

use bluelight::{Detail, Element, Kind};
use bluelight_runtime::support::Family;
use bluelight_runtime::tables::{Model, Path, Row, Step, Test};
use fastrand::Rng;

use crate::page::Page;
use crate::reflection::{INSTANCES, MESSAGES, MessageType, Struct, Value};

/// What a program sees in the fields of a value, at any depth.
fn describe(of: &Struct, value: &mut dyn Value, seen: &mut String) {
    for name in of.fields {
        value.with_field(name, &mut |field| {
            for item in field.get() {
                write!(seen, " {name}: (").unwrap();
                match Struct::named(field.item()) {
                    Some(inner) => describe(inner, &mut *(inner.read)(item), seen),
                    None => write!(seen, "{item:?}").unwrap(),
                }
                seen.push(')');
            }
        });
    }
}

fn reading(message: &MessageType, root: &Element) -> Option<String> {
    let opened = (message.read)(&Page::of(root, message.kind).text).ok();
    let mut opened = opened.filter(|opened| !opened.report.has_errors())?;
    let mut seen = String::new();
    describe(message.as_struct(), &mut *opened.message, &mut seen);
    Some(seen)
}

/// The values that leave the meaning as it is, from the filter in a modifier's path.
fn neutral_values(test: &Test) -> &'static [&'static str] {
    match test {
        Test::NotIn(_, values) | Test::In(_, values) => values,
        Test::Not(inner) => neutral_values(inner),
        Test::Any([inner, ..]) => neutral_values(inner),
        _ => panic!("a modifier has another test"),
    }
}

/// A modifier of a type, with one of the values that change the meaning.
fn changing(kind: Kind, owner: &'static Model, modifier: Path, dice: &mut Rng) -> Option<Element> {
    let [Step::Child(name), filter @ ..] = modifier else { panic!("a modifier is a child") };
    let neutral = if let [Step::Filter(test)] = filter { neutral_values(test) } else { &[] };
    let row = owner.member(name, 0)?.1;
    let members = row.binding.iter().flat_map(|binding| binding.list.members);
    let member = dice.choice(members.filter(|own| !neutral.contains(&own.code)).collect::<Vec<_>>());
    let primitive = |name: &str, value: &str| Element::new(name).with_attribute("value", value);
    let mut value = match (row.model()?.name, member) {
        ("CodeableConcept", Some(member)) => Element::new(name).with_child(
            Element::new("coding")
                .with_child(primitive("system", member.system))
                .with_child(primitive("code", member.code)),
        ),
        (_, Some(member)) => primitive(name, member.code),
        ("boolean", _) => primitive(name, ["true", "false"].into_iter().find(|own| !neutral.contains(own))?),
        ("Extension", _) => Element::new(name)
            .with_attribute("url", "https://example.org/not")
            .with_child(primitive("valueBoolean", "true")),
        (_, None) if row.binding.is_some() && !neutral.is_empty() => return None,
        _ => INSTANCES.instance(kind, row.model()?, Detail::Minimal),
    };
    value.set_name(name);
    Some(value)
}

/// Sets a child in its place among the others, instead of any that stood for the same member.
fn set_child(element: &mut Element, model: &'static Model, new: Element) {
    let place = |child: &Element| model.member(child.name(), 0).map(|found| found.0);
    let mut children: Vec<_> = element.children().filter(|old| place(old) != place(&new)).cloned().collect();
    children.push(new);
    children.sort_by_key(place);
    element.retain_children(|_| false);
    children.into_iter().for_each(|child| element.push(child));
}

/// An element that can have modifiers, by the indexes of the children on the way to it.
struct Holder {
    way: Vec<usize>,
    model: &'static Model,
    /// The length of the way to what a field must read for the modifier to matter: a data value, or else its resource.
    reach: usize,
}

fn is_part_of_resource(model: &Model) -> bool {
    !model.is_data_type && model.title().contains('.')
}

fn find_holders(element: &Element, holder: Holder, found: &mut Vec<Holder>) {
    for (index, child) in element.children().enumerate() {
        let Some(model) = holder.model.member(child.name(), 0).and_then(|found| found.1.model()) else {
            continue;
        };
        let way = [&holder.way[..], &[index]].concat();
        let reach =
            if is_part_of_resource(model) && child.name() != "entry" { holder.reach } else { way.len() };
        find_holders(child, Holder { way, model, reach }, found);
    }
    found.push(holder);
}

fn at<'e>(root: &'e mut Element, way: &[usize]) -> &'e mut Element {
    way.iter().fold(root, |parent, index| parent.children_mut().nth(*index).unwrap())
}

/// Each child that would change the meaning: a modifier, or a missing part that has one.
fn changes(kind: Kind, element: &Element, model: &'static Model, dice: &mut Rng) -> Vec<Element> {
    let mut all: Vec<_> =
        model.modifiers.iter().filter_map(|path| changing(kind, model, path, dice)).collect();
    for row in
        model.members().iter().flat_map(Row::alternatives).filter(|row| element.child(row.name).is_none())
    {
        let Some(inner) = row.model().filter(|inner| is_part_of_resource(inner)) else { continue };
        let Some(modifier) = dice.choice(inner.modifiers).and_then(|path| changing(kind, inner, path, dice))
        else {
            continue;
        };
        let mut part = INSTANCES.instance(kind, inner, Detail::Minimal);
        part.set_name(row.name);
        set_child(&mut part, inner, modifier);
        all.push(part);
    }
    all.retain(|new| element.child(new.name()) != Some(new));
    all
}

/// Whether the fields hold nothing of an element, as they stay the same without its content.
fn is_unread(message: &MessageType, sample: &Element, way: &[usize], before: &str) -> bool {
    let Some((index, above)) = way.split_last() else { return false };
    let (mut without, mut indexes) = (sample.clone(), 0..);
    at(&mut without, above).retain_children(|_| indexes.next() != Some(*index));
    let opened = (message.read)(&Page::of(&without, message.kind).text);
    opened.is_ok_and(|mut opened| {
        let mut seen = String::new();
        describe(message.as_struct(), &mut *opened.message, &mut seen);
        seen == before
    })
}

fn try_all(is_meant: impl Fn(&MessageType) -> bool) {
    let (mut dice, mut faults, mut count) = (crate::dice(), Vec::new(), 0);
    for message in MESSAGES.iter().filter(|own| own.kind.tables().family == Family::Fhir && is_meant(own)) {
        let (mut sample, mut holders) = (message.sample(), Vec::new());
        let before =
            reading(message, &sample).unwrap_or_else(|| panic!("the sample of {} is refused", message.path));
        find_holders(
            &sample,
            Holder { way: Vec::new(), model: (message.model)().closed(), reach: 0 },
            &mut holders,
        );
        for holder in holders {
            for change in changes(message.kind, at(&mut sample, &holder.way), holder.model, &mut dice) {
                let (mut changed, shown) = (sample.clone(), format!("{change:?}"));
                set_child(at(&mut changed, &holder.way), holder.model, change);
                count += 1;
                if reading(message, &changed).is_some_and(|after| after == before)
                    && !is_unread(message, &sample, &holder.way[..holder.reach], &before)
                {
                    faults.push(format!(
                        "{}: {} at {:?} with {shown}",
                        message.path,
                        holder.model.title(),
                        holder.way
                    ));
                }
            }
        }
    }
    println!("{count} changes");
    assert!(
        count > 0 && faults.is_empty(),
        "{} of {count} read as before:\n{}",
        faults.len(),
        faults.join("\n")
    );
}

#[test]
fn in_every_resource_of_every_profiled_message() {
    try_all(|message| (message.model)().is_template);
}

#[test]
fn in_every_resource_of_a_core_release() {
    try_all(|message| !(message.model)().is_template && (message.model)().name != "Bundle");
}
