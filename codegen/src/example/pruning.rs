//! Takes elements out of an instance by trial: each removal is kept only if the engine approves of the result.

use std::collections::BTreeSet;

use bluelight_runtime::tables::Model;
use bluelight_runtime::{Element, Finding, Kind};

use super::applicable_rows::ApplicableRows;
use super::edit::{descendant, insert_child, remove_child};
use crate::spec;

/// Judges the whole instance after a removal.
type Accepts<'a> = &'a mut dyn FnMut(&Element) -> bool;

/// Removes each child of the root whose removal is accepted, from the last to the first.
pub(super) fn prune_children(root: &mut Element, accepts: Accepts) {
    for index in (0..root.children().count()).rev() {
        let mut without = root.clone();
        remove_child(&mut without, index);
        if accepts(&without) {
            *root = without;
        }
    }
}

/// Removes each element without which the instance has fewer faults, starting from `count` of them.
/// Each trial checks the whole instance, so the children that have the `findings` are tried first.
pub(super) fn prune_faults(
    root: &mut Element,
    mut count: usize,
    findings: &[Finding],
    faults: &dyn Fn(&Element) -> usize,
) {
    let mut mends = |root: &Element| {
        let left = if count > 0 { faults(root).min(count) } else { 0 };
        std::mem::replace(&mut count, left) > left
    };
    let suspects: BTreeSet<_> = findings.iter().filter_map(|finding| child_at(root, &finding.path)).collect();
    for index in suspects.into_iter().rev() {
        prune_inner_first(root, &[index], &mut mends);
    }
    prune_inner_first(root, &[], &mut mends);
}

/// The index of the root's child that a finding's path leads through.
fn child_at(root: &Element, path: &str) -> Option<usize> {
    let (name, number) = spec::split_position(path.split('/').nth(2)?);
    let mut named = root.children().enumerate().filter(|(_, child)| child.name() == name);
    Some(named.nth(number.unwrap_or("1").parse::<usize>().ok()?.checked_sub(1)?)?.0)
}

/// The smallest removal that mends a fault loses least, so an element is tried after its content.
fn prune_inner_first(root: &mut Element, parent: &[usize], accepts: Accepts) {
    for index in (0..child_count(root, parent)).rev() {
        prune_inner_first(root, &[parent, &[index]].concat(), accepts);
        try_without(root, parent, index, accepts);
    }
}

/// Removes all that the instance is valid without. One removal may allow another, so this repeats.
pub(super) fn prune_optional(kind: Kind, root: &mut Element, model: &'static Model, is_valid: Accepts) {
    while prune_outer_first(kind, root, &[], &ApplicableRows::of(model), is_valid) {}
}

/// Tells whether anything was removed. `rows` are those of the parent.
fn prune_outer_first(
    kind: Kind,
    root: &mut Element,
    parent: &[usize],
    rows: &ApplicableRows,
    accepts: Accepts,
) -> bool {
    let mut has_pruned = false;
    for index in (0..child_count(root, parent)).rev() {
        let Some(element) = descendant(root, parent) else { break };
        let Some(child) = element.children().nth(index) else { break };
        // Most of what is left is required, and a trial would check the whole instance only to learn that.
        let is_required =
            element.children_named(child.name()).count() == 1 && rows.requires_child(child.name());
        let inner = (!is_plain_value(child)).then(|| rows.of_child(child, kind)).flatten();
        has_pruned |= !is_required && try_without(root, parent, index, accepts)
            || inner.is_some_and(|rows| {
                prune_outer_first(kind, root, &[parent, &[index]].concat(), &rows, accepts)
            });
    }
    has_pruned
}

/// Whether an element is a value such as a name or a coding. Half of one would be valid, but would say nothing.
fn is_plain_value(element: &Element) -> bool {
    element.children().all(|part| part.name() != "id" && part.attribute("value").is_some())
}

fn child_count(root: &mut Element, parent: &[usize]) -> usize {
    descendant(root, parent).map_or(0, |parent| parent.children().count())
}

/// Removes a child if that is accepted. What identifies a resource always stays, since references need it.
fn try_without(root: &mut Element, parent: &[usize], index: usize, accepts: Accepts) -> bool {
    let Some(child) = descendant(root, parent).and_then(|own| remove_child(own, index)) else { return false };
    let is_accepted = !matches!(child.name(), "id" | "fullUrl") && accepts(root);
    if !is_accepted && let Some(parent) = descendant(root, parent) {
        insert_child(parent, index, child);
    }
    is_accepted
}
