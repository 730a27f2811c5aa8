//! Which of a message's fields an entry belongs to.
//!
//! A slot is written as the name of a resource, or as `Name#slice` where the message has several for that type.

use std::collections::HashSet;

use crate::Element;
use crate::element::{Node, same};
use crate::engine::{Place, Scope};
use crate::fhir::DIALECT;
use crate::fhir::bundle::{is_filtered, resource_of, slice_of};
use crate::fhir::references::resource_in;
use crate::tables::{Model, Row};

/// Each entry that has a resource: its node's index, itself and the resource.
pub(super) fn resources(bundle: &Element) -> impl Iterator<Item = (usize, &Element, &Element)> {
    bundle.0.nodes.iter().enumerate().filter_map(|(index, node)| match node {
        Node::Element(entry) if entry.name() == "entry" => Some((index, entry, resource_in(entry)?)),
        _ => None,
    })
}

/// A slot's type of resource and its slice, which may be empty.
pub(super) fn split(slot: &str) -> (&str, &str) {
    slot.bytes().position(|byte| byte == b'#').map_or((slot, ""), |at| (&slot[..at], &slot[at + 1..]))
}

/// For each of a bundle's nodes, the slice that it is in, if its type alone does not tell.
#[derive(Default)]
pub(super) struct Slices(Vec<&'static str>);

/// The index and the slice of each entry whose index and resource pass a test.
pub(super) fn rows(
    bundle: &Element,
    model: &'static Model,
    is_wanted: &dyn Fn(usize, &Element) -> bool,
) -> Vec<(usize, &'static Row)> {
    let (scope, root) = (Scope::new(bundle, &DIALECT), Place { element: bundle, parent: None });
    let row = |(index, element, _)| {
        Some((index, slice_of(&scope, model, &Place { element, parent: Some(&root) })?))
    };
    resources(bundle).filter(|(index, _, resource)| is_wanted(*index, resource)).filter_map(row).collect()
}

impl Slices {
    pub fn of(bundle: &Element, model: &'static Model) -> Self {
        let mut slices = Self::default();
        if model.rows.iter().any(|row| resource_of(row).is_some() && is_filtered(row)) {
            rows(bundle, model, &|_, _| true)
                .into_iter()
                .for_each(|(index, row)| slices.set(index, row.slice));
        }
        slices
    }

    pub fn at(&self, index: usize) -> &'static str {
        self.0.get(index).copied().unwrap_or_default()
    }

    pub fn set(&mut self, index: usize, slice: &'static str) {
        if !slice.is_empty() {
            self.0.resize(self.0.len().max(index + 1), "");
            self.0[index] = slice;
        }
    }

    /// Whether the entry at an index, whose resource has a name, is in a slot.
    #[inline]
    pub fn is_in(&self, index: usize, name: &str, (resource, slice): (&str, &str)) -> bool {
        same(name, resource) && (slice.is_empty() || self.at(index) == slice)
    }

    /// The further entries of the slots of which a message has one. No field takes them, so they hold nothing.
    pub fn surplus(&self, bundle: &Element, model: &Model) -> HashSet<usize> {
        let slot =
            |row: &Row| Some(((resource_of(row)?, if is_filtered(row) { row.slice } else { "" }), false));
        let mut singles: Vec<_> = model.rows.iter().filter(|row| row.max == 1).filter_map(slot).collect();
        let is_further = |(index, _, resource): &(usize, &Element, &Element)| {
            let single = singles.iter_mut().find(|single| self.is_in(*index, resource.name(), single.0));
            single.is_some_and(|(_, is_seen)| std::mem::replace(is_seen, true))
        };
        resources(bundle).filter(is_further).map(|found| found.0).collect()
    }
}
