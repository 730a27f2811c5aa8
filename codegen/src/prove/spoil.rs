//! Edits of an instance, at the end of a path.

use bluelight_runtime::tables::Step;
use bluelight_runtime::{Element, Kind, support};

#[derive(Clone, Copy)]
pub(super) enum Edit {
    Remove,
    /// Adds so many copies of the first element, or of an empty one.
    Repeat(u32),
    /// Gives an attribute or a text this value.
    Set(&'static str),
}

/// The next step to children and the filters on it, and the rest of the path.
fn split(path: &[Step]) -> (&[Step], &[Step]) {
    let filters = path.iter().skip(1).take_while(|step| matches!(step, Step::Filter(_))).count();
    path.split_at(path.len().min(1 + filters))
}

fn is_reached(kind: Kind, child: &Element, steps: &[Step]) -> bool {
    steps.iter().all(|step| match step {
        Step::Child(name) | Step::FirstChild(name) => child.name() == *name,
        Step::AnyChild => true,
        Step::Filter(test) => support::passes(kind, child, test),
        _ => false,
    })
}

/// The elements at a path.
pub(super) fn reached<'e>(kind: Kind, element: &'e Element, path: &[Step]) -> Vec<&'e Element> {
    let (next, rest) = split(path);
    match next {
        [] => vec![element],
        _ => element
            .children()
            .filter(|child| is_reached(kind, child, next))
            .flat_map(|child| reached(kind, child, rest))
            .collect(),
    }
}

impl Edit {
    pub fn apply(self, kind: Kind, element: &mut Element, path: &[Step]) {
        match (split(path), self) {
            (([Step::Attribute(name), ..], _), Self::Remove) => element.remove_attribute(name),
            (([Step::Attribute(name), ..], _), Self::Set(value)) => element.set_attribute(name, value),
            (([Step::Text, ..], _), Self::Remove | Self::Set(_)) => {
                let mut bare = Element::new(element.name());
                element.attributes().for_each(|(name, value)| bare.set_attribute(name, value));
                bare.push_text(if let Self::Set(value) = self { value } else { "" });
                *element = bare;
            }
            ((next, []), Self::Remove) => element.retain_children(|child| !is_reached(kind, child, next)),
            ((next @ [Step::Child(name), ..], []), Self::Repeat(count)) => {
                let first = element.children().find(|child| is_reached(kind, child, next)).cloned();
                (0..count).for_each(|_| element.push(first.clone().unwrap_or_else(|| Element::new(name))));
            }
            (([], _), _) => {}
            ((next, rest), _) => {
                element
                    .children_mut()
                    .filter(|child| is_reached(kind, child, next))
                    .for_each(|child| self.apply(kind, child, rest));
            }
        }
    }
}
