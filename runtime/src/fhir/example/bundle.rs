//! Example bundles. A FHIR message is a graph with invariants across it, so it is not built to fit its rules:
//! all that its tables name is put in, and the engine then says what must go or may go.

use std::cell::Cell;

use super::entries::{self, Entry};
use super::pruning::{prune_faults, prune_optional};
use super::resource::Resources;
use crate::fhir::{primitive, set_id, value_of};
use crate::message::Example;
use crate::sample::story::{Pass, Story};
use crate::sample::{check, passes, values};
use crate::tables::Model;
use crate::{Detail, Element, Kind};

/// An example of a bundle, or none for any other model.
pub(super) fn example(kind: Kind, model: &'static Model, detail: Detail) -> Option<Example> {
    let entries = entries::of(kind, model)?;
    let made = Resources::new(kind, entries.iter().map(|entry| (entry.resource(), entry.url())).collect());
    let has_told_references = Cell::new(false);
    let url_of = |name: &str, value: &str| {
        let (target, number) = entries::target(name, value)?;
        has_told_references.set(true);
        entries.iter().filter(|entry| entry.resource() == target).nth(number - 1).map(Entry::url)
    };
    let mut story = Story::new(kind, &url_of);

    let mut bundle = made.frame(model);
    set_id(&mut bundle, &values::uuid(model.rust, 0));
    let is_typed = model
        .rows
        .iter()
        .filter(|row| row.name == "type")
        .flat_map(|row| row.rows)
        .any(|row| row.fixed.is_some());
    for own in bundle.children_mut().filter(|child| child.name() == "type" && !is_typed) {
        own.set_attribute("value", "collection");
    }
    story.tell(&mut bundle, model, Pass::Adding);
    for entry in &entries {
        let mut resource = made.instance(entry.table);
        story.tell(&mut resource, entry.table, Pass::Adding);
        set_id(&mut resource, &entry.id);
        let entry = Element::new("entry").with_child(primitive("fullUrl", entry.url()));
        bundle.push(entry.with_child(Element::new("resource").with_child(resource)));
    }
    let faults = |bundle: &Element| {
        let is_recognised = model.select.is_none_or(|select| passes(bundle, select, kind.dialect()));
        check(kind, model, bundle).findings().len()
            + usize::from(!is_recognised || bundle.child("entry").is_none())
    };
    let count = redirect(&mut bundle, &entries, !has_told_references.get(), &faults);
    let report = check(kind, model, &bundle);
    prune_faults(&mut bundle, count, report.findings(), &faults);
    if detail == Detail::Minimal {
        // What is left is about the first resource, and not whichever that one refers to.
        let first = |bundle: &Element| value_of(bundle.child("entry")?, "fullUrl").map(str::to_owned);
        let subject = first(&bundle);
        prune_optional(&mut bundle, &|bundle| faults(bundle) + usize::from(first(bundle) != subject));
        story.tell(&mut bundle, model, Pass::Minimal);
    }
    let shown = story.shown_in(&bundle);
    Some((bundle, shown))
}

/// Each reference points to the first resource of its type. This tries it on the others, and moves it if that mends
/// a fault, or if it `spreads` and at no cost gives another resource its first reference. It gives the number of faults left.
fn redirect(
    bundle: &mut Element,
    entries: &[Entry],
    spreads: bool,
    faults: &dyn Fn(&Element) -> usize,
) -> usize {
    fn references<'e>(element: &'e mut Element, found: &mut Vec<&'e mut Element>) {
        match element.name() == "reference" && element.attribute("value").is_some() {
            true => found.push(element),
            false => element.children_mut().for_each(|child| references(child, found)),
        }
    }
    let mut count = faults(bundle);
    for (index, first) in entries.iter().enumerate() {
        for other in entries[index + 1..].iter().filter(|other| other.resource() == first.resource()) {
            let mut is_used = !spreads;
            for nth in 0.. {
                let (mut tried, mut found) = (bundle.clone(), Vec::new());
                references(&mut tried, &mut found);
                let Some(reference) = found.into_iter().nth(nth) else { break };
                if reference.attribute("value") == Some(&first.url()) {
                    reference.set_attribute("value", other.url());
                    let left = faults(&tried);
                    if left < count + usize::from(!is_used) {
                        (*bundle, count, is_used) = (tried, left, true);
                    }
                }
            }
        }
    }
    count
}
