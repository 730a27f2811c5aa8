//! Getting and setting the elements at a path, such as `identifier#nhsNumber/value`.
//!
//! A path may end with the name of a resource, or with `*` for any. It then leads to a Reference, and its value
//! is the resource that [`links`](super::links) has copied into that Reference.

use smallvec::SmallVec;

use super::supply::{Constants, supply};
use super::{FOREIGN, INLINED};
use crate::Element;
use crate::element::{Name, Node};
use crate::engine::{Place, Scope};
use crate::fhir::{DIALECT, is_resource_name, primitive, value_of};
use crate::tables::{Model, Row, Shape};
use crate::typed::supply::order;

/// The index of each node on the way down to an element.
pub(super) type Position = SmallVec<[u32; 4]>;
pub(super) type Positions = SmallVec<[Position; 2]>;

struct Step {
    name: Name,
    /// The narrowest row for it.
    row: Option<&'static Row>,
    /// Whether the base standard lets it repeat.
    repeats: bool,
}

impl Step {
    /// Whether the way leads through a child. The last step's value shows its own modifiers.
    #[inline]
    fn takes<'e>(&self, scope: &Scope<'e>, element: &'e Element, is_last: bool) -> bool {
        let place = Place { element, parent: None };
        element.0.name == self.name
            && !(self.repeats && element.0.notes.has(FOREIGN))
            && self.row.is_none_or(|row| {
                (!row.is_conditional || scope.selects(&place, row))
                    && (is_last || scope.modifier(&place, row.modifiers).is_none())
            })
    }
}

pub(super) struct Route {
    model: &'static Model,
    steps: SmallVec<[Step; 4]>,
    resource: Option<&'static str>,
}

fn split(path: &'static str) -> (impl Iterator<Item = (&'static str, &'static str)>, Option<&'static str>) {
    let resource = path.rsplit('/').next().filter(|last| *last == "*" || is_resource_name(last));
    let steps = path[..path.len() - resource.map_or(0, str::len)].split_terminator('/');
    (steps.map(|step| step.split_once('#').unwrap_or((step, ""))), resource)
}

pub(super) fn inlined(reference: &Element) -> Option<&Element> {
    reference.children().find(|child| child.0.notes.has(INLINED))
}

pub(super) fn take_inlined(reference: &mut Element) -> Option<Element> {
    let index = reference
        .0
        .nodes
        .iter()
        .position(|node| matches!(node, Node::Element(child) if child.0.notes.has(INLINED)))?;
    let Node::Element(mut resource) = reference.0.nodes.remove(index) else { return None };
    resource.0.notes.set(INLINED, false);
    Some(resource)
}

pub(super) fn put_inlined(reference: &mut Element, mut resource: Element) {
    take_inlined(reference);
    resource.0.notes.set(INLINED, true);
    reference.push(resource);
}

/// What a Reference itself says of a resource that is not in the message.
pub(super) fn stand_in(reference: &Element, name: &str) -> Element {
    if name == "*" || reference.0.notes.has(FOREIGN) {
        return Element::absent();
    }
    let display = value_of(reference, "display").filter(|_| name == "Organization");
    let parts =
        reference.child("identifier").cloned().into_iter().chain(display.map(|text| primitive("name", text)));
    let mut resource = parts.fold(Element::new(name), Element::with_child);
    resource.0.offset = reference.0.offset;
    resource
}

pub(super) fn at<'e>(element: &'e Element, position: &[u32]) -> Option<&'e Element> {
    position.iter().try_fold(element, |parent, index| match parent.0.nodes.get(*index as usize)? {
        Node::Element(child) => Some(child),
        _ => None,
    })
}

pub(super) fn at_mut<'e>(element: &'e mut Element, position: &[u32]) -> Option<&'e mut Element> {
    position.iter().try_fold(element, |parent, index| match parent.0.nodes.get_mut(*index as usize)? {
        Node::Element(child) => Some(child),
        _ => None,
    })
}

impl Route {
    pub fn new(model: &'static Model, path: &'static str) -> Self {
        let (names, resource) = split(path);
        // From the narrowest rows that describe the parent to those of its type.
        let mut layers = SmallVec::<[&'static [Row]; 6]>::from_slice(&[model.rows, model.closed().rows]);
        let step = |(name, slice): (&'static str, &'static str)| {
            let is_meant = |row: &&'static Row| row.slice.is_empty() || row.slice == slice;
            let rows = layers.iter().copied().flatten().filter_map(|row| row.naming(name)).filter(is_meant);
            let rows: SmallVec<[_; 4]> = rows.collect();
            let narrowing =
                rows.iter().flat_map(|row| [row.rows, row.template().map_or(&[], |template| template.rows)]);
            layers = narrowing.filter(|rows| !rows.is_empty()).collect();
            layers.extend(rows.last().and_then(|row| row.model()).map(|model| model.rows));
            let row = rows.iter().copied().find(|row| row.slice == slice && row.shape == Shape::Element);
            Step { name: name.into(), row, repeats: rows.last().is_some_and(|row| row.max > 1) }
        };
        Self { model, steps: names.map(step).collect(), resource }
    }

    pub fn last_slice(&self) -> Option<&'static Row> {
        self.steps.iter().filter_map(|step| step.row).rfind(|row| row.select.is_some())
    }

    pub fn leads_to_resource(&self) -> bool {
        self.resource.is_some()
    }

    /// A copy of the value at a position, or the resource that the Reference there holds.
    pub fn take(&self, element: &mut Element, position: &[u32]) -> Option<Element> {
        // Most values are only copied, which keeps the marks that the next field's search will use.
        let Some(name) = self.resource else { return at(element, position).cloned() };
        let found = at_mut(element, position)?;
        Some(take_inlined(found).unwrap_or_else(|| stand_in(found, name)))
    }

    pub fn locate(&self, element: &Element) -> Positions {
        fn descend<'e>(
            scope: &Scope<'e>,
            parent: &'e Element,
            steps: &[Step],
            position: &mut Position,
            found: &mut Positions,
        ) {
            let [step, rest @ ..] = steps else { return found.push(position.clone()) };
            for (index, node) in (0..).zip(&parent.0.nodes) {
                if let Node::Element(element) = node
                    && rest.first().is_none_or(|next| element.may_have(next.name.sieve()))
                    && step.takes(scope, element, rest.is_empty())
                {
                    position.push(index);
                    descend(scope, element, rest, position, found);
                    position.pop();
                }
            }
        }
        let mut found = SmallVec::new();
        if self.steps.first().is_none_or(|first| element.may_have(first.name.sieve())) {
            descend(&Scope::new(element, &DIALECT), element, &self.steps, &mut Position::new(), &mut found);
        }
        found
    }

    /// Puts values in the places that were found, and then in new ones. The further copies of a single field go
    /// once its value is replaced.
    pub fn set(&self, element: &mut Element, found: &[Position], values: Vec<Element>, is_list: bool) {
        let is_replaced = values.first().is_none_or(Element::is_built);
        let surplus = found.get(values.len()..).filter(|_| is_list || is_replaced).unwrap_or_default();
        let mut values = values.into_iter();
        for (position, value) in found.iter().zip(&mut values) {
            if let Some(old) = at_mut(element, position) {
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
        value.0.name = leaf.name.clone();
        // What was read from this place is never quietly mended.
        if let Some(row) = leaf.row.filter(|_| value.is_built() || value.0.offset != old.0.offset) {
            supply(&mut value, row, Constants::FixedOnly);
        }
        *old = value;
    }

    /// Removes an element, and what stood around it only for its sake.
    pub fn remove(&self, element: &mut Element, position: &[u32]) {
        for depth in (0..position.len()).rev() {
            let Some(parent) = at_mut(element, &position[..depth]) else { return };
            parent.0.nodes.remove(position[depth] as usize);
            let is_one_of_many = depth.checked_sub(1).is_some_and(|up| self.steps[up].repeats);
            let is_required = self.steps[depth].row.is_some_and(|row| row.min > 0 && row.max == 1);
            if !(parent.0.nodes.is_empty() || (is_one_of_many && is_required)) {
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
        let inner_model = step.row.and_then(|row| row.model()).unwrap_or(model);
        // Two codes in one concept would mean the same, so each gets its own.
        let is_for_one =
            matches!(rest, [leaf] if is_list && step.repeats && (!leaf.repeats || &*leaf.name == "coding"));
        let is_own = |node: &Node| matches!(node, Node::Element(child) if step.takes(&Scope::new(parent, &DIALECT), child, false));
        let existing =
            (!rest.is_empty() && !is_for_one).then(|| parent.0.nodes.iter().position(is_own)).flatten();
        if let Some(child) = existing.and_then(|index| at_mut(parent, &[index as u32])) {
            return self.add_under(child, inner_model, rest, value, is_list);
        }
        let mut child = Element::named(step.name.clone());
        match step.row {
            Some(row) if !rest.is_empty() => {
                let constants =
                    if &*rest[0].name == "coding" { Constants::FixedOnly } else { Constants::WithDefaults };
                supply(&mut child, row, constants);
                self.add_under(&mut child, inner_model, rest, value, is_list);
            }
            _ => self.replace(&mut child, value),
        }
        let is_in_order =
            matches!(parent.0.nodes.last(), Some(Node::Element(last)) if last.0.name == step.name);
        parent.push(child);
        parent.0.unordered |= !is_in_order;
        order(parent, model);
    }
}
