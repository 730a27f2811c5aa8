//! The edits of an element that its own methods do not offer.

use std::mem;

use bluelight_runtime::Element;
use bluelight_runtime::tables::Model;

/// Inserts a child before the one that has an index, or at the end.
pub(super) fn insert_child(parent: &mut Element, index: usize, mut child: Element) {
    parent.children_mut().skip(index).for_each(|later| mem::swap(later, &mut child));
    parent.push(child);
}

pub(super) fn remove_child(parent: &mut Element, index: usize) -> Option<Element> {
    let child = mem::replace(parent.children_mut().nth(index)?, Element::new(""));
    let mut indexes = 0..;
    parent.retain_children(|_| indexes.next() != Some(index));
    Some(child)
}

/// Inserts a child where the parent's type has it, after any others of its name.
pub(super) fn insert_in_order(parent: &mut Element, model: &Model, child: Element) {
    let mut rank = 0;
    let mut ranks: Vec<_> = (parent.children().chain([&child]))
        .map(|own| {
            // A type may have one name in several places, so each search starts at the previous child's.
            rank = model.member(own.name(), rank).map_or(rank, |(rank, _)| rank);
            rank
        })
        .collect();
    ranks.pop();
    insert_child(parent, ranks.iter().take_while(|earlier| **earlier <= rank).count(), child);
}

/// Removes all content, and the attributes that `keeps` does not take by their names.
pub(super) fn clear(element: &mut Element, keeps: impl Fn(&str) -> bool) {
    let kept = element.attributes().filter(|(name, _)| keeps(name));
    *element =
        kept.fold(Element::new(element.name()), |bare, (name, value)| bare.with_attribute(name, value));
}

/// The descendant at the end of some indexes of children.
pub(super) fn descendant<'e>(root: &'e mut Element, indexes: &[usize]) -> Option<&'e mut Element> {
    indexes.iter().try_fold(root, |parent, index| parent.children_mut().nth(*index))
}
