//! Gives findings their paths afterwards, so that checking need not keep track of where it is.

use std::fmt::Write;

use foldhash::HashMap;

use super::{Location, Scope};
use crate::Finding;
use crate::document::{Node, Notes};
use crate::report::shown;

/// Findings come in the document's order, so each path starts as the last did.
pub(super) struct Paths<'a, 'e> {
    scope: &'a Scope<'e>,
    steps: Vec<Step<'e>>,
    path: String,
}

struct Step<'e> {
    element: Node<'e>,
    /// Where it ends in the path.
    end: usize,
    /// For all the element's content, the position among those of its name. It is made only where there is much.
    positions: Vec<usize>,
}

impl<'a, 'e> Paths<'a, 'e> {
    pub fn new(scope: &'a Scope<'e>) -> Self {
        Self { scope, steps: Vec::with_capacity(16), path: String::with_capacity(256) }
    }

    /// A finding with its path, and the offset of the nearest element that was read.
    pub fn locate(&mut self, location: Location<'e>, finding: Finding) -> (usize, Finding) {
        let holds = |step: &Step| step.element.holds(location.element);
        self.steps.truncate(self.steps.iter().rposition(holds).map_or(0, |last| last + 1));
        self.path.truncate(self.steps.last().map_or(0, |step| step.end));
        self.spell(location.element);
        let read = location.element.lineage().find(|own| !own.is_built());
        let path = [&self.path, location.sigil, &shown(location.part)].concat();
        (read.map_or(0, |own| own.offset() as usize), Finding { path, ..finding })
    }

    fn spell(&mut self, element: Node<'e>) {
        if self.steps.last().is_some_and(|step| step.element.is_same(element)) {
            return;
        }
        if let Some(parent) = element.parent().filter(|_| !element.is_same(self.scope.root)) {
            self.spell(parent);
        }
        self.path.push('/');
        self.path.push_str(&if element.has(Notes::PLAIN) && element.name().len() < 64 {
            element.name().into()
        } else {
            shown(element.name())
        });
        let position = self.steps.last_mut().map_or(1, |parent| parent.position_of(element));
        if position > 1 || self.scope.decision(element).is_some_and(|own| own.get().repeats) {
            match position {
                ..10 => self.path.extend(['[', char::from(b'0' + position as u8), ']']),
                _ => drop(write!(self.path, "[{position}]")),
            }
        }
        self.steps.push(Step { element, end: self.path.len(), positions: Vec::new() });
    }
}

impl Step<'_> {
    fn position_of(&mut self, child: Node) -> usize {
        const FEW: usize = 64;
        if child.position() < FEW {
            let is_namesake = |own: &Node| own.key() == child.key() && own.name_bytes() == child.name_bytes();
            return 1 + self.element.content().take(child.position()).filter(is_namesake).count();
        }
        if self.positions.is_empty() {
            let mut counts = HashMap::<&str, usize>::default();
            for own in self.element.content() {
                let count = counts.entry(if own.is_element() { own.name() } else { "" }).or_default();
                *count += 1;
                self.positions.push(*count);
            }
        }
        self.positions[child.position()]
    }
}
