//! Gives findings their paths in one walk of the tree, so that checking need not keep track of where it is.

use std::borrow::Cow;
use std::collections::HashMap;

use super::spot::Spot;
use crate::element::{Node, Sieve};
use crate::report::shown;
use crate::{Element, Finding};

/// Findings in order of their elements' addresses.
type Waiting<'e> = Vec<(Spot<'e>, Option<Finding>)>;

const SIEVE: usize = 1024;

fn sieve_index(element: &Element) -> usize {
    element.address() / 16 % SIEVE
}

/// Each finding with its element's offset, in document order.
pub(super) fn resolve(root: &Element, waiting: Waiting) -> Vec<(usize, Finding)> {
    if waiting.is_empty() {
        return Vec::new();
    }
    let mut sieve = [false; SIEVE];
    waiting.iter().for_each(|(spot, _)| sieve[sieve_index(spot.element)] = true);
    let (found, ancestors, spelled) =
        (Vec::with_capacity(waiting.len()), Vec::with_capacity(32), Vec::with_capacity(32));
    let mut paths = Paths { waiting, sieve, ancestors, spelled, path: String::with_capacity(256), found };
    paths.walk(root, 0);
    paths.found
}

struct Paths<'e, 't> {
    waiting: Waiting<'e>,
    /// False for most elements that have no finding, which spares them the search.
    sieve: [bool; SIEVE],
    /// The elements down to this one, each with its index among its parent's nodes.
    ancestors: Vec<(&'t Element, usize)>,
    /// The steps of the last path that was spelled out.
    spelled: Vec<Spelled<'t>>,
    path: String,
    found: Vec<(usize, Finding)>,
}

struct Spelled<'t> {
    element: &'t Element,
    /// Where its step ends in the path.
    end: usize,
    /// For each node, its position among those of its name. It is made only for an element with many.
    positions: Vec<usize>,
}

impl<'t> Paths<'_, 't> {
    fn walk(&mut self, element: &'t Element, index: usize) {
        self.ancestors.push((element, index));
        if self.sieve[sieve_index(element)] {
            self.place_findings(element);
        }
        let is_deep = element.0.marks.grandchildren() != 0;
        for (index, node) in element.0.nodes.iter().enumerate() {
            if let Node::Element(child) = node
                && (self.sieve[sieve_index(child)] || (is_deep && child.may_have(Sieve::MAX)))
            {
                self.walk(child, index);
            }
        }
        self.ancestors.pop();
    }

    #[inline(never)]
    fn place_findings(&mut self, element: &Element) {
        let mut at = self.waiting.partition_point(|waiting| waiting.0.element.address() < element.address());
        while let Some((spot, finding)) =
            self.waiting.get_mut(at).filter(|waiting| waiting.0.element.address() == element.address())
        {
            if let (spot, Some(finding)) = (*spot, finding.take()) {
                let path = [self.path(), spot.sigil, &shown(spot.part)].concat();
                let read = self.ancestors.iter().rev().find(|(ancestor, _)| !ancestor.is_built());
                self.found.push((
                    read.map_or(0, |(ancestor, _)| ancestor.0.offset as usize),
                    Finding { path, ..finding },
                ));
            }
            at += 1;
        }
    }

    /// Spells out only the steps that the last path does not share with this one.
    fn path(&mut self) -> &str {
        let shared = self
            .spelled
            .iter()
            .zip(&self.ancestors)
            .take_while(|(old, new)| std::ptr::eq(old.element, new.0))
            .count();
        self.spelled.truncate(shared);
        self.path.truncate(self.spelled.last().map_or(0, |step| step.end));
        for &(element, index) in &self.ancestors[shared..] {
            self.path.push('/');
            let name = &element.0.name;
            self.path.push_str(&if name.is_plain() { Cow::Borrowed(&**name) } else { shown(name) });
            let position = self.spelled.last_mut().map_or(1, |parent| parent.position_of(element, index));
            if position > 1 || element.0.marks.repeats() {
                match position {
                    ..10 => self.path.extend(['[', char::from(b'0' + position as u8), ']']),
                    _ => self.path += &format!("[{position}]"),
                }
            }
            self.spelled.push(Spelled { element, end: self.path.len(), positions: Vec::new() });
        }
        &self.path
    }
}

impl Spelled<'_> {
    fn position_of(&mut self, child: &Element, index: usize) -> usize {
        const FEW: usize = 64;
        let nodes = &self.element.0.nodes;
        if index < FEW {
            let is_namesake =
                |node: &&Node| matches!(node, Node::Element(other) if other.0.name == child.0.name);
            return 1 + nodes[..index].iter().filter(is_namesake).count();
        }
        if self.positions.is_empty() {
            let mut counts = HashMap::<&str, usize>::new();
            for node in nodes {
                let count = counts
                    .entry(if let Node::Element(child) = node { child.name() } else { "" })
                    .or_default();
                *count += 1;
                self.positions.push(*count);
            }
        }
        self.positions[index]
    }
}
