//! The slot of each entry, by its index, for a bundle that is being taken apart or put together.

use crate::document::{Node, same};
use crate::engine::Scope;
use crate::fhir::DIALECT;
use crate::fhir::placement::{self, Standing};
use crate::tables::Model;

#[derive(Clone, Copy, Default, PartialEq)]
enum Holding {
    #[default]
    Held,
    Withheld,
    /// Its slot has another, or it has none.
    Left,
}

/// For each of a bundle's children, the slice that it is in, and whether a field holds it.
#[derive(Default)]
pub(super) struct Slices(Vec<(&'static str, Holding)>);

impl Slices {
    pub fn of(bundle: Node, model: &'static Model) -> Self {
        let mut slices = vec![Default::default(); bundle.content().count()];
        for own in placement::place(&Scope::new(bundle, &DIALECT), model) {
            let holding = match own.standing {
                Standing::Held => Holding::Held,
                Standing::Withheld(_) => Holding::Withheld,
                Standing::Unread | Standing::Surplus => Holding::Left,
            };
            slices[own.entry.position()] = (own.slot.map_or("", |row| row.slice), holding);
        }
        Self(slices)
    }

    pub fn at(&self, index: usize) -> &'static str {
        self.0.get(index).map_or("", |own| own.0)
    }

    pub fn set(&mut self, index: usize, slice: &'static str) {
        if !slice.is_empty() {
            self.0.resize(self.0.len().max(index + 1), Default::default());
            self.0[index].0 = slice;
        }
    }

    /// Whether the entry at an index, whose resource has a name, is in a slot.
    #[inline]
    pub fn is_in(&self, index: usize, name: &str, (resource, slice): (&str, &str)) -> bool {
        same(name, resource) && (slice.is_empty() || self.at(index) == slice)
    }

    pub fn is_held(&self, index: usize) -> bool {
        self.0.get(index).is_none_or(|own| own.1 == Holding::Held)
    }

    pub fn is_withheld(&self, index: usize) -> bool {
        self.0.get(index).is_some_and(|own| own.1 == Holding::Withheld)
    }
}
