//! How large and how deep a source or a table may be. `docs/limits.md` states these.

use crate::fault::{Fault, Place};

/// A bound on something that is counted.
#[derive(Clone, Copy)]
pub(crate) struct Limit {
    pub most: usize,
    what: &'static str,
}

/// Of a file, of a file in an archive once it is unpacked, and of the text in a workbook's cells.
pub(crate) const BYTES: Limit = Limit { most: 64 << 20, what: "bytes" };
/// Of all that a FHIR package unpacks to.
pub(crate) const PACKAGE_BYTES: Limit = Limit { most: 1 << 30, what: "bytes once it is unpacked" };
pub(crate) const LINES: Limit = Limit { most: 1_000_000, what: "lines" };
pub(crate) const CELLS: Limit = Limit { most: 2_000_000, what: "cells" };
/// Of one file of XML, HTML or JSON.
pub(crate) const NODES: Limit = Limit { most: 2_000_000, what: "elements, attributes or values" };
/// Of all the files of a FHIR import, which are held together.
pub(crate) const LIBRARY_NODES: Limit = Limit { most: 6_000_000, what: "elements in all its files" };
pub(crate) const DEPTH: Limit = Limit { most: 256, what: "levels of nesting" };
pub(crate) const ATTRIBUTES: Limit = Limit { most: 256, what: "attributes on an element" };
/// Of a schema's type with its groups, unions and counts spelled out.
pub(crate) const PARTICLES: Limit = Limit { most: 2_000, what: "parts in one type" };
/// Of one model.
pub(crate) const ROWS: Limit = Limit { most: 10_000, what: "rows" };
/// That one schema gives.
pub(crate) const TYPES: Limit = Limit { most: 5_000, what: "types" };
/// Of the smallest instance of a table.
pub(crate) const REQUIRED: Limit = Limit { most: 10_000, what: "required elements" };

impl Limit {
    pub fn check(self, count: usize, place: &Place) -> Result<(), Fault> {
        if count <= self.most { Ok(()) } else { Err(self.fault(place)) }
    }

    pub fn fault(self, place: &Place) -> Fault {
        place.fault(format!("has more than {} {}, which is the limit", self.most, self.what))
    }
}

/// Counts towards a limit.
pub(crate) struct Tally(Limit, usize);

impl Tally {
    pub fn new(limit: Limit) -> Self {
        Self(limit, 0)
    }

    pub fn add(&mut self, count: usize, place: &Place) -> Result<(), Fault> {
        self.1 = self.1.saturating_add(count);
        self.0.check(self.1, place)
    }
}
