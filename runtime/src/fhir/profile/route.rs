//! Getting and setting the elements at a path, such as `identifier#nhsNumber/value`.
//!
//! A path may end with the name of a resource, or with `*` for any. It then leads to a Reference, and its value
//! is the resource that this points to. While a struct is apart from its message, that resource is inlined in the Reference.

use smallvec::SmallVec;

use super::supply::{Constants, supply};
use crate::Element;
use crate::bind::supply::order;
use crate::document::{Child, Name, Node, Notes, Shared};
use crate::engine::Scope;
use crate::fhir::references::resolve;
use crate::fhir::{DIALECT, is_resource_name, primitive, value_of};
use crate::tables::{Candidate, Model, Plan, Row, Shape, bit};

/// The position of each element on the way down to one.
pub(super) type Position = SmallVec<[usize; 4]>;
pub(super) type Found<'e> = SmallVec<[Node<'e>; 2]>;

struct Step {
    name: Name<'static>,
    /// The narrowest row for it, in its plan.
    row: Option<(&'static Plan, &'static Candidate)>,
    /// Whether the base standard lets it repeat.
    repeats: bool,
}

impl Step {
    fn row(&self) -> Option<&'static Row> {
        Some(self.row?.1.row)
    }

    /// Whether the way leads through a child that has its name. The last step's value shows its own modifiers.
    #[cfg_attr(not(debug_assertions), inline(always))]
    fn takes(&self, child: Node, is_last: bool) -> bool {
        let passes = |(plan, own): (&Plan, &Candidate)| {
            let scope = || Scope::new(child, &DIALECT);
            (own.select.is_none() || scope().is_in(plan, own, child))
                && (is_last || !own.has_modifiers || scope().modifier(child, own.row.modifiers).is_none())
        };
        !(self.repeats && child.has(Notes::FOREIGN)) && self.row.is_none_or(passes)
    }
}

pub(super) struct Route {
    model: &'static Model,
    steps: Box<[Step]>,
    pub resource: Option<&'static str>,
}

fn split(path: &'static str) -> (impl Iterator<Item = (&'static str, &'static str)>, Option<&'static str>) {
    let resource = path.rsplit('/').next().filter(|last| *last == "*" || is_resource_name(last));
    let steps = path[..path.len() - resource.map_or(0, str::len)].split_terminator('/');
    (steps.map(|step| step.split_once('#').unwrap_or((step, ""))), resource)
}

pub(super) fn inlined(reference: Node) -> Option<Node> {
    reference.children().find(|child| child.has(Notes::INLINED))
}

pub(super) fn take_inlined(reference: &mut Element) -> Option<Element> {
    let at = reference
        .parts()
        .iter()
        .position(|own| own.as_element().is_some_and(|own| own.has(Notes::INLINED)))?;
    let Child::Element(mut resource) = reference.edit().content.remove(at) else { return None };
    resource.note(Notes::INLINED, false);
    Some(resource)
}

pub(super) fn put_inlined(reference: &mut Element, mut resource: Element) {
    take_inlined(reference);
    resource.note(Notes::INLINED, true);
    reference.push(resource);
}

/// What the field for a Reference holds, where that is a resource with a name.
pub(super) fn held(reference: &Shared, name: &str) -> Element {
    let node = reference.node();
    if let Some(inlined) = inlined(node) {
        let mut resource = reference.element(inlined);
        resource.note(Notes::INLINED, false);
        return resource;
    }
    match node.has(Notes::HELD).then(|| resolve(node)).flatten() {
        Some(target) if name == "*" => Element::new(target.name()),
        Some(target) => reference.element(target),
        None => stand_in(reference, name),
    }
}

/// What a Reference itself says of a resource that is not in the message.
pub(super) fn stand_in(reference: &Shared, name: &str) -> Element {
    let node = reference.node();
    if name == "*" || node.has(Notes::FOREIGN) {
        return Element::absent();
    }
    let display =
        value_of(node, "display").filter(|_| name == "Organization").map(|text| primitive("name", text));
    let parts = node.child("identifier").map(|own| reference.element(own)).into_iter().chain(display);
    let mut resource = parts.fold(Element::new(name), Element::with_child);
    resource.edit().offset = node.offset();
    resource
}

/// The way down to a node from one around it.
pub(super) fn position(node: Node, from: Node) -> Position {
    let mut position: Position =
        node.lineage().take_while(|own| !own.is_same(from)).map(Node::position).collect();
    position.reverse();
    position
}

/// The ways down to the nodes that a function finds in an element.
pub(super) fn positions(element: &Element, find: &dyn Fn(Node) -> Found) -> Vec<Position> {
    let snapshot = element.snapshot();
    find(snapshot.node()).into_iter().map(|own| position(own, snapshot.node())).collect()
}

impl Route {
    pub fn new(model: &'static Model, path: &'static str) -> Self {
        let (names, resource) = split(path);
        // From the narrowest rows that describe the parent to those of its type.
        let mut layers = vec![model.plan(), model.closed().plan()];
        let step = |(name, slice): (&'static str, &'static str)| {
            let name = Name::new(name);
            let named = layers.iter().flat_map(|plan| plan.named(name).iter().map(|own| (*plan, own)));
            let rows: Vec<_> =
                named.filter(|(_, own)| own.row.slice.is_empty() || own.row.slice == slice).collect();
            let narrowing = rows
                .iter()
                .flat_map(|(_, own)| [own.narrowing.as_deref(), own.row.template().map(Model::plan)]);
            layers = narrowing
                .flatten()
                .chain(rows.last().and_then(|(_, own)| own.model).map(Model::plan))
                .collect();
            let row = rows
                .iter()
                .copied()
                .find(|(_, own)| own.row.slice == slice && own.row.shape == Shape::Element);
            Step { name, row, repeats: rows.last().is_some_and(|(_, own)| own.row.max > 1) }
        };
        Self { model, steps: names.map(step).collect(), resource }
    }

    pub fn last_slice(&self) -> Option<&'static Row> {
        self.steps.iter().filter_map(Step::row).rfind(|row| row.select.is_some())
    }

    pub fn first_step(&self) -> u64 {
        self.steps.first().map_or(u64::MAX, |step| bit(step.name.key))
    }

    pub fn locate<'e>(&self, element: Node<'e>) -> Found<'e> {
        let mut found = Found::new();
        self.add_found(element, &mut found);
        found
    }

    /// Tells whether anything has been found.
    pub fn add_found<'e>(&self, element: Node<'e>, found: &mut Found<'e>) -> bool {
        fn descend<'e>(parent: Node<'e>, steps: &[Step], found: &mut Found<'e>) {
            let [step, rest @ ..] = steps else { return found.push(parent) };
            for child in parent.content() {
                if child.has_name(step.name) && step.takes(child, rest.is_empty()) {
                    descend(child, rest, found);
                }
            }
        }
        descend(element, &self.steps, found);
        !found.is_empty()
    }

    pub fn positions(&self, element: &Element) -> Vec<Position> {
        positions(element, &|node| self.locate(node))
    }

    /// Puts values in the places that were found, and then in new ones. The further copies of a single field go
    /// once its value is replaced.
    pub fn set(&self, element: &mut Element, found: &[Position], values: Vec<Element>, is_list: bool) {
        let is_replaced = values.first().is_none_or(Element::is_built);
        let surplus = found.get(values.len()..).filter(|_| is_list || is_replaced).unwrap_or_default();
        let mut values = values.into_iter();
        for (position, value) in found.iter().zip(&mut values) {
            if let Some(old) = element.at_mut(position) {
                self.replace(old, value);
            }
        }
        surplus.iter().rev().for_each(|position| self.remove(element, position));
        values.for_each(|value| self.add(element, value, is_list));
    }

    fn replace(&self, old: &mut Element, mut value: Element) {
        let Some(leaf) = self.steps.last() else { return };
        if let Some(name) = self.resource {
            if name != "*" {
                value.set_name(name);
            }
            return put_inlined(old, value);
        }
        value.set_name(leaf.name.text);
        // What was read from this place is never quietly mended.
        if let Some(row) = leaf.row().filter(|_| value.is_built() || value.offset() != old.offset()) {
            supply(&mut value, row, Constants::FixedOnly);
        }
        *old = value;
    }

    /// Removes an element, and what stood around it only for its sake.
    pub fn remove(&self, element: &mut Element, position: &[usize]) {
        for depth in (0..position.len()).rev() {
            let Some(parent) = element.at_mut(&position[..depth]) else { return };
            parent.edit().content.remove(position[depth]);
            let is_one_of_many = depth.checked_sub(1).is_some_and(|up| self.steps[up].repeats);
            let is_required = self.steps[depth].row().is_some_and(|row| row.min > 0 && row.max == 1);
            if !(parent.is_empty() || (is_one_of_many && is_required)) {
                return;
            }
        }
    }

    pub fn add(&self, element: &mut Element, value: Element, is_list: bool) {
        self.add_under(element, self.model.closed(), &self.steps, value, is_list);
    }

    fn add_under(
        &self,
        parent: &mut Element,
        model: &'static Model,
        steps: &[Step],
        value: Element,
        is_list: bool,
    ) {
        let Some((step, rest)) = steps.split_first() else { return };
        let inner_model = step.row().and_then(|row| row.model()).unwrap_or(model);
        // Two codes in one concept would mean the same, so each gets its own.
        let is_for_one = matches!(rest, [leaf] if is_list && step.repeats && (!leaf.repeats || leaf.name.text == "coding"));
        let is_own = |own: &Element| own.name() == step.name.text && step.takes(own.snapshot().node(), false);
        let existing = || parent.parts().iter().position(|own| own.as_element().is_some_and(is_own));
        let existing = (!rest.is_empty() && !is_for_one).then(existing).flatten();
        if let Some(child) = existing.and_then(|index| parent.at_mut(&[index])) {
            return self.add_under(child, inner_model, rest, value, is_list);
        }
        let mut child = Element::new(step.name.text);
        match step.row() {
            Some(row) if !rest.is_empty() => {
                let constants = if rest[0].name.text == "coding" {
                    Constants::FixedOnly
                } else {
                    Constants::WithDefaults
                };
                supply(&mut child, row, constants);
                self.add_under(&mut child, inner_model, rest, value, is_list);
            }
            _ => self.replace(&mut child, value),
        }
        let last = parent.parts().last().and_then(Child::as_element);
        if last.is_some_and(|last| last.name() == step.name.text) {
            parent.push(child)
        } else {
            parent.add(child)
        }
        order(parent, model);
    }
}
