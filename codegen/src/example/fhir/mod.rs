//! What is particular to FHIR. Its invariants reach across resources, so the walk does not try to meet them.
//! It puts in all that the tables mention, and the engine then says what must go and what may go.

mod bundle;
mod entries;
mod resources;
mod values;

use bluelight_runtime::tables::Model;

use super::example_values::Pass;
use super::{Builder, Example, pruning};
use resources::Resources;

pub(super) fn full_example(builder: Builder, name: &str, model: &'static Model) -> Example {
    let mut example = match entries::of(builder, model) {
        Some(entries) => bundle::full(builder, model, &entries),
        None => outside_bundle(builder, name, model),
    };
    example.element.set_name(name);
    example
}

/// Only a bundle has a minimal example that differs from its full one.
pub(super) fn minimal_example(builder: Builder, model: &'static Model, full: Example) -> Example {
    match entries::of(builder, model) {
        Some(entries) => bundle::minimal(builder, model, &entries, full),
        None => full,
    }
}

/// A resource, an extension or a data value, without the parts that bring it errors.
fn outside_bundle(builder: Builder, name: &str, model: &'static Model) -> Example {
    let mut element = Resources { builder, entries: &[], person: 1 }.instance(model);
    element.set_name(name);
    if let Some(url) = model.needed_id().filter(|_| model.closed().name == "Extension") {
        element.set_attribute("url", url);
    }
    let mut example = Example { element, assignments: Vec::new() };
    example.assign(builder, model, Pass::Add, &|name, value| {
        let (target, number) = entries::target(name, value)?;
        Some(format!("{}/{number}", builder.kind.tables().named(target)?.name))
    });
    let errors = |element: &_| builder.check(model, element).errors().count();
    let count = errors(&example.element);
    pruning::prune_faults(&mut example.element, count, &[], &errors);
    example
}
