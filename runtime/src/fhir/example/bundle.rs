//! Example bundles. A FHIR message is a graph with invariants across it, so it is not built to fit its rules:
//! all that its tables name is put in, and the engine then says what must go or may go.

use super::resource::Resources;
use crate::element::Node;
use crate::fhir::bundle::{profile_of, resource_of};
use crate::fhir::{primitive, set_id};
use crate::sample::{check, passes, values};
use crate::tables::{Model, Row};
use crate::{Detail, Element, Kind};

/// An example of a bundle, or none for any other model.
pub(super) fn example(kind: Kind, model: &'static Model, detail: Detail) -> Option<Element> {
    let (_, entry) = model.closed().member("entry", 0).filter(|_| model.closed().name == "Bundle")?;
    let container = entry.model()?.member("resource", 0)?.1.model()?;
    let resources = container.members().iter().flat_map(|choice| choice.rows).filter_map(|row| row.model());
    let slots: Vec<(&Model, Option<&Model>)> = match model.is_template {
        true => {
            let copies =
                |row: &'static Row| slot(row, container).map(|own| vec![own; row.min.max(1) as usize]);
            model.rows.iter().filter_map(copies).flatten().collect()
        }
        false => {
            resources.filter(|resource| resource.name != "Bundle").map(|resource| (resource, None)).collect()
        }
    };
    let made = Resources { kind, bundled: slots.iter().map(|slot| slot.0.name).collect() };
    let mut bundle = made.frame(model);
    set_id(&mut bundle, &values::uuid(0));
    let is_typed = model
        .rows
        .iter()
        .filter(|row| row.name == "type")
        .flat_map(|row| row.rows)
        .any(|row| row.fixed.is_some());
    for own in bundle.children_mut().filter(|child| child.name() == "type" && !is_typed) {
        own.set_attribute("value", "collection");
    }
    for (index, (closed, template)) in slots.iter().enumerate() {
        let own = template.unwrap_or(closed);
        let turn =
            slots[..index].iter().filter(|other| std::ptr::eq(other.1.unwrap_or(other.0), own)).count();
        let (mut resource, id) = (made.instance(own, turn), Resources::id_at(index));
        set_id(&mut resource, &id);
        let entry = Element::new("entry").with_child(primitive("fullUrl", format!("urn:uuid:{id}")));
        bundle.push(entry.with_child(Element::new("resource").with_child(resource)));
    }
    let faults = |bundle: &Element| {
        let is_recognised = model.select.is_none_or(|select| passes(bundle, select, kind.dialect()));
        check(kind, model, bundle).findings().len()
            + usize::from(!is_recognised || bundle.child("entry").is_none())
    };
    let count = redirect(&mut bundle, &made.bundled, &faults);
    prune_faults(&mut bundle, count, &faults);
    while detail == Detail::Minimal
        && prune(&mut bundle, &mut Vec::new(), true, &mut |bundle| faults(bundle) == 0)
    {}
    Some(bundle)
}

/// Takes out each element without which there are fewer faults than `count`.
pub(super) fn prune_faults(root: &mut Element, mut count: usize, faults: &dyn Fn(&Element) -> usize) {
    let mut mends = |root: &Element| {
        let left = if count > 0 { faults(root).min(count) } else { 0 };
        std::mem::replace(&mut count, left) > left
    };
    prune(root, &mut Vec::new(), false, &mut mends);
}

/// The type and template of the resource in a slice of entries.
fn slot(row: &'static Row, container: &'static Model) -> Option<(&'static Model, Option<&'static Model>)> {
    Some((container.member(resource_of(row)?, 0)?.1.model()?, profile_of(row)))
}

/// Each reference points to the first resource of its type. This tries it on the others, and moves it if that mends
/// a fault, or at no cost gives another resource its first reference. It gives the number of faults left.
fn redirect(bundle: &mut Element, bundled: &[&str], faults: &dyn Fn(&Element) -> usize) -> usize {
    fn references<'e>(element: &'e mut Element, found: &mut Vec<&'e mut Element>) {
        match element.name() == "reference" && element.attribute("value").is_some() {
            true => found.push(element),
            false => element.children_mut().for_each(|child| references(child, found)),
        }
    }
    let url = |index: usize| format!("urn:uuid:{}", Resources::id_at(index));
    let mut count = faults(bundle);
    for (first, name) in bundled.iter().enumerate() {
        for other in (first + 1..bundled.len()).filter(|other| bundled[*other] == *name) {
            let mut is_used = false;
            for nth in 0.. {
                let (mut tried, mut found) = (bundle.clone(), Vec::new());
                references(&mut tried, &mut found);
                let Some(reference) = found.into_iter().nth(nth) else { break };
                if reference.attribute("value") == Some(&url(first)) {
                    reference.set_attribute("value", url(other));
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

/// Tries the bundle without each element under a position, and tells whether any removal was accepted.
fn prune(
    root: &mut Element,
    at: &mut Vec<usize>,
    is_outer_first: bool,
    accepts: &mut dyn FnMut(&Element) -> bool,
) -> bool {
    fn nodes<'e>(root: &'e mut Element, at: &[usize]) -> Option<&'e mut Vec<Node>> {
        at.iter().try_fold(&mut root.0.nodes, |nodes, index| match nodes.get_mut(*index)? {
            Node::Element(child) => Some(&mut child.0.nodes),
            _ => None,
        })
    }
    let mut has_pruned = false;
    for index in (0..nodes(root, at).map_or(0, |nodes| nodes.len())).rev() {
        for is_own_turn in [is_outer_first, !is_outer_first] {
            if !is_own_turn {
                at.push(index);
                has_pruned |= prune(root, at, is_outer_first, accepts);
                at.pop();
                continue;
            }
            let Some(node) = nodes(root, at).map(|nodes| nodes.remove(index)) else { break };
            if !matches!(&node, Node::Element(child) if matches!(child.name(), "id" | "fullUrl"))
                && accepts(root)
            {
                has_pruned = true;
                break;
            }
            if let Some(nodes) = nodes(root, at) {
                nodes.insert(index, node);
            }
        }
    }
    has_pruned
}
