//! What no field holds. Only a value that the tables fix, and that is right, is left out.

use foldhash::HashSet;

use super::node::Node;
use crate::engine::{Dialect, Scope};
use crate::tables::{Candidate, Model, Plan, Role, Row, Shape};
use crate::{Content, Element, Rest};

/// A row, and the plan that it is in.
pub(super) type Planned = (&'static Plan, &'static Row);

/// The rows and templates that speak of one element.
#[derive(Clone, Default)]
pub(super) struct Known {
    layers: Vec<&'static Plan>,
    models: Vec<&'static Model>,
}

impl Known {
    pub fn of_row((plan, row): Planned) -> Self {
        plan.candidate_for(row).into_iter().fold(Self::default(), Self::and_row)
    }

    fn and_row(mut self, own: &'static Candidate) -> Self {
        self.layers.extend(own.narrowing.as_deref());
        [own.row.template(), own.model].into_iter().flatten().fold(self, Self::and_model)
    }

    pub fn and_model(mut self, model: &'static Model) -> Self {
        for model in [model, model.closed()].into_iter().chain(model.follows.iter().map(|link| link.get())) {
            if !self.models.iter().any(|own| own.key() == model.key()) {
                self.layers.push(model.plan());
                self.models.push(model);
            }
        }
        self
    }

    fn rows(&self) -> impl Iterator<Item = &'static Row> {
        self.layers.iter().flat_map(|plan| plan.rows)
    }

    fn has_id(&self, root: &str, extension: &str) -> bool {
        self.models.iter().any(|model| model.ids.contains(&(root, extension)))
    }
}

/// What the fields of a value have taken from its element, without removing it.
#[derive(Default)]
pub(super) struct Held {
    pub attributes: Vec<&'static str>,
    /// By address.
    pub elements: HashSet<usize>,
    pub has_text: bool,
}

/// The fields of a value, what is left of its element, and what of that they hold too.
pub(super) type Taken = (Node, Rest, Held);

pub(super) struct Sifter {
    pub dialect: &'static Dialect,
}

impl Sifter {
    /// What is left of a value's own element, if anything.
    pub fn own(&self, rest: &Rest, known: &Known, held: &Held) -> Option<Element> {
        let (element, stayed) = (rest.leftover().own.as_ref()?, &rest.leftover().stayed);
        let mut left = Element::new(element.name());
        for (name, value) in element.attributes() {
            if !held.attributes.contains(&name) && !is_constant(name, value, known) {
                left.set_attribute(name, value);
            }
        }
        for content in element.content().chain(stayed.iter().map(|own| Content::Element(&own.1))) {
            match content {
                Content::Text(text) if held.has_text || is_fixed_text(text, known) => {}
                Content::Text(text) => left.push_text(text),
                Content::Element(child) => {
                    if self.says_more(child, known, held) {
                        left.push(without_held(child, held));
                    }
                }
            }
        }
        (left.attributes().next().is_some() || left.content().next().is_some()).then_some(left)
    }

    /// What is left of the elements around a value. `rows` are theirs, from the inside out.
    pub fn wrappers(&self, value: &Rest, rows: &[Planned]) -> Vec<Element> {
        let known = rows.iter().map(|row| Known::of_row(*row)).chain(std::iter::repeat(Known::default()));
        let left =
            |(wrapper, known): (&Element, _)| self.own(&Rest::of(wrapper.clone()), &known, &Held::default());
        value.wrappers().zip(known).filter_map(left).collect()
    }

    /// Whether a child has anything in it that neither a field nor the tables give.
    fn says_more(&self, element: &Element, parent: &Known, held: &Held) -> bool {
        if held.elements.contains(&element.address()) || is_own_template_id(element, parent) {
            return false;
        }
        let snapshot = element.snapshot();
        let scope = Scope::new(snapshot.node(), self.dialect);
        let rows: Vec<_> =
            parent.layers.iter().flat_map(|plan| scope.rows_of(plan, snapshot.node())).collect();
        // That an optional part is there says something, even if all its values are fixed. So does a further copy.
        let is_expected = rows.iter().any(|own| own.row.role == Role::Supplied || own.row.min > 0)
            && rows.iter().all(|own| own.row.role != Role::Wrapper);
        let is_empty = element.attributes().next().is_none() && element.content().next().is_none();
        let known = rows.into_iter().fold(Known::default(), Known::and_row);
        is_empty
            || !(is_expected || has_held(element, held))
            || element.attributes().any(|(name, value)| !is_constant(name, value, &known))
            || element.content().any(|content| match content {
                Content::Text(text) => !is_fixed_text(text, &known),
                Content::Element(child) => self.says_more(child, &known, held),
            })
    }
}

/// The value that a writer would give a row unasked.
fn supplied(row: &Row) -> Option<&'static str> {
    row.fixed.or(row.default.filter(|_| row.role == Role::Supplied))
}

fn is_constant(name: &str, value: &str, known: &Known) -> bool {
    match name {
        "xsi:type" => known.models.iter().any(|model| model.name == value),
        "url" if known.has_id(value, "") => true,
        // A value that only repeats another has a finding if the two differ.
        _ => known.rows().any(|row| {
            row.shape == Shape::Attribute
                && row.name == name
                && (row.copies.is_some() || supplied(row) == Some(value))
        }),
    }
}

fn is_fixed_text(text: &str, known: &Known) -> bool {
    let text = text.trim_ascii();
    text.is_empty() || known.rows().any(|row| row.shape == Shape::Text && supplied(row) == Some(text))
}

fn is_own_template_id(element: &Element, parent: &Known) -> bool {
    let part = |name| element.attribute(name).unwrap_or_default();
    element.name() == "templateId"
        && element.attributes().all(|(name, _)| matches!(name, "root" | "extension"))
        && parent.has_id(part("root"), part("extension"))
}

/// A copy without what fields hold. Its fixed values stay, since they say what the rest of it is.
pub(super) fn without_held(element: &Element, held: &Held) -> Element {
    let mut left = Element::new(element.name());
    element.attributes().for_each(|(name, value)| left.set_attribute(name, value));
    for content in element.content() {
        match content {
            Content::Text(text) => left.push_text(text),
            Content::Element(child) if is_all_held(child, held) => {}
            Content::Element(child) => left.push(without_held(child, held)),
        }
    }
    left
}

fn has_held(element: &Element, held: &Held) -> bool {
    element.children().any(|child| held.elements.contains(&child.address()) || has_held(child, held))
}

fn is_all_held(element: &Element, held: &Held) -> bool {
    let is_held = |content| matches!(content, Content::Element(child) if is_all_held(child, held));
    held.elements.contains(&element.address())
        || (element.attributes().next().is_none()
            && element.content().next().is_some()
            && element.content().all(is_held))
}
