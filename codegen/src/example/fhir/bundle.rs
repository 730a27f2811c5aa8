//! Puts the resources of an example together in a bundle.

use std::cell::Cell;

use bluelight_runtime::tables::Model;
use bluelight_runtime::{Element, support};

use super::entries::{self, Entry};
use super::resources::Resources;
use super::values::primitive;
use crate::example::example_values::{Assigner, Pass};
use crate::example::{Builder, Example, edit, placeholders, pruning};

pub(super) fn full(builder: Builder, model: &'static Model, entries: &[Entry]) -> Example {
    let has_given_references = Cell::new(false);
    let resolve = |name: &str, value: &str| {
        has_given_references.update(|has| has || entries::target(name, value).is_some());
        entries::url_of_target(entries, name, value)
    };
    let mut assigner = Assigner::new(builder, Pass::Add, &resolve);
    let mut bundle = without_entries(builder, model, entries);
    assigner.assign(&mut bundle, model);
    for (entry, person) in entries.iter().zip(1..) {
        let mut resource = Resources { builder, entries, person }.instance(entry.table);
        assigner.assign(&mut resource, entry.table);
        set_id(&mut resource, &entry.id);
        let entry = Element::new("entry").with_child(primitive("fullUrl", &entry.url()));
        bundle.push(entry.with_child(Element::new("resource").with_child(resource)));
    }
    let faults = |bundle: &Element| count_faults(builder, model, bundle);
    let count = redirect_references(&mut bundle, entries, !has_given_references.get(), &faults);
    let report = builder.check(model, &bundle);
    pruning::prune_faults(&mut bundle, count, report.findings(), &faults);
    Example { element: bundle, assignments: assigner.assignments }
}

pub(super) fn minimal(
    builder: Builder,
    model: &'static Model,
    entries: &[Entry],
    mut example: Example,
) -> Example {
    // The first entry stays, or else the example could end up about a resource that it only referred to.
    let first = |bundle: &Element| bundle.child("entry")?.child("fullUrl").cloned();
    let subject = first(&example.element);
    pruning::prune_optional(builder.kind, &mut example.element, model, &mut |bundle| {
        first(bundle) == subject && count_faults(builder, model, bundle) == 0
    });
    example.assign(builder, model, Pass::MinimalOnly, &|name, value| {
        entries::url_of_target(entries, name, value)
    });
    example
}

fn without_entries(builder: Builder, model: &'static Model, entries: &[Entry]) -> Element {
    let mut bundle = Resources { builder, entries, person: 0 }.empty_bundle(model);
    set_id(&mut bundle, &placeholders::uuid(model.rust, 0));
    let mut type_rows = model.rows.iter().filter(|row| row.name == "type").flat_map(|row| row.rows);
    if type_rows.all(|row| row.fixed.is_none()) {
        let types = bundle.children_mut().filter(|child| child.name() == "type");
        types.for_each(|own| own.set_attribute("value", "collection"));
    }
    bundle
}

/// An id is the first child of every resource.
fn set_id(resource: &mut Element, id: &str) {
    resource.retain_children(|child| child.name() != "id");
    edit::insert_child(resource, 0, primitive("id", id));
}

/// A bundle that is empty, or is no longer recognised as its message, has one fault beside its findings.
fn count_faults(builder: Builder, model: &'static Model, bundle: &Element) -> usize {
    let is_recognised = model.select.is_none_or(|select| support::passes(builder.kind, bundle, select));
    builder.check(model, bundle).findings().len()
        + usize::from(!is_recognised || bundle.child("entry").is_none())
}

/// Each reference starts at the first resource of its type. This moves it to another if that mends a fault. With
/// `spreads`, it also gives each other resource one reference, if that adds no fault. Returns the faults that are left.
fn redirect_references(
    bundle: &mut Element,
    entries: &[Entry],
    spreads: bool,
    faults: &dyn Fn(&Element) -> usize,
) -> usize {
    let mut count = faults(bundle);
    for (index, first) in entries.iter().enumerate() {
        for other in
            entries[index + 1..].iter().filter(|other| other.resource_type() == first.resource_type())
        {
            let mut needs_reference = spreads;
            for place in references_to(bundle, &first.url()) {
                if count == 0 && !needs_reference {
                    break;
                }
                let point_at = |bundle: &mut Element, entry: &Entry| {
                    edit::descendant(bundle, &place)
                        .into_iter()
                        .for_each(|own| own.set_attribute("value", entry.url()));
                };
                point_at(bundle, other);
                match faults(bundle) {
                    left if left < count + usize::from(needs_reference) => {
                        (count, needs_reference) = (left, false)
                    }
                    _ => point_at(bundle, first),
                }
            }
        }
    }
    count
}

/// The indexes of the children on the way to each `reference` that has a URL.
fn references_to(element: &Element, url: &str) -> Vec<Vec<usize>> {
    if element.name() == "reference" && element.attribute("value") == Some(url) {
        return vec![Vec::new()];
    }
    let under =
        |(index, child)| references_to(child, url).into_iter().map(move |way| [vec![index], way].concat());
    element.children().enumerate().flat_map(under).collect()
}
