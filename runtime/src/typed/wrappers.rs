//! Takes a value out of the elements that only wrap it, and puts it back in.
//!
//! Wrappers travel with their value, so that what they say cannot end up around another. But a data value has no
//! `rest` to show them in. If they hold more than constants, such as a drug's lot number beside its code, they
//! stay in the parent's.

use smallvec::SmallVec;

use super::supply::fit;
use crate::Element;
use crate::element::{Digest, Doubt, Hole, Name, Node};
use crate::engine::{Dialect, Place, Scope};
use crate::tables::{Role, Row, Shape};

#[cfg_attr(not(debug_assertions), inline(always))]
fn take_node(parent: &mut Element, node: usize, row: &'static Row) -> Option<Element> {
    let node = &mut parent.0.nodes[node];
    let Node::Element(child) = node else { return None };
    let hole = Hole { place: row.key(), offset: child.0.offset, value: Digest::UNLIKE_ANY, wrappers: None };
    match std::mem::replace(node, Node::Hole(hole)) {
        Node::Element(child) => Some(child),
        _ => None,
    }
}

/// Whether a wrapper's child is more than the writer would supply.
fn is_extra(child: &Element, wrapper_row: &Row) -> bool {
    let is_constant = |row: &'static Row| row.role == Role::Supplied && row.naming(child.name()).is_some();
    child.name() != "templateId" && !wrapper_row.layers().into_iter().flatten().any(is_constant)
}

/// Takes the value of a row from a node, and leaves a hole.
#[inline]
pub(super) fn take(
    parent: &mut Element,
    node: usize,
    outer: &'static Row,
    dialect: &'static Dialect,
) -> Option<Element> {
    if outer.role == Role::Wrapper {
        unwrap(parent, node, outer, dialect)
    } else {
        take_node(parent, node, outer)
    }
}

#[inline(never)]
fn unwrap(
    parent: &mut Element,
    node: usize,
    outer: &'static Row,
    dialect: &'static Dialect,
) -> Option<Element> {
    let (mut value, mut row) = (take_node(parent, node, outer)?, outer);
    while row.role == Role::Wrapper {
        let found = Scope::new(&value, dialect).inner_field(&Place { element: &value, parent: None }, row);
        let Some((node, inner)) = found else { break };
        let Some(mut child) = take_node(&mut value, node, inner) else { break };
        child.0.carrier = Some(value);
        (value, row) = (child, inner);
    }
    if row.model().is_some_and(|model| model.is_data_type)
        && has_extras(&value, outer)
        && let Node::Hole(hole) = &mut parent.0.nodes[node]
    {
        (hole.value, hole.wrappers) = (Digest::of(&value), value.0.carrier.take().map(nested));
    }
    Some(value)
}

fn has_extras(value: &Element, outer: &'static Row) -> bool {
    let mut rows: SmallVec<[_; 4]> = outer.down_to_value().collect();
    rows.pop();
    let mut wrappers = std::iter::successors(value.0.carrier.as_ref(), |wrapper| wrapper.0.carrier.as_ref());
    wrappers.any(|wrapper| rows.pop().is_some_and(|row| wrapper.children().any(|child| is_extra(child, row))))
}

/// The outermost of a chain of wrappers, with the others inside it again.
fn nested(mut wrapper: Element) -> Element {
    while let Some(mut outer) = wrapper.0.carrier.take() {
        if let Some(hole) = outer.0.nodes.iter_mut().find(|node| matches!(node, Node::Hole(_))) {
            *hole = Node::Element(wrapper);
        }
        wrapper = outer;
    }
    wrapper
}

fn leads_to_hole(node: &Node) -> bool {
    match node {
        Node::Element(element) => element.0.nodes.iter().any(leads_to_hole),
        _ => matches!(node, Node::Hole(_)),
    }
}

/// The wrappers that stayed in the parent.
pub(super) struct Kept {
    pub wrappers: Element,
    /// They stood around another value.
    pub is_stale: bool,
}

/// The alternative of a choice that takes an element.
pub(super) fn alternative(
    element: &Element,
    choice: &'static Row,
    dialect: &'static Dialect,
) -> Option<&'static Row> {
    Scope::new(element, dialect).declaring(choice.rows, &Place { element, parent: None }).map(|found| found.1)
}

/// Names a value for its row, and puts it inside the wrappers that the row needs.
pub(super) fn place(
    mut value: Element,
    row: &'static Row,
    kept: Option<Kept>,
    dialect: &'static Dialect,
) -> Element {
    let Some(inner_row) = row.wrapped() else {
        let own = if row.shape == Shape::Choice { alternative(&value, row, dialect) } else { Some(row) };
        if let Some(row) = own {
            fit(&mut value, row, dialect);
        }
        return value;
    };
    let kept = kept.and_then(|kept| Some((kept.wrappers.0.nodes.iter().position(leads_to_hole)?, kept)));
    let (mut wrapper, node, inner) = if let Some((node, Kept { mut wrappers, is_stale })) = kept {
        let within = take_node(&mut wrappers, node, inner_row).map(|wrappers| Kept { wrappers, is_stale });
        for extra in wrappers.children_mut().filter(|child| is_stale && is_extra(child, row)) {
            extra.0.doubt = Some(Doubt::Stale);
        }
        (wrappers, node, place(value, inner_row, within, dialect))
    } else {
        let mut inner = place(value, inner_row, None, dialect);
        let is_own = |node: &Node| matches!(node, Node::Hole(hole) if hole.place == inner_row.key());
        let carrier = inner.0.carrier.take().filter(|carrier| carrier.name() == row.name);
        let Some((node, carrier)) = carrier.and_then(|own| Some((own.0.nodes.iter().position(is_own)?, own)))
        else {
            let mut wrapper = Element::named(Name::fixed(&row.name)).with_child(inner);
            fit(&mut wrapper, row, dialect);
            return wrapper;
        };
        (carrier, node, inner)
    };
    wrapper.0.nodes[node] = Node::Element(inner);
    if let Some(model) = row.model() {
        (dialect.end_null)(&mut wrapper, model);
    }
    wrapper
}
