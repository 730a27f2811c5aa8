//! Takes out of an example what must go or may go.

use std::collections::BTreeSet;

use crate::element::Node;
use crate::sample::setting::split_position;
use crate::{Element, Finding};

/// Takes out each element without which there are fewer faults than `count`.
/// Each try checks the whole example, so the children that have the `findings` are searched first.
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
        prune(root, &mut vec![index], false, &mut mends);
    }
    prune(root, &mut Vec::new(), false, &mut mends);
}

/// The index among the root's nodes of the child that a finding's path leads through.
fn child_at(root: &Element, path: &str) -> Option<usize> {
    let (name, number) = split_position(path.split('/').nth(2)?);
    let nodes = root.0.nodes.iter().enumerate();
    let mut named = nodes.filter(|(_, node)| matches!(node, Node::Element(child) if child.name() == name));
    Some(named.nth(number.unwrap_or("1").parse::<usize>().ok()?.checked_sub(1)?)?.0)
}

/// Takes out all that an example is valid without.
pub(super) fn prune_optional(root: &mut Element, faults: &dyn Fn(&Element) -> usize) {
    while prune(root, &mut Vec::new(), true, &mut |root| faults(root) == 0) {}
}

/// Whether these are the parts of a value such as a name or a coding. Half of one would be valid, and say nothing.
fn is_plain_value(nodes: &[Node]) -> bool {
    let is_part = |part: &Element| part.name() != "id" && part.attribute("value").is_some();
    nodes.iter().all(|node| matches!(node, Node::Element(part) if is_part(part)))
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
                let is_kept_whole =
                    is_outer_first && nodes(root, at).is_some_and(|nodes| is_plain_value(nodes));
                has_pruned |= !is_kept_whole && prune(root, at, is_outer_first, accepts);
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
